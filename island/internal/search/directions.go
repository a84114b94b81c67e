package search

import (
	"math"
	"math/rand/v2"
)

// Direction weighs the objectives after each has been scaled to its range. Its parts add up to 1.
type Direction = [3]float64

// TotalCost stands for the plan with the least earliness plus tardiness, unscaled: the cheapest that a shop can run.
var TotalCost = Direction{0, 0.5, 0.5}

// Spread returns the n-th of an endless sequence of directions. It begins with each varying objective alone, and
// with TotalCost if all three vary; any stretch of the rest is well spread. A focus other than zero draws all of them towards itself.
func Spread(n int, varies [3]bool, focus Direction) Direction {
	var varying []int
	for k := range varies {
		if varies[k] {
			varying = append(varying, k)
		}
	}
	var direction Direction
	for k, root := range onSimplex(n, len(varying)) {
		direction[varying[k]] = root
	}
	direction = fromRoots(direction)
	if total := focus[0] + focus[1] + focus[2]; total > 0 {
		for k := range focus {
			direction[k] = (direction[k] + 3*focus[k]/total) / 4
		}
	}
	return direction
}

// fromRoots squares evenly spread shares. That favours the edges of the front, which hold most of its volume.
func fromRoots(roots Direction) Direction {
	squares := Direction{float64(roots[0] * roots[0]), float64(roots[1] * roots[1]), float64(roots[2] * roots[2])}
	total := squares[0] + squares[1] + squares[2]
	return Direction{squares[0] / total, squares[1] / total, squares[2] / total}
}

// Jitter returns a random direction near the given one. The width, below 1, is that of the change in each share's root.
func Jitter(r *rand.Rand, direction Direction, width float64) Direction {
	for k, share := range direction {
		direction[k] = max(0, math.Sqrt(share)+float64(width*(float64(r.Float64())-0.5)))
	}
	return fromRoots(direction)
}

func onSimplex(n, corners int) []float64 {
	point := make([]float64, corners)
	fraction := func(step float64) float64 {
		_, f := math.Modf(0.5 + float64(float64(n-corners)*step))
		return f
	}
	switch {
	case n < corners || corners == 1:
		point[n%corners] = 1
	case n == 3 && corners == 3:
		copy(point, TotalCost[:])
	case corners == 2:
		point[0] = fraction(1 / math.Phi)
		point[1] = 1 - point[0]
	default:
		const plastic = 1.324717957244746 // it spreads points over a square as the golden ratio does over a line
		a, b := fraction(1/plastic), fraction(1/(plastic*plastic))
		point[0], point[1], point[2] = min(a, b), max(a, b)-min(a, b), 1-max(a, b)
	}
	return point
}
