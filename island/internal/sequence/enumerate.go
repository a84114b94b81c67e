package sequence

import "slices"

// enumerable is the most plans that are quicker to try than to search.
const enumerable = 30_000

// Enumerate implements search.Space.
func (s *Space) Enumerate() bool {
	if s.countPlans() > enumerable {
		return false
	}
	s.clear()
	s.enumerateFrom(0)
	return true
}

func (s *Space) enumerateFrom(i uint32) {
	if int(i) == len(s.parts)-1 {
		all := newChoice(nil, nowhere)
		s.scanInsertions(i, 0, &all)
		return
	}
	for gap := range len(s.sequence) + 1 {
		for cell, size := range s.sizes {
			beside := slices.ContainsFunc(s.sequence[max(0, gap-1):min(gap+1, len(s.sequence))], func(other uint32) bool { return s.cellOf[other] == cell })
			if !beside && (size > 0 || !s.isBorder(gap)) {
				continue
			}
			s.insert(i, slot{gap, cell})
			s.enumerateFrom(i + 1)
			s.remove(gap)
		}
	}
}

// countPlans multiplies the orders of the parts by the ways to cut one into cells. It gives up above enumerable.
func (s *Space) countPlans() int {
	n, orders, cuts := len(s.parts), 1, 0
	for k := 2; k <= n && orders <= enumerable; k++ {
		orders *= k
	}
	for used, ways := 1, s.cells; used <= min(n, s.cells) && cuts <= enumerable; used++ {
		cuts += ways
		ways = ways * (s.cells - used) * (n - used) / used
	}
	return orders * cuts
}
