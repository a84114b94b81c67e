package timing

import (
	"iter"

	"github.com/cellswarm/cellswarm/shop"
)

// Predecessors yields what an operation waits for besides its holders: the step before, or its components' last steps.
func (r *Rules) Predecessors(o int) iter.Seq[int] {
	return func(yield func(int) bool) {
		i := r.PartOf[o]
		if o > r.FirstOperation[i] {
			yield(o - 1)
			return
		}
		for _, component := range r.After[i] {
			if !yield(r.FirstOperation[component+1] - 1) {
				return
			}
		}
	}
}

// Successors yields the operations that have o among their predecessors.
func (r *Rules) Successors(o int) iter.Seq[int] {
	return func(yield func(int) bool) {
		i := r.PartOf[o]
		if o+1 < r.FirstOperation[i+1] {
			yield(o + 1)
			return
		}
		for _, assembly := range r.assemblies[i] {
			if !yield(r.FirstOperation[assembly]) {
				return
			}
		}
	}
}

// Transfer returns the listed travel time from one cell to another, if there is one.
func (r *Rules) Transfer(from, to int) (time shop.Number, listed bool) {
	time, listed = r.transfers[[2]int{from, to}]
	return time, listed
}

// Travel returns the time that a part takes from one machine to another.
func (r *Rules) Travel(part, from, to int) shop.Number {
	left, entered := r.cellOf[from], r.cellOf[to]
	if left == entered {
		return 0
	}
	if time, listed := r.Transfer(left, entered); listed {
		return time
	}
	return r.in.Parts[part].MoveTime + r.in.Parts[part].MoveTimes[r.cells[entered]]
}
