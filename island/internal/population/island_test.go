package population

import (
	"bytes"
	"context"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/archipelago"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
	"github.com/cellswarm/cellswarm/internal/problem/shoptest"
	"github.com/cellswarm/cellswarm/island/internal/kernel"
	"github.com/cellswarm/cellswarm/shop"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func settings(algorithm string, islands int) config.Settings {
	s := config.Default()
	s.Algorithm, s.Islands, s.Population = algorithm, islands, 6
	s.TeamSize = 0
	return s
}

func place(p *problem.Problem, s config.Settings, index int) archipelago.Place {
	return archipelago.Place{Problem: p, Settings: s, Index: index}
}

func iterate(t *testing.T, is *Island, iterations int) *Island {
	t.Helper()
	for range iterations {
		if err := is.Iterate(t.Context()); err != nil {
			t.Fatal(err)
		}
	}
	return is
}

// kinds has an instance for each way through the search.
func kinds() map[string]*problem.Problem {
	ta021, _ := generate.Taillard(21)
	asShop, undated := *ta021, generate.Factory(12, 5, 2, 1)
	asShop.Model = shop.ShopModel
	for i := range undated.Parts {
		undated.Parts[i].Due = nil
	}
	problems := map[string]*problem.Problem{}
	for name, in := range map[string]*shop.Instance{
		"cells": generate.Paper(20, 8, 3, 1), "long": generate.Paper(80, 5, 2, 1), "makespan": ta021,
		"factory": generate.Factory(15, 6, 2, 1), "job shop": undated, "flow shop": &asShop,
	} {
		problems[name] = must(problem.New(in))
	}
	return problems
}

func TestARestoredIslandGoesOnAsIfNeverStopped(t *testing.T) {
	for name, p := range kinds() {
		for _, algorithm := range archipelago.Algorithms {
			s := settings(algorithm, 2)
			steady, restored := iterate(t, must(New(place(p, s, 1))), 6), must(New(place(p, s, 1)))
			for range 6 {
				restored = iterate(t, must(Restore(place(p, s, 1), must(restored.Save()))), 1)
			}
			if !bytes.Equal(must(steady.Save()), must(restored.Save())) {
				t.Errorf("%s, %s: the states differ", name, algorithm)
			}
		}
	}
}

func TestEveryKernelPathGivesTheSameIsland(t *testing.T) {
	for name, p := range kinds() {
		if !p.IsPaper() {
			continue
		}
		var states []State
		for _, path := range append(kernel.Paths(), kernel.Plain) {
			is := must(assemble(place(p, settings(archipelago.GAPSO, 1), 0), State{}, path))
			is.start()
			if states = append(states, iterate(t, is, 2).State()); !reflect.DeepEqual(states[0], is.State()) {
				t.Errorf("%s: %s differs from %s", name, path, kernel.Paths()[0])
			}
		}
	}
}

func TestAnInterruptedIslandIsSound(t *testing.T) {
	ended, end := context.WithCancel(t.Context())
	end()
	for name, p := range kinds() {
		for _, algorithm := range archipelago.Algorithms {
			s := settings(algorithm, 1)
			is := must(New(place(p, s, 0)))
			if err := is.Iterate(ended); err == nil || is.Iteration() != 0 {
				t.Errorf("%s, %s: iteration %d, error %v", name, algorithm, is.Iteration(), err)
			}
			iterate(t, must(fromState(place(p, s, 0), is.State())), 1)
		}
	}
}

func TestADamagedStateIsRefused(t *testing.T) {
	p, s := kinds()["cells"], settings(archipelago.GAPSO, 1)
	is := iterate(t, must(New(place(p, s, 0))), 2)
	for name, damage := range map[string]func(*State){
		"no archive":    func(state *State) { state.Archive = nil },
		"a false point": func(state *State) { state.Swarm.Particles[0].Best.Point[1]++ },
		"short genes":   func(state *State) { state.Archive[0].Genes = state.Archive[0].Genes[:4] },
		"no generator":  func(state *State) { state.Generator = nil },
		"an anneal":     func(state *State) { state.Swarm.Anneal.Particle = -1 },
	} {
		state := is.State()
		damage(&state)
		if _, err := fromState(place(p, s, 0), state); err == nil || !strings.Contains(err.Error(), "island 1 is damaged") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestEachAlgorithmFindsMuchOfAnExactFront(t *testing.T) {
	p := must(problem.New(shoptest.Paper(rand.New(rand.NewPCG(1, 1)), 5, 6, 3)))
	exact := pareto.Points(must(New(place(p, settings(archipelago.GAPSO, 1), 0))).Front())
	for algorithm, percent := range map[string]int{archipelago.GAPSO: 100, archipelago.GAPSOPaper: 80, archipelago.NSGA2: 80} {
		s := settings(algorithm, 1)
		s.Population = 0
		is := must(assemble(place(p, s, 0), State{}, kernel.Paths()[0]))
		is.env.Offer(is.space.Build(is.space.Order(pareto.Solution{Genes: []byte{5, 0, 0, 0, 1, 0, 2, 0, 3, 0, 4, 0}})))
		found := slices.DeleteFunc(pareto.Points(iterate(t, is, 100).Front()), func(point pareto.Point) bool { return !slices.Contains(exact, point) })
		if len(exact) < 10 || 100*len(found) < percent*len(exact) {
			t.Errorf("%s finds %d of %d points, want %d%%", algorithm, len(found), len(exact), percent)
		}
	}
}

func TestOnePartInTheShopModel(t *testing.T) {
	const u = shop.Unit
	plansOf := func(part shop.Part, time shop.Number, in shop.Instance) string {
		part.ID, part.Route = "P", []shop.Step{{Machine: "M", Time: time}}
		in.Machines, in.Parts = []shop.Machine{{ID: "M"}}, []shop.Part{part}
		p := must(problem.New(&in))
		is := must(New(place(p, settings(archipelago.GAPSO, 1), 0)))
		text := fmt.Sprint("complete: ", is.Complete())
		for _, solution := range is.Front() {
			text += fmt.Sprint(" ", p.Values(solution.Point), must(p.Plan(solution)).Operations["P"])
		}
		return text
	}
	waits := plansOf(shop.Part{Due: new(20 * u), EarlinessCost: u, TardinessCost: u}, 5*u, shop.Instance{})
	withSetup := shop.Instance{Setups: []shop.Setup{{To: "P", Time: 4 * u}}}
	for want, got := range map[string]string{
		"complete: true [5 15 0] [{0 5}]":   waits,
		"[20 0 0] [{15 20}]":                waits,
		"complete: true [34 0 0] [{8 34}]":  plansOf(shop.Part{}, 10*u, shop.Instance{Downtime: []shop.Downtime{{End: 8 * u}, {Start: 16 * u, End: 32 * u}}}),
		"complete: true [15 0 0] [{10 15}]": plansOf(shop.Part{Release: 10 * u}, 5*u, withSetup),
		"complete: true [9 0 0] [{4 9}]":    plansOf(shop.Part{}, 5*u, withSetup),
	} {
		if !strings.Contains(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestWeightsDrawAnIslandTowardsThem(t *testing.T) {
	s := settings(archipelago.GAPSO, 2)
	s.Mix = []config.Island{{Weights: [3]float64{0, 0, 2}}, {Algorithm: archipelago.NSGA2, Population: 9}}
	p := kinds()["cells"]
	for _, direction := range must(New(place(p, s, 0))).directions(0) {
		if direction[pareto.Tardiness] < 0.75 {
			t.Errorf("a particle of the island for tardiness has direction %v", direction)
		}
	}
	if state := iterate(t, must(New(place(p, s, 1))), 1).State(); len(state.Baseline.Population) != 9 || len(state.Swarm.Particles) != 0 {
		t.Errorf("the second island has a population of %d and %d particles", len(state.Baseline.Population), len(state.Swarm.Particles))
	}
}
