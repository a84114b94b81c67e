package migration

import (
	"math"
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
)

var emigrantRules = registry[Emigrants]{setting: "emigrants", policies: map[string]Emigrants{
	"best":     EmigrantsFunc(fittest),
	"random":   EmigrantsFunc(func(d Departure) []int { return d.Rand.Perm(len(d.Plans))[:d.Count] }),
	"diverse":  EmigrantsFunc(diverse),
	"extremes": EmigrantsFunc(extremes),
	"suited":   EmigrantsFunc(suited),
}}

// fittest goes by SPEA2 fitness. That takes quadratic time, so a large archive is sampled first.
func fittest(d Departure) []int {
	const sampleSize = 256
	sample := d.Rand.Perm(len(d.Plans))[:min(len(d.Plans), max(sampleSize, d.Count))]
	return pareto.Pick(sample, pareto.Ascending(pareto.Fitness(pareto.Pick(d.Plans, sample)))[:d.Count])
}

// diverse begins with a random plan, and then always adds the one farthest from those chosen.
func diverse(d Departure) []int {
	chosen := []int{d.Rand.IntN(len(d.Plans))}
	gaps := slices.Repeat([]float64{math.Inf(1)}, len(d.Plans))
	for len(chosen) < d.Count {
		latest := chosen[len(chosen)-1]
		gaps[latest] = -1
		for i, plan := range d.Plans {
			gaps[i] = min(gaps[i], pareto.SquaredDistance(plan, d.Plans[latest]))
		}
		chosen = append(chosen, slices.Index(gaps, slices.Max(gaps)))
	}
	return chosen
}

// extremes takes each objective's best plan in turn, then each one's second best, and so on.
func extremes(d Departure) []int {
	return bestInTurn(d, []Weights{{1, 0, 0}, {0, 0, 1}, {0, 1, 0}})
}

// suited takes the best plans for the receiver's aims, which it draws at random.
func suited(d Departure) []int {
	return bestInTurn(d, pareto.Pick(d.Wanted, d.Rand.Perm(len(d.Wanted))))
}

func bestInTurn(d Departure, aims []Weights) []int {
	var chosen []int
	taken := make([]bool, len(d.Plans))
	for turn := range d.Count {
		aim, best, least := &aims[turn%len(aims)], 0, math.Inf(1)
		for i := range d.Plans {
			if c := cost(aim, &d.Plans[i]); c < least && !taken[i] {
				best, least = i, c
			}
		}
		chosen, taken[best] = append(chosen, best), true
	}
	return chosen
}

// cost is the weighted sum. The conversions keep it the same on processors that fuse operations.
func cost(w *Weights, p *Point) float64 {
	return float64(w[0]*p[0]) + float64(w[1]*p[1]) + float64(w[2]*p[2])
}
