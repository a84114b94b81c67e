package problem

import (
	"errors"
	"fmt"

	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/problem/timing"
	"github.com/cellswarm/cellswarm/shop"
)

// paperTimes applies equations 9 to 17 of the paper.
func (p *Problem) paperTimes(plan shop.Plan, out *Outcome) error {
	sequence, err := p.sequence(plan, out)
	if err != nil {
		return err
	}
	free := make([]shop.Number, len(p.Instance.Machines))
	var clock, travelled shop.Number
	for _, i := range sequence {
		part, route, done := &p.Instance.Parts[i], p.Routes[i], &out.Parts[i]
		done.Travel = p.PaperTravel(i, p.cellAt[done.Cell])
		clock = 0
		step := 0
		for j := range free {
			clock = max(clock, free[j])
			if step < len(route) && route[step] == j {
				if done.Steps != nil {
					time := part.Route[step].Time
					done.Steps[step] = paperStep(j, shop.Span{Start: clock, End: clock + time})
				}
				clock += part.Route[step].Time
				step++
			}
			free[j] = clock
		}
		done.Completion = clock + done.Travel
		travelled += done.Travel
	}
	out.Makespan = clock + travelled
	return nil
}

func paperStep(machine int, span shop.Span) StepOutcome {
	slot := timing.Slot{Option: Option{Machine: machine, Resource: timing.None, Time: span.End - span.Start}, Span: span, Released: span.End}
	return StepOutcome{Slot: slot, Done: span.End, Arrival: span.Start, MachineAhead: timing.None, ResourceAhead: timing.None}
}

// PaperTravel returns what a part's visits outside the given cell add to its completion.
func (p *Problem) PaperTravel(part, cell int) shop.Number {
	var outside shop.Number
	for _, j := range p.Routes[part] {
		if p.CellOf[j] != cell {
			outside++
		}
	}
	return outside * p.moveTime(part, cell)
}

// sequence joins the cells' orders, and notes each part's cell in out.
func (p *Problem) sequence(plan shop.Plan, out *Outcome) ([]int, error) {
	if len(plan.Cells) == 0 {
		return nil, errors.New(`the plan has no "cells": a plan of the paper model lists the cells in order, each with its parts`)
	}
	sequence := make([]int, 0, len(p.Instance.Parts))
	listed := make([]bool, len(p.cellAt))
	for _, order := range plan.Cells {
		c, known := p.cellAt[order.Cell]
		if !known {
			return nil, fmt.Errorf("cell %q is not in the instance: %s", order.Cell, fault.Among(order.Cell, p.cellAt))
		}
		if listed[c] {
			return nil, fmt.Errorf("cell %q is listed twice: put its parts in one list", order.Cell)
		}
		listed[c] = true
		for _, id := range order.Parts {
			i, known := p.partAt[id]
			if !known {
				return nil, fmt.Errorf("part %q is not in the instance: %s", id, fault.Among(id, p.partAt))
			}
			if out.Parts[i].Cell != "" {
				return nil, fmt.Errorf("part %q is listed in cell %q and again in cell %q: list it once", id, out.Parts[i].Cell, order.Cell)
			}
			out.Parts[i].Cell = order.Cell
			sequence = append(sequence, i)
		}
	}
	for i, part := range p.Instance.Parts {
		if out.Parts[i].Cell == "" {
			return nil, fmt.Errorf("part %q is in no cell: add it to one", part.ID)
		}
	}
	return sequence, nil
}
