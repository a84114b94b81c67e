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

// changeMachine takes another option: at about the same time, or where it needs the least room.
func (p *Plan) changeMachine(o int32) bool {
	op, options := &p.ops[o], p.shop.Operations[o].Options
	if len(options) == 1 || op.frozen {
		return false
	}
	choice := (op.choice + 1 + p.env.Rand.Int32N(int32(len(options)-1))) % int32(len(options))
	key, end := op.key+p.below(2*p.shop.MeanTime)-p.shop.MeanTime, op.end
	if p.env.Chance(0.7) {
		machine := options[choice].Machine
		before := p.roomiestGap(o, &options[choice], p.lastBefore(entry{op.key, o}, p.finger(machine)))
		if before == none {
			return false
		}
		key = min(max(op.key, p.ops[before].key+1), p.ops[p.ops[before].after].key-1)
	}
	return p.place(o, choice, key, end) && p.drag(o)
}

// fillGap moves an operation along its machine to where it needs the least room.
func (p *Plan) fillGap(o int32) bool {
	op := &p.ops[o]
	if op.frozen {
		return false
	}
	switch before := p.roomiestGap(o, &p.shop.Operations[o].Options[op.choice], op.before); {
	case before == none:
		return false
	case p.ops[before].key > op.key:
		return p.placeBeside(o, before, true)
	default:
		return p.placeBeside(o, p.ops[before].after, false)
	}
}

// roomiestGap looks both ways along a machine, from behind a given operation, within the time that o's route leaves it.
// It returns the operation behind which o lacks the least room and adds the least setup, give or take some chance.
func (p *Plan) roomiestGap(o int32, option *floor.Option, middle int32) int32 {
	const farthest = 24
	op := &p.ops[o]
	from, to := p.arrival(o), p.departure(o)
	if op.last {
		to = max(op.end, p.shop.Parts[op.part].Due)
	}
	if op.target > 0 {
		from = max(from, min(op.start, op.target)-2*p.shop.MeanTime)
	}
	best, least := int32(none), int64(floor.Never)
	try := func(before int32) {
		a := &p.ops[before]
		if before == o || a.after == o {
			return
		}
		b := &p.ops[a.after]
		setups := p.shop.Setup(option.Machine, a.family, op.family) + p.shop.Setup(option.Machine, op.family, b.family)
		end := max(a.end, from) + option.Time
		if lack := max(0, end+setups-b.start) + max(0, end-to) + setups - b.setup + p.below(p.shop.MeanTime/2); lack < least {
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
	return best
}
