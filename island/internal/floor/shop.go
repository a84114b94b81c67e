// Package floor lays a shop-model problem out for the searches: its open operations, numbered part by part, with all
// that a move needs at hand. Fixed steps appear only through what they leave behind. Times are in thousandths.
package floor

import (
	"cmp"
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/calendar"
	"github.com/cellswarm/cellswarm/internal/problem/timing"
	"github.com/cellswarm/cellswarm/shop"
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
	MeanTime      int64 // of an operation
	LastDue       int64 // among the parts that can be early

	// These say which rules the shop makes use of.
	HasSetups, HasDowntime, HasTravel, HasAssemblies, HasOptions, HasResources, HasUnlimited bool
	// Repeats says that some downtime does, so that a step may fit nowhere beyond some time.
	Repeats     bool
	LongestWait int64

	// Families is above the number of every family.
	Families int32

	// ComponentsFirst lists the parts so that each follows all that it waits for.
	ComponentsFirst []int32
	// IsPiece says that the shop is cut out of another, whose Problem, Bound and scales it has.
	IsPiece bool

	ties        []tie
	bound       Sets // machines and resources that no cut may part
	optionCount int
	cells       int
	transfers   []int64 // by pair of cells, or -1 where the part's move time applies; nil if there are too many cells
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
	// Attended is for how much of the time it needs its resource. Work is nil unless the operation is special.
	Attended int64
	Work     *timing.Work
}

// Machine is a machine or a resource, as the open steps find it.
type Machine struct {
	Cell, Family          int32
	Centre                int32 // the first machine of its work centre
	Free                  int64
	Calendar              Calendar
	Unlimited, IsResource bool
	// Next is the family for which a piece must leave it set up at its Exit.
	Next int32
	Exit

	index int // in the problem
}

// New lays out a problem of the shop model.
func New(p *problem.Problem) *Shop {
	s := &Shop{Problem: p, Tick: int64(p.Tick), Horizon: int64(p.Horizon), HasSetups: len(p.Instance.Setups) > 0}
	s.Repeats = slices.ContainsFunc(p.Instance.Downtime, func(down shop.Downtime) bool { return down.Every > 0 })
	s.addMachines()
	s.addTransfers()
	s.addParts()
	s.ComponentsFirst = s.componentsFirst()
	s.findCentres()
	s.findRests()
	s.findTies()
	s.groupAlikeParts()
	s.findBounds()
	s.passDueDatesDown()
	return s
}

func (s *Shop) addMachines() {
	p := s.Problem
	calendars := map[*calendar.Window]Calendar{} // equal ones share their windows
	for j, station := range p.Stations {
		var first *calendar.Window
		windows := p.Calendars[j].Windows()
		if len(windows) > 0 {
			first = &windows[0]
		}
		if calendars[first] == nil {
			calendars[first] = newCalendar(windows)
		}
		machine := Machine{Family: int32(station.Family), Free: int64(station.Free), Calendar: calendars[first], Unlimited: p.Unlimited[j], Next: -1, index: j}
		if machine.IsResource = j >= len(p.CellOf); !machine.IsResource {
			machine.Cell = int32(p.CellOf[j])
		}
		s.HasDowntime, s.HasUnlimited = s.HasDowntime || first != nil, s.HasUnlimited || machine.Unlimited
		s.Machines, s.Families = append(s.Machines, machine), max(s.Families, machine.Family+1)
	}
}

func (s *Shop) addTransfers() {
	const mostCells = 256
	p := s.Problem
	s.cells = len(p.Cells)
	s.HasTravel = s.cells > 1 && (len(p.Instance.Transfers) > 0 ||
		slices.ContainsFunc(p.Instance.Parts, func(part shop.Part) bool { return part.MoveTime > 0 || len(part.MoveTimes) > 0 }))
	if s.cells > mostCells {
		return
	}
	s.transfers = make([]int64, s.cells*s.cells)
	for pair := range s.transfers {
		s.transfers[pair] = -1
		if time, listed := p.Transfer(pair/s.cells, pair%s.cells); listed {
			s.transfers[pair] = int64(time)
		}
	}
}

