package export

import (
	"cmp"
	"slices"

	"github.com/cellswarm/cellswarm/internal/format/label"
	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/change"
	"github.com/cellswarm/cellswarm/shop"
)

// Timetable is one plan, evaluated afresh.
type Timetable struct {
	problem.Outcome
	problem               *problem.Problem
	in                    *shop.Instance
	byMachine, byResource [][]operation // each in the order of work

	changes []change.Kind // by operation; nil unless the plan is a replan's
	changed change.Count
}

type operation struct{ part, step int }

// New evaluates a plan. The error says why it is infeasible.
func New(p *problem.Problem, plan shop.Plan) (*Timetable, error) {
	outcome, err := p.Timetable(plan)
	if err != nil {
		return nil, err
	}
	t := &Timetable{Outcome: outcome, problem: p, in: p.Instance, byMachine: make([][]operation, len(p.Instance.Machines))}
	t.byResource = make([][]operation, len(t.in.Resources))
	for i, part := range outcome.Parts {
		for s, step := range part.Steps {
			t.byMachine[step.Machine] = append(t.byMachine[step.Machine], operation{i, s})
			if k := step.Resource - len(t.byMachine); k >= 0 {
				t.byResource[k] = append(t.byResource[k], operation{i, s})
			}
		}
	}
	for _, operations := range slices.Concat(t.byMachine, t.byResource) {
		slices.SortStableFunc(operations, func(a, b operation) int { return cmp.Compare(t.step(a).Start, t.step(b).Start) })
	}
	return t, nil
}

func (t *Timetable) isFixed(o operation) bool { return o.step < len(t.in.Parts[o.part].Fixed) }

// status says of a fixed step how far it has come, and of an open one what a replan has done to it.
func (t *Timetable) status(o operation) string {
	switch step := t.step(o); {
	case !t.isFixed(o) && t.changes == nil:
		return ""
	case !t.isFixed(o):
		return t.changes[t.problem.FirstOperation[o.part]+o.step].String()
	case step.End <= t.in.Now:
		return "done"
	case step.Start < t.in.Now:
		return "running"
	}
	return "frozen"
}

// statusColumn is there only where some step can have a status.
func (t *Timetable) statusColumn() []column[operation] {
	hasFixed := slices.ContainsFunc(t.in.Parts, func(part shop.Part) bool { return len(part.Fixed) > 0 })
	return when(hasFixed || t.changes != nil, column[operation]{"status", func(o operation) table.Cell { return table.Name(t.status(o)) }})
}

// progressColumns are left empty for the shop floor to fill in.
func (t *Timetable) progressColumns(hasQuantities bool) []column[operation] {
	type col = column[operation]
	empty := func(operation) table.Cell { return table.Cell{} }
	return slices.Concat(
		when(!t.problem.IsPaper(), col{"actual start", empty}, col{"actual end", empty}),
		when(t.problem.Flexible, col{"actual machine", empty}),
		when(!t.problem.IsPaper() && hasQuantities, col{"quantity done", empty}),
	)
}

func (t *Timetable) step(o operation) *problem.StepOutcome { return &t.Parts[o.part].Steps[o.step] }

func (t *Timetable) date(at shop.Number) table.Cell { return table.When(value.DateAt(t.in, at)) }

// Schedule is the whole plan in one table: the machines' dispatch lists, one after another, with each row's part
// summed up beside it.
func (t *Timetable) Schedule() table.Table {
	columns := t.operationColumns()
	for _, ofPart := range t.partColumns() {
		columns = append(columns, column[operation]{"part_" + ofPart.heading, func(o operation) table.Cell { return ofPart.cell(o.part) }})
	}
	columns = slices.Concat(columns, t.statusColumn(), t.needColumns(), t.operationLabels(slices.Concat(label.Names(t.in))))
	return tabulate("Schedule", columns, slices.Concat(t.byMachine...))
}

// Workbook is the plan with the given number as sheets: a summary, the parts, all operations, and those of
// each machine, operator and tool.
func (t *Timetable) Workbook(number int) []table.Table {
	id := column[int]{"part", func(i int) table.Cell { return table.Name(t.in.Parts[i].ID) }}
	known, others := label.Names(t.in)
	const beforeLabels = 4 // machine, cell, part and step
	columns := slices.Concat(slices.Insert(t.operationColumns(), beforeLabels, t.operationLabels(known)...), t.needColumns(), t.statusColumn(),
		t.progressColumns(slices.Contains(known, label.Quantity)), t.delayColumns(), t.operationLabels(others))
	sheets := []table.Table{
		t.summary(number),
		tabulate("Parts", slices.Concat([]column[int]{id}, t.partLabels(known), t.partColumns(), t.partLabels(others)), indices(len(t.Parts))),
		tabulate("Schedule", columns, slices.Concat(t.byMachine...)),
	}
	for j, operations := range t.byMachine {
		if len(operations) > 0 {
			sheets = append(sheets, tabulate(t.in.Machines[j].ID, columns, operations))
		}
	}
	for k, operations := range t.byResource {
		if len(operations) > 0 {
			sheets = append(sheets, tabulate(t.in.Resources[k].ID, columns, operations))
		}
	}
	return sheets
}

