package population

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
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
			inbox := slices.DeleteFunc(slices.Clone(f.mail), func(b archipelago.Batch) bool { return b.To != index && b.To != archipelago.Team })
			for _, batch := range inbox {
				is.Hear(batch)
			}
			sent = append(sent, must(is.Emigrate())...)
			for _, batch := range inbox {
				immigrate(t, is, batch)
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

func TestATeamOnASmallShopSurvivesRestoresAndDamagedNews(t *testing.T) {
	checkRestores(t, jobShop(10, 8), 2, 20)
	checkDamage(t, jobShop(10, 8), 4, 8)
}

// checkRestores holds a team whose members are restored after every iteration to one that is not.
func checkRestores(t *testing.T, in *shop.Instance, islands, iterations int) {
	t.Helper()
	steady, restored := newFleet(in, islands, asItIs).run(t, iterations), newFleet(in, islands, asItIs)
	for range iterations {
		for index, is := range restored.islands {
			restored.islands[index] = must(Restore(restored.places[index], must(is.Save())))
		}
		restored.run(t, 1)
	}
	for index := range islands {
		if !bytes.Equal(must(steady.islands[index].Save()), must(restored.islands[index].Save())) {
			t.Errorf("%s: the states of island %d of %d differ", in.Name, index+1, islands)
		}
	}
}

// checkDamage scrambles all that a team's members tell each other.
func checkDamage(t *testing.T, in *shop.Instance, islands, epochs int) {
	t.Helper()
	r, f := rand.New(rand.NewPCG(3, 3)), newFleet(in, islands, asItIs)
	for range epochs {
		for k, batch := range f.run(t, 4).mail {
			if len(batch.Data) > 0 && (batch.To == archipelago.Team || f.islands[0].inPieces) {
				f.mail[k].Data = must(wire.Encode(scrambled(r, must(wire.Decode[map[string]any](batch.Data)))))
			}
		}
	}
	for index, is := range f.islands {
		must(Restore(f.places[index], must(is.Save()))) // which checks every plan
	}
}

func TestTheFirstFrontReachesNoEarliness(t *testing.T) {
	earliness := func(p pareto.Point) int64 { return p[pareto.Earliness] }
	if least := newFleet(generate.Plant(400, 40, 8, 1, 30, 15), 1, asItIs).least(t, earliness); least != 0 {
		t.Errorf("the least earliness is %d", least)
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
