package generate

import (
	"reflect"
	"slices"
	"testing"

	"github.com/cellswarm/cellswarm/shop"
)

func TestInstancesAreValidAndFollowTheSeed(t *testing.T) {
	plant := func(parts, machines, cells int, seed uint64) *shop.Instance {
		return Plant(parts, machines, cells, seed, 100, 100)
	}
	for _, build := range []func(int, int, int, uint64) *shop.Instance{Paper, Factory, plant} {
		for _, size := range [][3]int{{1, 1, 1}, {2, 7, 7}, {7, 10, 2}, {400, 40, 8}} {
			in := build(size[0], size[1], size[2], 1)
			if err := in.Validate(); err != nil || [3]int{len(in.Parts), len(in.Machines), len(in.Cells())} != size {
				t.Errorf("%s: %v", in.Name, err)
			}
			if !reflect.DeepEqual(in, build(size[0], size[1], size[2], 1)) || reflect.DeepEqual(in.Parts, build(size[0], size[1], size[2], 2).Parts) {
				t.Errorf("%s does not follow its seed", in.Name)
			}
		}
	}
}

func TestPaperKeepsToTheRecipe(t *testing.T) {
	within := func(what string, n shop.Number, low, high float64) {
		if n.Float64() < low || n.Float64() > high {
			t.Errorf("%s %s is outside %g to %g", what, n, low, high)
		}
	}
	const p = (200 + 20 - 1) * 50.5
	steps := 0
	for _, part := range Paper(200, 20, 4, 1).Parts {
		within("due date", *part.Due, 0.3*p-1, 0.9*p)
		within("cost", part.EarlinessCost, 1, 20)
		within("cost", part.TardinessCost, 1, 20)
		within("move time", part.MoveTimes["C4"], 10, 15)
		for _, step := range part.Route {
			within("time", step.Time, 1, 100)
			steps++
		}
	}
	within("mean route length", shop.Number(steps)*shop.Unit/200, 11.5, 12.5) // 0.9 × 5 + 0.5 × 15
}

func TestFactoryDueDatesStretchWithTheLoad(t *testing.T) {
	for _, size := range [][3]int{{40, 12, 3}, {4000, 40, 8}, {4000, 400, 80}} {
		in := Factory(size[0], size[1], size[2], 1)
		var work shop.Number
		var dues []shop.Number
		for _, part := range in.Parts {
			dues = append(dues, *part.Due)
			for _, step := range part.Route {
				work += step.Time
			}
		}
		evenEnd := work / shop.Number(size[1]) * minutesPerDay / workingDay
		if slices.Min(dues) > evenEnd || slices.Max(dues) < evenEnd {
			t.Errorf("%s: due dates from %s to %s miss an even load's end at %s", in.Name, slices.Min(dues), slices.Max(dues), evenEnd)
		}
	}
}

func TestPlantHasTheSharesAskedFor(t *testing.T) {
	var steps, choices, assemblies int
	for _, part := range Plant(1000, 40, 8, 1, 40, 20).Parts {
		steps, assemblies = steps+len(part.Route), assemblies+min(1, len(part.After))
		for _, others := range part.Alternatives {
			choices += min(1, len(others))
		}
	}
	if share := 100 * choices / steps; share < 37 || share > 43 || assemblies < 160 || assemblies > 240 {
		t.Errorf("%d of %d steps have options, and %d of 1000 parts components", choices, steps, assemblies)
	}
}

// The published files give these first times, and ta001's lower bound of 1232.
func TestTaillardMatchesThePublishedInstances(t *testing.T) {
	in, best := Taillard(1)
	var first []shop.Number
	for _, step := range in.Parts[0].Route {
		first = append(first, step.Time/shop.Unit)
	}
	if !slices.Equal(first, []shop.Number{54, 79, 16, 66, 58}) || best != 1278 || lowerBound(in) != 1232 {
		t.Errorf("ta001 begins %d, with best %d and bound %d", first, best, lowerBound(in))
	}
	for n := 1; n <= TaillardCount; n++ {
		if in, best := Taillard(n); best < lowerBound(in) || best > lowerBound(in)*13/10 {
			t.Errorf("%s: best %d does not fit the bound %d", in.Name, best, lowerBound(in))
		}
	}
}

// lowerBound is Taillard's: a machine's load, with the shortest way to it and the shortest from it.
func lowerBound(in *shop.Instance) int {
	sum := func(steps []shop.Step) (total shop.Number) {
		for _, step := range steps {
			total += step.Time
		}
		return total
	}
	var bound shop.Number
	for j := range in.Machines {
		load, head, tail := shop.Number(0), shop.Number(1<<62), shop.Number(1<<62)
		for _, part := range in.Parts {
			load, head, tail = load+part.Route[j].Time, min(head, sum(part.Route[:j])), min(tail, sum(part.Route[j+1:]))
		}
		bound = max(bound, head+load+tail)
	}
	return int(bound / shop.Unit)
}
