package timetable

import "github.com/cellswarm/cellswarm/island/internal/floor"

// place puts an operation on one of its options, where the key falls among the others there. A last step is timed to
// end at the given time, or at its target if that is sooner. The times around it are left to settle.
// It reports false, and the move must be undone, if the operation or the place is another region's.
func (p *Plan) place(o, choice int32, key, end int64) bool {
	if p.ops[o].frozen {
		return false
	}
	op := p.relink(o)
	near := op.before
	p.join(op.before, op.after)
	if choice != op.choice {
		p.assign(o, choice)
		op.target = p.targetOf(op)
		p.reroute(o)
		near = p.finger(op.machine)
		if near == o {
			near = p.head(op.machine)
		}
		p.env.Spend(60, 0)
	}
	op.key = key
	near = p.lastBefore(entry{key, o}, near)
	p.fingers[op.machine] = o
	p.join(o, p.ops[near].after)
	p.join(near, o)
	if p.ops[near].closed {
		return false
	}
	if op.target > 0 {
		shifts := p.shop.Machines[op.machine].Calendar
		start, _, spell := shifts.Latest(max(end-end%p.shop.Tick, 0), floor.Never, 0, op.time, op.spell)
		start, end, _ = shifts.Soonest(max(0, min(start, op.target)), 0, 0, op.time, spell)
		p.retime(o, op, start, end)
		p.disturb(o)
	}
	p.env.Spend(120, 0)
	return true
}

// finger returns a place on a machine that is likely to be near the next one wanted.
func (p *Plan) finger(machine int32) int32 {
	if o := p.fingers[machine]; p.ops[o].machine == machine {
		return o
	}
	return p.head(machine)
}

// lastBefore walks along a machine from a given operation, and returns the last that precedes an entry.
func (p *Plan) lastBefore(e entry, near int32) int32 {
	for e.precedes(p.entryOf(near)) {
		near = p.ops[near].before
	}
	for p.entryOf(p.ops[near].after).precedes(e) {
		near = p.ops[near].after
	}
	return near
}

// join makes two operations neighbours on their machine.
func (p *Plan) join(before, after int32) {
	first, second := p.relink(before), p.relink(after)
	first.after, second.before = after, before
	setup := p.shop.Setup(second.machine, first.family, second.family)
	p.setups += setup - second.setup
	second.setup = setup
}

// reroute renews the travel from an operation that has changed machine.
func (p *Plan) reroute(o int32) {
	op := &p.ops[o]
	if !op.last {
		next := p.relink(o + 1)
		next.lead = p.shop.Travel(op.part, op.machine, next.machine) + next.margin
	}
	p.disturb(o)
}

// disturb has the next steps on an operation's route looked at, whether or not its times change again.
func (p *Plan) disturb(o int32) { p.laterOnRoute(o, func(next int32) { p.relink(next) }) }

// drag moves the steps before and after an operation as far as it takes to keep their order with it.
func (p *Plan) drag(o int32) bool { return p.dragEarlier(o) && p.dragLater(o) }

func (p *Plan) dragEarlier(o int32) (done bool) {
	done = true
	p.earlierOnRoute(o, func(q int32) {
		if other := &p.ops[q]; done && other.key >= p.ops[o].key {
			done = p.place(q, other.choice, p.ops[o].key-1-p.leeway(other.time), p.ops[o].key) && p.dragEarlier(q)
		}
	})
	return done
}

func (p *Plan) dragLater(o int32) (done bool) {
	done = true
	p.laterOnRoute(o, func(q int32) {
		if other := &p.ops[q]; done && other.key <= p.ops[o].key {
			done = p.place(q, other.choice, p.ops[o].key+1+p.leeway(p.ops[o].time), other.end) && p.dragLater(q)
		}
	})
	return done
}

// leeway is how much further than it must a step is dragged.
func (p *Plan) leeway(most int64) int64 {
	if p.steady {
		return 0
	}
	return p.below(most)
}

// below draws a time from 0 to just below the limit, or 0 if the limit is not above that.
func (p *Plan) below(limit int64) int64 { return p.env.Rand.Int64N(max(limit, 1)) }
