package sequence

import (
	"cmp"
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/island/internal/kernel"
)

// cellMoveRate is the share of steps that move a cell. The longer the sequence, the less often that pays.
func (s *Space) cellMoveRate() float64 {
	if s.cells == 1 || s.env.Without.CellMoves {
		return 0
	}
	windows := max(1, float64(len(s.parts))/(2*kernel.Lanes))
	return 0.07 / (windows * windows)
}

// moveCell changes one random cell as a whole.
func (s *Space) moveCell(aim *pareto.Weights) {
	starts := s.cellStarts()
	k := s.env.Rand.IntN(len(starts) - 1)
	from, to := starts[k], starts[k+1]
	switch percent := s.env.Rand.IntN(100); {
	case percent < 5:
		s.moveStretch(from, to, cellTarget(starts, k, s.env.Rand.IntN(len(starts)-1)))
	case percent < 40:
		best := newChoice(aim, nowhere)
		s.scanCellMoves(k, &best)
		if best.slot != nowhere {
			s.moveStretch(from, to, best.slot.gap)
		}
	case percent < 64:
		s.swapLabels(s.cellOf[s.sequence[from]], s.env.Rand.IntN(s.cells))
	case percent < 82:
		s.reinsert(s.dissolve(from, to), s.widest(from), aim)
	default:
		s.refound(from, to, aim)
	}
	s.evaluate()
}

// cellTarget returns the position at which the k-th cell begins once it has become the cell at another place.
func cellTarget(starts []int, k, place int) int {
	if place > k {
		return starts[place+1] - (starts[k+1] - starts[k])
	}
	return starts[place]
}

// swapLabels gives the parts of two cells, one of which may be empty, to each other. The sequence stays.
func (s *Space) swapLabels(a, b int) {
	for _, i := range s.sequence {
		if cell := s.cellOf[i]; cell == a || cell == b {
			s.leave(i)
			s.join(i, a+b-cell)
		}
	}
	s.changedFrom(0)
}

// dissolve removes a cell's parts, or as many as a window holds, and returns them in random order.
func (s *Space) dissolve(from, to int) []uint32 {
	removed := s.scratch.removed[:0]
	for range min(to-from, kernel.Lanes) {
		i, _ := s.remove(from)
		removed = append(removed, i)
	}
	s.env.Rand.Shuffle(len(removed), func(a, b int) { removed[a], removed[b] = removed[b], removed[a] })
	s.scratch.removed = removed
	return removed
}

// refound dissolves a cell and begins it anew at a random border, with the part that it suits best.
// The other parts follow only where that pays.
func (s *Space) refound(from, to int, aim *pareto.Weights) {
	cell := s.cellOf[s.sequence[from]]
	removed := s.dissolve(from, to)
	if s.sizes[cell] == 0 {
		regret := func(i uint32) int64 { return s.parts[i].travel[cell] - slices.Min(s.parts[i].travel) }
		founder := slices.MinFunc(removed, func(a, b uint32) int { return cmp.Compare(regret(a), regret(b)) })
		borders := s.cellStarts()
		from = borders[s.env.Rand.IntN(len(borders))]
		s.insert(founder, slot{from, cell})
		removed = slices.DeleteFunc(removed, func(i uint32) bool { return i == founder })
	}
	s.reinsert(removed, s.widest(from), aim)
}