func (s *Shop) addParts() {
	p := s.Problem
	number := make([]int32, len(p.Routes))
	var total int64
	for i := range p.Instance.Parts {
		given := &p.Instance.Parts[i]
		part := Part{First: int32(len(s.Operations)), Family: int32(p.Families[i]), index: i, moveTime: int64(given.MoveTime)}
		part.Due, part.Earliness, part.Tardiness = p.Rates(i)
		part.Wait = int64(p.Terms[p.FirstOperation[i+1]-1].Wait)
		part.Due -= part.Wait
		if len(given.MoveTimes) > 0 {
			part.moveTime = -1
		}
		if len(given.Fixed) == len(given.Route) {
			end := int64(given.Fixed[len(given.Fixed)-1].End)
			early, tardy := part.Costs(end)
			s.Done, number[i] = pareto.Point{max(s.Done[0], end+part.Wait), s.Done[1] + early, s.Done[2] + tardy}, -1
			continue
		}
		number[i], s.Families = int32(len(s.Parts)), max(s.Families, part.Family+1)
		for step := len(given.Fixed); step < len(given.Route); step++ {
			operation := s.operation(p.FirstOperation[i] + step)
			operation.Part = number[i]
			s.Operations, s.HasOptions = append(s.Operations, operation), s.HasOptions || len(operation.Options) > 1
			part.Work, s.optionCount = part.Work+operation.Quickest().Time, s.optionCount+len(operation.Options)
		}
		part.Last = int32(len(s.Operations) - 1)
		s.Parts, total = append(s.Parts, part), total+part.Work
	}
	s.MeanTime = max(1, total/int64(max(1, len(s.Operations))))
	for k := range s.Parts {
		for _, other := range p.After[s.Parts[k].index] {
			if component := number[other]; component >= 0 {
				s.Parts[k].Components = append(s.Parts[k].Components, component)
				s.Parts[component].Assemblies = append(s.Parts[component].Assemblies, int32(k))
				s.HasAssemblies = true
			}
		}
	}
}

// operation lays out an open one of the problem.
func (s *Shop) operation(o int) Operation {
	p := s.Problem
	terms := &p.Terms[o]
	operation := Operation{Wait: int64(terms.Wait), Options: make([]Option, len(p.Options[o])), Special: terms.Unbroken}
	for _, option := range p.Options[o] {
		operation.Special = operation.Special || option.Resource != timing.None || p.Unlimited[option.Machine]
		s.HasResources = s.HasResources || option.Resource != timing.None
	}
	for k, given := range p.Options[o] {
		option := Option{Machine: int32(given.Machine), Resource: int32(given.Resource), Choice: int32(k), Time: int64(given.Time), Ready: int64(p.Opens(o))}
		for before := range p.Predecessors(o) {
			if p.Terms[before].Fixed {
				option.Ready = max(option.Ready, int64(p.Reaches(before, new(p.FixedSlot(before)), given.Machine)))
			}
		}
		if operation.Special {
			option.Attended, option.Work = min(cmp.Or(int64(terms.Attended), option.Time), option.Time), new(p.Work(o, given))
		}
		operation.Options[k] = option
	}
	s.LongestWait = max(s.LongestWait, operation.Wait)
	return operation
}

func (s *Shop) groupAlikeParts() {
	order := make([]int32, len(s.Parts))
	for i := range order {
		order[i] = int32(i)
	}
	compare := func(a, b int32) int {
		return slices.CompareFunc(s.route(a), s.route(b), func(x, y Operation) int { return int(x.Options[0].Machine - y.Options[0].Machine) })
	}
	slices.SortStableFunc(order, compare)
	for from, to := 0, 0; from < len(order); from = to {
		for to < len(order) && compare(order[from], order[to]) == 0 {
			to++
		}
		for _, i := range order[from:to] {
			s.Parts[i].Alike = order[from:to]
		}
	}
}

func (s *Shop) route(i int32) []Operation { return s.Operations[s.Parts[i].First : s.Parts[i].Last+1] }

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
