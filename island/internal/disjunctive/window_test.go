package disjunctive

import (
	"math/rand/v2"
	"testing"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/shoptest"
	"github.com/cellswarm/cellswarm/island/internal/floor"
	"github.com/cellswarm/cellswarm/island/internal/search"
	"github.com/cellswarm/cellswarm/island/internal/timetable"
)

// eachGraph calls check with random shops that have no assemblies and no downtime, each in hand twice.
func eachGraph(t *testing.T, seed uint64, check func(g *Graph, plan *timetable.Plan, r *rand.Rand)) {
	t.Helper()
	r := rand.New(rand.NewPCG(seed, seed))
	for trial := 0; trial < 300 && !t.Failed(); trial++ {
		in := shoptest.Plant(r)
		in.Downtime = nil
		for i := range in.Parts {
			in.Parts[i].After = nil
		}
		p, err := problem.New(in)
		if err != nil {
			t.Fatal(err)
		}
		shop, env := floor.New(p), &search.Env{Rand: r}
		if len(shop.Operations) == 0 {
			continue
		}
		g, plan := NewGraph(shop, env), timetable.New(shop, env)
		plan.Dispatch(timetable.Rule{Noise: 1})
		g.Load(shop.Placings(plan.Solution().Genes))
		check(g, plan, r)
	}
}

// timed returns the point of the whole plan with a window's order in it, by the timetable's own evaluation.
func timed(t *testing.T, g *Graph, plan *timetable.Plan, from int, window Sequence) pareto.Point {
	t.Helper()
	whole := g.Sequence()
	copy(whole.Operations[from:], window.Operations)
	if g.shop.HasOptions {
		copy(whole.Choices[from:], window.Choices)
	}
	plan.Schedule(whole.Operations, whole.Choices)
	if err := g.shop.Problem.Verify(plan.Solution()); err != nil {
		t.Fatal(err)
	}
	return plan.Point()
}

func TestEachStepOfTabuSearchKnowsTheTrueMakespan(t *testing.T) {
	shortened := 0
	eachGraph(t, 1, func(g *Graph, plan *timetable.Plan, _ *rand.Rand) {
		w := NewWindow(g)
		w.Open(0, len(g.list))
		for steps := 0; steps < 30 && w.Search(w.env.Work+1); steps++ {
			want := timed(t, g, plan, 0, w.sequence(Sequence{}))[pareto.Makespan]
			if got := max(int64(w.makespan)*g.unit, g.shop.Done[pareto.Makespan]); got != want {
				t.Fatalf("got %d, want %d", got, want)
			}
		}
		if w.shortest < g.makespan {
			shortened++
		}
	})
	if shortened < 150 {
		t.Errorf("only %d plans got shorter", shortened)
	}
}

func TestAWindowSeesThePathsAroundIt(t *testing.T) {
	eachGraph(t, 2, func(g *Graph, plan *timetable.Plan, r *rand.Rand) {
		g.SortByTime()
		w := NewWindow(g)
		from, to := search.Stretch(r, len(g.list))
		w.Open(from, to)
		for steps := 0; steps < 10 && w.Search(w.env.Work+1); steps++ {
			timed(t, g, plan, from, w.sequence(Sequence{}))
			twin := NewGraph(g.shop, g.env)
			twin.Load(g.shop.Placings(plan.Solution().Genes))
			for o, m := range w.members {
				if n := twin.nodes[m.op]; w.heads.length[o] != n.end || w.tails.length[o] != n.rest {
					t.Fatalf("operation %d has paths of %d and %d, want %d and %d", m.op, w.heads.length[o], w.tails.length[o], n.end, n.rest)
				}
			}
		}
	})
}

func TestAnnealingKnowsTheTrueTardiness(t *testing.T) {
	lowered := 0
	eachGraph(t, 3, func(g *Graph, plan *timetable.Plan, _ *rand.Rand) {
		w := NewWindow(g)
		w.Open(0, len(g.list))
		w.AimAtTardiness()
		before := w.least
		w.Anneal(w.env.Work+50*search.Microsecond, before/10, 0)
		if want := timed(t, g, plan, 0, w.Best())[pareto.Tardiness] - g.shop.Done[pareto.Tardiness]; int64(w.least) != want {
			t.Fatalf("got %g, want %d", w.least, want)
		}
		if w.least < before {
			lowered++
		}
	})
	if lowered < 100 {
		t.Errorf("only %d plans got less tardy", lowered)
	}
}
