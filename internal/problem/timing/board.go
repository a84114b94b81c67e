package timing

import (
	"iter"
	"slices"

	"github.com/cellswarm/cellswarm/shop"
)

// Board builds a plan one open operation at a time, each behind all that its machine and its resource have booked.
type Board struct {
	Slots    []Slot // by operation
	rules    *Rules
	stations []Station
}

// NewBoard takes a slot for each operation, and fills in those of the fixed steps.
func (r *Rules) NewBoard(slots []Slot) *Board {
	for o, terms := range r.Terms {
		if terms.Fixed {
			slots[o] = r.FixedSlot(o)
		}
	}
	return &Board{slots, r, slices.Clone(r.Stations)}
}

// Soonest places an operation whose predecessors are booked, no earlier than a given time.
func (b *Board) Soonest(o int, option Option, hold shop.Number) Slot {
	ready := max(hold, b.rules.Arrival(b.Slots, o, option.Machine))
	return b.rules.Behind(o, option, ready, b.stations[option.Machine], b.stations[max(option.Resource, 0)])
}

// Quickest is Soonest on the first of the options on which the operation ends soonest.
func (b *Board) Quickest(o int, hold shop.Number) (best Slot) {
	for k, option := range b.rules.Options[o] {
		if slot := b.Soonest(o, option, hold); k == 0 || slot.End < best.End {
			best = slot
		}
	}
	return best
}

// Book gives an operation a slot from Soonest.
func (b *Board) Book(o int, slot Slot) {
	b.Slots[o], b.stations[slot.Machine] = slot, b.rules.Leaves(o, &slot, slot.Machine)
	if slot.Resource != None {
		b.stations[slot.Resource] = b.rules.Leaves(o, &slot, slot.Resource)
	}
}

// InOrder yields the open operations, each after its predecessors, and otherwise by rank.
// It asks for an operation's rank once the last of its predecessors has been yielded.
func (r *Rules) InOrder(rank func(o int) shop.Number) iter.Seq[int] {
	return func(yield func(int) bool) {
		waitsFor := make([]int32, len(r.Terms))
		var ready Agenda
		for o, terms := range r.Terms {
			for before := range r.Predecessors(o) {
				if !r.Terms[before].Fixed {
					waitsFor[o]++
				}
			}
			if !terms.Fixed && waitsFor[o] == 0 {
				ready.Push(rank(o), o)
			}
		}
		for len(ready) > 0 {
			o := ready.Pop().Operation
			if !yield(o) {
				return
			}
			for next := range r.Successors(o) {
				if waitsFor[next]--; waitsFor[next] == 0 {
					ready.Push(rank(next), next)
				}
			}
		}
	}
}
