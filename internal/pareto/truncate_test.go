package pareto

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
)

func permutations(items []Point) [][]Point {
	if len(items) == 0 {
		return [][]Point{nil}
	}
	var all [][]Point
	for i, item := range items {
		for _, rest := range permutations(slices.Concat(items[:i], items[i+1:])) {
			all = append(all, append(rest, item))
		}
	}
	return all
}

func TestTruncationDropsTheCrowdedPointInEveryOrder(t *testing.T) {
	for _, points := range permutations([]Point{{0, 10, 0}, {1, 9, 0}, {5, 5, 0}, {10, 0, 0}}) {
		if kept := Pick(points, Survivors(points, 3, Euclidean)); len(kept) != 3 || slices.Contains(kept, Point{1, 9, 0}) {
			t.Errorf("%v is cut to %v", points, kept)
		}
	}
}

func TestTruncationKeepsEachObjectivesBest(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	for range 200 {
		front := Merge(cloud(r, 200, 1000))
		front = Pick(front, r.Perm(len(front))[:30])
		kept := Truncate(front, 10)
		got, _ := Bounds(Points(kept))
		if want, _ := Bounds(Points(front)); got != want || len(kept) != 10 {
			t.Fatalf("%d points with best values %v, want 10 with %v", len(kept), got, want)
		}
	}
}

func TestTheRecommendationSurvivesTruncation(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 7))
	for range 200 {
		front := Points(Merge(cloud(r, 200, 1000)))
		for i := range front {
			front[i][Tardiness] += 2000 // so that several are within the tolerance
		}
		kept := Pick(front, Survivors(front, 5+r.IntN(5), Euclidean))
		if got, want := kept[Recommend(kept)], front[Recommend(front)]; got != want {
			t.Fatalf("%v is recommended after truncation, %v before", got, want)
		}
	}
}

// plainSurvivors works out every distance anew for each point that it drops.
func plainSurvivors(points []Point, size int, metric Metric) []int {
	vectors, left, protected := Scaled(points), indexes(len(points)), extremes(points)
	nearest := func(i int) []float64 {
		var distances []float64
		for _, j := range left {
			if j != i {
				distances = append(distances, metric.toBox(&vectors[i], &vectors[j], &vectors[j]))
			}
		}
		slices.Sort(distances)
		return distances[:3]
	}
	for len(left) > size {
		candidates := slices.DeleteFunc(slices.Clone(left), func(i int) bool { return slices.Contains(protected, i) })
		dropped := slices.MinFunc(candidates, func(i, j int) int {
			return cmp.Or(slices.Compare(nearest(i), nearest(j)), points[j].Compare(points[i]))
		})
		left = slices.DeleteFunc(left, func(i int) bool { return i == dropped })
	}
	return left
}

func TestTruncationEqualsThePlainOne(t *testing.T) {
	r := rand.New(rand.NewPCG(6, 6))
	for trial := range 30 {
		points, metric := Points(Merge(cloud(r, 90, 8+r.Int64N(100)))), Metric(trial%2)
		size := 5 + r.IntN(len(points))
		if got, want := Survivors(points, size, metric), plainSurvivors(points, size, metric); !slices.Equal(got, want) {
			t.Fatalf("trial %d: got %v, want %v", trial, got, want)
		}
	}
}
