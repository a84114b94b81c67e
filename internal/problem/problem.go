// Package problem holds a validated instance in indexed form, with the plain, exact evaluation of both models.
// The searches have faster evaluations of their own; this one decides.
package problem

import (
	"cmp"
	"slices"
	"sync"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem/calendar"
	"github.com/cellswarm/cellswarm/internal/problem/setups"
	"github.com/cellswarm/cellswarm/shop"
)

// Problem numbers parts, machines and cells from 0, in the instance's order. Nothing in it changes after New,
// so it is safe for concurrent use.
type Problem struct {
	Instance   *shop.Instance
	Cells      []string
	CellOf     []int   // by machine
	Routes     [][]int // by part, the machine of each step; of a step with options, the first
	Operations int

	// Horizon bounds the makespan of every plan that waits for nothing but a due date.
	Horizon shop.Number
	// Tick is the greatest unit that divides every time.
	Tick shop.Number
	// RateUnit divides every cost per unit of time. A Point counts costs in RateUnits times thousandths of time.
	RateUnit shop.Number

	// These serve the shop model. Times are in thousandths.
	Options        [][]Option // by operation, which are numbered part by part; at least one each
	FirstOperation []int      // by part, and then the number of operations
	Flexible       bool       // some step has more than one option
	After          [][]int    // by part, the parts that it waits for
	Stations       []Station  // by machine
	Families       []int      // by part, as Setups knows them
	Setups         *setups.Table
	Calendars      []calendar.Calendar // by machine

	transfers                 map[[2]int]shop.Number // by the cells left and entered
	partAt, machineAt, cellAt map[string]int
	paperTable                func() *paperTable
}

// Option is a machine that can do an operation, and the time that it takes there.
type Option struct {
	Machine int
	Time    shop.Number
}

// Station is a machine as the open steps find it: after now, and after its fixed steps.
type Station struct {
	Free   shop.Number
	Family int // that it is set up for
}

// New validates and indexes an instance, which must not change afterwards.
func New(in *shop.Instance) (*Problem, error) {
	if err := in.Validate(); err != nil {
		return nil, err
	}
	p := &Problem{Instance: in, Cells: in.Cells(), partAt: map[string]int{}, machineAt: map[string]int{}, cellAt: map[string]int{}}
	p.paperTable = sync.OnceValue(p.newPaperTable)
	for c, cell := range p.Cells {
		p.cellAt[cell] = c
	}
	for j, machine := range in.Machines {
		p.machineAt[machine.ID] = j
		p.CellOf = append(p.CellOf, p.cellAt[machine.CellName()])
	}
	for i, part := range in.Parts {
		p.partAt[part.ID] = i
		route := make([]int, len(part.Route))
		for s, step := range part.Route {
			route[s] = p.machineAt[step.Machine]
		}
		p.Routes = append(p.Routes, route)
		p.Operations += len(route)
	}
	if !p.IsPaper() {
		p.indexOptions()
		p.indexTransfers()
		p.indexSetups()
		p.indexStations()
		p.indexDowntime()
	}
	if err := p.measure(); err != nil {
		return nil, err
	}
	return p, nil
}

// IsPaper reports whether the instance has the paper model.
func (p *Problem) IsPaper() bool { return p.Instance.Model == shop.PaperModel }

// Metric returns that by which a front is truncated. A front of the shop model reaches costs that nobody would run.
func (p *Problem) Metric() pareto.Metric {
	if p.IsPaper() {
		return pareto.Euclidean
	}
	return pareto.Perspective
}

// moveTime is the paper's T(i,c).
func (p *Problem) moveTime(part, cell int) shop.Number {
	return p.Instance.Parts[part].MoveTime + p.Instance.Parts[part].MoveTimes[p.Cells[cell]]
}

