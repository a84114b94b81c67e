package main

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/archipelago"
	"github.com/cellswarm/cellswarm/internal/format"
	"github.com/cellswarm/cellswarm/internal/pareto/indicator"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
)

// variant is a row of a table that compares settings at equal effort.
type variant struct {
	name  string
	flags []any
}

// ablation leaves out one step at a time, and gives what each adds: the mean of the differences between runs with the
// same seed. Its runs are short, so that differences show.
func (b *bench) ablation() {
	steps := []string{"crossover", "mutation", "swaps", "exploration", "cell-moves"}
	header(slices.Concat([]string{"Instance", "Iterations", "Measure", "`gapso`"}, steps)...)
	for _, a := range b.ablationCases() {
		var all []indicator.Front
		solve := func(flags ...any) []indicator.Front {
			for seed := 1; seed <= b.seeds; seed++ {
				all = append(all, b.solve(a.path, seed, append(flags, "--islands", 2, "--iterations", a.iterations, "--front-size", 1000)...).front)
			}
			return all[len(all)-b.seeds:]
		}
		whole, without := solve(), map[string][]indicator.Front{}
		for _, step := range stepsThatAct(a.path, steps) {
			without[step] = solve("--without", step)
		}
		if a.reference == nil {
			a.reference = indicator.Join(all...)
		}
		scores := func(fronts []indicator.Front) []float64 {
			return b.overSeeds(func(seed int) float64 { return a.score(fronts[seed-1], a.reference) })
		}
		usual, cells := scores(whole), slices.Repeat([]string{"–"}, len(steps))
		for k, step := range steps {
			if without[step] != nil {
				cells[k] = withError(1, floats.SubTo(make([]float64, b.seeds), usual, scores(without[step])))
			}
		}
		row("%s | %d | %s | %.2f | %s", a.name, a.iterations, a.measure, mean(usual), strings.Join(cells, " | "))
	}
}

// ablationCase is an instance with a measure of its fronts, of which more is better.
type ablationCase struct {
	name, path string
	iterations int
	measure    string
	score      func(front, reference indicator.Front) float64
	reference  indicator.Front // if nil, the joint front of all runs
}

func (b *bench) ablationCases() []ablationCase {
	volume := func(front, reference indicator.Front) float64 { return 100 * share(front, reference) }
	flowShop, bestKnown := generate.Taillard(111)
	nearness := func(front, _ indicator.Front) float64 { return 100 * float64(bestKnown) / least(front, makespan) }
	cases := []ablationCase{
		{"One machine, 300 parts", b.save("single", generate.Paper(300, 1, 1, 1)), 20, "% share", volume, nil},
		{"ta111", b.save("ta111", flowShop), 40, "best makespan, % of ours", nearness, nil},
	}
	for _, s := range named("small8") {
		cases = append(cases, ablationCase{s.name, b.instance(s), 10, "% of points", pointsHeld, b.reference(s)})
	}
	for _, s := range named("large9", "huge1") {
		cases = append(cases, ablationCase{s.name, b.instance(s), 40, "% share", volume, b.reference(s)})
	}
	return cases
}

// stepsThatAct leaves out those that the search lacks on an instance.
func stepsThatAct(path string, steps []string) []string {
	in, _, err := format.ReadInstance(path, format.Options{})
	s := config.Default()
	s.Islands, s.Without = 2, steps
	inEffect, _ := archipelago.InEffect(must(problem.New(must(in, err))), s)
	return inEffect.Without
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
