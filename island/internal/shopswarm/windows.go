package shopswarm

import (
	"math/rand/v2"
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/island/internal/disjunctive"
)

// adoptWindows takes over the new orders of stretches of time, the shortest first.
func (s *turns) adoptWindows(particle *Particle, due []news) {
	due = slices.DeleteFunc(slices.Clone(due), func(n news) bool { return len(n.Window.Operations) == 0 || !n.Window.Fits(s.shop) })
	if len(due) == 0 || s.graph == nil {
		return
	}
	if s.env.Without.Crossover {
		due = due[:1]
	}
	s.env.Via = particle.Bests[0].Via
	s.graph.Load(s.shop.Placings(particle.Bests[0].Genes))
	s.graph.SortByTime()
	for _, n := range due {
		s.graph.Adopt(n.Window)
	}
	whole := s.graph.Sequence()
	s.plan.Schedule(whole.Operations, whole.Choices)
	if s.plan.Point()[pareto.Makespan] <= particle.Bests[0].Point[pareto.Makespan] { // the graph knows no downtime
		s.settleOn(particle)
	}
}

// openWindow gives the island a stretch of time around a place where the critical path can be shortened.
func (s *turns) openWindow(common pareto.Solution) {
	s.graph.Load(s.shop.Placings(common.Genes))
	s.graph.SortByTime()
	team, operations, machines := s.team, len(s.shop.Operations), len(s.shop.Machines)
	r, places := rand.New(rand.NewPCG(s.seed(), 0)), s.graph.Turns()
	if team.Size > 1 && len(s.order) == 1 && len(places) > 1 {
		// The news of the last turn is still under way, so this one takes the other half of the plan.
		places = [2][]int{places[:len(places)/2], places[len(places)/2:]}[s.Turn%2]
	}
	width := min(max(25*machines, 400), disjunctive.Largest)
	if width >= operations {
		s.window.Open(0, operations)
		return
	}
	span := places[len(places)-1] - places[0]
	windows := min(team.Size, len(places), 1+span/(width*4/5))
	offset := r.IntN(len(places))
	centre := func(window int) int { return places[(window*len(places)+offset)/windows] }
	own := team.Rank % windows
	from, to := max(0, centre(own)-width/2), min(operations, centre(own)+width/2)
	if own > 0 {
		from = max(from, (centre(own-1)+centre(own))/2)
	}
	if own < windows-1 {
		to = min(to, (centre(own)+centre(own+1))/2)
	}
	s.window.Open(from, max(to, from+1))
}
