package pareto

import (
	"cmp"
	"slices"
)

// Tolerance is how much more than the cheapest plan the recommended one may cost: one part in so many, which is 5%.
const Tolerance = 20

// TotalCost is earliness plus tardiness.
func (p Point) TotalCost() int64 { return p[Earliness] + p[Tardiness] }

// Recommend returns the index of the shortest point among those within Tolerance of the least total cost.
// Of equally short ones it takes the cheapest, and then the least tardy. There must be a point.
func Recommend(points []Point) int {
	least := slices.MinFunc(points, func(p, q Point) int { return cmp.Compare(p.TotalCost(), q.TotalCost()) }).TotalCost()
	affordable := slices.DeleteFunc(indexes(len(points)), func(i int) bool { return points[i].TotalCost()-least > least/Tolerance })
	return slices.MinFunc(affordable, func(i, j int) int {
		p, q := points[i], points[j]
		return cmp.Or(cmp.Compare(p[Makespan], q[Makespan]), cmp.Compare(p.TotalCost(), q.TotalCost()), cmp.Compare(p[Tardiness], q[Tardiness]))
	})
}

// Choose scales each objective to 0..1 over the points, and returns the index of the first point with the least
// weighted sum of squares. There must be a point.
func Choose(points []Vector, weights Vector) int {
	low, high := points[0], points[0]
	for _, p := range points {
		for k, value := range p {
			low[k], high[k] = min(low[k], value), max(high[k], value)
		}
	}
	best, least := 0, 0.0
	for i, p := range points {
		var sum float64
		for k, value := range p {
			if high[k] > low[k] {
				scaled := (value - low[k]) / (high[k] - low[k])
				sum += float64(weights[k] * scaled * scaled)
			}
		}
		if i == 0 || sum < least {
			best, least = i, sum
		}
	}
	return best
}
