package swarm

import (
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/search"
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
		return pareto.Weights{kEps / ranges[pareto.Makespan], cost, cost}
	}

	// Jitter fills the space between the particles' directions, and squaring favours the edges of the front.
	var aim pareto.Weights
	var total float64
	for k, share := range direction {
		share = max(0, share+float64(kJit*(s.env.Rand.Float64()-0.5)))
		aim[k] = float64(share * share)
		total += aim[k]
	}
	for k := range aim {
		aim[k] = (aim[k]/total + kEps) / ranges[k]
	}
	return aim
}
