package main

import (
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

// jobShop is a record with the flags that its file is read with.
type jobShop struct {
	record
	flags []any
}

// recordsOf returns the files of a published set, with their best known values.
func (b *bench) recordsOf(set string) []jobShop {
	var records []jobShop
	for _, line := range rowsOf(b.unpack("best-known.csv")) {
		if line[0] == set {
			r := jobShop{record: record{line[1], must(strconv.ParseFloat(line[2], 64))}}
			if line[3] != "" {
				r.flags = []any{"--operators", line[3]}
			}
			records = append(records, r)
		}
	}
	return records
}

// published returns the table of some sets of job shops, read as they were downloaded.
func published(sets ...string) func(*bench) {
	return func(b *bench) {
		header("Set", "Instances", "Time", "Mean gap", "Worst gap", "Best known reached", "Gaps")
		for _, set := range sets {
			budget, measure := 10*time.Second, makespan
			switch set {
			case "job-shop-large":
				budget = 30 * time.Second
			case "job-shop-tardiness", "just-in-time":
				measure = totalCost
			}
			var gaps []float64
			for _, r := range b.recordsOf(set) {
				gaps = append(gaps, b.gap(b.in("")(r.file), budget, measure, r.best, r.flags...))
			}
			row("%s | %d | %s | %.2f%% | %.2f%% | %d | %.1f", set, len(gaps), budget, mean(gaps), slices.Max(gaps), reached(gaps), gaps)
		}
	}
}

// jobShopIslands shows what 16 islands gain from each other on hard job shops.
func (b *bench) jobShopIslands() {
	header("Instance", "Migrating, % gap", "Isolated, % gap")
	for _, r := range slices.Concat(b.recordsOf("dmu"), b.recordsOf("job-shop-large")) {
		if name := strings.TrimSuffix(filepath.Base(r.file), ".txt"); slices.Contains([]string{"dmu41", "dmu66", "tai_100_100_1"}, name) {
			gaps := func(topology string) string {
				return withError(1, b.overSeeds(func(seed int) float64 {
					return excess(least(b.solve(b.in("")(r.file), seed, "--islands", 16, "--iterations", 150, "--topology", topology).front, makespan), r.best)
				}))
			}
			row("%s | %s | %s", name, gaps("ring"), gaps("none"))
		}
	}
}
