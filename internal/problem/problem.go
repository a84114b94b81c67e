// Package problem holds a validated instance in indexed form, with the plain, exact evaluation of both models.
// The searches have faster evaluations of their own; this one decides.
package problem

import (
	"cmp"
	"sync"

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
	Routes     [][]int // by part, the machine of each step
	Operations int

	// Horizon bounds the makespan of every plan that waits for nothing but a due date.
	Horizon shop.Number
	// Tick is the greatest unit that divides every time.
	Tick shop.Number
	// RateUnit divides every cost per unit of time. A Point counts costs in RateUnits times thousandths of time.
	RateUnit shop.Number

	// These serve the shop model. Times are in thousandths.
	Travel    [][]shop.Number // by part, before each step
	Families  []int           // by part, as Setups knows them
	Setups    *setups.Table
	Calendars []calendar.Calendar // by machine

	partAt, machineAt, cellAt map[string]int
	paperTable                func() *paperTable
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
		p.indexTravel()
		p.indexSetups()
		p.indexDowntime()
	}
	if err := p.measure(); err != nil {
		return nil, err
	}
	return p, nil
}

// IsPaper reports whether the instance has the paper model.
func (p *Problem) IsPaper() bool { return p.Instance.Model == shop.PaperModel }

// moveTime is the paper's T(i,c).
func (p *Problem) moveTime(part, cell int) shop.Number {
	return p.Instance.Parts[part].MoveTime + p.Instance.Parts[part].MoveTimes[p.Cells[cell]]
}

func (p *Problem) indexTravel() {
	listed := map[[2]int]shop.Number{}
	for _, transfer := range p.Instance.Transfers {
		listed[[2]int{p.cellAt[transfer.To], p.cellAt[transfer.From]}] = transfer.Time
	}
	for _, transfer := range p.Instance.Transfers {
		listed[[2]int{p.cellAt[transfer.From], p.cellAt[transfer.To]}] = transfer.Time
	}
	for i, route := range p.Routes {
		travel := make([]shop.Number, len(route))
		for s := 1; s < len(route); s++ {
			from, to := p.CellOf[route[s-1]], p.CellOf[route[s]]
			if from == to {
				continue
			}
			time, found := listed[[2]int{from, to}]
			if !found {
				time = p.moveTime(i, to)
			}
			travel[s] = time
		}
		p.Travel = append(p.Travel, travel)
	}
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
