package pareto

import (
	"cmp"
	"math"
	"slices"
)

// Strengths returns SPEA2's two counts for each point: how many it dominates, and its raw fitness,
// the summed strength of those that dominate it. It takes O(n²).
func Strengths(vectors []Vector) (strength, raw []int) {
	strength, raw = make([]int, len(vectors)), make([]int, len(vectors))
	var beaten []int
	for i, a := range vectors {
		beaten = beaten[:0]
		for j, b := range vectors {
			if Dominates(a, b) {
				beaten = append(beaten, j)
			}
		}
		strength[i] = len(beaten)
		for _, j := range beaten {
			raw[j] += len(beaten)
		}
	}
	return strength, raw
}

// Dominates is Point.Dominates for vectors.
func Dominates(a, b Vector) bool { return a[0] <= b[0] && a[1] <= b[1] && a[2] <= b[2] && a != b }

// Fitness is SPEA2's: raw fitness plus a density from the distance to the k-th neighbour, with k = √n.
// Lower is better, and it is below 1 exactly for the non-dominated. The vectors should be scaled.
func Fitness(vectors []Vector) []float64 {
	_, raw := Strengths(vectors)
	fitness, distances := make([]float64, len(vectors)), make([]float64, len(vectors))
	k := min(int(math.Sqrt(float64(len(vectors)))), len(vectors)-1)
	for i, a := range vectors {
		for j, b := range vectors {
			distances[j] = SquaredDistance(a, b)
		}
		selectNth(distances, k, func(d float64) float64 { return d })
		fitness[i] = float64(raw[i]) + 1/(math.Sqrt(distances[k])+2)
	}
	return fitness
}

// Ascending returns the indexes of values from the least to the greatest, with ties in order.
func Ascending(values []float64) []int {
	order := indexes(len(values))
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(values[i], values[j]) })
	return order
}

// ByRankAndCrowding orders the points' indexes as NSGA-II does (Deb et al., 2002): by non-dominated rank,
// and within a rank by falling crowding distance.
func ByRankAndCrowding(points []Point) []int {
	vectors, crowding := Scaled(points), make([]float64, len(points))
	var order []int
	for _, rank := range ranks(points) {
		for k := range len(Vector{}) {
			slices.SortStableFunc(rank, func(i, j int) int { return cmp.Compare(points[i][k], points[j][k]) })
			first, last := rank[0], rank[len(rank)-1]
			width := vectors[last][k] - vectors[first][k]
			if width == 0 {
				continue
			}
			crowding[first], crowding[last] = math.Inf(1), math.Inf(1)
			for at := 1; at < len(rank)-1; at++ {
				crowding[rank[at]] += (vectors[rank[at+1]][k] - vectors[rank[at-1]][k]) / width
			}
		}
		slices.SortStableFunc(rank, func(i, j int) int { return cmp.Compare(crowding[j], crowding[i]) })
		order = append(order, rank...)
	}
	return order
}

// ranks splits the indexes into successive non-dominated sets. In sorted order no point dominates an earlier one.
func ranks(points []Point) [][]int {
	order := indexes(len(points))
	slices.SortStableFunc(order, func(i, j int) int { return points[i].Compare(points[j]) })
	var sets [][]int
	for _, i := range order {
		rank := slices.IndexFunc(sets, func(set []int) bool {
			return !slices.ContainsFunc(set, func(j int) bool { return points[j].Dominates(points[i]) })
		})
		if rank < 0 {
			rank, sets = len(sets), append(sets, nil)
		}
		sets[rank] = append(sets[rank], i)
	}
	return sets
}
