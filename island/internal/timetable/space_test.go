package timetable

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/shoptest"
	"github.com/cellswarm/cellswarm/island/internal/search"
	"github.com/cellswarm/cellswarm/island/internal/search/searchtest"
	"github.com/cellswarm/cellswarm/shop"
)

func newSpace(t *testing.T, in *shop.Instance, r *rand.Rand) *Space {
	t.Helper()
	p, err := problem.New(in)
	if err != nil {
		t.Fatal(err)
	}
	return New(p, &search.Env{Rand: r, Archive: pareto.NewArchive(50, nil)})
}

func TestIncrementalEvaluationEqualsAFreshOne(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for trial := range 150 {
		in := shoptest.Shop(r)
		s, fresh := newSpace(t, in, r), newSpace(t, in, r)
		s.Build(search.RandomOrder(r, len(s.ops), 0))
		for range 100 {
			if !s.move(&pareto.Weights{1, 1, 1}) {
				continue
			}
			s.passForward()
			if r.IntN(4) == 0 {
				s.undo()
			} else if s.holdBack(); r.IntN(2) == 0 {
				s.undo()
			}
			s.keep()
			fresh.list = slices.Clone(s.list)
			fresh.adopt(s.timing)
			if got, want := s.solution(), fresh.solution(); got.Point != want.Point || !slices.Equal(got.Genes, want.Genes) {
				t.Fatalf("trial %d: got %v, want %v", trial, got, want)
			}
		}
	}
}

func TestEveryMoveGivesATimetableThatKeepsTheRules(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for trial := range 150 {
		in := shoptest.Shop(r)
		s := newSpace(t, in, r)
		made := searchtest.Exercise(s, s.env)
		for _, solution := range made {
			plan, err := s.problem.Plan(solution)
			if err == nil {
				err = shoptest.CheckTimetable(in, plan)
			}
			if err == nil {
				err = s.problem.Verify(solution)
			}
			if err != nil {
				t.Fatalf("trial %d: %v", trial, err)
			}
			if !s.Traits().Floor.Covers(solution.Point) {
				t.Fatalf("trial %d: %v is below the floor %v", trial, solution.Point, s.Traits().Floor)
			}
		}
	}
}

func TestHoldingBackNeverAddsTardinessOrEarliness(t *testing.T) {
	r, saved := rand.New(rand.NewPCG(3, 3)), 0
	for range 200 {
		s := newSpace(t, shoptest.Shop(r), r)
		held := s.Build(search.RandomOrder(r, len(s.ops), 0)).Point
		s.score(false)
		if held[pareto.Tardiness] != s.point[pareto.Tardiness] || held[pareto.Earliness] > s.point[pareto.Earliness] {
			t.Fatalf("holding back turns %v into %v", s.point, held)
		}
		if held[pareto.Earliness] < s.point[pareto.Earliness] {
			saved++
		}
	}
	if saved < 50 {
		t.Errorf("holding back saved earliness in only %d of 200 plans", saved)
	}
}