func (t *Timetable) summary(number int) table.Table {
	late := 0
	for i, part := range t.in.Parts {
		if part.Due != nil && t.Parts[i].Completion > *part.Due {
			late++
		}
	}
	summary := table.Headed("Summary", "instance", t.in.Name)
	add := func(name string, cell table.Cell) { summary.Add(table.Name(name), cell) }
	add("model", table.Name(string(t.in.Model)))
	add("plan", whole(number))
	add("makespan", table.Decimal(t.Makespan))
	add("earliness", table.Decimal(t.Earliness))
	add("tardiness", table.Decimal(t.Tardiness))
	add("late parts", whole(late))
	if value.Dated(t.in) {
		add("time unit", table.Name(value.FormatUnit(t.in.TimeUnit)))
		add("start", t.date(0))
		add("end", t.date(t.Makespan))
	}
	add("total cost", table.Decimal(t.Earliness.Add(t.Tardiness)))
	if t.changes != nil {
		add("now", table.Decimal(t.in.Now))
		add("changed machine", whole(t.changed.Machine))
		add("changed order", whole(t.changed.Order))
		if len(t.in.Resources) > 0 {
			add("changed resource", whole(t.changed.Resource))
		}
	}
	return summary
}

func (t *Timetable) operationColumns() []column[operation] {
	type col = column[operation]
	machine := func(o operation) shop.Machine { return t.in.Machines[t.step(o).Machine] }
	hasSetups, dated := len(t.in.Setups) > 0 || label.HasSetups(t.in), value.Dated(t.in)
	beforeSetup := func(cell func(shop.Number) table.Cell) func(operation) table.Cell {
		return func(o operation) table.Cell {
			switch step := t.step(o); {
			case step.Setup > 0:
				return cell(step.SetupStart)
			case t.ownSetup(o) > 0:
				return cell(step.Start)
			}
			return table.Cell{}
		}
	}
	return slices.Concat(
		[]col{
			{"machine", func(o operation) table.Cell { return table.Name(machine(o).ID) }},
			{"cell", func(o operation) table.Cell { return table.Name(machine(o).CellName()) }},
			{"part", func(o operation) table.Cell { return table.Name(t.in.Parts[o.part].ID) }},
			{"step", func(o operation) table.Cell { return whole(o.step + 1) }},
			{"start", func(o operation) table.Cell { return table.Decimal(t.step(o).Start) }},
			{"end", func(o operation) table.Cell { return table.Decimal(t.step(o).End) }},
			{"time", func(o operation) table.Cell { return table.Decimal(t.step(o).Time) }},
		},
		when(dated,
			col{"start_date", func(o operation) table.Cell { return t.date(t.step(o).Start) }},
			col{"end_date", func(o operation) table.Cell { return t.date(t.step(o).End) }}),
		when(hasSetups,
			col{"setup", func(o operation) table.Cell { return table.Decimal(t.step(o).Setup + t.ownSetup(o)) }},
			col{"setup_start", beforeSetup(func(at shop.Number) table.Cell { return table.Decimal(at) })}),
		when(hasSetups && dated, col{"setup_date", beforeSetup(t.date)}),
	)
}

func (t *Timetable) partColumns() []column[int] {
	type col = column[int]
	withDue := func(cell func(due, completion shop.Number) table.Cell) func(int) table.Cell {
		return func(i int) table.Cell {
			if t.in.Parts[i].Due == nil {
				return table.Cell{}
			}
			return cell(*t.in.Parts[i].Due, t.Parts[i].Completion)
		}
	}
	return slices.Concat(
		when(t.problem.IsPaper(), col{"cell", func(i int) table.Cell { return table.Name(t.Parts[i].Cell) }}),
		[]col{
			{"travel", func(i int) table.Cell { return table.Decimal(t.Parts[i].Travel) }},
			{"completion", func(i int) table.Cell { return table.Decimal(t.Parts[i].Completion) }},
			{"due", withDue(func(due, _ shop.Number) table.Cell { return table.Decimal(due) })},
			{"early_by", withDue(func(due, done shop.Number) table.Cell { return table.Decimal(max(0, due-done)) })},
			{"late_by", withDue(func(due, done shop.Number) table.Cell { return table.Decimal(max(0, done-due)) })},
			{"earliness", func(i int) table.Cell { return table.Decimal(t.Parts[i].Earliness) }},
			{"tardiness", func(i int) table.Cell { return table.Decimal(t.Parts[i].Tardiness) }},
		},
		when(value.Dated(t.in),
			col{"completion_date", func(i int) table.Cell { return t.date(t.Parts[i].Completion) }},
			col{"due_date", withDue(func(due, _ shop.Number) table.Cell { return t.date(due) })}),
	)
}
