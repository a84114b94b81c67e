package pareto

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// cloud has many ties and dominated points if the side is small.
func cloud(r *rand.Rand, count int, side int64) []Solution {
	solutions := make([]Solution, count)
	for i := range solutions {
		a, b := r.Int64N(side), r.Int64N(side)
		solutions[i] = Solution{Point: Point{a, b, 2*side - a - b + r.Int64N(side/4+1)}, Genes: []byte{byte(r.IntN(256))}}
	}
	return solutions
}

func plainFront(solutions []Solution) []Point {
	points := Points(solutions)
	front := slices.DeleteFunc(slices.Clone(points), func(p Point) bool {
		return slices.ContainsFunc(points, func(q Point) bool { return q.Dominates(p) })
	})
	slices.SortFunc(front, Point.Compare)
	return slices.Compact(front)
}

func same(a, b []Solution) bool {
	return slices.EqualFunc(a, b, func(x, y Solution) bool { return x.Point == y.Point && slices.Equal(x.Genes, y.Genes) })
}

func TestMergeEqualsAllPairsInAnyOrder(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		solutions := cloud(r, r.IntN(80), 1+r.Int64N(20))
		merged := Merge(solutions)
		if want := plainFront(solutions); !slices.Equal(Points(merged), want) {
			t.Fatalf("got %v, want %v", Points(merged), want)
		}
		if again := Merge(Pick(solutions, r.Perm(len(solutions))), merged, merged); !same(merged, again) {
			t.Fatalf("order and repeats change %v into %v", merged, again)
		}
	}
}

func TestArchiveEqualsAllPairs(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for _, side := range []int64{3, 40, 1000, 1 << 50} {
		archive, solutions := NewArchive(10_000, nil), cloud(r, 1200, side)
		for i, s := range solutions {
			covered := slices.ContainsFunc(solutions[:i], func(earlier Solution) bool { return earlier.Point.Covers(s.Point) })
			if archive.Add(s) == covered {
				t.Fatalf("side %d: %v is covered: %t, but Add says the same of adding it", side, s.Point, covered)
			}
		}
		if want := plainFront(solutions); !slices.Equal(archive.Points(), want) {
			t.Fatalf("side %d: got %v, want %v", side, archive.Points(), want)
		}
	}
}

func TestArchiveStaysBoundedAndKeepsItsBest(t *testing.T) {
	archive, solutions := NewArchive(10, nil), cloud(rand.New(rand.NewPCG(3, 3)), 2000, 10_000)
	for _, s := range solutions {
		if archive.Add(s); archive.Len() >= 20 {
			t.Fatalf("an archive of capacity 10 holds %d", archive.Len())
		}
	}
	got, _ := Bounds(archive.Points())
	if want, _ := Bounds(Points(solutions)); got != want {
		t.Errorf("the best values are %v, want %v", got, want)
	}
}

func TestStrengthAndRawFitnessOfAChain(t *testing.T) {
	chain := []Vector{{1, 1, 1}, {2, 2, 2}, {3, 3, 3}}
	if strength, raw := Strengths(chain); !slices.Equal(strength, []int{2, 1, 0}) || !slices.Equal(raw, []int{0, 2, 3}) {
		t.Errorf("strengths %v and raw fitness %v, want [2 1 0] and [0 2 3]", strength, raw)
	}
	density := 1 / (math.Sqrt(3) + 2)
	if got, want := Fitness(chain), []float64{density, 2 + density, 3 + density}; !slices.Equal(got, want) {
		t.Errorf("fitness %v, want %v", got, want)
	}
}

func TestRankComesBeforeCrowding(t *testing.T) {
	points := []Point{{9, 9, 0}, {1, 8, 0}, {5, 4, 0}, {0, 10, 0}, {10, 0, 0}, {9, 10, 0}}
	if got, want := ByRankAndCrowding(points), []int{4, 3, 2, 1, 0, 5}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestHypervolumeEqualsACountOfUnitCubes(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	for range 100 {
		points, reference := Points(cloud(r, r.IntN(25), 8)), Point{7, 7, 14}
		cubes := 0.0
		for corner := range reference[0] * reference[1] * reference[2] {
			if slices.ContainsFunc(points, func(p Point) bool { return p.Covers(Point{corner % 7, corner / 7 % 7, corner / 49}) }) {
				cubes++
			}
		}
		if got := Hypervolume(ScaledTo(points, Point{}, Point{1, 1, 1}), Vector{7, 7, 14}); got != cubes {
			t.Fatalf("%v: got %v, want %v", points, got, cubes)
		}
	}
}

func TestWeightsIgnoreUnitsAndConstantObjectives(t *testing.T) {
	if got := Choose([]Vector{{0, 1e6, 0}, {4, 4e5, 0}, {10, 0, 0}}, Vector{1, 1, 1}); got != 1 {
		t.Errorf("got plan %d, want the middle one", got)
	}
}

func TestTheShortestPlanNearTheLeastCostIsRecommended(t *testing.T) {
	for name, c := range map[string]struct {
		points []Point
		want   int
	}{
		"5% is within, and no more": {[]Point{{7, 6, 100}, {8, 5, 100}, {9, 50, 50}}, 1},
		"a least cost of 0":         {[]Point{{5, 1, 0}, {20, 0, 0}}, 1},
		"equally short":             {[]Point{{5, 0, 101}, {5, 1, 99}, {5, 100, 0}}, 2},
		"no due dates":              {[]Point{{5, 0, 0}}, 0},
	} {
		if got := Recommend(c.points); got != c.want {
			t.Errorf("%s: got plan %d, want %d", name, got, c.want)
		}
	}
}
