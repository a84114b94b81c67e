package disjunctive

import (
	"math/rand/v2"
	"slices"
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
		shop, env := floor.New(p), &search.Env{Rand: r, Archive: pareto.NewArchive(1, nil)}
		if len(shop.Operations) == 0 {
			continue
		}
		g, plan := NewGraph(shop, 0, env), timetable.New(shop, env)
		plan.Dispatch(timetable.Rule{timetable.Noise: 1})
		g.Load(shop.Placings(plan.Solution().Genes))
		check(g, plan, r)
	}
}

// timed returns the point of an order, by the timetable's own evaluation.
func timed(t *testing.T, g *Graph, plan *timetable.Plan, order Sequence) pareto.Point {
	t.Helper()
	plan.Schedule(order.Operations, order.Choices)
	if err := g.shop.Problem.Verify(plan.Solution()); err != nil {
		t.Fatal(err)
	}
	return plan.Point()
}

func TestEachStepOfTabuSearchKnowsTheTrueMakespan(t *testing.T) {
	shortened := 0
	eachGraph(t, 1, func(g *Graph, plan *timetable.Plan, _ *rand.Rand) {
		w := &Window{}
		w.Open(g)
		for steps := 0; steps < 30 && w.Search(w.env.Work+1); steps++ {
			want := timed(t, g, plan, w.sequence(Sequence{}))[pareto.Makespan]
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
		from, to := search.Stretch(r, len(g.list))
		owners, whole := slices.Repeat([]int32{-1}, len(g.list)), g.Sequence()
		for _, o := range g.list[from:to] {
			owners[o] = 0
		}
		plan.Schedule(whole.Operations, whole.Choices)
		plan.Survey(true)
		outline := &plan.Cut(owners, 1, timetable.Leeway{Deadline: 1})[0]
		piece, _ := g.shop.Piece(outline)
		inside, w := NewGraph(piece.Shop, plan.Point()[pareto.Makespan], g.env), &Window{}
		inside.Load(piece.Placings)
		w.Open(inside)
		for k, o := range outline.Members() {
			if n := g.nodes[o]; w.heads.length[k] != n.end || w.tails.length[k] != n.rest {
				t.Fatalf("operation %d has paths of %d and %d, want %d and %d", o, w.heads.length[k], w.tails.length[k], n.end, n.rest)
			}
		}
	})
}

func TestAnnealingKnowsTheTrueTardiness(t *testing.T) {
	lowered := 0
	eachGraph(t, 3, func(g *Graph, plan *timetable.Plan, _ *rand.Rand) {
		w := &Window{}
		w.Open(g)
		w.AimAtTardiness()
		before := w.least
		w.Anneal(w.env.Work+50*search.Microsecond, before/10, 0)
		if want := timed(t, g, plan, w.Best())[pareto.Tardiness] - g.shop.Done[pareto.Tardiness]; int64(w.least) != want {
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
