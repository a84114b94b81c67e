package sequence

import (
	"cmp"
	"slices"
	"sort"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
)

// origin says in which of two parents a part has a seat.
type origin uint8

const (
	inBoth origin = iota
	inBase
	inDonor
)

// seat is a place that a parent gives a part.
type seat struct {
	part   uint32
	cell   int
	origin origin
}

// align merges two plans into one list. A part on which they agree has one seat there, and any other part has two.
// The cells stand in the base's order, so any choice of one seat for each part is a valid plan.
func (s *Space) align(base, donor pareto.Solution) []seat {
	ours, theirs := s.seatsOf(base, inBase), s.seatsOf(donor, inDonor)
	rank := s.rankCells(ours, theirs)
	slices.SortStableFunc(theirs, func(a, b seat) int { return cmp.Compare(rank[a.cell], rank[b.cell]) })
	agreed := s.agreement(ours, theirs)

	merged := make([]seat, 0, 2*len(ours))
	for len(ours) > 0 || len(theirs) > 0 {
		oursDiffers, theirsDiffers := len(ours) > 0 && !agreed[ours[0].part], len(theirs) > 0 && !agreed[theirs[0].part]
		switch {
		case oursDiffers && (!theirsDiffers || rank[ours[0].cell] <= rank[theirs[0].cell]):
			merged, ours = append(merged, ours[0]), ours[1:]
		case theirsDiffers:
			merged, theirs = append(merged, theirs[0]), theirs[1:]
		default:
			merged, ours, theirs = append(merged, seat{ours[0].part, ours[0].cell, inBoth}), ours[1:], theirs[1:]
		}
	}
	s.env.Spend(500+80*len(s.parts), 0)
	return merged
}

func (s *Space) seatsOf(plan pareto.Solution, from origin) []seat {
	seats, cell := make([]seat, 0, len(s.parts)), 0
	for k := range len(plan.Genes) / 2 {
		if token := problem.Token(plan.Genes, k); token >= len(s.parts) {
			cell = token - len(s.parts)
		} else {
			seats = append(seats, seat{uint32(token), cell, from})
		}
	}
	return seats
}

// rankCells numbers the cells in our order. One that only they use follows the cell that it follows there.
func (s *Space) rankCells(ours, theirs []seat) []int {
	var order []int
	for k, at := range ours {
		if k == 0 || at.cell != ours[k-1].cell {
			order = append(order, at.cell)
		}
	}
	previous := -1
	for _, at := range theirs {
		if at.cell != previous && !slices.Contains(order, at.cell) {
			order = slices.Insert(order, slices.Index(order, previous)+1, at.cell)
		}
		previous = at.cell
	}
	rank := make([]int, s.cells)
	for k, cell := range order {
		rank[cell] = k
	}
	return rank
}

// agreement marks, by part, a longest common subsequence of two lists of seats. It is found by patience sorting.
func (s *Space) agreement(ours, theirs []seat) []bool {
	position, before := make([]int, len(s.parts)), make([]int, len(s.parts))
	for k, at := range ours {
		position[at.part] = k
	}
	ends := []int{-1} // by length: the least of our positions at which a common subsequence ends
	for _, at := range theirs {
		if k := position[at.part]; ours[k].cell == at.cell {
			length := sort.SearchInts(ends, k)
			if length == len(ends) {
				ends = append(ends, k)
			}
			ends[length], before[k] = k, ends[length-1]
		}
	}
	agreed := make([]bool, len(s.parts))
	for k := ends[len(ends)-1]; k >= 0; k = before[k] {
		agreed[ours[k].part] = true
	}
	return agreed
}
