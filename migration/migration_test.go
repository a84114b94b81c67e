package migration

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestEveryTopologyButNoneConnectsAnyNumberOfIslands(t *testing.T) {
	for name, topology := range topologies.policies {
		for islands := 1; islands <= 40 && name != "none"; islands++ {
			reached := []int{islands - 1}
			for k := 0; k < len(reached); k++ {
				for _, to := range topology.Receivers(reached[k], Round{Islands: islands, Epoch: 1, Seed: 7}) {
					if to < islands && !slices.Contains(reached, to) {
						reached = append(reached, to)
					}
				}
			}
			if len(reached) != islands {
				t.Errorf("%s reaches %d of %d islands", name, len(reached), islands)
			}
		}
	}
}

func TestEmigrants(t *testing.T) {
	plans := []Point{{0, 1, 1}, {0.02, 0.98, 1}, {1, 0, 0.9}, {0.9, 0.9, 0}, {0.4, 0.4, 0.4}, {0.5, 0.5, 0.5}}
	choose := func(name string, count int) []int {
		d := Departure{Plans: plans, Count: count, Wanted: []Weights{{1, 1, 1}}, Rand: rand.New(rand.NewPCG(1, 1))}
		return slices.Sorted(slices.Values(emigrantRules.policies[name].Choose(d)))
	}
	for name, want := range map[string][]int{"best": {0, 1, 2, 3, 4}, "extremes": {0, 2, 3}, "suited": {4, 5}} {
		if got := choose(name, len(want)); !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
	if got := choose("diverse", 4); got[0] > 1 || got[1] != 2 || got[2] != 3 {
		t.Errorf("diverse: got %v, want one plan of each cluster", got)
	}
	if got := slices.Compact(choose("random", 5)); len(got) != 5 {
		t.Errorf("random: got %v, want five plans", got)
	}
}

func TestReplacement(t *testing.T) {
	residents := []Point{{0, 1, 0}, {1, 0, 0}, {0.6, 0.6, 0}, {0.8, 0.8, 0}}
	for _, c := range []struct {
		rule    string
		migrant Point
		aims    []Weights
		want    int
	}{
		{"worst", Point{1, 1, 1}, nil, 3},
		{"most-similar", Point{0.9, 0.1, 0}, nil, 1},
		{"only-if-better", Point{0.5, 0.5, 0}, nil, 3},
		{"only-if-better", Point{0.9, 0.1, 0}, nil, -1},
		{"only-if-better", Point{0.9, 0.1, 0}, []Weights{{1, 0, 0}, {0, 1, 0}, {0, 1, 0}, {1, 0, 0}}, 2},
	} {
		if got := replacementRules.policies[c.rule].Displace(Arrival{Migrant: c.migrant, Residents: residents, Aims: c.aims}); got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}
