package indicator

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cellswarm/cellswarm/internal/pareto"
)

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-12) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

// The figures are those in the tests and manual of moocore, by Manuel López-Ibáñez and others.
func TestIndicatorsMatchPublishedValues(t *testing.T) {
	raw := func(front, reference Front) Scores {
		return Compare([]Front{front}, Options{Objectives: 2, ReferencePoint: []float64{10, 10}, ReferenceFront: reference}).Fronts[0]
	}
	near(t, "hypervolume", raw(Front{{5, 5}, {4, 6}, {2, 7}, {7, 4}}, nil).Hypervolume, 38)

	tight, loose := Front{{4, 2}, {3, 3}, {2, 4}}, Front{{8, 2}, {4, 4}, {2, 8}}
	curve := Front{{10, 0}, {6, 1}, {2, 2}, {1, 6}, {0, 10}}
	near(t, "IGD", raw(tight, curve).IGD, 3.707092031609239)
	near(t, "IGD", raw(loose, curve).IGD, 2.59148346584763)
	near(t, "IGD+", raw(tight, curve).IGDPlus, 1.482842712474619)
	near(t, "IGD+", raw(loose, curve).IGDPlus, 2.260112615949154)

	s := raw(Front{{3.5, 5.5}, {3.6, 4.1}, {4.1, 3.2}, {5.5, 1.5}}, Front{{1, 6}, {2, 5}, {3, 4}, {4, 3}, {5, 2}, {6, 1}})
	near(t, "IGD+", s.IGDPlus, 0.9855036468106652)
	near(t, "epsilon", s.Epsilon, 2.5)
	near(t, "epsilon factor", *s.EpsilonFactor, 3.5)
	s = raw(tight, Front{{10, 1}, {6, 1}, {2, 2}, {1, 6}, {1, 10}})
	near(t, "epsilon", s.Epsilon, 1)
	near(t, "epsilon factor", *s.EpsilonFactor, 2)
}

func TestIndicatorsMatchValuesWorkedByHand(t *testing.T) {
	// The nearest neighbours are 2, 2 and 6 away.
	near(t, "spacing", Spacing(Front{{0, 4}, {1, 3}, {4, 0}}), math.Sqrt(16.0/3))
	// The farthest points are 10, 5 and 10 away.
	near(t, "diversity", Diversity(Front{{0, 8}, {3, 4}, {6, 0}}), 5)
	near(t, "epsilon of a better front", Epsilon(Front{{1, 1}}, Front{{3, 4}}, 2), -2)

	a, b := Front{{1, 5}, {2, 4}, {3, 3}}, Front{{1, 5}, {3, 4}, {5, 1}}
	near(t, "coverage of b", Coverage(a, b), 2.0/3)
	near(t, "coverage of a", Coverage(b, a), 1.0/3)
	// Of four joint points, a has two, b has one, and they share one.
	if got := Quality(a, b); !slices.Equal(got, []float64{62.5, 37.5}) {
		t.Errorf("quality is %v, want 62.5 and 37.5", got)
	}
}

func TestRepeatedDominatedAndOutlyingPointsAddNoVolume(t *testing.T) {
	clean := Front{{1, 2, 3}, {2, 3, 1}, {3, 1, 2}}
	padded := slices.Concat(clean, clean, Front{{4, 0, 0}, {5, 0, 0}, {3, 3, 3}})
	for _, s := range Compare([]Front{clean, padded}, Options{Objectives: 3, ReferencePoint: []float64{4, 4, 4}}).Fronts {
		near(t, "hypervolume", s.Hypervolume, 13)
	}
}

func TestADominatingFrontScoresHigherThoughItSpansLess(t *testing.T) {
	narrow, wide := Front{{10, 11, 5}, {11, 10, 5}}, Front{{12, 50, 6}, {30, 30, 7}, {50, 12, 9}}
	c := Compare([]Front{narrow, wide}, Options{Objectives: 3})
	if a, b := c.Fronts[0], c.Fronts[1]; a.Hypervolume <= b.Hypervolume || a.IGDPlus >= b.IGDPlus || a.Epsilon >= b.Epsilon || a.Quality != 100 {
		t.Errorf("the dominating front has %+v, the other %+v", a, b)
	}
	for k, want := range []float64{54, 54, 9.4} {
		near(t, "reference point", c.ReferencePoint[k], want)
	}
}

func TestOnePointAndConstantObjectivesGiveNumbers(t *testing.T) {
	for _, fronts := range [][]Front{{{{27, 0, 0}}}, {{{27, 0, 0}}, {{27, 0, 0}}}, {{{5, 15, 0}, {20, 0, 0}}, {{20, 0, 0}}}} {
		c := Compare(fronts, Options{Objectives: 3})
		if _, err := json.Marshal(c); err != nil { // JSON has no NaN and no infinity
			t.Errorf("%v: %v", fronts, err)
		}
		near(t, "share", c.Fronts[0].Share, 1)
	}
}

func TestJoinEqualsTheFilterOverAllPairs(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	values := []float64{-2.5, -1e-9, math.Copysign(0, -1), 0, 0.1, 1, 7e30}
	for range 300 {
		var points, want Front
		for range 1 + random.IntN(30) {
			points = append(points, pareto.Vector{values[random.IntN(7)], values[random.IntN(7)], values[random.IntN(7)]})
		}
		for _, p := range points {
			if !slices.Contains(want, p) && !slices.ContainsFunc(points, func(q pareto.Vector) bool { return pareto.Dominates(q, p) }) {
				want = append(want, p)
			}
		}
		slices.SortFunc(want, func(a, b pareto.Vector) int { return slices.Compare(a[:], b[:]) })
		if got := Join(points); !slices.Equal(got, want) {
			t.Fatalf("Join(%v) = %v, want %v", points, got, want)
		}
	}
}
