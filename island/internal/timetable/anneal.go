package timetable

import (
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/island/internal/search"
)

// harvestable is the most operations at which every plan on the way is worth encoding for the archive.
const harvestable = 300

// Improve implements search.Space: tabu search on the critical path where makespan is all that counts,
// and otherwise annealing over all neighbourhoods.
func (s *Space) Improve(solution pareto.Solution, aim *pareto.Weights, leg search.Leg) pareto.Solution {
	s.load(solution)
	var rates float64 // what a unit of time costs if it applies to every part
	for i := range s.parts {
		rates += aim.Of(0, s.parts[i].earliness, s.parts[i].tardiness)
	}
	tabuShare := 0.9
	if s.flowShop != nil { // where moves of whole parts do more
		tabuShare = 0.3
	}
	if rates < aim[pareto.Makespan]/4 && leg.Draw < tabuShare {
		s.tabuSearch(leg.Until)
	} else {
		s.anneal(aim, leg, s.fullHeat(aim[pareto.Makespan]+rates/float64(len(s.parts)), leg))
	}
	return s.finish()
}

// fullHeat is the mean loss accepted at the start of a flight, measured by what one mean operation costs at the given
// rate. Shops differ in the heat that suits them, so it varies by flight. One too short to cool properly starts cooler.
func (s *Space) fullHeat(rate float64, leg search.Leg) float64 {
	const hottest, coolingWork = 0.3, 200 // per pair of operations
	length := float64(leg.End-leg.Start) / (coolingWork * float64(len(s.ops)*len(s.ops)))
	return hottest * leg.Draw * leg.Draw * leg.Draw * float64(s.meanTime) * rate * min(1, length)
}

func (s *Space) anneal(aim *pareto.Weights, leg search.Leg, heat float64) {
	for kept := 1; s.env.Work < leg.Until && !s.env.Halted(); {
		if !s.move(aim) {
			continue
		}
		ceiling := aim.Cost(s.journal.point) + float64(heat*leg.Heat(s.env.Work)*s.env.Exponential())
		s.passForward()
		// Holding back lowers neither makespan nor tardiness, so many bad moves are known without it.
		if aim.Of(s.point[pareto.Makespan], 0, s.point[pareto.Tardiness]) <= ceiling {
			s.holdBack()
		}
		if aim.Cost(s.point) > ceiling {
			s.undo()
			continue
		}
		if len(s.ops) <= harvestable && s.point != s.journal.point {
			s.offer()
		}
		s.keep()
		if kept++; kept%(50+len(s.ops)/8) == 0 {
			s.sortList()
		}
	}
}

// Explore implements search.Space: other timings of the same order and, for a small plan, random moves.
func (s *Space) Explore(solution pareto.Solution, _ int) {
	const timings, moves = 8, 92
	s.load(solution)
	try := func() {
		s.evaluate()
		s.offer()
		s.undo()
	}
	for k := 0; k < timings && s.holds() && !s.env.Halted(); k++ {
		s.retime()
		try()
	}
	for k := 0; k < moves && len(s.ops) <= harvestable; k++ {
		if s.move(&pareto.Weights{}) {
			try()
		}
	}
}

// Mutate implements search.Space: a few parts move, whatever it costs.
func (s *Space) Mutate(solution pareto.Solution, _ *pareto.Weights) pareto.Solution {
	s.load(solution)
	for range 1 + s.env.Rand.IntN(3) {
		s.movePart(s.env.Rand.Int32N(int32(len(s.parts))))
		s.markMoved()
		s.evaluate()
		s.keep()
	}
	return s.finish()
}

// Cross implements search.Space. The child lists the operations by a blend of the parents' starts,
// so it keeps every order on which they agree.
func (s *Space) Cross(a, b pareto.Solution, _ *pareto.Weights) pareto.Solution {
	other := make([]int64, len(s.ops))
	s.load(a)
	s.readStarts(a, s.starts)
	s.readStarts(b, other)
	share := 1 + s.env.Rand.Int64N(3)
	for o, start := range other {
		s.starts[o] = (4-share)*s.starts[o] + share*start
	}
	s.listByStart(s.starts)
	s.adopt(s.timing)
	return s.finish()
}
