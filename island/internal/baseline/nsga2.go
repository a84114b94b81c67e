package baseline

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/island/internal/search"
)

// The paper's settings.
const (
	crossoverRate = 0.8
	mutationRate  = 0.2
)

// NSGA2 implements search.Algorithm, with the same crossover and neighbourhoods as its rival.
type NSGA2 struct{ mover }

// NewNSGA2 returns the algorithm for a population of the given size, which keeps its memory in state.
func NewNSGA2(env *search.Env, orders search.Orders, size int, state *State) *NSGA2 {
	return &NSGA2{newMover(env, orders, size, state)}
}

// Iterate breeds one generation.
func (n *NSGA2) Iterate() {
	for len(n.Population) < n.size && !n.env.Halted() {
		n.Population = append(n.Population, n.random())
	}
	parents := n.selectByRank(n.Population)
	var children []pareto.Solution
	for len(children) < n.size && !n.env.Halted() {
		child := n.tournament(parents)
		if n.env.Chance(crossoverRate) {
			child = n.cross(child, n.tournament(parents))
		}
		if n.env.Chance(mutationRate) {
			child = n.vary(child, n.insertion)
		}
		children = append(children, n.climb(child))
	}
	n.Population = n.selectByRank(slices.Concat(parents, children))
	n.report(n.Population)
}

// tournament takes the better of two, from parents that are sorted best first.
func (n *NSGA2) tournament(parents []pareto.Solution) pareto.Solution {
	return parents[min(n.env.Rand.IntN(len(parents)), n.env.Rand.IntN(len(parents)))]
}

// climb does the local iterations: each tries one neighbour, and takes it if it is worse in nothing.
func (n *NSGA2) climb(s pareto.Solution) pareto.Solution {
	for range localIterations {
		if next := n.neighbour(s, n.env.Rand.IntN(neighbourhoods)); next.Point.Covers(s.Point) {
			s = next
		}
	}
	return s
}
