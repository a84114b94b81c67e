// Package floor lays a shop-model problem out for the searches: its open operations, numbered part by part, with all
// that a move needs at hand. Fixed steps appear only through what they leave behind. Times are in thousandths.
package floor

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/shop"
)

// Shop never changes after New.
type Shop struct {
	Problem    *problem.Problem
	Parts      []Part // those with an open step
	Operations []Operation
	Machines   []Machine

	// Done is what the wholly fixed parts and the fixed steps come to.
	Done pareto.Point
	// Bound is a lower bound of each objective, and Varies is false for one that is the same in every plan.
	Bound  pareto.Point
	Varies [3]bool

	Tick, Horizon int64
	MeanTime      int64 // of an operation
	LastDue       int64 // among the parts that can be early

	// These say which rules the shop makes use of.
	HasSetups, HasDowntime, HasTravel, HasAssemblies, HasOptions bool

	cells     int
	transfers []int64 // by pair of cells, or -1 where the part's move time applies; nil if there are too many cells
}

// Part is a part's open operations and its costs, in the problem's rate units.
type Part struct {
	First, Last               int32
	Due, Earliness, Tardiness int64
	// Wanted and Urgency are Due and Tardiness, unless an assembly that waits for the part needs it sooner or more.
	Wanted, Urgency        int64
	Family                 int32
	Work                   int64   // on the quickest machines
	Components, Assemblies []int32 // the parts that it waits for, and those that wait for it
	Alike                  []int32 // the parts that visit the same machines in the same order, itself included

	index    int   // in the problem
	moveTime int64 // or -1 if it differs by cell
}

// Operation is an open step.
type Operation struct {
	Part    int32
	Options []Option
}

// Option is a machine that can do an operation.
type Option struct {
	Machine int32
	Time    int64
	// Ready is, for a part's first open step, when release and fixed steps let it start on this machine.
	Ready int64
}

// Machine is as the open steps find it.
type Machine struct {
	Cell, Family int32
	Rank         int32 // its place when the machines are listed cell by cell
	Free         int64
	Calendar     Calendar
}

// New lays out a problem of the shop model.
func New(p *problem.Problem) *Shop {
	s := &Shop{Problem: p, Tick: int64(p.Tick), Horizon: int64(p.Horizon), HasSetups: len(p.Instance.Setups) > 0}
	s.addMachines()
	s.addTransfers()
	s.addParts()
	s.groupAlikeParts()
	s.findBounds()
	s.passDueDatesDown()
	return s
}

func (s *Shop) addMachines() {
	p := s.Problem
	var last Calendar
	for j, station := range p.Stations {
		if windows := p.Calendars[j].Windows(); j == 0 || !slices.Equal(windows, p.Calendars[j-1].Windows()) {
			last = newCalendar(windows)
		}
		s.HasDowntime = s.HasDowntime || len(last) > 1 || last[0].From > 0
		s.Machines = append(s.Machines, Machine{Cell: int32(p.CellOf[j]), Family: int32(station.Family), Free: int64(station.Free), Calendar: last})
	}
	next := make([]int32, len(p.Cells)+1)
	for _, cell := range p.CellOf {
		next[cell+1]++
	}
	for cell := range p.Cells {
		next[cell+1] += next[cell]
	}
	for j, cell := range p.CellOf {
		s.Machines[j].Rank = next[cell]
		next[cell]++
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
		if len(given.MoveTimes) > 0 {
			part.moveTime = -1
		}
		if len(given.Fixed) == len(given.Route) {
			end := int64(given.Fixed[len(given.Fixed)-1].End)
			early, tardy := part.Costs(end)
			s.Done, number[i] = pareto.Point{max(s.Done[0], end), s.Done[1] + early, s.Done[2] + tardy}, -1
			continue
		}
		number[i] = int32(len(s.Parts))
		for step := len(given.Fixed); step < len(given.Route); step++ {
			operation := Operation{Part: number[i], Options: s.optionsOf(i, step)}
			s.Operations, s.HasOptions = append(s.Operations, operation), s.HasOptions || len(operation.Options) > 1
			part.Work += operation.Quickest().Time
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

func (s *Shop) optionsOf(i, step int) []Option {
	p := s.Problem
	given := &p.Instance.Parts[i]
	arrivalOf := func(part, machine int) int64 {
		fixed := p.Instance.Parts[part].Fixed
		return int64(fixed[len(fixed)-1].End + p.Travel(part, p.Routes[part][len(fixed)-1], machine))
	}
	listed := p.Options[p.FirstOperation[i]+step]
	options := make([]Option, len(listed))
	for k, option := range listed {
		options[k] = Option{Machine: int32(option.Machine), Time: int64(option.Time)}
		if step > len(given.Fixed) {
			continue
		}
		ready := int64(max(given.Release, p.Instance.Now))
		if step > 0 {
			ready = max(ready, arrivalOf(i, option.Machine))
		}
		for _, other := range p.After[i] {
			if step == 0 && len(p.Instance.Parts[other].Fixed) == len(p.Routes[other]) {
				ready = max(ready, arrivalOf(other, option.Machine))
			}
		}
		options[k].Ready = ready
	}
	return options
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
	return len(s.Parts) > 1 && len(s.Parts[0].Alike) == len(s.Parts) && len(s.Operations) > len(s.Parts) && !s.HasOptions && !s.HasAssemblies
}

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
	return int64(s.Problem.Travel(s.Parts[part].index, int(from), int(to)))
}

// Setup returns the up-time that a machine needs between two families.
func (s *Shop) Setup(machine, from, to int32) int64 {
	if to < 0 { // no rule names it
		return 0
	}
	return s.Problem.Setups.Time(int(machine), int(from), int(to))
}

// Placings decodes genes that are known to be sound.
func (s *Shop) Placings(genes []byte) []problem.Placing {
	open, _ := s.Problem.DecodePlacings(make([]problem.Placing, 0, len(s.Operations)), genes)
	return open
}
