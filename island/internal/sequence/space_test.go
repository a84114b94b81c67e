package sequence

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
	"github.com/cellswarm/cellswarm/internal/problem/shoptest"
	"github.com/cellswarm/cellswarm/island/internal/kernel"
	"github.com/cellswarm/cellswarm/island/internal/search"
	"github.com/cellswarm/cellswarm/island/internal/search/searchtest"
	"github.com/cellswarm/cellswarm/shop"
)

func newSpace(t testing.TB, in *shop.Instance, path kernel.Path) (*Space, *problem.Problem) {
	t.Helper()
	p, err := problem.New(in)
	if err != nil {
		t.Fatal(err)
	}
	return New(p, &search.Env{Rand: rand.New(rand.NewPCG(1, 1)), Archive: pareto.NewArchive(500, nil)}, path), p
}

func TestEveryMoveStatesItsPlansTrueObjectives(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for trial := range 60 {
		machines := 1 + r.IntN(40)
		in := shoptest.Paper(r, 1+r.IntN(90), machines, 1+r.IntN(machines)*min(1, trial%3))
		for i := range in.Parts {
			if trial%6 == 0 { // makespan alone
				in.Parts[i].Due = nil
			} else if trial%5 == 0 { // wider lanes
				in.Parts[i].Route[0].Time += shop.Number(r.Int64N(int64(trial) << 24))
			}
		}
		s, p := newSpace(t, in, kernel.Paths()[0])
		for _, solution := range searchtest.Exercise(s, s.env) {
			if err := p.Verify(solution); err != nil || !s.traits.Floor.Covers(solution.Point) {
				t.Fatalf("trial %d: %v, with floor %v: %v", trial, solution.Point, s.traits.Floor, err)
			}
		}
	}
}

// eachOrder visits every permutation.
func eachOrder(order []int32, fixed int, visit func()) {
	if fixed == len(order) {
		visit()
	}
	for k := fixed; k < len(order); k++ {
		order[fixed], order[k] = order[k], order[fixed]
		eachOrder(order, fixed+1, visit)
		order[fixed], order[k] = order[k], order[fixed]
	}
}

func plainFront(s *Space) []pareto.Point {
	var all []pareto.Solution
	order := search.RandomOrder(s.env.Rand, len(s.parts), s.cells)
	eachOrder(order, 0, func() { all = append(all, s.Build(slices.Clone(order))) })
	return pareto.Points(pareto.Merge(all))
}

func TestEnumerationFindsTheWholeFront(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for trial := range 12 {
		s, _ := newSpace(t, shoptest.Paper(r, 1+trial%4, 4, 1+trial%3), kernel.Paths()[0])
		if want := plainFront(s); !s.Enumerate() || !slices.Equal(s.env.Archive.Points(), want) {
			t.Fatalf("trial %d: got %v, want %v", trial, s.env.Archive.Points(), want)
		}
	}
}

func TestAWideBeamFindsTheOptimum(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for trial := range 10 {
		in := shoptest.Paper(r, 6, 5, 1)
		for i := range in.Parts {
			in.Parts[i].Due = nil
		}
		s, _ := newSpace(t, in, kernel.Paths()[0])
		start, optimum := s.Construct(nil).Point, plainFront(s)[0]
		s.env.Work = 10 * search.Millisecond
		if found := s.beamSearch(); found != (start != optimum) || found && s.point != optimum {
			t.Fatalf("trial %d: from %v, got %v and %t, want %v", trial, start, s.point, found, optimum)
		}
	}
}

func TestTheInnerLoopAllocatesNothing(t *testing.T) {
	ta021, _ := generate.Taillard(21)
	for _, in := range []*shop.Instance{generate.Paper(50, 40, 8, 1), generate.Paper(200, 10, 4, 1), ta021} {
		s, _ := newSpace(t, in, kernel.Paths()[0])
		aim := &pareto.Weights{1, 0.01, 0.01}
		s.Construct(aim)
		s.keep()
		s.updateForecast(aim)
		steps := func() {
			for position := range 2000 {
				s.step(position%len(s.parts), aim)
				s.undo()
			}
		}
		if count := testing.AllocsPerRun(3, steps); count > 0 {
			t.Errorf("%s: 2000 steps allocate %v times", in.Name, count)
		}
	}
}
