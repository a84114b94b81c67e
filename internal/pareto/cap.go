package pareto

import "slices"

// Cap returns a front as it is, unless it has more than the given plans or bytes of genes.
// Then it truncates it to three quarters of that, so that the next few plans cost no truncation.
func (m Metric) Cap(front []Solution, plans, bytes int) []Solution {
	const fewest = 16
	var size int
	for _, s := range front {
		size += len(s.Genes)
	}
	if size > bytes {
		plans = min(plans, max(fewest, bytes/(size/len(front)+1)))
	}
	if len(front) <= plans {
		return front
	}
	return m.Truncate(front, plans*3/4)
}

// Holds reports whether a front, sorted as Merge leaves it, has a plan at the point.
func Holds(front []Solution, point Point) bool {
	_, found := slices.BinarySearchFunc(front, point, func(s Solution, p Point) int { return s.Point.Compare(p) })
	return found
}
