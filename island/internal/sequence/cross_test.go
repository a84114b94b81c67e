package sequence

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
	"github.com/cellswarm/cellswarm/internal/problem/shoptest"
	"github.com/cellswarm/cellswarm/island/internal/kernel"
	"github.com/cellswarm/cellswarm/island/internal/search"
)

func TestEveryLaneOfABlendIsAPlanWithTheStatedObjectives(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	for trial := range 40 {
		s, p := newSpace(t, shoptest.Paper(r, 1+r.IntN(40), 8, 1+r.IntN(8)), kernel.Paths()[0])
		random := func() pareto.Solution { return s.Build(search.RandomOrder(r, len(s.parts), s.cells)) }
		base, donor := random(), random()
		s.load(base)
		s.startBlend(s.align(base, donor))
		for _, at := range s.blend.seats {
			if at.origin == inDonor {
				s.blend.lanes[at.part] = r.Uint32() | r.Uint32()
			}
		}
		for lane, point := range s.scoreBlend(kernel.Lanes) {
			for i, lanes := range s.blend.lanes {
				s.blend.taken[i] = lanes&onlyLane[lane] != 0
			}
			s.point = point
			if err := p.Verify(s.finishBlend()); err != nil {
				t.Fatalf("trial %d, lane %d: %v", trial, lane, err)
			}
		}
	}
}

// On one machine, a change within one half of the sequence leaves the cost of the other half as it is.
func TestCrossoverAddsUpTheGainsOfBothParents(t *testing.T) {
	s, _ := newSpace(t, generate.Paper(60, 1, 1, 1), kernel.Paths()[0])
	aim := &pareto.Weights{0, 1, 1}
	start := s.Construct(aim)
	improve := func(from, to int) pareto.Solution {
		best := start
		for k := from; k < to; k++ {
			order := s.Order(best)
			slices.Reverse(order[k : k+2])
			if next := s.Build(order); aim.Cost(next.Point) < aim.Cost(best.Point) {
				best = next
			}
		}
		return best
	}
	a, b := improve(1, 25), improve(35, 59)
	gain := func(plan pareto.Solution) float64 { return aim.Cost(start.Point) - aim.Cost(plan.Point) }
	if got := gain(s.Cross(a, b, aim)); min(gain(a), gain(b)) <= 0 || got < gain(a)+gain(b) {
		t.Errorf("the parents gain %v and %v, and the child %v", gain(a), gain(b), got)
	}
}
