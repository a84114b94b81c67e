package pareto

// inPerspective places points as a planner sees them: a plan that costs ten times the least lies ten times as far
// off, and its differences from its neighbours look a tenth as large. Truncation thus spends most of its places on
// plans of low total cost.
func inPerspective(points []Point) []Vector {
	least, most := points[0].TotalCost(), points[0].TotalCost()
	for _, p := range points {
		least, most = min(least, p.TotalCost()), max(most, p.TotalCost())
	}
	// Where the least cost is next to nothing, a ratio to it would push all other plans out of sight.
	offset := max(float64(most-least)/200-float64(least), 1)
	vectors := Scaled(points)
	for i, p := range points {
		cost := float64(p.TotalCost()) + offset
		nearness := (float64(least) + offset) / cost
		vectors[i] = Vector{nearness * vectors[i][Makespan], nearness * float64(p[Earliness]) / cost, nearness}
	}
	return vectors
}
