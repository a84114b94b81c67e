package shopswarm

import (
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/island/internal/search"
	"github.com/cellswarm/cellswarm/island/internal/timetable"
)

// direction says what a particle goes for.
type direction int

const (
	leastCost direction = iota // earliness plus tardiness, or the island's focus if it has one
	leastMakespan
	leastTardiness
	roaming // towards another point of the front each time
	directions
)

// roamingHeat is the least temperature at which the roaming particle starts, in cost units.
const roamingHeat = 0.01

// setupPrice is that of setup time in a large shop, as a share of the mean rate of a part.
const setupPrice = 0.3

// compass turns directions into aims.
type compass struct {
	*Space
	focus search.Direction
}

// rota lists the directions, each as often as it deserves work. Every other entry is the main one.
func (c compass) rota() []direction {
	switch varies := c.shop.Varies; {
	case varies[pareto.Earliness] && varies[pareto.Tardiness]:
		return interleave(leastCost, leastMakespan, roaming, leastTardiness, roaming, leastMakespan, roaming, leastTardiness, roaming)
	case varies[pareto.Earliness] || varies[pareto.Tardiness]:
		return interleave(leastCost, leastMakespan, roaming, leastCost, roaming)
	default:
		return []direction{leastMakespan}
	}
}

func interleave(main direction, others ...direction) []direction {
	var rota []direction
	for _, other := range others {
		rota = append(rota, main, other)
	}
	return rota
}

// aim returns that of a direction other than roaming. It depends on nothing but a plan near the goal, so that islands
// which share that plan agree on it.
func (c compass) aim(d direction, near pareto.Point) timetable.Aim {
	switch {
	case d == leastMakespan && c.flowShop != nil: // where every part shares one critical path
		return timetable.Aim{Weights: pareto.Weights{1, 0, 0}}
	case d == leastMakespan:
		limit := c.shop.Shorter(near[pareto.Makespan])
		return timetable.Aim{Weights: pareto.Weights{1, 0, 0}, Limit: max(limit, c.shop.Bound[pareto.Makespan]), Overtime: 0.3, Setups: 0.05}
	case d == leastTardiness:
		return c.withSetups(timetable.Aim{Weights: pareto.Weights{0, 0, 1}})
	case c.focus == search.Direction{}:
		return c.withSetups(timetable.Aim{Weights: pareto.Weights{0, 1, 1}})
	}
	// A unit of makespan counts as much as a unit of time for a quarter of the parts.
	total := c.focus[0] + c.focus[1] + c.focus[2]
	perMakespan := c.meanRate() * float64(len(c.shop.Parts)) / 4
	return c.withSetups(timetable.Aim{Weights: pareto.Weights{c.focus[0] / total * perMakespan, c.focus[1] / total, c.focus[2] / total}})
}

func (c compass) meanRate() float64 {
	rates := 1e-9
	for i := range c.shop.Parts {
		rates += float64(max(c.shop.Parts[i].Earliness, c.shop.Parts[i].Tardiness))
	}
	return rates / float64(len(c.shop.Parts))
}

// withSetups puts a price on setups where a plan is too large for a move to show what a saved one is worth.
func (c compass) withSetups(aim timetable.Aim) timetable.Aim {
	if len(c.shop.Operations) > large {
		aim.Setups = setupPrice * c.meanRate() * aim.Weights[pareto.Tardiness]
	}
	return aim
}

// shortestAim is the makespan alone.
var shortestAim = timetable.Aim{Weights: pareto.Weights{1, 0, 0}}

// firstAim is that by which rules for the main direction are judged.
func (c compass) firstAim() timetable.Aim {
	return timetable.Aim{Weights: c.aim(c.rota()[0], pareto.Point{}).Weights}
}

// roam draws an aim, and returns it with the member of the front to start from. Most aims weigh earliness and tardiness
// about alike, as a planner does, and set a limit on the makespan.
func (c compass) roam() (timetable.Aim, pareto.Solution) {
	front, r := c.env.Archive.Points(), c.env.Rand
	c.env.Spend(20*len(front), 0)
	aim := timetable.Aim{Weights: pareto.Weights{0, 1, 1}}
	switch r.IntN(8) {
	case 0: // the end of least earliness
		aim.Weights[pareto.Tardiness] = 1 / c.between(16, 6)
	case 1, 2:
		aim.Weights[pareto.Earliness] = c.between(1.0/32, 10)
	default:
		aim.Weights[pareto.Earliness] = c.between(0.5, 2)
	}
	best := c.env.Archive.Best(&aim.Weights).Solution
	shortest, longest := front[0][pareto.Makespan], best.Point[pareto.Makespan]
	if r.IntN(4) == 0 || aim.Weights[pareto.Tardiness] < 1 {
		return c.withSetups(aim), best
	}
	aim.Limit = shortest + c.shop.Tick*r.Int64N((longest-shortest)/c.shop.Tick+1)
	aim.Overtime = c.meanRate() * c.between(2, 6)
	within := aim.Limit + int64(r.IntN(2))*r.Int64N((longest-shortest)/4+1)
	start := 0
	for k, point := range front {
		if point[pareto.Makespan] <= within && aim.Weights.Cost(point) < aim.Weights.Cost(front[start]) {
			start = k
		}
	}
	return c.withSetups(aim), c.env.Archive.At(start).Solution
}

// startRoaming puts in hand a plan for a new aim, and returns that aim. A migrant, if there is one, is mixed in.
func (c compass) startRoaming(migrant pareto.Solution) timetable.Aim {
	aim, start := c.roam()
	c.take(start, aim)
	if aim.Limit > 0 {
		c.plan().Compress(aim.Limit)
	}
	if migrant.Genes != nil && !c.env.Without.Crossover {
		c.env.Via = migrant.Via
		c.plan().Mix(c.shop.Placings(migrant.Genes), c.env.Work+iterationWork)
	}
	return aim
}

// heading returns a direction as migration policies know it.
func heading(d direction) search.Direction {
	return [directions]search.Direction{{0, 0.5, 0.5}, {1, 0, 0}, {0, 0, 1}, {1.0 / 3, 1.0 / 3, 1.0 / 3}}[d]
}

// residents returns for each direction the migrant that waits for it, or else the best plan of the front.
func (s *Space) residents(particles []Particle) ([]pareto.Solution, []search.Direction) {
	plans, headings := make([]pareto.Solution, directions), make([]search.Direction, directions)
	for d := range directions {
		weights := pareto.Weights(heading(d))
		plans[d], headings[d] = s.env.Archive.Best(&weights).Solution, heading(d)
		if particles != nil && particles[d].Migrant.Genes != nil {
			plans[d] = particles[d].Migrant
		}
	}
	return plans, headings
}
