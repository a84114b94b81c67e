package main

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"
)

// variant is a row of a table that compares settings at equal effort.
type variant struct {
	name  string
	flags []any
}

func (b *bench) ablation() {
	variants := []variant{{"`gapso`", nil}, {"`--topology none`", []any{"--topology", "none"}}}
	for _, step := range []string{"exploration", "cell-moves", "swaps", "crossover", "mutation"} {
		variants = append(variants, variant{fmt.Sprintf("`--without %s`", step), []any{"--without", step}})
	}
	header("Variant", "small8, % of points", "large6, % share", "large9, % share", "huge1, % share", "wt100, % gap")
	for _, v := range variants {
		flags := func(iterations int) []any {
			return slices.Concat(v.flags, []any{"--islands", 2, "--iterations", iterations})
		}
		cells := []string{withError(1, b.pointsFound(named("small8")[0], flags(20)...))}
		for _, s := range named("large6", "large9", "huge1") {
			cells = append(cells, withError(100, b.shares(s, flags(150)...)))
		}
		row("%s | %s | %s", v.name, strings.Join(cells, " | "), withError(1, b.sampledTardiness(flags(4))))
	}
}

// sampledTardiness gives for each seed the mean excess on every tenth instance of wt100.
func (b *bench) sampledTardiness(flags []any) []float64 {
	instances, best := b.wt100()
	return b.overSeeds(func(seed int) float64 {
		var gaps []float64
		for k := 9; k < len(instances); k += 10 {
			gaps = append(gaps, excess(least(b.solve(b.save("wt100", instances[k]), seed, flags...).front, tardiness), best[k]))
		}
		return mean(gaps)
	})
}

// withError formats a mean and its standard error.
func withError(factor float64, values []float64) string {
	return fmt.Sprintf("%.2f ± %.2f", factor*mean(values), factor*stat.StdErr(stat.StdDev(values, nil), float64(len(values))))
}

func (b *bench) migration() {
	const effort, particles = 960, 16 // islands times iterations; gapso's swarm for three objectives
	islands := func(name string, count, effort int, flags ...any) variant {
		return variant{name, append(flags, "--islands", count, "--iterations", effort/count)}
	}
	names := []string{"large6", "large7", "large8", "large9", "huge1"}
	header(slices.Concat([]string{"Variant"}, names, []string{"Mean"})...)
	for _, v := range []variant{
		islands("8 islands", 8, effort),
		islands("8 isolated islands", 8, effort, "--topology", "none"),
		islands("1 island with the particles of 8", 1, effort, "--population", 8*particles),
		islands("8 islands, half the effort", 8, effort/2),
		islands("8 dense islands, half the effort", 8, effort/2, "--topology", "complete", "--migration-interval", 2, "--migrants", 8),
	} {
		var shares []float64
		for _, s := range named(names...) {
			shares = append(shares, mean(b.shares(s, v.flags...)))
		}
		row("%s | %s | %.4f", v.name, joined("%.4f", shares), mean(shares))
	}
}
