package population

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem/shoptest"
	"github.com/cellswarm/cellswarm/shop"
)

// packed returns a shop with a plan that keeps all machines busy for 300 units, each with its own worker. Every other
// option is slower, so no plan is shorter. Without workers, parts are assembled from others.
func packed(r *rand.Rand, workers bool) *shop.Instance {
	const machines, horizon = 6, 300
	in, free, done := &shop.Instance{}, make([]int, machines), []int{}
	for j := range machines {
		in.Machines = append(in.Machines, shop.Machine{ID: fmt.Sprint("M", j)})
		if workers {
			in.Resources = append(in.Resources, shop.Resource{ID: fmt.Sprint("W", j)})
		}
	}
	for start := 0; start < horizon; start = slices.Min(free) {
		j, time := slices.Index(free, start), min(5+r.IntN(30), horizon-start)
		free[j] += time
		i := r.IntN(len(done) + 1)
		if i == len(done) || done[i] > start {
			part := shop.Part{ID: fmt.Sprint("P", len(done))}
			for other := range done {
				if !workers && done[other] <= start && r.IntN(3) == 0 {
					part.After, done[other] = append(part.After, in.Parts[other].ID), horizon
				}
			}
			i, in.Parts, done = len(done), append(in.Parts, part), append(done, 0)
		}
		part, other := &in.Parts[i], (j+1+r.IntN(machines-1))%machines
		step := func(j, time int) shop.Step {
			return shop.Step{Machine: in.Machines[j].ID, Time: shop.Number(time) * shop.Unit}
		}
		part.Route, part.Alternatives = append(part.Route, step(j, time)), append(part.Alternatives, []shop.Step{step(other, time+1+r.IntN(3))})
		if done[i] = free[j]; workers {
			with := [][]string{{in.Resources[j].ID}, {in.Resources[r.IntN(machines)].ID}}
			part.SetDetail(len(part.Route)-1, shop.Detail{OptionWith: with})
		}
	}
	return in
}

// shortenedShops has an instance for each search that stands in for tabu search.
func shortenedShops() []*shop.Instance {
	r := rand.New(rand.NewPCG(1, 1))
	shops := []*shop.Instance{shoptest.Stages(r, 60, 4, 4, 4, 4, 4), shoptest.WithOperators(jobShop(10, 8), 5), packed(r, false), packed(r, true)}
	for k, name := range []string{"line", "operators", "assemblies", "workers"} {
		shops[k].Name = name
	}
	return shops
}

func makespanOf(p pareto.Point) int64 { return p[pareto.Makespan] }

func TestLinesOperatorsAssembliesAndWorkersEndNearTheirBounds(t *testing.T) {
	for k, in := range shortenedShops() {
		for seed := range uint64(5) {
			f := newFleet(in, 1, func(s *config.Settings) { s.Seed = seed }).run(t, 25)
			gap := 100 * (float64(f.least(t, makespanOf))/float64(makespanOf(f.islands[0].space.Traits().Floor)) - 1)
			if allowed := []float64{6, 2, 5.5, 3.5}[k]; gap > allowed {
				t.Errorf("%s, seed %d: %.1f%% above the bound, want at most %.1f%%", in.Name, seed, gap, allowed)
			}
		}
	}
}

func TestLinesOperatorsAssembliesAndWorkersSurviveRestores(t *testing.T) {
	for _, in := range shortenedShops() {
		checkRestores(t, in, 2, 16)
	}
}

func TestALongLineIsSearchedWholeEvenFromAStateOfFormat2(t *testing.T) {
	line := func() *shop.Instance {
		return shoptest.Stages(rand.New(rand.NewPCG(2, 2)), 130, 2, 2, 2, 2, 2, 2, 2, 2)
	}
	dated := line()
	dated.Parts[0].Due, dated.Parts[0].TardinessCost = new(shop.Unit), shop.Unit
	whole := newFleet(line(), 1, asItIs)
	if whole.islands[0].inPieces || !newFleet(dated, 1, asItIs).islands[0].inPieces {
		t.Fatal("only a line with due dates is to be cut into pieces")
	}
	state := whole.islands[0].State()
	first := state.Archive[0].Solution
	state.Shop.Stage, state.Shop.Position = 4, first // a stage that format 2 had for large shops
	restored := must(Restore(whole.places[0], must(iterate(t, must(fromState(whole.places[0], state)), 60).Save())))
	if found := restored.Front()[0].Point; found[0] >= first.Point[0] {
		t.Errorf("the plan goes from %v to %v", first.Point, found)
	}
}
