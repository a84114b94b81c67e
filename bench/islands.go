package main

import (
	"fmt"
	"os"
)

const islandsPlotFile = "docs/images/islands.svg"

// islands shows what more islands find in the shop model, and draws that for the first seed. Its runs are bounded by
// iterations, so its figures are the same on any machine.
func (b *bench) islands() {
	path := b.instance(size{name: "factory2000"})
	type run struct{ seed, islands, iterations int }
	known := map[run]float64{}
	cost := func(r run, flags ...any) float64 {
		if value, found := known[r]; found && flags == nil {
			return value
		}
		value := least(b.solve(path, r.seed, append(flags, "--islands", r.islands, "--iterations", r.iterations, "--front-size", 5)...).front, totalCost) / 1000
		if flags == nil {
			known[r] = value
		}
		return value
	}
	header("Variant", "Islands × iterations", "Least total cost, thousands")
	for _, v := range []struct {
		variant
		islands, iterations int
	}{
		{variant{"Default", nil}, 16, 400},
		{variant{"`--without crossover`", []any{"--without", "crossover"}}, 16, 400},
		{variant{"`--topology none`", []any{"--topology", "none"}}, 16, 400},
		{variant{"Default", nil}, 64, 200},
		{variant{"Default", nil}, 1, 3200},
		{variant{"Default", nil}, 1, 4000},
	} {
		costs := b.overSeeds(func(seed int) float64 { return cost(run{seed, v.islands, v.iterations}, v.flags...) })
		row("%s | %d × %d | %s", v.name, v.islands, v.iterations, withError(1, costs))
	}

	drawing := chart{
		title: "Least total cost of factory2000, in thousands, by the iterations of each island", xFormat: "%g", yFormat: "%g",
		xTicks: []float64{100, 200, 400, 800, 1600, 3200}, yTicks: []float64{300, 325, 350, 375, 400, 425, 450},
	}
	header("Islands", "From 100 iterations on, doubling")
	for _, line := range []struct{ islands, points int }{{1, 6}, {4, 4}, {16, 3}, {64, 2}} {
		c := curve{name: fmt.Sprint("Islands: ", line.islands), x: drawing.xTicks[:line.points]}
		for _, iterations := range c.x {
			c.y = append(c.y, cost(run{1, line.islands, int(iterations)}))
		}
		row("%d | %.0f", line.islands, c.y)
		drawing.curves = append(drawing.curves, c)
	}
	check(os.WriteFile(islandsPlotFile, drawing.svg(), 0o644))
}
