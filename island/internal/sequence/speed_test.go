package sequence

import (
	"fmt"
	"testing"
	"time"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
	"github.com/cellswarm/cellswarm/island/internal/kernel"
)

// evaluatePlainly is a full evaluation of the plan in hand, as tight as plain Go allows.
func (s *Space) evaluatePlainly(free []int64) (makespan, earliness, tardiness int64) {
	clear(free)
	for _, i := range s.sequence {
		pt := &s.parts[i]
		makespan = 0
		for j, time := range s.times[i][:len(free)] {
			makespan = max(makespan, free[j]) + time
			free[j] = makespan
		}
		late := makespan + pt.travel[s.cellOf[i]] - pt.due
		earliness, tardiness = earliness+pt.earliness*max(0, -late), tardiness+pt.tardiness*max(0, late)
	}
	return makespan + s.travel, earliness, tardiness
}

// BenchmarkNeighbour moves each part to every position, as the search does: removal, all three objectives and the
// choice of the best included. It reports the time for one neighbour, and a plain full evaluation's as a multiple of that.
func BenchmarkNeighbour(b *testing.B) {
	for _, size := range [][3]int{{50, 40, 8}, {500, 50, 10}} {
		for _, path := range kernel.Paths() {
			b.Run(fmt.Sprintf("%dx%d/%s", size[0], size[1], path), func(b *testing.B) {
				s, _ := newSpace(b, generate.Paper(size[0], size[1], size[2], 1), path)
				aim, n, free := &pareto.Weights{1, 1, 1}, len(s.parts), make([]int64, s.machines)
				want := s.Construct(aim).Point
				var vector, plain time.Duration
				for b.Loop() {
					start := time.Now()
					for position := range n {
						i, from := s.remove(position)
						best := newChoice(aim, from)
						for first := 0; first < n; first += kernel.Lanes {
							s.scanInsertions(i, first, &best)
						}
						s.insert(i, from)
					}
					middle := time.Now()
					for range n {
						if m, e, t := s.evaluatePlainly(free); (pareto.Point{m * s.tick, e * s.tick, t * s.tick}) != want {
							b.Fatal("the plain evaluation differs from the kernel's")
						}
					}
					vector, plain = vector+middle.Sub(start), plain+time.Since(middle)
				}
				b.ReportMetric(float64(vector)/float64(b.N*n*n), "ns/neighbour")
				b.ReportMetric(float64(plain)*float64(n)/float64(vector), "x-plain")
			})
		}
	}
}
