package flow

import (
	"cmp"
	"slices"

	"github.com/cellswarm/cellswarm/internal/kernel"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/search"
)

const (
	particles1 = 1
	particles2 = 8
	particles3 = 16
	effort     = search.Millisecond
)

// Construct implements search.Space: the parts go by due date into a random order of cells.
func (s *Space) Construct(_ *pareto.Weights) pareto.Solution {
	order := s.env.Rand.Perm(len(s.parts))
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(s.parts[a].due, s.parts[b].due) })
	cells := s.env.Rand.Perm(s.cells)
	s.clear()
	for position, i := range order {
		s.append(uint32(i), cells[position*s.cells/len(order)])
	}
	s.evaluate()
	return s.finish()
}

// Cross implements search.Space.
func (s *Space) Cross(a, b pareto.Solution, _ *pareto.Weights) pareto.Solution {
	s.loadOrder(search.OrderCrossover(s.env.Rand, s.Order(a), s.Order(b)))
	return s.finish()
}

// Mutate implements search.Space by iterated greedy: some parts leave, and each returns to its best slot.
func (s *Space) Mutate(solution pareto.Solution, aim *pareto.Weights) pareto.Solution {
	s.load(solution)
	var room [16]uint32
	removed := room[:min(2+s.env.Rand.IntN(7), len(s.parts))]
	for k := range removed {
		removed[k], _ = s.remove(s.env.Rand.IntN(len(s.sequence)))
	}
	for _, i := range removed {
		best := newChoice(aim, nowhere)
		s.scanAllInsertions(i, &best)
		s.insert(i, best.slot)
		s.point = best.point
	}
	return s.finish()
}

// Improve implements search.Space.
func (s *Space) Improve(solution pareto.Solution, aim *pareto.Weights) pareto.Solution {
	s.load(solution)
	n, limit := len(s.sequence), s.env.Work+effort
	for position, idle := s.env.Rand.IntN(n), 0; idle < n && s.env.Work < limit && !s.env.Halted(); position = (position + 1) % n {
		i, from := s.remove(position)
		best := newChoice(aim, from)
		s.scanAllInsertions(i, &best)
		idle++
		if best.cost < aim.Cost(s.point) {
			from, s.point, idle = best.slot, best.point, 0
		}
		s.insert(i, from)
	}
	return s.finish()
}

// Explore implements search.Space.
func (s *Space) Explore(solution pareto.Solution, _ int) {
	s.load(solution)
	all, n, limit := newChoice(nil, nowhere), len(s.sequence), s.env.Work+effort
	start := s.env.Rand.IntN(n)
	for k := 0; k < n && s.env.Work < limit && !s.env.Halted(); k++ {
		position := (start + k) % n
		s.scanSwaps(position, position+1, &all)
		i, from := s.remove(position)
		s.scanAllInsertions(i, &all)
		s.insert(i, from)
	}
	for k := range min(kernel.Lanes, len(s.cellStarts())-1) {
		s.scanCellMoves(k, &all)
	}
}

// Tolerance implements search.Space.
func (s *Space) Tolerance(aim *pareto.Weights) float64 { return 0.04 * s.meanTime * aim[0] }
