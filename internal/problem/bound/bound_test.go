package bound

import (
	"math/rand/v2"
	"testing"

	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
	"github.com/cellswarm/cellswarm/internal/problem/shoptest"
	"github.com/cellswarm/cellswarm/shop"
)

func boundOf(t *testing.T, in *shop.Instance) shop.Number {
	p, err := problem.New(in)
	if err != nil {
		t.Fatal(err)
	}
	return Makespan(p)
}

func TestNoPlanBeatsTheBoundAndManyReachIt(t *testing.T) {
	const trials = 600
	reached := 0
	for seed := range uint64(trials) {
		random := rand.New(rand.NewPCG(seed, 3))
		in := []func(*rand.Rand, int) *shop.Instance{shoptest.TinyPlant, shoptest.TinyWorkshop}[seed%2](random, 6)
		shortest := shoptest.Dispatch(random, in).Makespan
		for range 30 {
			shortest = min(shortest, shoptest.Dispatch(random, in).Makespan)
		}
		bound := boundOf(t, in)
		if bound > shortest {
			t.Fatalf("seed %d: a plan of %s beats the bound of %s", seed, shortest, bound)
		}
		if bound == shortest {
			reached++
		}
	}
	if reached < trials/3 {
		t.Errorf("only %d of %d bounds are reached", reached, trials)
	}
}

func TestAlternativeMachinesShareTheirWork(t *testing.T) {
	in := &shop.Instance{Machines: []shop.Machine{{ID: "A"}, {ID: "B"}, {ID: "idle"}}}
	for _, id := range []string{"P", "Q", "R", "S"} {
		in.Parts = append(in.Parts, shop.Part{
			ID: id, Route: []shop.Step{{Machine: "A", Time: 5 * shop.Unit}}, Alternatives: [][]shop.Step{{{Machine: "B", Time: 5 * shop.Unit}}},
		})
	}
	if got := boundOf(t, in); got != 10*shop.Unit {
		t.Errorf("got %s, want 10", got)
	}
}

func TestResourcesShareTheirAttendedWork(t *testing.T) {
	in := &shop.Instance{Machines: []shop.Machine{{ID: "Rack", Unlimited: true}}, Resources: []shop.Resource{{ID: "A"}, {ID: "B"}}}
	for _, id := range []string{"P", "Q", "R", "S"} {
		in.Parts = append(in.Parts, shop.Part{
			ID: id, Route: []shop.Step{{Machine: "Rack", Time: 5 * shop.Unit}},
			Details: []shop.Detail{{With: []string{"A", "B"}, Attended: 3 * shop.Unit, Wait: shop.Unit}},
		})
	}
	if got := boundOf(t, in); got != 9*shop.Unit {
		t.Errorf("got %s, want two loadings of 3, the rest of 2 and the wait of 1", got)
	}
}

func TestBothModelsGiveTaillardsPublishedBound(t *testing.T) {
	in, _ := generate.Taillard(1)
	for _, in.Model = range []shop.Model{shop.PaperModel, shop.ShopModel} {
		if got := boundOf(t, in); got < 1232*shop.Unit || got > 1278*shop.Unit {
			t.Errorf("%s model: got %s, want the published 1232 or more, up to the optimum of 1278", in.Model, got)
		}
	}
}
