package main

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/cellswarm/cellswarm/internal/problem/generate"
	"github.com/cellswarm/cellswarm/shop"
)

// variant is a row of a table that compares settings at equal effort.
type variant struct {
	name  string
	flags []any
}

// ablation leaves out one step at a time. Its runs are short, so that differences show.
func (b *bench) ablation() {
	variants := []variant{{"`gapso`", nil}}
	for _, step := range []string{"crossover", "mutation", "exploration", "cell-moves", "swaps"} {
		variants = append(variants, variant{fmt.Sprintf("`--without %s`", step), []any{"--without", step}})
	}
	header("Variant", "small8, % of points", "large9, % share", "huge1, % share", "One machine, tardiness")
	single := b.save("single", singleMachine())
	for _, v := range variants {
		flags := func(iterations int) []any {
			return slices.Concat(v.flags, []any{"--islands", 2, "--iterations", iterations})
		}
		row("%s | %s | %s | %s | %s", v.name, withError(1, b.pointsFound(named("small8")[0], flags(10)...)),
			withError(100, b.shares(named("large9")[0], flags(100)...)), withError(100, b.shares(named("huge1")[0], flags(200)...)),
			withError(1, b.overSeeds(func(seed int) float64 { return least(b.solve(single, seed, flags(4)...).front, tardiness) })))
	}
}

// singleMachine is a generated instance in which only weighted tardiness counts.
func singleMachine() *shop.Instance {
	in := generate.Paper(100, 1, 1, 1)
	for i := range in.Parts {
		in.Parts[i].EarlinessCost = 0
	}
	return in
}

// withError formats a mean and its standard error.
func withError(factor float64, values []float64) string {
	return fmt.Sprintf("%.2f ± %.2f", factor*mean(values), factor*stat.StdErr(stat.StdDev(values, nil), float64(len(values))))
}

// migration shows what 16 islands gain from each other, and from the crossover.
func (b *bench) migration() {
	header("Variant", "Islands × iterations", "huge2, % share")
	for _, v := range []struct {
		variant
		islands, iterations int
	}{
		{variant{"Migrating", nil}, 16, 200},
		{variant{"`--without crossover`", []any{"--without", "crossover"}}, 16, 200},
		{variant{"`--topology none`", []any{"--topology", "none"}}, 16, 400},
		{variant{"One island", nil}, 1, 3200},
	} {
		shares := b.shares(named("huge2")[0], append(v.flags, "--islands", v.islands, "--iterations", v.iterations)...)
		row("%s | %d × %d | %s", v.name, v.islands, v.iterations, withError(100, shares))
	}
}
