package population

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/archipelago"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
	"github.com/cellswarm/cellswarm/internal/wire"
	"github.com/cellswarm/cellswarm/shop"
)

// fleet drives islands as a sync run does.
type fleet struct {
	islands []*Island
	places  []archipelago.Place
	mail    []archipelago.Batch
}

func newFleet(in *shop.Instance, islands int, change func(*config.Settings)) *fleet {
	p, s, f := must(problem.New(in)), config.Default(), &fleet{}
	s.Islands, s.MigrationMode, s.MigrationInterval = islands, "sync", 4
	change(&s)
	for index := range islands {
		f.places = append(f.places, place(p, s, index))
		f.islands = append(f.islands, must(New(f.places[index])))
	}
	return f
}

func (f *fleet) run(t *testing.T, iterations int) *fleet {
	t.Helper()
	for range iterations {
		for _, is := range f.islands {
			iterate(t, is, 1)
		}
		if f.islands[0].Iteration()%f.places[0].Settings.MigrationInterval != 0 {
			continue
		}
		var sent []archipelago.Batch
		for index, is := range f.islands {
			sent = append(sent, must(is.Emigrate())...)
			for _, batch := range f.mail {
				if batch.To == index || batch.To == archipelago.Team {
					immigrate(t, is, batch)
				}
			}
		}
		f.mail = sent
	}
	return f
}

// least returns the best value among all fronts, and checks the plan that has it.
func (f *fleet) least(t *testing.T, value func(pareto.Point) int64) int64 {
	t.Helper()
	var all []pareto.Solution
	for _, is := range f.islands {
		all = append(all, is.Front()...)
	}
	best := slices.MinFunc(all, func(a, b pareto.Solution) int { return cmp.Compare(value(a.Point), value(b.Point)) })
	if err := f.places[0].Problem.Verify(best); err != nil {
		t.Error(err)
	}
	return value(best.Point)
}

func asItIs(*config.Settings)     {}
func isolated(s *config.Settings) { s.Topology = "none" }

// jobShop has each part visit every machine once, in a random order.
func jobShop(parts, machines int) *shop.Instance {
	r, in := rand.New(rand.NewPCG(1, 2)), &shop.Instance{}
	for j := range machines {
		in.Machines = append(in.Machines, shop.Machine{ID: fmt.Sprint("M", j)})
	}
	for i := range parts {
		part := shop.Part{ID: fmt.Sprint("P", i)}
		for _, j := range r.Perm(machines) {
			part.Route = append(part.Route, shop.Step{Machine: in.Machines[j].ID, Time: shop.Number(1+r.IntN(99)) * shop.Unit})
		}
		in.Parts = append(in.Parts, part)
	}
	return in
}

// The least cost falls with each cycle of cooling, and the second ends at iteration 260.
func TestALargeFactoryGoesOnImproving(t *testing.T) {
	f := newFleet(generate.Factory(5000, 250, 50, 1), 1, asItIs)
	first := f.run(t, 20).least(t, pareto.Point.TotalCost)
	second := f.run(t, 40).least(t, pareto.Point.TotalCost)
	if third := f.run(t, 200).least(t, pareto.Point.TotalCost); second > first*9/10 || third > second*9/10 {
		t.Errorf("the least total cost goes from %d to %d and %d", first, second, third)
	}
}

func TestTheFirstFrontReachesNoEarliness(t *testing.T) {
	earliness := func(p pareto.Point) int64 { return p[pareto.Earliness] }
	if least := newFleet(generate.Plant(400, 40, 8, 1, 30, 15), 1, asItIs).least(t, earliness); least != 0 {
		t.Errorf("the least earliness is %d", least)
	}
}

