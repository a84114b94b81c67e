package main

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"os"
	"slices"
	"strconv"

	"github.com/cellswarm/cellswarm/internal/pareto"
)

// factories sets the ends of the front, and its least total cost, beside the best known.
func (b *bench) factories() {
	known := map[string]float64{}
	for _, line := range rowsOf(b.unpack("fronts/factories.csv")) {
		if line[1] == "earliness+tardiness" {
			known[line[0]] = must(strconv.ParseFloat(line[2], 64))
		}
	}
	header("Instance", "Least total cost", "Over the annealer's", "Least makespan", "Least tardiness", "Plans", "Within twice the least cost", "Wall time", "Peak memory")
	for _, name := range []string{"factory400", "factory2000", "plant300"} {
		var values [5]float64
		var o outcome
		for seed := 1; seed <= b.seeds; seed++ {
			o = b.solve(b.instance(size{name: name}), seed, "--time", "30s")
			cost := least(o.front, totalCost)
			cheap := slices.DeleteFunc(slices.Clone(o.front), func(p pareto.Vector) bool { return totalCost(p) > 2*cost })
			for k, value := range [...]float64{cost, least(o.front, makespan), least(o.front, tardiness), float64(len(o.front)), float64(len(cheap))} {
				values[k] += value / float64(b.seeds)
			}
		}
		row("%s | %.0f | %.2f× | %s | %.1f s | %s", name, values[0], values[0]/known[name], joined("%.0f", values[1:]), o.wall.Seconds(), peakMemory(o.process))
	}
}

// moves compares the plans evaluated per second of processor time in a small and a large factory.
func (b *bench) moves() {
	header("Parts × machines", "Moves a second", "Share of the first")
	var first float64
	for _, s := range []size{{"factory-a", 400, 40, 8}, {"factory-b", 4000, 400, 80}, {"factory-c", 4000, 200, 40}} {
		rate := mean(b.overSeeds(func(seed int) float64 {
			o := b.solve(b.instance(s), seed, "--islands", 1, "--iterations", 1000, "--front-size", 5)
			return float64(o.Evaluations) / o.Seconds
		}))
		first = cmp.Or(first, rate)
		row("%d × %d | %.0f | %.2f", s.parts, s.machines, rate, rate/first)
	}
}

// vastFactory follows the least tardiness, since the progress of a run does not record total cost.
func (b *bench) vastFactory() {
	header("Seed", "First front", "Least tardiness at 30 s", "60 s", "90 s", "the end", "Hypervolume at 30 s", "60 s", "90 s", "the end", "Least total cost", "Plans", "Wall time", "Peak memory")
	for seed := 1; seed <= b.seeds; seed++ {
		o := b.solve(b.instance(size{"factory20000", 20_000, 1000, 200}), seed, "--time", "120s")
		var costs, volumes [4]float64
		for k := range volumes {
			for _, sample := range o.Progress {
				if sample.Seconds <= 30*float64(k+1) || k == len(volumes)-1 {
					costs[k], volumes[k] = sample.Best[pareto.Tardiness], sample.Hypervolume
				}
			}
		}
		row("%d | %.2f s | %s | %s | %.0f | %d | %.1f s | %s", seed, o.Progress[0].Seconds, joined("%.0f", costs[:]), joined("%.3f", volumes[:]),
			least(o.front, totalCost), len(o.front), o.wall.Seconds(), peakMemory(o.process))
	}
}

func rowsOf(path string) [][]string {
	return must(csv.NewReader(bytes.NewReader(must(os.ReadFile(path)))).ReadAll())[1:]
}
