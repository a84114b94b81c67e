package main

import (
	"fmt"
	"math"
	"os"
	"slices"

	"github.com/cellswarm/cellswarm/internal/format"
	"github.com/cellswarm/cellswarm/internal/problem"
)

// effort is a number of islands, and the iterations of each.
type effort struct{ islands, iterations int }

// A match sets a team against one island with more iterations.
type match struct {
	team  effort
	alone int
}

var largeShops = []struct {
	name    string
	matches []match
}{
	{"halls8000", []match{{effort{16, 1000}, 12000}, {effort{64, 400}, 6400}}},
	{"cells10000", []match{{effort{16, 1000}, 12000}, {effort{64, 400}, 6400}}},
	{"machining6000", []match{{effort{16, 800}, 6400}, {effort{64, 400}, 4800}}},
	{"line4000", []match{{effort{16, 800}, 6400}, {effort{64, 400}, 4800}}},
}

// reading is the state of a run at some iteration.
type reading struct{ cost, processorSeconds float64 }

// course runs a fleet, and reads it at each of the given iterations, and at 100 and its doublings on the way.
func course(p *problem.Problem, islands, seed int, stops ...int) map[int]reading {
	for doubling := 100; doubling < slices.Max(stops); doubling *= 2 {
		stops = append(stops, doubling)
	}
	slices.Sort(stops)
	began, readings := processorSeconds(), map[int]reading{}
	f := newFleet(p, islands, seed)
	for _, stop := range stops {
		f.runTo(stop)
		readings[stop] = reading{f.leastCost(), processorSeconds() - began}
	}
	return readings
}

func (b *bench) problem(name string) *problem.Problem {
	in, _, err := format.ReadInstance(b.instance(size{name: name}), format.Options{})
	return must(problem.New(must(in, err)))
}

// islands shows what more islands find on large shops, and draws that for the first seed. Its runs are bounded by
// iterations, so its costs are the same on any machine.
func (b *bench) islands() {
	header("Shop", "Team", "Cost, thousands", "Processor, s", "One island", "Cost, thousands", "Processor, s")
	for _, shop := range largeShops {
		if b.only != "" && b.only != shop.name {
			continue
		}
		p, courses := b.problem(shop.name), map[int][]map[int]reading{}
		for seed := 1; seed <= b.seeds; seed++ {
			courses[1] = append(courses[1], course(p, 1, seed, shop.matches[0].alone, shop.matches[1].alone))
			for _, m := range shop.matches {
				courses[m.team.islands] = append(courses[m.team.islands], course(p, m.team.islands, seed, m.team.iterations))
			}
		}
		cells := func(e effort) string {
			at := func(seed int) reading { return courses[e.islands][seed-1][e.iterations] }
			costs := b.overSeeds(func(seed int) float64 { return at(seed).cost / 1000 })
			seconds := b.overSeeds(func(seed int) float64 { return at(seed).processorSeconds })
			return fmt.Sprintf("%d × %d | %.0f (%.0f–%.0f) | %.0f", e.islands, e.iterations, mean(costs), slices.Min(costs), slices.Max(costs), mean(seconds))
		}
		for _, m := range shop.matches {
			row("%s | %s | %s", shop.name, cells(m.team), cells(effort{1, m.alone}))
		}
		courses[4] = append(courses[4], course(p, 4, 1, 1600))
		check(os.WriteFile("docs/images/islands-"+shop.name+".svg", courseChart(shop.name, courses).svg(), 0o644))
	}
}

// manyIslands is the longest match, for the first seed.
func (b *bench) manyIslands() {
	header("Islands × iterations", "Cost, thousands", "Processor, s")
	for _, e := range []effort{{64, 1600}, {1, 51200}} {
		last := course(b.problem("cells10000"), e.islands, 1, e.iterations)[e.iterations]
		row("%d × %d | %.0f | %.0f", e.islands, e.iterations, last.cost/1000, last.processorSeconds)
	}
}

// asyncIslands gives sixteen islands 10 s of a core each, and one island 80 s.
func (b *bench) asyncIslands() {
	header("Islands", "Time on one core", "Cost, thousands", "By seed")
	for _, run := range []struct {
		islands int
		time    string
	}{{16, "160s"}, {1, "80s"}} {
		costs := b.overSeeds(func(seed int) float64 {
			o := b.solve(b.instance(size{name: "machining6000"}), seed, "--islands", run.islands, "--slots", 1, "--time", run.time)
			return least(o.front, totalCost) / 1000
		})
		row("%d | %s | %.0f | %.0f", run.islands, run.time, mean(costs), costs)
	}
}

func courseChart(name string, courses map[int][]map[int]reading) chart {
	drawing := chart{
		title: "Least total cost of " + name + ", in thousands, by the iterations of each island", xFormat: "%g", yFormat: "%.0f",
		xTicks: []float64{100, 200, 400, 800, 1600, 3200, 6400, 12800},
	}
	var costs []float64
	for _, islands := range []int{1, 4, 16, 64} {
		c := curve{name: fmt.Sprint("Islands: ", islands)}
		for iterations := 100; iterations <= 12800; iterations += 100 {
			if r, read := courses[islands][0][iterations]; read {
				c.x, c.y = append(c.x, float64(iterations)), append(c.y, r.cost/1000)
			}
		}
		drawing.curves, costs = append(drawing.curves, c), append(costs, c.y...)
	}
	step := math.Pow(10, math.Floor(math.Log10(slices.Max(costs)-slices.Min(costs)+1)))
	if slices.Max(costs)-slices.Min(costs) < 3*step {
		step /= 2
	}
	for tick := math.Floor(slices.Min(costs)/step) * step; tick < slices.Max(costs)+step; tick += step {
		drawing.yTicks = append(drawing.yTicks, tick)
	}
	return drawing
}

// kinds gives two islands 3,000 iterations on shops of several kinds.
func (b *bench) kinds() {
	header("Shop", "Least total cost", "Least tardiness", "Least makespan", "Processor, s")
	for _, name := range []string{"machining1000", "line800", "cells2000", "assembly1000", "machining1000-on-time", "line800-on-time", "cells2000-on-time"} {
		var sums [4]float64
		for seed := 1; seed <= b.seeds; seed++ {
			o := b.solve(b.instance(size{name: name}), seed, "--islands", 2, "--iterations", 3000)
			seconds := (o.process.UserTime() + o.process.SystemTime()).Seconds()
			for k, value := range []float64{least(o.front, totalCost), least(o.front, tardiness), least(o.front, makespan), seconds} {
				sums[k] += value / float64(b.seeds)
			}
		}
		row("%s | %s", name, joined("%.0f", sums[:]))
	}
}
