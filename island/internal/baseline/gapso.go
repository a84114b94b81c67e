package baseline

import (
	"math"
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/island/internal/search"
)

// GAPSO implements search.Algorithm as the paper's section 4 does.
type GAPSO struct {
	mover
	focus search.Direction
	// These follow from the State, and are set at the start of each iteration.
	ranges pareto.Vector
	elite  [][]int32
}

// NewGAPSO returns the algorithm for a swarm and an archive of the given size, which keeps its memory in state.
// A focus other than zero draws the particles' weights towards itself.
func NewGAPSO(env *search.Env, orders search.Orders, size int, focus search.Direction, state *State) *GAPSO {
	return &GAPSO{mover: newMover(env, orders, size, state), focus: focus}
}

// Iterate is the loop of the paper's figure 3.
func (g *GAPSO) Iterate() {
	if len(g.PersonalBests) == 0 {
		g.Population = g.eliteTabuSearch(g.findIdealPoint())
		g.PersonalBests = slices.Clone(g.Population)
		g.updateArchive()
	}
	g.studyArchive()
	g.eachParticle(func(i int, xi *distance) {
		g.Population[i] = g.variableNeighbourhoodSearch(g.Population[i], xi)
		g.updatePersonalBest(i, xi)
	})
	g.updateArchive()
	g.eachParticle(func(i int, xi *distance) {
		g.Population[i] = g.nextPosition(i, xi)
		g.updatePersonalBest(i, xi)
	})
	g.updateIdealPoint(g.Population)
	g.report(g.Archive)
}

func (g *GAPSO) eachParticle(step func(i int, xi *distance)) {
	for i := 0; i < len(g.Population) && !g.env.Halted(); i++ {
		step(i, g.distanceFor(i))
	}
}

// distance is ξ of equation 20: the weighted distance to the ideal point.
type distance struct {
	ideal   pareto.Point
	weights pareto.Weights // 1/w
}

// of omits the equation's absolute value, which would punish a plan for bettering the ideal point.
func (d *distance) of(s pareto.Solution) float64 {
	return d.weights.Cost(pareto.Point{s.Point[0] - d.ideal[0], s.Point[1] - d.ideal[1], s.Point[2] - d.ideal[2]})
}

// distanceFor gives each particle a direction of its own, varied at random each time, so that the swarm covers the
// front. Its w is an objective's range over its share in that direction.
func (g *GAPSO) distanceFor(particle int) *distance {
	xi := &distance{ideal: g.Ideal}
	for k, share := range search.Spread(particle, [3]bool{true, true, true}, g.focus) {
		xi.weights[k] = (math.Sqrt(share) + 0.01) * g.env.Exponential() / g.ranges[k] // the root undoes Spread's bias to the edges
	}
	return xi
}

func (g *GAPSO) measureRanges(solutions []pareto.Solution) {
	_, nadir := pareto.Bounds(pareto.Points(solutions))
	for k := range g.ranges {
		g.ranges[k] = float64(max(1, nadir[k]-g.Ideal[k]))
	}
}

func (g *GAPSO) updateIdealPoint(solutions []pareto.Solution) {
	g.Ideal, _ = pareto.Bounds(append(pareto.Points(solutions), g.Ideal))
}

func (g *GAPSO) studyArchive() {
	g.measureRanges(g.Archive)
	g.elite = g.elite[:0]
	for _, s := range pareto.Merge(g.Archive) {
		g.elite = append(g.elite, g.orders.Order(s))
	}
}

// guidedMutation gives a random position the token drawn from the probability matrix, whose entries are the shares
// of the non-dominated archive with that token there. Copying from a random member draws from it without storing it.
func (g *GAPSO) guidedMutation(order []int32) {
	guide, position := g.elite[g.env.Rand.IntN(len(g.elite))], g.env.Rand.IntN(len(order))
	search.Shift(order, slices.Index(order, guide[position]), position)
}

// variableNeighbourhoodSearch searches each neighbourhood for the local iterations, disturbs the outcome before it
// goes on to the next, and returns the best plan that it met.
func (g *GAPSO) variableNeighbourhoodSearch(s pareto.Solution, xi *distance) pareto.Solution {
	best := s
	for neighbourhood := range neighbourhoods {
		best = xi.nearer(best, g.descend(s, neighbourhood, xi))
		s = g.vary(best, g.guidedMutation)
	}
	return xi.nearer(best, s)
}

func (g *GAPSO) descend(s pareto.Solution, neighbourhood int, xi *distance) pareto.Solution {
	for range localIterations {
		s = xi.nearer(s, g.neighbour(s, neighbourhood))
	}
	return s
}

// nearer prefers the newer on a tie.
func (d *distance) nearer(older, newer pareto.Solution) pareto.Solution {
	if d.of(newer) <= d.of(older) {
		return newer
	}
	return older
}

// nextPosition is equation 22: the best of two crossovers and a mutation.
func (g *GAPSO) nextPosition(i int, xi *distance) pareto.Solution {
	position, globalBest := g.Population[i], g.Archive[0]
	for _, member := range g.Archive {
		globalBest = xi.nearer(globalBest, member)
	}
	mutant := g.descend(g.vary(position, g.guidedMutation), 0, xi)
	return xi.nearer(xi.nearer(g.cross(position, g.PersonalBests[i]), g.cross(position, globalBest)), mutant)
}

func (g *GAPSO) updatePersonalBest(i int, xi *distance) {
	g.PersonalBests[i] = xi.nearer(g.PersonalBests[i], g.Population[i])
}

// updateArchive is SPEA2's environmental selection: the non-dominated, truncated if they are too many,
// and filled up with the fittest of the dominated if they are too few.
func (g *GAPSO) updateArchive() {
	candidates, _ := splitRepeats(slices.Concat(g.Archive, g.Population, g.PersonalBests))
	if front := pareto.Merge(candidates); len(front) >= g.size {
		g.Archive = pareto.Pick(front, pareto.Survivors(pareto.Points(front), g.size, pareto.Euclidean))
	} else {
		fittest := pareto.Ascending(pareto.Fitness(pareto.Scaled(pareto.Points(candidates))))
		g.Archive = pareto.Pick(candidates, fittest[:min(g.size, len(fittest))])
	}
	g.updateIdealPoint(g.Archive)
}
