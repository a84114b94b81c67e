package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/cellswarm/cellswarm/internal/format"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/pareto/indicator"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

// outcome is one run of solve.
type outcome struct {
	result.Run
	front   indicator.Front
	wall    time.Duration
	process *os.ProcessState
}

// solve passes each flag as fmt prints it.
func (b *bench) solve(instance string, seed int, flags ...any) outcome {
	out := must(os.MkdirTemp(b.work, "result"))
	defer os.RemoveAll(out)
	command := exec.Command(b.binary, "solve", instance, "--out", out, "--seed", fmt.Sprint(seed))
	for _, flag := range flags {
		command.Args = append(command.Args, fmt.Sprint(flag))
	}
	start := time.Now()
	execute(command)
	wall, solved := time.Since(start), must(format.ReadResult(out))
	o := outcome{Run: solved.Run, wall: wall, process: command.ProcessState}
	for _, plan := range solved.Front {
		o.front = append(o.front, pareto.Vector{plan.Makespan.Float64(), plan.Earliness.Float64(), plan.Tardiness.Float64()})
	}
	return o
}

// overSeeds returns a measure for each seed.
func (b *bench) overSeeds(measure func(seed int) float64) []float64 {
	values := make([]float64, b.seeds)
	for i := range values {
		values[i] = measure(i + 1)
	}
	return values
}

func mean(values []float64) float64 { return stat.Mean(values, nil) }

// The objectives, and their sum, as measures of a point.
func makespan(p pareto.Vector) float64  { return p[pareto.Makespan] }
func tardiness(p pareto.Vector) float64 { return p[pareto.Tardiness] }
func totalCost(p pareto.Vector) float64 { return p[pareto.Earliness] + p[pareto.Tardiness] }

func least(front indicator.Front, measure func(pareto.Vector) float64) float64 {
	values := make([]float64, len(front))
	for i, point := range front {
		values[i] = measure(point)
	}
	return slices.Min(values)
}

// share is a front's hypervolume over the reference's, with the reference spanning 0 to 1 and the volume taken up to 1.1.
func share(front, reference indicator.Front) float64 {
	scale := indicator.ScaleOf(reference)
	return scale.Hypervolume(front) / scale.Hypervolume(reference)
}

func (b *bench) save(name string, in *shop.Instance) string {
	path := filepath.Join(b.work, name+".json")
	must(format.WriteInstance(path, in))
	return path
}
