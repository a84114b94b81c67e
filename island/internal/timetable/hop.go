package timetable

// way says whether a hop brings an operation forwards, to an earlier time, or holds it back.
type way bool

const forwards, backwards way = false, true

// gap is a place for an operation between others that stay as they are.
type gap struct {
	span
	choice, before int32
	seat           seat
	harm           int64
}

// hopper looks for the best gap for an operation that has been taken out of the plan.
type hopper struct {
	*Plan
	op   *operation
	way  way
	best gap
}

// hop moves an operation as early or as late as it can go, but to end by the given time. It disturbs no other.
func (p *Plan) hop(o int32, by int64, w way) {
	op := &p.ops[o]
	within := p.window(op, by)
	if w == forwards {
		op.start, op.end = p.soonest(op, within.start)
		by = op.end
	} else if start, end := p.latest(op, within.end); start > op.start {
		op.start, op.end = start, end
	}
	op.key = op.start
	p.env.Spend(130, 0)
	a, b := &p.ops[op.before], &p.ops[op.after]
	was, taken := op.span, op.setup+op.time+b.setup-p.setupBetween(a, b)
	if w == forwards && op.start <= within.start || w == backwards && op.end >= within.end || p.isAside(op) || taken < 0 {
		return
	}
	h := hopper{p, op, w, gap{span: was, choice: op.choice, before: op.before, seat: noSeat}}
	h.best.harm = h.harm(taken, was)
	h.takeOut()
	options := p.shop.Operations[o].Options
	for first, last := 0, 0; first < len(options); first = last {
		for last < len(options) && options[last].Machine == options[first].Machine {
			last++
		}
		if !p.shop.Machines[options[first].Machine].Unlimited {
			h.choose(int32(first))
			if within = p.window(op, by); w == backwards {
				within.start = max(within.start, was.start)
			}
			h.scanMachine(within, int32(first), int32(last))
		}
	}
	h.putBack()
}

// window is the time that its route leaves an operation. A last step gets no further ahead of its target.
func (p *Plan) window(op *operation, by int64) span {
	return span{max(p.arrival(op.number), min(op.start, op.target)), min(by, p.departure(op.number))}
}

// harm weighs the machine time that an operation takes up in a gap against how far it gets.
func (h *hopper) harm(taken int64, at span) int64 {
	const worth = 6 // of machine time
	if h.way == backwards {
		return worth*taken - at.start
	}
	return worth*taken + at.end
}

func (h *hopper) takeOut() {
	h.begin()
	h.join(h.op.before, h.op.after)
	if o := h.op.number; h.isSeated(o) {
		h.best.seat, h.seats[o] = h.seats[o], noSeat
		h.joinSeats(h.best.seat.before, h.best.seat.after)
	}
}

func (h *hopper) putBack() {
	op, o := h.op, h.op.number
	h.choose(h.best.choice)
	op.span, op.key, op.target = h.best.span, h.best.start, h.targetOf(op)
	h.linkBehind(h.best.before, o)
	if seat := h.best.seat; seat.resource != none {
		h.seatBehind(seat.before, o)
	}
	h.env.Spend(180, 0)
}

func (h *hopper) choose(choice int32) {
	if op := h.op; op.choice != choice {
		if h.assign(op.number, choice); !op.last {
			h.ops[op.number+1].lead = h.lag(op.number, h.ops[op.number+1].machine)
		}
		h.env.Spend(40, 0)
	}
}

// scanMachine tries the options from first up to last in the gaps of their machine, from the far end of a window on.
func (h *hopper) scanMachine(within span, first, last int32) {
	const farthest = 24 // operations
	far, time := within.start, h.op.time
	if h.way == backwards {
		far = within.end
	}
	before := h.lastBefore(entry{far, none}, h.near(h.op.machine, far, h.op.number))
	for range farthest {
		a := &h.ops[before]
		b := &h.ops[a.after]
		h.env.Work += 12
		for choice := first; choice < last && min(b.start, within.end)-max(a.end, within.start) >= time; choice++ {
			if h.try(choice, before, within) {
				break
			}
		}
		switch {
		case h.way == backwards && before < h.count && a.start > within.start:
			before = a.before
		case h.way == forwards && a.after < h.count && b.end < within.end:
			before = a.after
		default:
			return
		}
	}
}

// try notes the gap behind an operation if it is the best so far. It reports whether no other resource can do better there.
func (h *hopper) try(choice, before int32, within span) bool {
	h.choose(choice)
	op, a := h.op, &h.ops[before]
	b := &h.ops[a.after]
	op.before, op.after, op.setup = before, a.after, h.setupBetween(a, op)
	between, behind := b.setup, h.setupBetween(op, b)
	taken := op.setup + op.time + behind - between
	room := span{max(within.start, a.end+op.setup), min(within.end, b.start-behind)}
	h.env.Spend(40, 0)
	if room.end-room.start < op.time || h.harm(taken, span{room.end - op.time, room.start + op.time}) >= h.best.harm {
		return true
	}
	b.setup = behind
	at, fits := h.fitInto(within)
	seated := noSeat
	if resource := h.option(op.number).Resource; resource != none && fits && h.harm(taken, at) < h.best.harm {
		seated = h.seatAround(at, resource)
		h.seats[op.number] = seated
		at, fits = h.fitInto(within)
		h.seats[op.number] = noSeat
	}
	if b.setup = between; fits && h.harm(taken, at) < h.best.harm && !h.costsMore(at) {
		h.best = gap{at, choice, before, seated, h.harm(taken, at)}
	}
	return fits && (at.start == room.start || at.end == room.end)
}

// costsMore is true where a quicker or a slower option leaves a part further from its due date.
func (h *hopper) costsMore(at span) bool {
	part := &h.shop.Parts[h.op.part]
	return h.op.last && h.completionCost(part, at.end) > h.completionCost(part, h.op.end)
}

// seatAround returns the place in a resource's order that is nearest to some times, short of them if they are taken.
func (h *hopper) seatAround(at span, resource int32) seat {
	h.env.Spend(100, 0)
	key := at.start
	if h.way == backwards {
		key = at.end - 1
	}
	before := h.seatBefore(entry{key, h.op.number}, resource)
	if h.way == backwards && before < h.count && h.released(before) > at.start {
		before = h.seats[before].before
	}
	return seat{resource, before, h.seats[before].after}
}

// fitInto times the operation between its neighbours, as far along its way as it can go.
func (h *hopper) fitInto(within span) (at span, fits bool) {
	h.env.Spend(70, 0)
	soonest, end := h.soonest(h.op, within.start)
	if end > within.end {
		return at, false
	}
	if at.start, at.end = h.latest(h.op, within.end); h.way == backwards {
		return at, soonest <= at.start
	}
	return span{soonest, end}, soonest <= at.start
}
