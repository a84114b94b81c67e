package timetable

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/island/internal/floor"
)

// A move places operations around a chosen one, and reports whether there is anything to settle.
type move func(p *Plan, o int32) bool

// movesFor lists the moves that can help in a shop, each as often as it should be drawn.
func movesFor(shop *floor.Shop, withoutSwaps bool) []move {
	routed, waits, flows := len(shop.Operations) > len(shop.Parts), shop.Varies[pareto.Earliness], shop.IsFlowShop()
	var moves []move
	add := func(m move, times int, useful bool) {
		if useful {
			moves = append(moves, slices.Repeat([]move{m}, times)...)
		}
	}
	add((*Plan).reinsert, 6, true)
	add((*Plan).unblock, 3, true)
	add((*Plan).shiftPart, 2, true)
	add((*Plan).swap, 2, !withoutSwaps)
	add((*Plan).joinFamily, 4, shop.HasSetups && !flows)
	add((*Plan).fillGap, 3, routed && !flows)
	add((*Plan).overtake, 5, !flows && !withoutSwaps)
	add((*Plan).moveToDueDate, 2, waits)
	add((*Plan).nudge, 1, waits)
	add((*Plan).changeMachine, 6, shop.HasOptions)
	add((*Plan).followAlikePart, 10, flows || !routed)
	add((*Plan).swapAlikeParts, 4, (flows || !routed) && !withoutSwaps)
	return moves
}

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
	return p.place(o, op.choice, key, end) && p.drag(o)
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

// swap exchanges two operations of one machine.
func (p *Plan) swap(o int32) bool {
	later := p.coin()
	other := p.neighbour(p.neighbour(o, later), later)
	if p.ops[other].part == p.ops[o].part {
		return false
	}
	return p.exchange(o, other) && p.drag(o) && p.drag(other)
}

func (p *Plan) exchange(a, b int32) bool {
	first, second := p.ops[a], p.ops[b]
	return p.place(a, first.choice, second.key, second.end) && p.place(b, second.choice, first.key, first.end)
}

// changeMachine takes another option at about the same time.
func (p *Plan) changeMachine(o int32) bool {
	op, options := &p.ops[o], int32(len(p.shop.Operations[o].Options))
	if options == 1 {
		return false
	}
	choice := (op.choice + 1 + p.env.Rand.Int32N(options-1)) % options
	return p.place(o, choice, op.key+p.below(2*p.shop.MeanTime)-p.shop.MeanTime, op.end) && p.drag(o)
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
		o = cause
	}
}

// fillGap moves an operation to where, between the steps before and after it, it needs the least room.
func (p *Plan) fillGap(o int32) bool {
	op := &p.ops[o]
	if op.last || op.frozen {
		return false
	}
	from, to := p.arrival(o), p.ops[o+1].start
	best, least := int32(none), int64(1)<<62
	try := func(before, after int32) {
		a, b := &p.ops[before], &p.ops[after]
		setups := p.shop.Setup(op.machine, a.family, op.family) + p.shop.Setup(op.machine, op.family, b.family)
		start := max(a.end, from)
		lack := max(0, start+setups+op.time-b.start) + max(0, start+op.time-to) + setups - b.setup + p.below(p.shop.MeanTime/2)
		if lack < least {
			best, least = before, lack
		}
		p.env.Spend(15, 0)
	}
	for q, k := op.after, 0; q < p.count && p.ops[q].start < to && k < 24; q, k = p.ops[q].after, k+1 {
		try(q, p.ops[q].after)
	}
	for q, k := op.before, 0; q < p.count && p.ops[q].end > from && k < 24; q, k = p.ops[q].before, k+1 {
		try(p.ops[q].before, q)
	}
	if best == none {
		return false
	}
	if p.ops[best].key > op.key {
		return p.placeBeside(o, best, true)
	}
	return p.placeBeside(o, p.ops[best].after, false)
}
