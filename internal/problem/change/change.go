package change

import (
	"slices"
	"sort"

	"github.com/cellswarm/cellswarm/internal/problem/timing"
	"github.com/cellswarm/cellswarm/shop"
)

// Count sums up the open operations that a plan has moved, each once. New operations do not count, nor does a mere change of time.
type Count struct {
	// Machine counts those that run on another machine.
	Machine int
	// Order is the fewest that must be taken out of their machines' queues for the rest to be in the earlier order.
	Order int
	// Resource counts the others that have another operator or tool.
	Resource int
}

// Total counts all kinds.
func (c Count) Total() int { return c.Machine + c.Order + c.Resource }

// Kind says what has become of one operation.
type Kind uint8

// The kinds of change.
const (
	Unchanged Kind = iota
	Added
	OtherMachine
	OtherOrder
	OtherResource
)

// String returns the words that a table shows, which are none for Unchanged.
func (k Kind) String() string {
	return [...]string{"", "new", "other machine", "other order", "other resource"}[k]
}

// Compare returns the change of each operation of a feasible plan, and their count. Of any other plan it may know none.
func (b *Baseline) Compare(plan shop.Plan) ([]Kind, Count) {
	slots, err := b.problem.Chosen(plan)
	if err != nil {
		return make([]Kind, len(b.Earlier)), Count{}
	}
	return b.CompareSlots(slots)
}

// CompareSlots is Compare for a slot of each operation.
func (b *Baseline) CompareSlots(slots []timing.Slot) (each []Kind, count Count) {
	each = make([]Kind, len(slots))
	for o, earlier := range b.Earlier {
		switch {
		case b.problem.Terms[o].Fixed:
		case earlier.IsNew():
			each[o] = Added
		case earlier.Machine != slots[o].Machine:
			each[o] = OtherMachine
			count.Machine++
		}
	}
	for _, queue := range b.Queues {
		stayed := slices.DeleteFunc(slices.Clone(queue), func(o int) bool { return each[o] != Unchanged })
		for _, o := range stayed {
			each[o] = OtherOrder
		}
		inOrder := longestRising(stayed, slots)
		for _, o := range inOrder {
			each[o] = Unchanged
		}
		count.Order += len(stayed) - len(inOrder)
	}
	for o, earlier := range b.Earlier {
		was, is := earlier.Resource, slots[o].Resource
		if each[o] == Unchanged && !b.problem.Terms[o].Fixed && was != is && was != none && is != none {
			each[o] = OtherResource
			count.Resource++
		}
	}
	return each, count
}

// longestRising returns, backwards, a longest subsequence of operations whose starts rise. It is patience sorting.
func longestRising(operations []int, slots []timing.Slot) (kept []int) {
	tops := make([]int, 0, len(operations)) // by length less 1, the position of the earliest operation that ends such a subsequence
	previous := make([]int, len(operations))
	for k, o := range operations {
		startsLater := func(n int) bool { return slots[operations[tops[n]]].Start > slots[o].Start }
		length := len(tops)
		if length > 0 && startsLater(length-1) { // most operations are in order, and need no search
			length = sort.Search(length, startsLater)
		}
		previous[k] = none
		if length > 0 {
			previous[k] = tops[length-1]
		}
		if length == len(tops) {
			tops = append(tops, k)
		}
		tops[length] = k
	}
	if len(tops) == 0 {
		return nil
	}
	kept = make([]int, 0, len(tops))
	for k := tops[len(tops)-1]; k != none; k = previous[k] {
		kept = append(kept, operations[k])
	}
	return kept
}
