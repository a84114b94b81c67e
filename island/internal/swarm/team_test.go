package swarm

import (
	"bytes"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
	"github.com/cellswarm/cellswarm/internal/wire"
	"github.com/cellswarm/cellswarm/island/internal/kernel"
	"github.com/cellswarm/cellswarm/island/internal/search"
	"github.com/cellswarm/cellswarm/island/internal/sequence"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func member(rank, size int) *Swarm {
	p := must(problem.New(generate.Paper(80, 6, 3, 1)))
	env := &search.Env{Rand: rand.New(rand.NewPCG(1, uint64(rank))), Archive: pareto.NewArchive(500, nil), Team: search.Team{Rank: rank, Size: size}}
	space := sequence.New(p, env, kernel.Paths()[0])
	space.Construct(nil)
	return New(env, space, Options{Verify: p.Verify}, &State{})
}

func TestATeamsDirectionsFollowFromItsWorkAndNotFromItsSize(t *testing.T) {
	directionsOf := func(size int, teamWork int64) map[search.Direction]int {
		found := map[search.Direction]int{}
		for rank := range size {
			s := member(rank, size)
			s.Granted = teamWork / int64(size)
			for particle := range s.size() {
				found[s.direction(particle)]++
			}
		}
		return found
	}
	for teamWork, want := range map[int64]int{0: 32, 1600 * iterationWork: 128} {
		if alone, team := directionsOf(1, teamWork), directionsOf(16, teamWork); len(alone) != want || !reflect.DeepEqual(alone, team) {
			t.Errorf("after work %d, one island has %d directions and sixteen have %d, want the same %d", teamWork, len(alone), len(team), want)
		}
	}
}

func TestNewsReachesTheArchiveOnceAndOnlyIfTrue(t *testing.T) {
	sender, receiver := member(0, 2), member(1, 2)
	sender.Iterate()
	data, before := sender.Share(1), receiver.env.Archive.Front()
	if again := sender.Share(2); len(again) > 0 {
		t.Error("the same news is sent twice")
	}
	plans := must(wire.Decode[news](data)).Plans
	sound := plans[len(plans)-1]
	for _, untrue := range [][]pareto.Solution{
		{{Genes: sound.Genes}}, {{Point: sound.Point, Genes: sound.Genes[2:]}}, {{Point: sound.Point}},
		{{Point: pareto.Point{math.MinInt64, -1, 0}, Genes: sound.Genes}}, {{Point: pareto.Point{math.MaxInt64, 0, 0}, Genes: sound.Genes}},
		slices.Repeat([]pareto.Solution{sound}, mostNews+1),
	} {
		receiver.Combine(0, 1, must(wire.Encode(news{untrue})))
	}
	for cut := range data {
		receiver.Combine(0, 1, data[:cut])
	}
	if !reflect.DeepEqual(receiver.env.Archive.Front(), before) {
		t.Error("false news has changed the archive")
	}
	receiver.Combine(0, 1, data)
	if !slices.ContainsFunc(receiver.env.Archive.Front(), func(s pareto.Solution) bool { return bytes.Equal(s.Genes, sound.Genes) }) {
		t.Error("sound news has not reached the archive")
	}
}

func TestTheTangentIsTheSlopeOfTheAim(t *testing.T) {
	aim := Aim{Weights: pareto.Weights{1, 2, 3}, Ideal: pareto.Point{100, 200, 300}, Bend: pareto.Vector{0.5, 0.25, 0.125}}
	p := pareto.Point{150, 120, 340}
	for k, slope := range aim.tangent(p) {
		above, below := p, p
		above[k]++
		below[k]--
		if want := (aim.cost(above) - aim.cost(below)) / 2; slope != want {
			t.Errorf("objective %d weighs %v, want %v", k, slope, want)
		}
	}
}

func TestAnAnnealOfFormat1KeepsItsWeights(t *testing.T) {
	stored := map[string]any{"flight": map[string]any{"particle": 1, "aim": []float64{0.5, 0.25, 1}, "draw": 0.5, "length": 9, "left": 4}}
	state := must(wire.Decode[State](must(wire.Encode(stored))))
	if got := state.Anneal.cost(pareto.Point{2, 4, 8}); got != 10 || state.Anneal.Left != 4 || state.Check() != nil {
		t.Errorf("the anneal is %+v, and its cost %v", state.Anneal, got)
	}
}
