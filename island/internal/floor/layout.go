package floor

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/calendar"
	"github.com/cellswarm/cellswarm/internal/problem/timing"
	"github.com/cellswarm/cellswarm/shop"
)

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
	s.findZones()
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
	var total, options int64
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
			part.Work, options = part.Work+operation.Quickest().Time, options+int64(len(operation.Options))
		}
		part.Last = int32(len(s.Operations) - 1)
		s.Parts, total = append(s.Parts, part), total+part.Work
	}
	s.MeanTime = max(1, total/int64(max(1, len(s.Operations))))
	s.MeanOptions = float64(options) / float64(max(1, len(s.Operations)))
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
			option.Work = new(p.Work(o, given))
			if alike := slices.IndexFunc(operation.Options[:k], func(other Option) bool { return *other.Work == *option.Work }); alike >= 0 {
				option.Work = operation.Options[alike].Work
			}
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
