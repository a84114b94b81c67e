package sequence

import (
	"math"

	"github.com/cellswarm/cellswarm/internal/pareto"
)

const (
	farDraws = 16 // positions among which a far relocation chooses
	// A part counts as partly early and partly late if it is within this many parts' delay of its due date.
	onTimeMargin = 4
)

// forecast guesses, in a few nanoseconds, what a part would cost at another position. It goes by the times of the plan
// in hand as it was at most one sweep ago.
type forecast struct {
	finish []int64   // by position: when its part leaves the last machine
	toll   []float64 // by position: what one more part there costs the parts behind it
	free   []int64   // by machine
}

func (s *Space) updateForecast(aim *pareto.Weights) {
	f, n := &s.forecast, len(s.sequence)
	if f.finish == nil {
		f.finish, f.toll, f.free = make([]int64, n), make([]float64, n), make([]int64, s.machines)
	}
	clear(f.free)
	for position, i := range s.sequence {
		var done int64
		for j, time := range s.times[i][:len(f.free)] {
			done = max(done, f.free[j]) + time
			f.free[j] = done
		}
		f.finish[position] = done
	}
	// A part delays those behind it by the mean time between two completions.
	delay := float64(f.finish[n-1]-f.finish[0]+1) / float64(n)
	var toll float64
	for position := n - 1; position >= 0; position-- {
		i := s.sequence[position]
		pt := &s.parts[i]
		late := float64(f.finish[position]+pt.travel[s.cellOf[i]]-pt.due) / (onTimeMargin * delay)
		tardy := float64((1 + max(-1, min(late, 1))) / 2)
		slope := float64(tardy*aim.Of(0, 0, pt.tardiness)) - float64((1-tardy)*aim.Of(0, pt.earliness, 0))
		toll += float64(slope * delay)
		f.toll[position] = toll
	}
	s.env.Spend(n*(s.machines+10), 1)
}

// promisingPosition draws a few positions for a removed part, and returns the one with the best forecast.
func (s *Space) promisingPosition(i uint32, aim *pareto.Weights) int {
	pt, best, least := &s.parts[i], 0, math.Inf(1)
	// Half of the delay that a part causes is taken to grow with its work.
	bulk := (1 + float64(pt.work*s.tick)/(s.meanTime*float64(s.machines))) / 2
	starts := s.cellStarts()
	for range farDraws {
		k := s.env.Rand.IntN(len(starts) - 1) // by cell, or else large cells would grow at the cost of small ones
		position := starts[k] + s.env.Rand.IntN(starts[k+1]-starts[k])
		travel := pt.travel[s.cellOf[s.sequence[position]]]
		late := s.forecast.finish[position] + travel - pt.due
		if cost := aim.Of(travel, pt.earliness*max(0, -late), pt.tardiness*max(0, late)) + float64(bulk*s.forecast.toll[position]); cost < least {
			best, least = position, cost
		}
	}
	s.env.Spend(10*farDraws, 0)
	return best
}
