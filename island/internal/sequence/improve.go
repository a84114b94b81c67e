package sequence

import (
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/island/internal/search"
)

const (
	// Each of these is a share of the steps that no earlier case of step has taken.
	swapRate          = 0.07
	wideRebuildRate   = 0.35 // in a short sequence
	shortRelocateRate = 0.3
	// offerSpacing is the number of steps between offers of a long plan. Each copies the plan, and differs little from the last.
	offerSpacing = 16
)

// Improve implements search.Space. Each step draws a neighbourhood and takes its best move. A loss is accepted
// as in simulated annealing, and the plans on the way are offered to the archive.
func (s *Space) Improve(solution pareto.Solution, aim *pareto.Weights, cooling search.Cooling) pareto.Solution {
	s.load(solution)
	s.keep()
	heat, n := s.fullHeat(aim, cooling), len(s.parts)
	// Going through the positions in order lets each step use the kernel's marks from the step before.
	for step, first := 0, s.env.Rand.IntN(n); s.env.Work < cooling.Until && !s.env.Halted(); step++ {
		if step%n == 0 && !s.makespanOnly {
			s.updateForecast(aim)
		}
		s.step((first+step)%n, aim)
		accepted := aim.Cost(s.point)-aim.Cost(s.kept.point) <= heat*cooling.Heat(s.env.Work)*s.env.Exponential()
		offered := s.isShort() || accepted && (step%offerSpacing == 0 || s.traits.Objectives() == 1)
		if offered && s.point != s.kept.point && s.env.Archive.Admits(s.point[0], s.point[1], s.point[2]) {
			s.offer(s.point)
		}
		if accepted {
			s.keep()
		} else {
			s.undo()
		}
	}
	return s.finish()
}

// Swaps reports whether the swap is among the moves on this instance.
func (s *Space) Swaps() bool { return !s.makespanOnly }

func (s *Space) step(position int, aim *pareto.Weights) {
	switch {
	case s.makespanOnly:
		s.rebuildForMakespan()
	case s.env.Chance(s.cellMoveRate()):
		s.moveCell(aim)
	case s.env.Chance(swapRate) && !s.env.Without.Swaps:
		s.exchange(position, aim)
	case s.isShort() && s.env.Chance(wideRebuildRate):
		s.rebuild(1+s.env.Rand.IntN(3), anywhere, aim)
	case s.isShort() && !s.env.Chance(shortRelocateRate) || s.cells == 1 && s.env.Chance(0.5):
		s.rebuild(1+s.env.Rand.IntN(4), position, aim)
	default:
		s.relocate(position, aim)
	}
}

// fullHeat is the mean loss accepted at the start of an anneal. It is measured by what one mean operation costs
// when it delays an eighth of the parts. An anneal too short to cool properly starts cooler.
func (s *Space) fullHeat(aim *pareto.Weights, cooling search.Cooling) float64 {
	const shortHeat, longHeat, makespanHeat, coolingSweeps = 0.58, 0.38, 0.08, 20
	if s.makespanOnly {
		return makespanHeat * s.meanTime * aim[pareto.Makespan]
	}
	loss := s.meanTime * (aim[pareto.Makespan] + float64(aim.Of(0, s.earliness, s.tardiness)/8))
	sweeps := float64(cooling.End-cooling.Start) / float64(len(s.parts)*len(s.parts)*s.stepWork)
	heat := longHeat
	if s.isShort() {
		heat = shortHeat
	}
	return heat * loss * min(1, sweeps/coolingSweeps)
}

// snapshot is the plan to which undo returns.
type snapshot struct {
	sequence []uint32
	cellOf   []int
	point    pareto.Point
}

func (s *Space) keep() {
	s.kept = snapshot{append(s.kept.sequence[:0], s.sequence...), append(s.kept.cellOf[:0], s.cellOf...), s.point}
	s.env.Spend(40+len(s.parts)/4, 0)
}

func (s *Space) undo() {
	for position, i := range s.kept.sequence {
		if cell := s.kept.cellOf[i]; cell != s.cellOf[i] {
			s.leave(i)
			s.join(i, cell)
		} else if s.sequence[position] == i {
			continue
		}
		s.sequence[position] = i
		s.changedFrom(position)
	}
	s.point = s.kept.point
	s.env.Spend(40+len(s.parts), 0)
}
