// Package export lays fronts and plans out as tables for people.
package export

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/shop"
)

// Points returns the objectives that the plans state.
func Points(front []shop.Plan) []pareto.Vector {
	points := make([]pareto.Vector, len(front))
	for k, plan := range front {
		points[k] = pareto.Vector{plan.Makespan.Float64(), plan.Earliness.Float64(), plan.Tardiness.Float64()}
	}
	return points
}

// column is a heading, with the way to fill its cell from an item.
type column[T any] struct {
	heading string
	cell    func(T) table.Cell
}

func tabulate[T any](name string, columns []column[T], items []T) table.Table {
	headings := make([]string, len(columns))
	for c, column := range columns {
		headings[c] = column.heading
	}
	t := table.Headed(name, headings...)
	for _, item := range items {
		cells := make([]table.Cell, len(columns))
		for c, column := range columns {
			cells[c] = column.cell(item)
		}
		t.Add(cells...)
	}
	return t
}

// when returns the columns if they apply.
func when[T any](apply bool, columns ...column[T]) []column[T] {
	if !apply {
		return nil
	}
	return columns
}

func whole(n int) table.Cell { return table.Cell{Text: strconv.Itoa(n), Kind: table.Number} }

func indices(count int) []int {
	all := make([]int, count)
	for i := range all {
		all[i] = i
	}
	return all
}

// Front lists the plans' objectives, and marks the plan with the given index as recommended.
func Front(in *shop.Instance, front []shop.Plan, recommended int) table.Table {
	columns := append([]column[int]{
		{"plan", func(k int) table.Cell { return whole(k + 1) }},
		{"makespan", func(k int) table.Cell { return table.Decimal(front[k].Makespan) }},
		{"earliness", func(k int) table.Cell { return table.Decimal(front[k].Earliness) }},
		{"tardiness", func(k int) table.Cell { return table.Decimal(front[k].Tardiness) }},
		{"recommended", func(k int) table.Cell {
			if k == recommended {
				return table.Name("yes")
			}
			return table.Cell{}
		}},
	}, when(value.Dated(in), column[int]{"end_date", func(k int) table.Cell { return table.When(value.DateAt(in, front[k].Makespan)) }})...)
	return tabulate("Front", columns, indices(len(front)))
}

// Timetable is one plan, evaluated afresh.
type Timetable struct {
	problem.Outcome
	problem   *problem.Problem
	in        *shop.Instance
	byMachine [][]operation // each in the order of work
}

type operation struct{ part, step int }

// New evaluates a plan. The error says why it is infeasible.
func New(p *problem.Problem, plan shop.Plan) (*Timetable, error) {
	outcome, err := p.Timetable(plan)
	if err != nil {
		return nil, err
	}
	t := &Timetable{outcome, p, p.Instance, make([][]operation, len(p.Instance.Machines))}
	for i, route := range p.Routes {
		for s, j := range route {
			t.byMachine[j] = append(t.byMachine[j], operation{i, s})
		}
	}
	for _, operations := range t.byMachine {
		slices.SortFunc(operations, func(a, b operation) int { return cmp.Compare(t.step(a).Start, t.step(b).Start) })
	}
	return t, nil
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
	return tabulate("Schedule", columns, slices.Concat(t.byMachine...))
}

// Workbook is the plan with the given number as sheets: a summary, the parts, all operations, and each machine's own.
func (t *Timetable) Workbook(number int) []table.Table {
	id := column[int]{"part", func(i int) table.Cell { return table.Name(t.in.Parts[i].ID) }}
	columns := t.operationColumns()
	sheets := []table.Table{
		t.summary(number),
		tabulate("Parts", append([]column[int]{id}, t.partColumns()...), indices(len(t.Parts))),
		tabulate("Schedule", columns, slices.Concat(t.byMachine...)),
	}
	for j, operations := range t.byMachine {
		if len(operations) > 0 {
			sheets = append(sheets, tabulate(t.in.Machines[j].ID, columns, operations))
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
	return summary
}

func (t *Timetable) operationColumns() []column[operation] {
	type col = column[operation]
	machine := func(o operation) shop.Machine { return t.in.Machines[t.problem.Routes[o.part][o.step]] }
	hasSetups, dated := len(t.in.Setups) > 0, value.Dated(t.in)
	beforeSetup := func(cell func(shop.Number) table.Cell) func(operation) table.Cell {
		return func(o operation) table.Cell {
			if t.step(o).Setup == 0 {
				return table.Cell{}
			}
			return cell(t.step(o).SetupStart)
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
			{"time", func(o operation) table.Cell { return table.Decimal(t.in.Parts[o.part].Route[o.step].Time) }},
		},
		when(dated,
			col{"start_date", func(o operation) table.Cell { return t.date(t.step(o).Start) }},
			col{"end_date", func(o operation) table.Cell { return t.date(t.step(o).End) }}),
		when(hasSetups,
			col{"setup", func(o operation) table.Cell { return table.Decimal(t.step(o).Setup) }},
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
