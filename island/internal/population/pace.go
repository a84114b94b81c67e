package population

import "github.com/cellswarm/cellswarm/internal/pareto"

const (
	// longestPause is the most epochs that an adaptive interval skips at a time.
	longestPause = 15
	// noticeable is the share by which the hypervolume must grow to count as an improvement.
	noticeable = 1e-4
)

// Pace is the memory of an adaptive interval, which doubles each time that the front has not improved.
type Pace struct {
	Pause int `msgpack:"pause"` // in epochs
	Next  int `msgpack:"next"`
	// Bounds and Volume describe the front at its last improvement.
	Bounds [2]pareto.Point `msgpack:"bounds"`
	Volume float64         `msgpack:"volume"`
}

// due reports whether migrants leave in this epoch.
func (p *Pace) due(epoch int, front []pareto.Point) bool {
	if epoch < p.Next {
		return false
	}
	if p.Next == 0 || p.volumeOf(front) > p.Volume*(1+noticeable) {
		p.Bounds[0], p.Bounds[1] = pareto.Bounds(front)
		p.Pause, p.Volume = 0, p.volumeOf(front)
	} else {
		p.Pause = min(2*p.Pause+1, longestPause)
	}
	p.Next = epoch + 1 + p.Pause
	return true
}

func (p *Pace) volumeOf(front []pareto.Point) float64 {
	return pareto.Hypervolume(pareto.ScaledTo(front, p.Bounds[0], p.Bounds[1]), pareto.Vector{1.1, 1.1, 1.1})
}
