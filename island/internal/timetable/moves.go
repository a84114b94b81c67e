package timetable

import "github.com/cellswarm/cellswarm/island/internal/floor"

func (p *Plan) coin() bool { return p.env.Rand.Uint64()&1 == 0 }

// neighbour returns the operation some places earlier or later on the machine: mostly the next. It returns o itself
// if there is none.
func (p *Plan) neighbour(o int32, later bool) int32 {
	for draws := p.env.Rand.Uint64(); ; draws >>= 2 {
		next := p.ops[o].before
		if later {
			next = p.ops[o].after
		}
		if next >= p.count {
			return o
		}
		o = next
		if draws&3 < 2 {
			return o
		}
	}
}

// placeBeside puts an operation just before or after another on the same machine, and drags its route along.
func (p *Plan) placeBeside(o, other int32, after bool) bool {
	op, at := &p.ops[o], &p.ops[other]
	key, end := at.key-1, at.start-at.setup
	if after {
		key, end = at.key+1, at.end
	}
	if after && op.key > at.key { // it comes from beyond, so the slot's far side disturbs its route least
		key = max(key, min(p.ops[at.after].key-1, op.key))
	} else if !after && op.key < at.key {
		key = min(key, max(p.ops[at.before].key+1, op.key))
	}
	if p.coin() {
		end += op.time + op.setup
	}
	p.place(o, op.choice, key, end)
	p.drag(o)
	return true
}

// reinsert moves an operation a few places along its machine.
func (p *Plan) reinsert(o int32) bool {
	later := p.coin()
	other := p.neighbour(o, later)
	return other != o && p.placeBeside(o, other, later)
}

// joinFamily moves an operation to one of its family, which may save a setup.
func (p *Plan) joinFamily(o int32) bool {
	const reach = 24
	later, other, passed := p.coin(), o, false
	for range reach {
		if later {
			other = p.ops[other].after
		} else {
			other = p.ops[other].before
		}
		if other >= p.count {
			return false
		}
		if p.ops[other].family != p.ops[o].family {
			passed = true
		} else if passed && p.env.Rand.Uint64()&3 > 0 {
			return p.placeBeside(o, other, p.coin())
		}
	}
	return false
}

func (p *Plan) exchange(a, b int32) {
	first, second := p.ops[a], p.ops[b]
	p.place(a, first.choice, second.key, second.end)
	p.place(b, second.choice, first.key, first.end)
}

// unblock reverses the nearest wait for a machine on the path that holds an operation up.
func (p *Plan) unblock(o int32) bool {
	for {
		cause := p.heldUpBy(o)
		if cause == none {
			return false
		}
		if cause == p.ops[o].before && p.ops[cause].part != p.ops[o].part {
			if p.coin() {
				return p.placeBeside(o, p.neighbour(o, false), false)
			}
			return p.placeBeside(cause, p.neighbour(cause, true), true)
		}
		if p.isSeated(o) && cause == p.seats[o].before && p.ops[cause].part != p.ops[o].part {
			p.place(o, p.ops[o].choice, p.ops[cause].key-1, p.ops[cause].end)
			p.drag(o)
			return true
		}
		o = cause
	}
}

// changeMachine takes another option: at about the same time, or where it needs the least room.
func (p *Plan) changeMachine(o int32) bool {
	op, options := &p.ops[o], p.shop.Operations[o].Options
	if len(options) == 1 {
		return false
	}
	choice := (op.choice + 1 + p.env.Rand.Int32N(int32(len(options)-1))) % int32(len(options))
	key, end := op.key+p.below(2*p.shop.MeanTime)-p.shop.MeanTime, op.end
	if machine := options[choice].Machine; machine == op.machine { // it is the resource that changes
		key = op.key
	} else if p.env.Chance(0.7) {
		before := p.roomiestGap(o, &options[choice], p.lastBefore(entry{op.key, o}, p.near(machine, op.key, none)))
		if before == none {
			return false
		}
		key = min(max(op.key, p.ops[before].key+1), p.ops[p.ops[before].after].key-1)
	}
	p.place(o, choice, key, end)
	p.drag(o)
	return true
}

// fillGap moves an operation along its machine to where it needs the least room.
func (p *Plan) fillGap(o int32) bool {
	op := &p.ops[o]
	if p.isAside(op) {
		return false
	}
	switch before := p.roomiestGap(o, p.option(o), op.before); {
	case before == none:
		return false
	case p.ops[before].key > op.key:
		return p.placeBeside(o, before, true)
	default:
		return p.placeBeside(o, p.ops[before].after, false)
	}
}

// roomiestGap is gapWithin the time that an operation's route leaves it.
func (p *Plan) roomiestGap(o int32, option *floor.Option, middle int32) int32 {
	op := &p.ops[o]
	from, to := p.arrival(o), p.departure(o)
	if op.last {
		to = max(op.end, p.shop.Parts[op.part].Due)
	}
	if op.target > 0 {
		from = max(from, min(op.start, op.target)-2*p.shop.MeanTime)
	}
	before, _ := p.gapWithin(o, option, middle, span{from, to}, false)
	return before
}

// gapWithin looks both ways along a machine, from behind a given operation. It returns the operation behind which o
// lacks the least room and adds the least setup, give or take some chance, and that lack. It may be o's own place if stays.
func (p *Plan) gapWithin(o int32, option *floor.Option, middle int32, within span, stays bool) (int32, int64) {
	const farthest = 24
	op, from, to := &p.ops[o], within.start, within.end
	best, least := int32(none), int64(floor.Never)
	try := func(before int32) {
		a := &p.ops[before]
		if before == o || a.after == o && !stays {
			return
		}
		b := &p.ops[a.after]
		saved := b.setup
		if a.after == o {
			b = &p.ops[op.after]
			saved = p.shop.Setup(option.Machine, a.family, b.family)
		}
		setups := p.shop.Setup(option.Machine, a.family, op.family) + p.shop.Setup(option.Machine, op.family, b.family)
		end := max(a.end, from) + option.Time
		if lack := max(0, end+setups-b.start) + max(0, end-to) + setups - saved + p.below(p.shop.MeanTime/2); lack < least {
			best, least = before, lack
		}
		p.env.Work += 25
	}
	try(middle)
	for q, k := p.ops[middle].after, 0; q < p.count && p.ops[q].start < to && k < farthest; q, k = p.ops[q].after, k+1 {
		try(q)
	}
	for q, k := middle, 0; q < p.count && p.ops[q].end > from && k < farthest; q, k = p.ops[q].before, k+1 {
		try(p.ops[q].before)
	}
	return best, least
}
