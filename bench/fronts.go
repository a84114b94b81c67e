package main

import (
	"fmt"
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
)

func (b *bench) fronts() {
	header("Instance", "Points of the reference", "Found, mean", "Found, worst seed")
	for _, s := range small {
		reference := b.reference(s)
		found := b.overSeeds(func(seed int) float64 {
			front := b.solve(b.instance(s), seed, "--time", s.budget(), "--front-size", 1000).front
			missed := slices.DeleteFunc(slices.Clone(reference), func(p pareto.Vector) bool { return slices.Contains(front, p) })
			return 100 - 100*float64(len(missed))/float64(len(reference))
		})
		row("%s | %d | %.1f%% | %.1f%%", s.name, len(reference), mean(found), slices.Min(found))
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

// variant is a row of a table of shares.
type variant struct {
	name  string
	flags []any
}

func (b *bench) compareVariants(sizes []size, variants []variant, common ...any) {
	columns := []string{"Variant"}
	for _, s := range sizes {
		columns = append(columns, s.name)
	}
	header(append(columns, "Mean")...)
	for _, v := range variants {
		var shares []float64
		for _, s := range sizes {
			shares = append(shares, mean(b.shares(s, slices.Concat(common, v.flags)...)))
		}
		row("%s | %s | %.4f", v.name, joined("%.4f", shares), mean(shares))
	}
}

func (b *bench) ablation() {
	variants := []variant{{"`gapso`", nil}, {"no migration", []any{"--topology", "none"}}}
	for _, step := range []string{"exploration", "cell-moves", "swaps", "crossover", "mutation"} {
		variants = append(variants, variant{fmt.Sprintf("`--without %s`", step), []any{"--without", step}})
	}
	b.compareVariants(named("large3", "large4", "large6", "large9", "huge1"), variants, "--islands", 2, "--iterations", 300)
}

func (b *bench) migration() {
	const effort, particles = 960, 16 // islands times iterations; gapso's swarm for three objectives
	islands := func(name string, count, effort int, flags ...any) variant {
		return variant{name, append(flags, "--islands", count, "--iterations", effort/count)}
	}
	b.compareVariants(named("large6", "large7", "large8", "large9", "huge1"), []variant{
		islands("8 islands", 8, effort),
		islands("8 islands, half the effort", 8, effort/2),
		islands("8 dense islands, half the effort", 8, effort/2, "--topology", "complete", "--migration-interval", 2, "--migrants", 8),
		islands("8 isolated islands", 8, effort, "--topology", "none"),
		islands("1 island with the particles of 8", 1, effort, "--population", 8*particles),
	})
}
