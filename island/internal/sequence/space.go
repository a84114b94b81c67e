// Package sequence is the search space of the paper model: one sequence of parts, cut into cells. Every plan that it
// considers is scored by the vector kernel.
package sequence

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/island/internal/kernel"
	"github.com/cellswarm/cellswarm/island/internal/search"
)

// part has its times in ticks.
type part struct {
	due, earliness, tardiness int64
	work                      int64   // on all machines
	travel                    []int64 // by cell
}

// Space implements search.Space. Its three groups of fields are the instance, the plan in hand, and scratch space.
type Space struct {
	env      *search.Env
	parts    []part
	times    [][]int64 // by part and machine, in ticks
	cells    int
	machines int
	tick     int64   // in thousandths: the greatest unit that divides every time
	meanTime float64 // of a part on a machine, in thousandths
	traits   search.Traits
	stepWork int // of one kernel step
	// earliness and tardiness are the sums of the parts' rates.
	earliness, tardiness int64
	// makespanOnly marks a flow shop with one cell and no due dates, to which Taillard's acceleration applies.
	makespanOnly bool

	sequence []uint32
	cellOf   []int // by part
	sizes    []int // by cell
	travel   int64 // of all parts in the sequence
	point    pareto.Point
	marks    int // how many of the kernel's marks after the first still hold
	kept     snapshot

	kernel      kernel.Kernel
	program     kernel.Program
	scores      kernel.Scores
	completions [kernel.Lanes]int64
	lanes       lanes
	forecast    forecast
	blend       blend
	scratch     struct {
		removed, stretch []uint32
		starts, cells    []int
	}
}

// New returns a space that runs its kernel on the given path.
func New(p *problem.Problem, env *search.Env, path kernel.Path) *Space {
	s := &Space{
		env: env, cells: len(p.Cells), machines: len(p.Instance.Machines), tick: int64(p.Tick),
		cellOf: make([]int, len(p.Routes)), sizes: make([]int, len(p.Cells)),
	}
	table := kernel.Shop{}
	var lastDue int64
	for i, route := range p.Routes {
		times, pt := make([]int64, s.machines), part{travel: make([]int64, s.cells)}
		for step, j := range route {
			times[j] = int64(p.Instance.Parts[i].Route[step].Time) / s.tick
			pt.work += times[j]
		}
		for c := range pt.travel {
			pt.travel[c] = int64(p.PaperTravel(i, c)) / s.tick
		}
		pt.due, pt.earliness, pt.tardiness = p.Rates(i)
		pt.due /= s.tick
		s.parts, table.Times = append(s.parts, pt), append(table.Times, times)

		s.meanTime += float64(pt.work*s.tick) / float64(len(p.Routes)*s.machines)
		table.Lead = max(table.Lead, slices.Max(pt.travel))
		s.earliness, s.tardiness = s.earliness+pt.earliness, s.tardiness+pt.tardiness
		lastDue = max(lastDue, pt.due)
	}
	s.times = table.Times
	table.Horizon, table.Rates = max(longestPath(s.times), lastDue), max(s.earliness, s.tardiness)
	table.Times = slices.Concat(s.times, s.times) // each part has a twin, for the crossover
	s.kernel = kernel.New(table, path)
	s.stepWork = (s.machines + 6) * table.LaneBits() / 56
	s.traits = s.findTraits(s.times)
	s.makespanOnly = s.cells == 1 && s.earliness == 0 && s.tardiness == 0
	return s
}

// Traits implements search.Space.
func (s *Space) Traits() search.Traits { return s.traits }

func (s *Space) findTraits(times [][]int64) search.Traits {
	var traits search.Traits
	floor := machineBound(times)
	for _, pt := range s.parts {
		floor += slices.Min(pt.travel)
		traits.Varies[pareto.Earliness] = traits.Varies[pareto.Earliness] || pt.earliness > 0 && pt.due > pt.work
		traits.Varies[pareto.Tardiness] = traits.Varies[pareto.Tardiness] || pt.tardiness > 0
	}
	traits.Varies[pareto.Makespan] = s.machines > 1 || traits.Objectives() == 0
	traits.Floor[pareto.Makespan] = floor * s.tick
	traits.Particles = [...]int{1: 1, 2: 8, 3: 16}[traits.Objectives()]
	n := len(s.parts)
	traits.SweepWork = int64(n * (500 + (n*3/4+2*kernel.Lanes)*s.stepWork))
	return traits
}

// machineBound is Taillard's lower bound: a machine's load, with the least time before it and after it.
func machineBound(times [][]int64) int64 {
	var bound int64
	before, after := make([]int64, len(times)), make([]int64, len(times))
	for i, row := range times {
		for _, time := range row {
			after[i] += time
		}
		bound = max(bound, after[i])
	}
	for j := range times[0] {
		load := slices.Min(before)
		for i, row := range times {
			load, before[i], after[i] = load+row[j], before[i]+row[j], after[i]-row[j]
		}
		bound = max(bound, load+slices.Min(after))
	}
	return bound
}

// longestPath bounds the makespan of every sequence: each operation on a critical path is the first there of its part
// or of its machine. The narrower the bound, the narrower the kernel's lanes can be.
func longestPath(times [][]int64) int64 {
	var bound int64
	longest := make([]int64, len(times[0]))
	for _, row := range times {
		bound += slices.Max(row)
		for j, time := range row {
			longest[j] = max(longest[j], time)
		}
	}
	for _, time := range longest {
		bound += time
	}
	return bound
}