func TestATeamBeatsIsolatedIslandsThroughItsCrossover(t *testing.T) {
	in := generate.Factory(1500, 75, 15, 1)
	in.Downtime = nil // due dates at night cost the same in every plan, and would hide the difference
	for i := range in.Parts {
		*in.Parts[i].Due = *in.Parts[i].Due / shop.Unit * 2 / 3 * shop.Unit
	}
	cost := func(change func(*config.Settings)) int64 {
		return newFleet(in, 8, change).run(t, 81).least(t, pareto.Point.TotalCost)
	}
	together, apart, uncrossed := cost(asItIs), cost(isolated), cost(func(s *config.Settings) { s.Without = []string{"crossover"} })
	if together > apart*8/10 || together > uncrossed*98/100 { // the soloists need no crossover
		t.Errorf("a team reaches %d, isolated islands %d, and a team without crossover %d", together, apart, uncrossed)
	}
}

func TestATeamSharesItsPlansAndSurvivesRestores(t *testing.T) {
	for name, c := range map[string]struct {
		in           *shop.Instance
		islands      int
		shareOnePlan bool
	}{
		"crew": {generate.Plant(200, 24, 4, 1, 50, 20), 8, true}, "pair": {generate.Factory(200, 24, 4, 1), 2, false},
		"windows": {jobShop(70, 16), 2, true}, "small": {jobShop(10, 8), 2, false},
	} {
		steady, restored := newFleet(c.in, c.islands, asItIs).run(t, 53), newFleet(c.in, c.islands, asItIs)
		for range 53 { // by when a crew has merged its first episodes
			restored.islands[1] = must(Restore(restored.places[1], must(restored.islands[1].Save())))
			restored.run(t, 1)
		}
		if !bytes.Equal(must(steady.islands[1].Save()), must(restored.islands[1].Save())) {
			t.Errorf("%s: the states differ", name)
		}
		common := func(index int) []pareto.Solution {
			particles := steady.islands[index].State().Shop.Particles
			return slices.Concat(particles[0].Bests, particles[1].Bests)
		}
		if c.shareOnePlan && (len(common(0)) == 0 || !reflect.DeepEqual(common(0), common(1))) {
			t.Errorf("%s: the members have different common plans", name)
		}
	}
}

func TestDamagedNewsDoesNoHarm(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for _, in := range []*shop.Instance{generate.Plant(200, 24, 4, 1, 50, 20), jobShop(70, 16), jobShop(10, 8)} {
		f := newFleet(in, 8, asItIs)
		for range 13 {
			for k, batch := range f.run(t, 4).mail {
				if batch.To == archipelago.Team && len(batch.Data) > 0 {
					f.mail[k].Data = must(wire.Encode(scrambled(r, must(wire.Decode[map[string]any](batch.Data)))))
				}
			}
		}
		for index, is := range f.islands {
			must(Restore(f.places[index], must(is.Save()))) // which checks every plan
		}
	}
}

// scrambled changes bytes and shuffles lists anywhere in a decoded value.
func scrambled(r *rand.Rand, value any) any {
	switch v := value.(type) {
	case []byte:
		for range min(len(v), r.IntN(4)) {
			v[r.IntN(len(v))] ^= 1 << r.IntN(7)
		}
	case []any:
		r.Shuffle(len(v), func(a, b int) { v[a], v[b] = v[b], v[a] })
		for k := range v {
			v[k] = scrambled(r, v[k])
		}
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(v)) {
			v[key] = scrambled(r, v[key])
		}
	}
	return value
}

func TestTeamsFollowTheTopologyAndTheirSize(t *testing.T) {
	for want, change := range map[string]func(*config.Settings){
		"[0 1 2 3 4]": asItIs,
		"[1]":         isolated,
		"[0 1 2]":     func(s *config.Settings) { s.TeamSize = 4 },
		"[1 3]":       func(s *config.Settings) { s.Mix = []config.Island{{Algorithm: archipelago.NSGA2}, {}} },
		"[1 4]":       func(s *config.Settings) { s.Edges = [][2]int{{2, 5}, {5, 2}, {1, 2}, {2, 3}} },
	} {
		if got := fmt.Sprint(newFleet(jobShop(3, 3), 5, change).islands[1].team); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
