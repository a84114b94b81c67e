package baseline

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/island/internal/search"
)

const (
	alpha      = 3 // the tabu search makes this many solutions for each particle
	tabuTenure = 7
	// idealTrials is the length of each single-objective search, per particle.
	idealTrials = 5
)

// findIdealPoint stands in for the paper's Lingo runs: a short descent on each objective. It returns their outcomes.
func (g *GAPSO) findIdealPoint() []pareto.Solution {
	var extremes []pareto.Solution
	for k := range len(g.Ideal) {
		s := g.random()
		for trial := 0; trial < idealTrials*g.size && !g.env.Halted(); trial++ {
			if next := g.neighbour(s, trial%neighbourhoods); next.Point[k] <= s.Point[k] {
				s = next
			}
		}
		extremes = append(extremes, s)
	}
	g.Ideal, _ = pareto.Bounds(pareto.Points(extremes))
	g.measureRanges(extremes)
	return extremes
}

// eliteTabuSearch is section 4.2. It walks from each extreme in turn until it has accepted αN solutions, or has
// tried in vain for long enough, and keeps N of them by rank and crowding.
func (g *GAPSO) eliteTabuSearch(extremes []pareto.Solution) []pareto.Solution {
	accepted := slices.Clone(extremes)
	for k, current := range extremes {
		var tabu [tabuTenure][2]int
		quota := alpha * g.size * (k + 1) / len(extremes)
		for trial := 0; len(accepted) < quota && trial < 100*g.size && !g.env.Halted(); trial++ {
			from, to := search.Stretch(g.env.Rand, g.items+g.groups)
			next := g.vary(current, func(order []int32) { search.Shift(order, to-1, from) })
			xi, move := g.distanceFor(len(accepted)), [2]int{from, to}
			if acceptable(xi.of(next)-xi.of(current), slices.Contains(tabu[:], move), current, next, accepted) {
				tabu[len(accepted)%tabuTenure] = move
				current, accepted = next, append(accepted, next)
			}
		}
	}
	for len(accepted) < g.size && !g.env.Halted() {
		accepted = append(accepted, g.random())
	}
	return g.selectByRank(accepted)
}

// acceptable applies the four rules on η of equation 21.
func acceptable(eta float64, isTabu bool, current, next pareto.Solution, accepted []pareto.Solution) bool {
	if eta > 0 {
		return !isTabu && !current.Point.Dominates(next.Point)
	}
	return !isTabu || !slices.ContainsFunc(accepted, func(s pareto.Solution) bool { return s.Point.Dominates(next.Point) })
}
