package main

import (
	"bytes"
	_ "embed"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/cellswarm/cellswarm/internal/format"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/pareto/indicator"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/shop"
)

//go:embed pagmo/driver.cpp
var driverSource []byte

// peer is one of pagmo's algorithms, with the best of three populations tried.
type peer struct {
	name, algorithm string
	population      int
}

var peers = []peer{{"pagmo NSGA-II", "nsga2", 400}, {"pagmo MOEA/D", "moead", 100}}

func (b *bench) pagmo() {
	header("Instance", "cellswarm, 0.2 s", peers[0].name+", 10 s", peers[1].name+", 10 s")
	for _, s := range named("large4", "large6", "large9") {
		shares := []float64{mean(b.shares(s, "--time", "0.2s"))}
		for _, p := range peers {
			shares = append(shares, mean(b.overSeeds(func(seed int) float64 { return share(b.runPeer(p, s, seed, 10)[10], b.reference(s)) })))
		}
		row("%s | %s", s.name, joined("%.4f", shares))
	}
}

// runPeer returns all the non-dominated points that the peer has at each of the times, however many they are.
func (b *bench) runPeer(p peer, s size, seed int, seconds ...float64) map[float64]indicator.Front {
	driver := filepath.Join(b.work, "driver")
	if _, err := os.Stat(driver); err != nil {
		compile := exec.Command("g++", "-std=c++17", "-O3", "-march=native", "-DNDEBUG", "-I/usr/include/eigen3", "-o", driver,
			"-x", "c++", "-", "-lpagmo", "-lboost_serialization", "-ltbb", "-pthread")
		compile.Stdin = bytes.NewReader(driverSource)
		execute(compile)
	}
	command := exec.Command(driver, p.algorithm, fmt.Sprint(seed), fmt.Sprint(p.population))
	for _, limit := range seconds {
		command.Args = append(command.Args, fmt.Sprint(limit))
	}
	command.Stdin = strings.NewReader(inWholeNumbers(b.instance(s)))
	fronts := map[float64]indicator.Front{}
	for line := range strings.Lines(string(execute(command))) {
		var at float64
		var point pareto.Vector
		must(fmt.Sscan(line, &at, &point[0], &point[1], &point[2]))
		fronts[at] = append(fronts[at], point)
	}
	return fronts
}

// inWholeNumbers writes an instance as the driver reads it.
func inWholeNumbers(path string) string {
	in, _, err := format.ReadInstance(path, format.Options{})
	p := must(problem.New(must(in, err)))
	if !p.IsPaper() || p.Tick%shop.Unit != 0 || p.RateUnit%shop.Unit != 0 {
		check(fmt.Errorf("%s: the pagmo driver takes only the paper model, in whole numbers", path))
	}
	var text strings.Builder
	fmt.Fprintln(&text, len(in.Parts), len(in.Machines), len(p.Cells))
	for i, part := range in.Parts {
		values := make([]shop.Number, len(in.Machines))
		for step, machine := range p.Routes[i] {
			values[machine] = part.Route[step].Time
		}
		for cell := range p.Cells {
			values = append(values, p.PaperTravel(i, cell))
		}
		due, earliness, tardiness := p.Rates(i)
		values = append(values, shop.Number(due), shop.Number(earliness)*p.RateUnit, shop.Number(tardiness)*p.RateUnit)
		fmt.Fprintln(&text, strings.Trim(fmt.Sprint(values), "[]"))
	}
	return text.String()
}
