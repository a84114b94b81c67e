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

// eachNetwork calls check with random workshops that have no setups, travel or downtime, each in hand twice.
func eachNetwork(t *testing.T, seed uint64, check func(n *Network, plan *timetable.Plan)) {
	t.Helper()
	r := rand.New(rand.NewPCG(seed, seed))
	for trial := 0; trial < 300 && !t.Failed(); trial++ {
		in := shoptest.Workshop(r)
		in.Downtime, in.Overtime, in.Setups, in.Transfers = nil, nil, nil, nil
		for i := range in.Parts {
			in.Parts[i].MoveTime, in.Parts[i].MoveTimes = 0, nil
		}
		p, err := problem.New(in)
		if err != nil {
			t.Fatal(err)
		}
		shop, env := floor.New(p), &search.Env{Rand: r, Archive: pareto.NewArchive(1, nil)}
		if len(shop.Operations) == 0 {
			continue
		}
		n, plan := NewNetwork(shop, env), timetable.New(shop, env)
		plan.Dispatch(timetable.Rule{timetable.Noise: 1})
		n.Load(plan.Placings())
		check(n, plan)
	}
}

func TestEachSweepKnowsTheTrueMakespan(t *testing.T) {
	shortened := 0
	eachNetwork(t, 4, func(n *Network, plan *timetable.Plan) {
		before := n.makespan
		for range 10 {
			n.Anneal(n.env.Work+1, float64(n.shop.MeanTime)/4, 0)
			order := n.sequence()
			plan.Schedule(order.Operations, order.Choices)
			if err := n.shop.Problem.Verify(plan.Solution()); err != nil || !order.IsPlanOf(n.shop) {
				t.Fatal("the order is no plan:", err)
			}
			if got, want := max(int64(n.makespan)*n.unit, n.shop.Done[pareto.Makespan]), plan.Point()[pareto.Makespan]; got != want {
				t.Fatalf("got %d, want %d", got, want)
			}
		}
		if n.shortest < before {
			shortened++
		}
	})
	if shortened < 150 {
		t.Errorf("only %d plans got shorter", shortened)
	}
}

func TestAReinsertionForeseesThePathThroughItsOperation(t *testing.T) {
	eachNetwork(t, 5, func(n *Network, _ *timetable.Plan) {
		r, plain := n.env.Rand, NewNetwork(n.shop, n.env)
		plain.list = slices.Clone(n.list)
		for range 30 {
			o := r.Int32N(n.count)
			s, choice := n.takeOut(o), r.IntN(len(n.ways[o]))
			w := &n.ways[o][choice]
			machine, resource := n.opening(w.holders[0], 0, &s), n.opening(w.holders[1], 1, &s)
			before := [2]int32{machine.first, resource.first}
			for next := before; r.IntN(3) > 0 && n.advance(&s, &next); {
				before = next
			}
			got, least := n.through(&s, w, before), max(machine.least, resource.least-w.unattended)+w.time
			n.putBack(o, int32(choice), before)
			plain.arrange(n.sequence())
			if v := plain.vertices[o]; got != v.end-v.time+v.rest || got < least {
				t.Fatalf("got %d, want %d and at least %d", got, v.end-v.time+v.rest, least)
			}
		}
	})
}

func TestANetworkIgnoresAStateThatIsNoPlan(t *testing.T) {
	eachNetwork(t, 6, func(n *Network, _ *timetable.Plan) {
		state := n.State()
		state.Current.Operations[n.env.Rand.Int32N(n.count)] = n.env.Rand.Int32N(n.count+2) - 1
		slices.Reverse(state.Current.Operations)
		n.Resume(state)
		if n.Anneal(n.env.Work+1, 1, 0); !n.sequence().IsPlanOf(n.shop) {
			t.Fatal("the order is no plan")
		}
	})
}
