package migration

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
)

var replacementRules = registry[Replacement]{setting: "replacement", policies: map[string]Replacement{
	"worst":          ReplacementFunc(worst),
	"random":         ReplacementFunc(func(a Arrival) int { return a.Rand.IntN(len(a.Residents)) }),
	"most-similar":   ReplacementFunc(mostSimilar),
	"only-if-better": ReplacementFunc(onlyIfBetter),
}}

// worst goes by SPEA2 fitness.
func worst(a Arrival) int {
	fitness := pareto.Fitness(a.Residents)
	return slices.Index(fitness, slices.Max(fitness))
}

// mostSimilar goes by the distance between objectives.
func mostSimilar(a Arrival) int {
	distances := make([]float64, len(a.Residents))
	for i, resident := range a.Residents {
		distances[i] = pareto.SquaredDistance(resident, a.Migrant)
	}
	return slices.Index(distances, slices.Min(distances))
}

// onlyIfBetter displaces the resident whom the migrant beats by most at that resident's own aim.
// A resident without an aim must be dominated.
func onlyIfBetter(a Arrival) int {
	displaced, most := -1, 0.0
	for i, resident := range a.Residents {
		aim := Weights{1, 1, 1}
		if a.Aims != nil {
			aim = a.Aims[i]
		} else if !pareto.Dominates(a.Migrant, resident) {
			continue
		}
		if gain := cost(&aim, &resident) - cost(&aim, &a.Migrant); gain > most {
			displaced, most = i, gain
		}
	}
	return displaced
}
