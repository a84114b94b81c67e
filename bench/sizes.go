package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cellswarm/cellswarm/internal/format"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/pareto/indicator"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
)

type size struct {
	name                   string
	parts, machines, cells int
}

// The paper's tables 4 and 5, and two larger sizes.
var (
	small = []size{
		{"small1", 7, 10, 2}, {"small2", 7, 10, 3}, {"small3", 7, 10, 4}, {"small4", 8, 10, 3},
		{"small5", 8, 10, 4}, {"small6", 10, 10, 2}, {"small7", 10, 10, 3}, {"small8", 10, 10, 4},
	}
	large = []size{
		{"large1", 20, 20, 4}, {"large2", 20, 20, 8}, {"large3", 30, 10, 4}, {"large4", 40, 20, 8}, {"large5", 40, 30, 8},
		{"large6", 50, 20, 8}, {"large7", 50, 30, 8}, {"large8", 50, 40, 4}, {"large9", 50, 40, 8},
	}
	huge = []size{{"huge1", 200, 40, 8}, {"huge2", 500, 50, 10}}
)

func named(names ...string) []size {
	return slices.DeleteFunc(slices.Concat(small, large, huge), func(s size) bool { return !slices.Contains(names, s.name) })
}

// instance returns the user's file of that name, or the bundled one. Any other name gets a generated instance.
func (b *bench) instance(s size) string {
	path := filepath.Join(b.instances, s.name+".json")
	if _, err := os.Stat(path); b.instances != "" && err == nil {
		return path
	}
	if bundled := b.unpack("instances/" + s.name + ".json"); bundled != "" {
		return bundled
	}
	if strings.HasPrefix(s.name, "factory") {
		return b.save(s.name, generate.Factory(s.parts, s.machines, s.cells, 1))
	}
	return b.save(s.name, generate.Paper(s.parts, s.machines, s.cells, 1))
}

// reference returns the user's front of that name, or else the bundled one.
func (b *bench) reference(s size) indicator.Front {
	path := filepath.Join(b.references, s.name+".txt")
	if b.references == "" {
		path = b.unpack("fronts/" + s.name + ".txt")
	}
	front, _, err := format.ReadPoints(path)
	return must(front, err)
}

// shares solves an instance with each seed.
func (b *bench) shares(s size, flags ...any) []float64 {
	reference := b.reference(s)
	return b.overSeeds(func(seed int) float64 { return share(b.solve(b.instance(s), seed, flags...).front, reference) })
}

// pointsFound gives for each seed the percentage of the reference's points that a large front holds.
func (b *bench) pointsFound(s size, flags ...any) []float64 {
	reference := b.reference(s)
	return b.overSeeds(func(seed int) float64 {
		return pointsHeld(b.solve(b.instance(s), seed, append(flags, "--front-size", 1000)...).front, reference)
	})
}

// pointsHeld is the percentage of the reference's points that a front holds.
func pointsHeld(front, reference indicator.Front) float64 {
	missed := slices.DeleteFunc(slices.Clone(reference), func(p pareto.Vector) bool { return slices.Contains(front, p) })
	return 100 - 100*float64(len(missed))/float64(len(reference))
}
