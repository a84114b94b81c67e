package main

import (
	"slices"
	"time"
)

// fronts gives the share of each reference front that two cores reach in a given time.
func (b *bench) fronts() {
	header("Instance", "Points of the reference", "Found in 2 s, mean", "Found, worst seed")
	for _, s := range small {
		found := b.pointsFound(s, "--time", "2s")
		row("%s | %d | %.1f%% | %.1f%%", s.name, len(b.reference(s)), mean(found), slices.Min(found))
	}

	header("Instance", "Parts × machines × cells", "Share in 1 s", "Worst seed", "Share in 5 s", "Worst seed")
	var all [2][]float64
	for _, s := range large {
		brief, long := b.shares(s, "--time", time.Second), b.shares(s, "--time", 5*time.Second)
		row("%s | %d × %d × %d | %s | %s", s.name, s.parts, s.machines, s.cells, meanAndWorst(brief), meanAndWorst(long))
		all[0], all[1] = append(all[0], brief...), append(all[1], long...)
	}
	row("**large1–9** | | %s | %s", meanAndWorst(all[0]), meanAndWorst(all[1]))

	header("Instance", "Parts × machines × cells", "Share in 25 s", "Worst seed")
	for _, s := range huge {
		row("%s | %d × %d × %d | %s", s.name, s.parts, s.machines, s.cells, meanAndWorst(b.shares(s, "--time", 25*time.Second)))
	}
}

func meanAndWorst(shares []float64) string {
	return joined("%.4f", []float64{mean(shares), slices.Min(shares)})
}

func (b *bench) scale() {
	header("Seed", "First front", "Hypervolume at 15 s", "30 s", "45 s", "the end", "Wall time", "Peak memory")
	for seed := 1; seed <= b.seeds; seed++ {
		o := b.solve(b.instance(size{"vast", 2000, 100, 20}), seed, "--time", "60s")
		volumes := make([]float64, 4)
		for k := range volumes {
			for _, sample := range o.Progress {
				if sample.Seconds <= 15*float64(k+1) || k == len(volumes)-1 {
					volumes[k] = sample.Hypervolume
				}
			}
		}
		row("%d | %.2f s | %s | %.1f s | %s", seed, o.Progress[0].Seconds, joined("%.3f", volumes), o.wall.Seconds(), peakMemory(o.process))
	}
}
