package coordinator

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/cellswarm/cellswarm/internal/cluster/bus"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
)

func TestStoppingRules(t *testing.T) {
	const s = time.Second
	for name, c := range map[string]struct {
		budget bus.Budget
		now    standing
		want   string
	}{
		"the default ends at 10 s":            {now: standing{elapsed: 10 * s, improved: 9 * s, confirmed: 10 * s}, want: byTime},
		"an early front settles":              {now: standing{elapsed: 2 * s, improved: s / 10, confirmed: 2 * s}, want: bySettling},
		"a late front needs longer":           {now: standing{elapsed: 5 * s, improved: 2 * s, confirmed: 5 * s}},
		"silence is no evidence":              {now: standing{elapsed: 9 * s, confirmed: s}},
		"a given time is used in full":        {budget: bus.Budget{Time: 20 * s}, now: standing{elapsed: 19 * s, confirmed: 19 * s}},
		"unless every plan was tried":         {bus.Budget{Time: 20 * s}, standing{complete: true}, byCompletion},
		"long writing shortens the search":    {bus.Budget{Time: 20 * s}, standing{elapsed: 19 * s, overhead: 2 * s}, byTime},
		"but never to nothing":                {budget: bus.Budget{Time: s}, now: standing{elapsed: s / 5, overhead: 9 * s}},
		"iterations have no time limit":       {budget: bus.Budget{Iterations: 5}, now: standing{elapsed: 99 * s, confirmed: 99 * s}},
		"iterations end":                      {bus.Budget{Iterations: 5}, standing{done: true}, byIterations},
		"patience alone has no time limit":    {budget: bus.Budget{Patience: 30 * s}, now: standing{elapsed: 99 * s, improved: 80 * s, confirmed: 99 * s}},
		"patience ends a run before its time": {bus.Budget{Time: 99 * s, Patience: s}, standing{elapsed: 9 * s, improved: 7 * s, confirmed: 8 * s}, byPatience},
	} {
		if got := c.now.verdict(c.budget); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestIslandsSpreadBySlotsAndMoveNoMoreThanTheyMust(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		r := newRoster(1 + random.IntN(40))
		for step := range 12 {
			if able := r.able(); len(able) > 1 && random.IntN(3) == 0 {
				delete(r.members, able[random.IntN(len(able))].ID)
			} else {
				r.hear(bus.Notice{Worker: &bus.Worker{ID: fmt.Sprint(random.Int(), step), Slots: 1 + random.IntN(4)}})
			}
			checkBalance(t, &r)
		}
	}
}

func checkBalance(t *testing.T, r *roster) {
	before := slices.Clone(r.holders)
	r.balance()
	had, has := tallied(before), tallied(r.holders)
	for index, id := range r.holders {
		if r.members[id] == nil || id != before[index] && has[before[index]] >= had[before[index]] {
			t.Fatalf("island %d went from %q to %q", index, before[index], id)
		}
	}
	for _, a := range r.members {
		for _, b := range r.members {
			if (has[a.ID]-1)*b.Slots > has[b.ID]*a.Slots {
				t.Fatalf("%d islands on %d slots, but %d on %d", has[a.ID], a.Slots, has[b.ID], b.Slots)
			}
		}
	}
	settled := slices.Clone(r.holders)
	if r.balance(); !slices.Equal(r.holders, settled) {
		t.Fatal("islands move without cause")
	}
}

func tallied(holders []string) map[string]int {
	counts := map[string]int{}
	for _, id := range holders {
		counts[id]++
	}
	return counts
}

func TestSmallRunGoesToTheIdleWorker(t *testing.T) {
	r := newRoster(1)
	r.hear(bus.Notice{Worker: &bus.Worker{ID: "busy", Slots: 2, Islands: 2}})
	r.hear(bus.Notice{Worker: &bus.Worker{ID: "idle", Slots: 1}})
	if r.balance(); r.holders[0] != "idle" {
		t.Error(r.holders)
	}
}

func TestIslandsStayWithAPresumedOwnerForOneLease(t *testing.T) {
	r := newRoster(2)
	r.presume(0, "unheard")
	r.hear(bus.Notice{Worker: &bus.Worker{ID: "new"}})
	if r.balance(); !slices.Equal(r.holders, []string{"unheard", "new"}) {
		t.Error(r.holders)
	}
	r.age(time.Second, time.Second)
	r.hear(bus.Notice{Worker: &bus.Worker{ID: "new"}})
	r.age(time.Second, time.Second)
	if r.balance(); !slices.Equal(r.holders, []string{"new", "new"}) {
		t.Error(r.holders)
	}
}

// randomFront returns points near a plane, of which few dominate another.
func randomFront(random *rand.Rand, size int) (front []pareto.Solution) {
	for range size {
		x, y := random.Int64N(1000), random.Int64N(1000)
		front = append(front, pareto.Solution{Point: pareto.Point{x, y, 2000 - x - y + random.Int64N(100)}})
	}
	return pareto.Merge(front)
}

func anyProblem() *problem.Problem { return must(problem.New(generate.Paper(2, 2, 1, 1))) }

func covered(front []pareto.Solution, point pareto.Point) bool {
	return slices.ContainsFunc(front, func(s pareto.Solution) bool { return s.Point.Covers(point) })
}

func TestSameFrontFromEightIslandsMergesAsOne(t *testing.T) {
	front := randomFront(rand.New(rand.NewPCG(1, 1)), 100)
	one, eight := archive{problem: anyProblem()}, archive{problem: anyProblem()}
	one.add([][]pareto.Solution{front}, nil)
	for k := range 8 {
		if changed := eight.add([][]pareto.Solution{front}, nil); changed != (k == 0) {
			t.Errorf("report %d: changed is %v", k+1, changed)
		}
	}
	if !reflect.DeepEqual(eight.front, front) || !reflect.DeepEqual(eight.choose(eight.front, 10), one.choose(one.front, 10)) {
		t.Error("the merges differ")
	}
}

func TestChoiceCoversTheWarmStartAndKeepsEachBest(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 100 {
		a, found := archive{problem: must(problem.New(generate.Factory(4, 3, 1, 1))), warm: randomFront(random, 20)}, randomFront(random, 300)
		size := len(a.warm) + random.IntN(10)
		chosen := a.choose(found, size)
		best, _ := pareto.Bounds(pareto.Points(chosen))
		want, _ := pareto.Bounds(pareto.Points(slices.Concat(found, a.warm)))
		if best != want || len(chosen) < size || len(chosen) > max(size, len(a.warm)+5) {
			t.Fatalf("%d plans for a size of %d, with %v for %v", len(chosen), size, best, want)
		}
		for _, earlier := range a.warm {
			if !covered(chosen, earlier.Point) {
				t.Fatalf("%v is lost", earlier.Point)
			}
		}
	}
}
