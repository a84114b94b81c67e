// Package floor lays a shop-model problem out for the searches: its open operations, numbered part by part, with all
// that a move needs at hand. Fixed steps appear only through what they leave behind. Times are in thousandths.
package floor

import (
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/timing"
)

// Shop never changes after New.
type Shop struct {
	Problem    *problem.Problem
	Parts      []Part // those with an open step
	Operations []Operation
	Machines   []Machine
	Rests      []Rest // by operation, but not in a piece

	// Done is what the wholly fixed parts and the fixed steps come to.
	Done pareto.Point
	// Bound is a lower bound of each objective, and Varies is false for one that is the same in every plan.
	Bound  pareto.Point
	Varies [3]bool

	Tick, Horizon int64
	MeanTime      int64   // of an operation
	MeanOptions   float64 // of an operation
	LastDue       int64   // among the parts that can be early

	// These say which rules the shop makes use of.
	HasSetups, HasDowntime, HasTravel, HasAssemblies, HasOptions, HasResources, HasUnlimited bool
	// Repeats says that some downtime does, so that a step may fit nowhere beyond some time.
	Repeats     bool
	LongestWait int64

	// Families is above the number of every family.
	Families int32

	// Zones is the number of groups of machines, numbered from 0, between which few routes pass.
	Zones int

	// ComponentsFirst lists the parts so that each follows all that it waits for.
	ComponentsFirst []int32
	// IsPiece says that the shop is cut out of another, whose Problem, Bound and scales it has.
	IsPiece bool

	ties      []tie
	bound     Sets // machines and resources that no cut may part
	cells     int
	transfers []int64 // by pair of cells, or -1 where the part's move time applies; nil if there are too many cells
}

// Part is a part's open operations and its costs, in the problem's rate units.
type Part struct {
	First, Last int32
	// Due is when the last step should end, which is its Wait before the part is due.
	Due, Earliness, Tardiness int64
	Wait                      int64
	// Wanted and Urgency are Due and Tardiness, unless an assembly that waits for the part needs it sooner or more.
	Wanted, Urgency        int64
	Family                 int32
	Work                   int64   // on the quickest machines
	Components, Assemblies []int32 // the parts that it waits for, and those that wait for it
	Alike                  []int32 // the parts that visit the same machines in the same order, itself included
	// GoesOn says that it is a leg of a piece, and not the last of its part.
	GoesOn bool
	Exit

	index    int   // in the problem
	moveTime int64 // or -1 if it differs by cell
}

// Operation is an open step.
type Operation struct {
	Part    int32
	Wait    int64 // after its end
	Options []Option
	// Special says that the calendar and the order of its machine are not all that times it.
	Special bool
}

// Option is a machine that can do an operation.
type Option struct {
	Machine  int32
	Resource int32 // as a machine, or -1
	Choice   int32 // its place among the options in the whole shop
	Time     int64
	// Ready is, for a part's first open step, when release and fixed steps let it start on this machine.
	Ready int64
	// Work is nil unless the operation is special.
	Work *timing.Work
}

// Machine is a machine or a resource, as the open steps find it.
type Machine struct {
	Cell, Family          int32
	Centre                int32 // the first machine of its work centre
	Zone                  int32
	Free                  int64
	Calendar              Calendar
	Unlimited, IsResource bool
	// Next is the family for which a piece must leave it set up at its Exit.
	Next int32
	Exit

	index int // in the problem
}

// IsFlowShop reports whether several parts of several steps all take one route.
func (s *Shop) IsFlowShop() bool {
	return !s.IsPiece && len(s.Parts) > 1 && len(s.Parts[0].Alike) == len(s.Parts) && len(s.Operations) > len(s.Parts) && !s.HasOptions && s.SuitsGraph()
}

// SuitsGraph reports whether the disjunctive graph knows all of the shop's rules, but for downtime.
func (s *Shop) SuitsGraph() bool {
	return !s.HasAssemblies && !s.HasResources && !s.HasUnlimited && s.LongestWait == 0
}

// IsPlain reports whether the shop suits the graph, and has neither setups nor downtime.
func (s *Shop) IsPlain() bool { return s.SuitsGraph() && !s.HasSetups && !s.HasDowntime }

// IsTimedByOrders reports whether the shop has no setups, travel or downtime. An operation then waits only for others.
func (s *Shop) IsTimedByOrders() bool { return !s.HasSetups && !s.HasTravel && !s.HasDowntime }

// Neighbours returns the operations that one waits for along routes and assemblies, and those that wait for it.
func (s *Shop) Neighbours(o int32) (earlier, later []int32) {
	part := &s.Parts[s.Operations[o].Part]
	earlier, later = []int32{o - 1}, []int32{o + 1}
	if o == part.First {
		earlier = nil
		for _, component := range part.Components {
			earlier = append(earlier, s.Parts[component].Last)
		}
	}
	if o == part.Last {
		later = nil
		for _, assembly := range part.Assemblies {
			later = append(later, s.Parts[assembly].First)
		}
	}
	return earlier, later
}

// Shorter returns a makespan to aim for from the given one: two operations less, in whole ticks.
func (s *Shop) Shorter(makespan int64) int64 { return max(1, (makespan-2*s.MeanTime)/s.Tick) * s.Tick }

// Quickest returns the first option of least time.
func (o *Operation) Quickest() Option {
	best := o.Options[0]
	for _, option := range o.Options[1:] {
		if option.Time < best.Time {
			best = option
		}
	}
	return best
}

// Costs returns the part's earliness and tardiness if it is complete at the given time.
func (p *Part) Costs(completion int64) (earliness, tardiness int64) {
	late := completion - p.Due
	tardy := max(late, 0)
	return p.Earliness * (tardy - late), p.Tardiness * tardy
}

// Travel returns the time that a part takes from one machine to another.
func (s *Shop) Travel(part, from, to int32) int64 {
	left, entered := s.Machines[from].Cell, s.Machines[to].Cell
	if left == entered {
		return 0
	}
	if s.transfers != nil {
		if time := s.transfers[int(left)*s.cells+int(entered)]; time >= 0 {
			return time
		}
		if time := s.Parts[part].moveTime; time >= 0 {
			return time
		}
	}
	return int64(s.Problem.Travel(s.Parts[part].index, s.Machines[from].index, s.Machines[to].index))
}

// Setup returns the up-time that a machine needs between two families.
func (s *Shop) Setup(machine, from, to int32) int64 {
	if to < 0 { // no rule names it
		return 0
	}
	return s.Problem.Setups.Time(s.Machines[machine].index, int(from), int(to))
}

// Placings decodes genes that are known to be sound.
func (s *Shop) Placings(genes []byte) []problem.Placing {
	open, _ := s.Problem.DecodePlacings(make([]problem.Placing, 0, len(s.Operations)), genes)
	return open
}
