package swarm

import (
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/island/internal/search"
)

const (
	jitter     = 0.25  // fills the space between the particles' directions
	leastShare = 0.002 // makes every objective settle ties
)

// aim turns a direction into the weights for one flight, on the scale of the archive as it is now.
func (s *Swarm) aim(direction search.Direction) pareto.Weights {
	ideal, nadir := pareto.Bounds(s.env.Archive.Points())
	s.env.Spend(8*s.env.Archive.Len(), 0)
	var ranges pareto.Vector
	for k := range ranges {
		ranges[k] = float64(max(nadir[k]-ideal[k], nadir[k]/50, 1)) // a young archive has next to no range
	}
	if direction == search.TotalCost {
		cost := 1 / max(ranges[pareto.Earliness], ranges[pareto.Tardiness])
		return pareto.Weights{leastShare / ranges[pareto.Makespan], cost, cost}
	}

	var aim pareto.Weights
	for k, share := range search.Jitter(s.env.Rand, direction, jitter) {
		aim[k] = (share + leastShare) / ranges[k]
	}
	return aim
}
