package search

import "math"

// Direction weighs the objectives after each has been scaled to its range. Its parts add up to 1.
type Direction = [3]float64

// TotalCost stands for the plan with the least earliness plus tardiness, unscaled: the cheapest that a shop can run.
var TotalCost = Direction{0, 0.5, 0.5}

// Spread returns the n-th of an endless sequence of directions. It begins with each varying objective alone, and
// with TotalCost if all three vary; any stretch of the rest is evenly spread. A focus other than zero draws all of them towards itself.
func Spread(n int, varies [3]bool, focus Direction) Direction {
	var varying []int
	for k := range varies {
		if varies[k] {
			varying = append(varying, k)
		}
	}
	var direction Direction
	for k, share := range onSimplex(n, len(varying)) {
		direction[varying[k]] = share
	}
	if total := focus[0] + focus[1] + focus[2]; total > 0 {
		for k := range focus {
			direction[k] = (direction[k] + 3*focus[k]/total) / 4
		}
	}
	return direction
}

func onSimplex(n, corners int) []float64 {
	point := make([]float64, corners)
	fraction := func(step float64) float64 {
		_, f := math.Modf(0.5 + float64(float64(n-corners)*step))
		return f
	}
	switch {
	case corners == 0:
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
