package baseline

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/island/internal/search"
)

func at(point ...int64) pareto.Solution { return pareto.Solution{Point: pareto.Point(point)} }

func TestTheTabuSearchsRulesOfAcceptance(t *testing.T) {
	current, accepted := at(5, 5, 5), []pareto.Solution{at(5, 5, 5), at(1, 1, 6)}
	for _, c := range []struct {
		eta          float64
		isTabu, want bool
		next         pareto.Solution
	}{
		{-1, false, true, at(2, 2, 7)},
		{0, true, true, at(4, 4, 4)},
		{-1, true, false, at(2, 2, 7)},
		{1, false, true, at(4, 9, 9)},
		{1, false, false, at(6, 6, 6)},
		{1, true, false, at(4, 9, 9)},
	} {
		if got := acceptable(c.eta, c.isTabu, current, c.next, accepted); got != c.want {
			t.Errorf("%+v: got %t", c, got)
		}
	}
}

func TestTheArchiveIsFilledUpWithTheFittestDominated(t *testing.T) {
	g := GAPSO{mover: mover{size: 3, State: &State{Population: []pareto.Solution{at(9, 9, 9), at(1, 2, 0), at(3, 3, 3), at(2, 1, 0), at(1, 2, 0)}}}}
	g.updateArchive()
	got := slices.SortedFunc(slices.Values(pareto.Points(g.Archive)), pareto.Point.Compare)
	if want := []pareto.Point{{1, 2, 0}, {2, 1, 0}, {3, 3, 3}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestInsertionsReachEveryOrderOfPartsAndCells(t *testing.T) {
	m := mover{env: &search.Env{Rand: rand.New(rand.NewPCG(1, 1))}, items: 3, groups: 2}
	order, seen := []int32{3, 0, 1, 2, 4}, map[string]bool{}
	for range 3000 {
		m.insertion(order)
		seen[fmt.Sprint(order)] = true
	}
	if want := 2 * 4 * 3 * 2; len(seen) != want { // either cell first, and the other four tokens in any order
		t.Errorf("%d orders, want %d", len(seen), want)
	}
}
