package main

import (
	"fmt"
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto/indicator"
)

// paper repeats the paper's tables 4 and 5 on one island, and then gives each algorithm the time that its GA-PSO took.
func (b *bench) paper() {
	const runs = 5
	header("Instance", "Quality: gapso-paper", "nsga2", "Diversity: gapso-paper", "nsga2",
		"Equal time", "Quality: gapso", "gapso-paper", "nsga2", "Diversity: gapso", "gapso-paper", "nsga2")
	for _, s := range slices.Concat(small, large) {
		var asPublished, equalTime [2][3]float64 // quality and diversity, by algorithm
		var seconds float64
		for seed := 1; seed <= runs; seed++ {
			solve := func(algorithm string, budget ...any) outcome {
				return b.solve(b.instance(s), seed, append(budget, "--algorithm", algorithm, "--islands", 1, "--front-size", paperPopulation(s.parts))...)
			}
			add := func(sums *[2][3]float64, fronts ...indicator.Front) {
				for k, quality := range indicator.Quality(fronts...) {
					sums[0][k] += quality / runs
					sums[1][k] += indicator.Diversity(fronts[k]) / runs
				}
			}
			theirs := solve("gapso-paper", "--iterations", 100)
			add(&asPublished, theirs.front, solve("nsga2", "--iterations", 150).front)
			took := fmt.Sprintf("%.3fs", theirs.Seconds)
			add(&equalTime, solve("gapso", "--time", took).front, theirs.front, solve("nsga2", "--time", took).front)
			seconds += theirs.Seconds / runs
		}
		row("%s | %s | %s | %.2f s | %s | %s", s.name, joined("%.1f", asPublished[0][:2]), joined("%.0f", asPublished[1][:2]),
			seconds, joined("%.1f", equalTime[0][:]), joined("%.0f", equalTime[1][:]))
	}
}

// paperPopulation is the size of population and archive in the paper's tables.
func paperPopulation(parts int) int {
	if parts <= 10 {
		return 50
	}
	return 200
}
