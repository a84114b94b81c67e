package swarm

import (
	"math"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/island/internal/search"
)

const (
	jitter     = 0.35  // fills the space between the particles' directions
	leastShare = 0.002 // makes every objective settle ties
	bend       = 3     // a weight grows by this many times itself over its objective's range
	// makespanBias sends more anneals to the short plans, which are the hardest to find.
	makespanBias = 1.8
	// largestFactor is above every weight and every bend.
	largestFactor = 16
)

// Aim turns a point into one cost: a weighted sum, in which an objective weighs more the further it is from its best.
// A plain sum would skip the flat and the hollow parts of a front.
type Aim struct {
	Weights pareto.Weights `msgpack:"aim"` // at the ideal point
	Ideal   pareto.Point   `msgpack:"ideal"`
	// Bend is the share by which each weight grows with a unit of its objective.
	Bend pareto.Vector `msgpack:"bend"`
}

func (a *Aim) cost(p pareto.Point) float64 {
	var cost float64
	for k, value := range p {
		excess := float64(value - a.Ideal[k])
		cost += float64(a.Weights[k] * excess * (1 + float64(a.Bend[k]*max(0, excess)/2)))
	}
	return cost
}

// tangent returns the weighted sum that stands for the aim near a point.
func (a *Aim) tangent(p pareto.Point) *pareto.Weights {
	var weights pareto.Weights
	for k, value := range p {
		weights[k] = a.Weights[k] * (1 + float64(a.Bend[k]*float64(max(0, value-a.Ideal[k]))))
	}
	return &weights
}

// aim turns a direction into the aim of one anneal, on the scale of the archive as it is now.
func (s *Swarm) aim(direction search.Direction) Aim {
	ideal, nadir := pareto.Bounds(s.env.Archive.Points())
	s.env.Spend(8*s.env.Archive.Len(), 0)
	var ranges pareto.Vector
	for k := range ranges {
		ranges[k] = float64(max(nadir[k]-ideal[k], nadir[k]/50, 1)) // a young archive has next to no range
	}
	aim := Aim{Ideal: ideal}
	if direction == search.TotalCost {
		cost := 1 / max(ranges[pareto.Earliness], ranges[pareto.Tardiness])
		aim.Weights = pareto.Weights{leastShare / ranges[pareto.Makespan], cost, cost}
		return aim
	}
	for k, share := range search.Jitter(s.env.Rand, direction, jitter) {
		aim.Weights[k] = (share + leastShare) / ranges[k]
		if s.space.Traits().Objectives() > 1 {
			aim.Bend[k] = bend / ranges[k]
		}
	}
	aim.Weights[pareto.Makespan] *= makespanBias
	return aim
}

// globalBest returns the archive's best plan for an aim.
func (s *Swarm) globalBest(aim *Aim) pareto.Solution {
	best, least := 0, math.Inf(1)
	for i, point := range s.env.Archive.Points() {
		if cost := aim.cost(point); cost < least {
			best, least = i, cost
		}
	}
	s.env.Spend(8*s.env.Archive.Len(), 0)
	return s.env.Archive.At(best).Solution
}

// neighbour returns the archive's best plan for a random aim near the given one. In a team it is mostly a teammate's.
func (s *Swarm) neighbour(aim *Aim) pareto.Solution {
	near := *aim
	for k := range near.Weights {
		root := 0.5 + float64(s.env.Rand.Float64())
		near.Weights[k] *= root * root
	}
	return s.globalBest(&near)
}
