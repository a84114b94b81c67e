package pareto

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestPerspectiveKeepsTheEndsAndMostlyCheapPlans(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	var all []Solution
	for range 3000 { // cost rises steeply as the makespan nears its least
		makespan := r.Int64N(1000)
		cost := 100_000 + (1000-makespan)*(1000-makespan)*(1000-makespan)/100
		earliness := r.Int64N(cost)
		all = append(all, Solution{Point: Point{5000 + makespan, earliness, cost - earliness}})
	}
	front := Merge(all)
	cheap := func(kept []Solution) int {
		return len(slices.DeleteFunc(slices.Clone(kept), func(s Solution) bool { return s.Point.TotalCost() > 200_000 }))
	}
	kept := Perspective.Truncate(front, 100)
	if plain := cheap(Truncate(front, 100)); cheap(kept) < 55 || plain > 25 {
		t.Errorf("of 100 plans %d cost at most twice the least, and %d with plain truncation", cheap(kept), plain)
	}
	for _, end := range Landmarks(front) {
		if !Holds(kept, end.Point) {
			t.Errorf("%v is lost", end.Point)
		}
	}
}