func (p *Problem) indexSetups() {
	rules := make([]setups.Rule, len(p.Instance.Setups))
	for k, setup := range p.Instance.Setups {
		rules[k] = setups.Rule{Machine: setups.Any, From: setup.From, To: setup.To, Time: int64(setup.Time)}
		if setup.Machine != "" {
			rules[k].Machine = p.machineAt[setup.Machine]
		}
	}
	p.Setups = setups.New(rules, len(p.Instance.Machines))
	for _, part := range p.Instance.Parts {
		p.Families = append(p.Families, p.Setups.Family(cmp.Or(part.Family, part.ID)))
	}
}

func (p *Problem) indexDowntime() {
	windows := map[string][]calendar.Window{}
	for _, down := range p.Instance.Downtime {
		windows[down.Machine] = append(windows[down.Machine], calendar.Window{Start: int64(down.Start), End: int64(down.End)})
	}
	common := calendar.New(windows[""])
	for _, machine := range p.Instance.Machines {
		if own := windows[machine.ID]; own != nil {
			p.Calendars = append(p.Calendars, calendar.New(append(own, common.Windows()...)))
		} else {
			p.Calendars = append(p.Calendars, common)
		}
	}
}

func (p *Problem) indexOptions() {
	all := make([]Option, 0, p.Operations)
	p.Options, p.After = make([][]Option, 0, p.Operations), make([][]int, len(p.Routes))
	for i, part := range p.Instance.Parts {
		p.FirstOperation = append(p.FirstOperation, len(p.Options))
		for s, step := range part.Route {
			first := len(all)
			all = append(all, Option{p.Routes[i][s], step.Time})
			if s < len(part.Alternatives) {
				for _, other := range part.Alternatives[s] {
					all, p.Flexible = append(all, Option{p.machineAt[other.Machine], other.Time}), true
				}
			}
			p.Options = append(p.Options, all[first:len(all):len(all)])
		}
		for _, id := range part.After {
			p.After[i] = append(p.After[i], p.partAt[id])
		}
		slices.Sort(p.After[i])
		p.After[i] = slices.Compact(p.After[i])
	}
	p.FirstOperation = append(p.FirstOperation, len(p.Options))
}

func (p *Problem) indexTransfers() {
	p.transfers = map[[2]int]shop.Number{}
	for _, transfer := range p.Instance.Transfers {
		p.transfers[[2]int{p.cellAt[transfer.To], p.cellAt[transfer.From]}] = transfer.Time
	}
	for _, transfer := range p.Instance.Transfers {
		p.transfers[[2]int{p.cellAt[transfer.From], p.cellAt[transfer.To]}] = transfer.Time
	}
}

// Transfer returns the listed travel time from one cell to another, if there is one.
func (p *Problem) Transfer(from, to int) (time shop.Number, listed bool) {
	time, listed = p.transfers[[2]int{from, to}]
	return time, listed
}

// Travel returns the time that a part takes from one machine to another, in the shop model.
func (p *Problem) Travel(part, from, to int) shop.Number {
	if p.CellOf[from] == p.CellOf[to] {
		return 0
	}
	if time, listed := p.Transfer(p.CellOf[from], p.CellOf[to]); listed {
		return time
	}
	return p.moveTime(part, p.CellOf[to])
}

// indexStations leaves each machine set up for the fixed step that starts last on it.
func (p *Problem) indexStations() {
	type fixedStep struct {
		shop.Span
		family string
	}
	p.Stations = slices.Repeat([]Station{{Free: p.Instance.Now, Family: setups.Any}}, len(p.CellOf))
	latest := make([]fixedStep, len(p.CellOf))
	for i, part := range p.Instance.Parts {
		for s, span := range part.Fixed {
			j, step := p.Routes[i][s], fixedStep{span, cmp.Or(part.Family, part.ID)}
			p.Stations[j].Free = max(p.Stations[j].Free, span.End)
			if cmp.Or(cmp.Compare(step.Start, latest[j].Start), cmp.Compare(step.End, latest[j].End), cmp.Compare(step.family, latest[j].family)) > 0 {
				latest[j], p.Stations[j].Family = step, p.Families[i]
			}
		}
	}
}
