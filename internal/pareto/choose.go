package pareto

// Recommend returns the index of the compromise: the point nearest to the best values of all three objectives.
func Recommend(points []Vector) int { return Choose(points, Vector{1, 1, 1}) }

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
