package timetable

import (
	"math/bits"
	"slices"
)

// place puts an operation on one of its options, where the key falls among the others there. A last step is timed to
// end at the given time, or at its target if that is sooner. The times around it are left to settle.
// A step with a resource takes one that has room there.
func (p *Plan) place(o, choice int32, key, end int64) {
	if p.isSeated(o) {
		choice = p.freestOption(o, choice, max(key, 0))
	}
	op := p.relink(o)
	near, machine := op.before, op.machine
	if !p.isAside(op) {
		p.join(op.before, op.after)
	}
	if choice != op.choice {
		p.assign(o, choice)
		op.target = p.targetOf(op)
		p.reroute(o)
		p.env.Spend(60, 0)
	}
	if distance := key - op.key; op.machine != machine || max(distance, -distance) > 8*p.shop.MeanTime {
		near = p.near(op.machine, key, o)
	}
	op.key = key
	if p.isAside(op) {
		p.setups -= op.setup
		op.before, op.after, op.setup = p.head(op.machine), p.tail(op.machine), 0
	} else {
		p.linkBehind(p.lastBefore(entry{key, o}, near), o)
	}
	if op.special {
		p.reseat(o)
	}
	if op.target > 0 {
		start, _ := p.fitBy(op, max(end-end%p.shop.Tick, 0))
		start, end = p.fit(op, max(0, min(start, op.target)))
		p.retime(o, op, start, end)
		p.disturb(o)
	}
	p.env.Spend(120, 0)
}

// fingers remember, for each machine and stretch of time, an operation that has been there. They only shorten walks.
type fingers struct {
	ops    []int32
	origin int64
	shift  uint8
}

const fingersEach = 32

// fingersUpTo returns those of a machine, with that of a key's stretch last.
func (p *Plan) fingersUpTo(machine int32, key int64) []int32 {
	f := &p.fingers
	return f.ops[machine*fingersEach:][:1+min(max(0, key-f.origin)>>f.shift, fingersEach-1)]
}

func (p *Plan) finger(machine int32, key int64) *int32 {
	fingers := p.fingersUpTo(machine, key)
	return &fingers[len(fingers)-1]
}

func (p *Plan) spreadFingers() {
	f := &p.fingers
	f.origin = p.makespan
	for o := range p.count {
		f.origin = min(f.origin, p.ops[o].start)
	}
	f.shift = uint8(bits.Len64(uint64(p.makespan-f.origin) / fingersEach))
	for o := range p.count {
		op := &p.ops[o]
		if *p.finger(op.machine, op.start) = o; p.isSeated(o) {
			*p.finger(p.seats[o].resource, op.start) = o
		}
	}
}

// near returns a place on a machine that is likely to be near a key, other than the given operation.
func (p *Plan) near(machine int32, key int64, other int32) int32 {
	for _, o := range slices.Backward(p.fingersUpTo(machine, key)) {
		if o != other && p.ops[o].machine == machine && !p.isAside(&p.ops[o]) {
			return o
		}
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

// linkBehind puts an operation that has its key into the order of its machine.
func (p *Plan) linkBehind(before, o int32) {
	*p.finger(p.ops[o].machine, p.ops[o].key) = o
	p.join(o, p.ops[before].after)
	p.join(before, o)
}

// join makes two operations neighbours on their machine.
func (p *Plan) join(before, after int32) {
	first, second := p.relink(before), p.relink(after)
	first.after, second.before = after, before
	setup := p.setupBetween(first, second)
	p.setups += setup - second.setup
	second.setup = setup
	if after >= p.count {
		p.retimeTail(after)
	}
}

// reroute renews the travel from an operation that has changed machine.
func (p *Plan) reroute(o int32) {
	op := &p.ops[o]
	if !op.last {
		next := p.relink(o + 1)
		next.lead = p.lag(o, next.machine)
	}
	p.disturb(o)
}

// disturb has the next steps on an operation's route looked at, whether or not its times change again.
func (p *Plan) disturb(o int32) { p.laterOnRoute(o, func(next int32) { p.relink(next) }) }

// drag moves the steps before and after an operation as far as it takes to keep their order with it.
func (p *Plan) drag(o int32) {
	p.dragEarlier(o)
	p.dragLater(o)
}

func (p *Plan) dragEarlier(o int32) {
	p.earlierOnRoute(o, func(q int32) {
		if other := &p.ops[q]; other.key >= p.ops[o].key {
			p.place(q, other.choice, p.ops[o].key-1-p.below(other.time), p.ops[o].key)
			p.dragEarlier(q)
		}
	})
}

func (p *Plan) dragLater(o int32) {
	p.laterOnRoute(o, func(q int32) {
		if other := &p.ops[q]; other.key <= p.ops[o].key {
			p.place(q, other.choice, p.ops[o].key+1+p.below(p.ops[o].time), other.end)
			p.dragLater(q)
		}
	})
}

// below draws a time from 0 to just below the limit, or 0 if the limit is not above that.
func (p *Plan) below(limit int64) int64 { return p.env.Rand.Int64N(max(limit, 1)) }
