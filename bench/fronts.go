package main

import "slices"

func (b *bench) fronts() {
	header("Instance", "Points of the reference", "Found, mean", "Found, worst seed")
	for _, s := range small {
		found := b.pointsFound(s, "--time", s.budget())
		row("%s | %d | %.1f%% | %.1f%%", s.name, len(b.reference(s)), mean(found), slices.Min(found))
	}

	header("Instance", "Parts × machines × cells", "Time", "Share, mean", "Share, worst seed")
	var ofLarge []float64
	for _, s := range slices.Concat(large, huge) {
		shares := b.shares(s, "--time", s.budget())
		row("%s | %d × %d × %d | %s | %.4f | %.4f", s.name, s.parts, s.machines, s.cells, s.budget(), mean(shares), slices.Min(shares))
		if ofLarge = append(ofLarge, shares...); s == large[len(large)-1] {
			row("**large1–9** | | %s | **%.4f** | %.4f", s.budget(), mean(ofLarge), slices.Min(ofLarge))
		}
	}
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
