// Package problem holds a validated instance in indexed form, with the plain, exact evaluation of both models.
// The searches have faster evaluations of their own; this one decides.
package problem

import (
	"slices"
	"sync"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem/timing"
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

	// Horizon bounds the makespan of every plan that waits for nothing but a due date. No solution lasts longer.
	// Where downtime repeats, a search may still come upon longer plans, and must drop them: see timing.Work.
	Horizon shop.Number
	// Tick is the greatest unit that divides every time.
	Tick shop.Number
	// RateUnit divides every cost per unit of time. A Point counts costs in RateUnits times thousandths of time.
	RateUnit shop.Number

	// Rules serve the shop model, and are empty in the paper model.
	timing.Rules

	partAt, machineAt, cellAt map[string]int
	paperTable                func() *paperTable
}

// Option is a machine and a resource that can do an operation, and the time that it takes there.
type Option = timing.Option

// Station is a machine or a resource as the open steps find it.
type Station = timing.Station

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
		p.Rules = timing.Index(in)
	}
	if err := p.measure(); err != nil {
		return nil, err
	}
	return p, nil
}

// CheckRoom refuses an instance whose repeating downtime leaves a step no room, or passes the limit when unrolled.
func CheckRoom(in *shop.Instance) (err error) {
	if slices.ContainsFunc(in.Downtime, func(window shop.Downtime) bool { return window.Every > 0 }) {
		_, err = New(in)
	}
	return err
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
