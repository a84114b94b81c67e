// Package pareto holds the tools for fronts of three objectives, all of them minimised.
//
// Results must not depend on the processor, so products of floats are wrapped in float64(...) before they are
// added: that forbids the compiler to fuse the two operations.
package pareto

import (
	"bytes"
	"cmp"
	"slices"
	"sort"
)

// The objectives, as indexes into a Point.
const (
	Makespan = iota
	Earliness
	Tardiness
)

// Point is a plan's objectives in exact integers.
type Point [3]int64

// Covers reports whether p is at least as good as q in every objective.
func (p Point) Covers(q Point) bool { return p[0] <= q[0] && p[1] <= q[1] && p[2] <= q[2] }

// Dominates reports whether p covers q and differs from it.
func (p Point) Dominates(q Point) bool { return p.Covers(q) && p != q }

// Compare orders points by makespan, then earliness, then tardiness.
func (p Point) Compare(q Point) int {
	return cmp.Or(cmp.Compare(p[0], q[0]), cmp.Compare(p[1], q[1]), cmp.Compare(p[2], q[2]))
}

// Solution is a plan as the search holds it. Genes are shared between copies and never change.
type Solution struct {
	Point Point  `msgpack:"p"`
	Genes []byte `msgpack:"g"`
	Via   Via    `msgpack:"v,omitempty"`
}

// Via names the latest migrant among a solution's ancestors. The zero value means that there is none.
type Via struct {
	From      int `msgpack:"f"`
	To        int `msgpack:"t"`
	Iteration int `msgpack:"i"` // the sender's, from 1
	Seat      int `msgpack:"s"` // its place in the batch
}

// Points returns the solutions' points, in order.
func Points(solutions []Solution) []Point {
	points := make([]Point, len(solutions))
	for i, s := range solutions {
		points[i] = s.Point
	}
	return points
}

// Pick returns the items at the given indexes.
func Pick[T any](items []T, indexes []int) []T {
	picked := make([]T, len(indexes))
	for k, i := range indexes {
		picked[k] = items[i]
	}
	return picked
}

// Merge returns the non-dominated solutions of all fronts, sorted, with one per point.
// Of several with one point it takes the least genes, so the order of its input does not matter.
func Merge(fronts ...[]Solution) []Solution {
	all := slices.Concat(fronts...)
	slices.SortFunc(all, func(a, b Solution) int {
		if order := a.Point.Compare(b.Point); order != 0 {
			return order
		}
		return cmp.Or(bytes.Compare(a.Genes, b.Genes), cmp.Compare(a.Via.Iteration, b.Via.Iteration),
			cmp.Compare(a.Via.From, b.Via.From), cmp.Compare(a.Via.To, b.Via.To), cmp.Compare(a.Via.Seat, b.Via.Seat))
	})
	var seen staircase
	return slices.DeleteFunc(all, func(s Solution) bool { return !seen.add(s.Point) })
}

// staircase is the non-dominated set in earliness and tardiness of the points so far, by rising earliness.
type staircase []Point

// add reports whether no earlier point covers p in those two objectives.
func (s *staircase) add(p Point) bool {
	steps := *s
	from := sort.Search(len(steps), func(i int) bool { return steps[i][1] > p[1] })
	if from > 0 && steps[from-1][2] <= p[2] {
		return false
	}
	if from > 0 && steps[from-1][1] == p[1] {
		from--
	}
	to := from
	for to < len(steps) && steps[to][2] >= p[2] {
		to++
	}
	*s = slices.Replace(steps, from, to, p)
	return true
}

// Bounds returns the least and the greatest value of each objective. There must be a point.
func Bounds(points []Point) (ideal, nadir Point) {
	ideal, nadir = points[0], points[0]
	for _, p := range points {
		for k, value := range p {
			ideal[k], nadir[k] = min(ideal[k], value), max(nadir[k], value)
		}
	}
	return ideal, nadir
}

// Vector is a point in floats.
type Vector = [3]float64

// Scaled maps each objective's range onto 0 to 1. An objective that does not vary becomes 0.
func Scaled(points []Point) []Vector {
	if len(points) == 0 {
		return nil
	}
	ideal, nadir := Bounds(points)
	return ScaledTo(points, ideal, nadir)
}

// ScaledTo maps ideal onto 0 and nadir onto 1.
func ScaledTo(points []Point, ideal, nadir Point) []Vector {
	vectors := make([]Vector, len(points))
	for i, p := range points {
		for k := range p {
			vectors[i][k] = float64(p[k]-ideal[k]) / float64(max(1, nadir[k]-ideal[k]))
		}
	}
	return vectors
}

// SquaredDistance is Euclidean.
func SquaredDistance(a, b Vector) float64 {
	x, y, z := a[0]-b[0], a[1]-b[1], a[2]-b[2]
	return float64(x*x) + float64(y*y) + float64(z*z)
}

// Weights turn a point into one cost.
type Weights [3]float64

// Cost is the weighted sum.
func (w *Weights) Cost(p Point) float64 { return w.Of(p[0], p[1], p[2]) }

// Of is Cost for inner loops, where the objectives should stay in registers.
func (w *Weights) Of(makespan, earliness, tardiness int64) float64 {
	return float64(w[0]*float64(makespan)) + float64(w[1]*float64(earliness)) + float64(w[2]*float64(tardiness))
}
