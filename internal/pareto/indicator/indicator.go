// Package indicator measures fronts of minimised objectives. A front of two objectives has 0 as its third.
//
// The indicators take values as they are, and fronts with at least one point. Compare puts fronts on one scale first.
package indicator

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/cellswarm/cellswarm/internal/pareto"
)

// Front is a set of points.
type Front = []pareto.Vector

// Join returns the non-dominated points of all fronts, sorted and each once.
func Join(fronts ...Front) Front {
	// A float's bits sort as the float does, once those of a negative one are flipped. Flipping twice undoes it.
	flip := func(bits int64) int64 { return bits ^ (bits >> 63 & math.MaxInt64) }
	var all []pareto.Solution
	for _, p := range slices.Concat(fronts...) {
		var point pareto.Point
		for k, value := range p {
			if value != 0 { // -0 is 0
				point[k] = flip(int64(math.Float64bits(value)))
			}
		}
		all = append(all, pareto.Solution{Point: point})
	}
	kept := pareto.Merge(all)
	joint := make(Front, len(kept))
	for i, s := range kept {
		for k, bits := range s.Point {
			joint[i][k] = math.Float64frombits(uint64(flip(bits)))
		}
	}
	return joint
}

// nearest returns for each target its least distance from the front.
func nearest(front, targets Front, distance func(p, target pareto.Vector) float64) []float64 {
	least := make([]float64, len(targets))
	for i, target := range targets {
		least[i] = math.Inf(1)
		for _, p := range front {
			if d := distance(p, target); d < least[i] {
				least[i] = d
			}
		}
	}
	return least
}

func meanRoot(squares []float64) float64 {
	var sum float64
	for _, square := range squares {
		sum += math.Sqrt(square)
	}
	return sum / float64(len(squares))
}

// IGD is the mean distance from a point of the reference front to the nearest point of the front. Lower is better.
func IGD(front, reference Front) float64 {
	return meanRoot(nearest(front, reference, pareto.SquaredDistance))
}

// IGDPlus is IGD over only those objectives in which the front's point is worse (Ishibuchi et al., 2015).
func IGDPlus(front, reference Front) float64 {
	return meanRoot(nearest(front, reference, func(p, r pareto.Vector) float64 {
		return pareto.SquaredDistance(pareto.Vector{max(p[0], r[0]), max(p[1], r[1]), max(p[2], r[2])}, r)
	}))
}

// Epsilon is the least amount by which the front must improve, in each of its objectives, to cover the reference
// front (Zitzler et al., 2003). It is negative for a front that is better already.
func Epsilon(front, reference Front, objectives int) float64 {
	last := objectives - 1
	return slices.Max(nearest(front, reference, func(p, r pareto.Vector) float64 {
		return max(p[0]-r[0], p[1]-r[1], p[last]-r[last])
	}))
}

// EpsilonFactor is Epsilon as a factor. It exists only if all values are above 0.
func EpsilonFactor(front, reference Front, objectives int) (factor float64, exists bool) {
	last := objectives - 1
	if slices.ContainsFunc(slices.Concat(front, reference), func(p pareto.Vector) bool { return min(p[0], p[1], p[last]) <= 0 }) {
		return 0, false
	}
	factor = slices.Max(nearest(front, reference, func(p, r pareto.Vector) float64 {
		return max(p[0]/r[0], p[1]/r[1], p[last]/r[last])
	}))
	return factor, !math.IsInf(factor, 0)
}

// Spacing is the sample standard deviation of each point's Manhattan distance to its nearest neighbour
// (Schott, 1995). It is 0 for an even spread, and for a single point. The points must differ.
func Spacing(front Front) float64 {
	if len(front) < 2 {
		return 0
	}
	return stat.StdDev(nearest(front, front, func(p, q pareto.Vector) float64 {
		if p == q {
			return math.Inf(1)
		}
		return math.Abs(p[0]-q[0]) + math.Abs(p[1]-q[1]) + math.Abs(p[2]-q[2])
	}), nil)
}

// Coverage is the share of b's points that a point of a dominates or equals (Zitzler and Thiele, 1998).
func Coverage(a, b Front) float64 {
	covered := 0
	for _, q := range b {
		if slices.ContainsFunc(a, func(p pareto.Vector) bool { return p == q || pareto.Dominates(p, q) }) {
			covered++
		}
	}
	return float64(covered) / float64(len(b))
}

// Quality is the paper's first index: each front's share of the joint non-dominated set, in per cent.
// A point that several fronts hold is split equally among them, so the shares add up to 100.
func Quality(fronts ...Front) []float64 {
	holders := map[pareto.Vector][]int{}
	for f, front := range fronts {
		for _, p := range Join(front) {
			holders[p] = append(holders[p], f)
		}
	}
	joint, shares := Join(fronts...), make([]float64, len(fronts))
	for _, p := range joint {
		for _, f := range holders[p] {
			shares[f] += 1 / float64(len(holders[p]))
		}
	}
	for f := range shares {
		shares[f] = 100 * shares[f] / float64(len(joint))
	}
	return shares
}

// Diversity is the paper's second index: the root of the sum, over the points, of the distance to the farthest one.
func Diversity(front Front) float64 {
	var sum float64
	for _, negated := range nearest(front, front, func(p, q pareto.Vector) float64 { return -pareto.SquaredDistance(p, q) }) {
		sum += math.Sqrt(math.Abs(negated))
	}
	return math.Sqrt(sum)
}
