package replan

import (
	"slices"
	"sort"

	"github.com/cellswarm/cellswarm/shop"
)

// Changes counts the open operations that a plan has moved. New operations do not count, nor does a mere change of time.
type Changes struct {
	// Machine counts those that run on another machine.
	Machine int
	// Order is the fewest that must be taken out of their machines' queues for the rest to be in the earlier order.
	Order int
}

// Total counts both kinds.
func (c Changes) Total() int { return c.Machine + c.Order }

// Change says what has become of one operation.
type Change uint8

// The kinds of change.
const (
	Unchanged Change = iota
	Added
	OtherMachine
	OtherOrder
)

// String returns the words that a table shows, which are none for Unchanged.
func (c Change) String() string { return [...]string{"", "new", "other machine", "other order"}[c] }

// Compare returns the change of each operation of a feasible plan, and their counts.
func (b *Baseline) Compare(plan shop.Plan) ([]Change, Changes) { return b.compare(b.slotsOf(plan)) }

func (b *Baseline) compare(slots []slot) (each []Change, count Changes) {
	each = make([]Change, len(slots))
	for o, earlier := range b.earlier {
		switch {
		case !b.isOpen(o):
		case earlier.isNew():
			each[o] = Added
		case earlier.machine != slots[o].Machine:
			each[o] = OtherMachine
			count.Machine++
		}
	}
	for _, queue := range b.queues {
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
	return each, count
}

// longestRising returns, backwards, a longest subsequence of operations whose starts rise. It is patience sorting.
func longestRising(operations []int, slots []slot) (kept []int) {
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
