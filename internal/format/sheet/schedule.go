package sheet

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/format/label"
	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/shop"
)

// Schedule is an exported plan that has been handed back.
type Schedule struct {
	// Starts holds the planned start of each step that has a row. They show which plan was exported.
	Starts   map[StepOf]shop.Number
	Progress []Progress
}

// StepOf names a step by its part and its index in the route.
type StepOf struct {
	Part string
	Step int
}

var scheduleSchema = schema{
	required: []*field{partField, stepField, machineField, startField, endField},
	optional: []*field{actualStartField, actualEndField, actualMachineField, doneField},
}

// IsSchedule reports whether tables are a plan as export writes it, in a workbook or as text.
func IsSchedule(tables []table.Table) bool {
	return slices.ContainsFunc(tables, func(t table.Table) bool { return hasColumns(t, "part_completion", "part_travel") }) ||
		slices.ContainsFunc(tables, isDispatchList) && slices.ContainsFunc(tables, isPlanSummary)
}

func isDispatchList(t table.Table) bool { return dispatchHeader(t) >= 0 }

func dispatchHeader(t table.Table) int { return rowWith(t, "machine", "part", "step", "start", "end") }

func isPlanSummary(t table.Table) bool {
	return rowWith(t, "instance") == 0 || hasColumns(t, "completion", "late_by")
}

func hasColumns(t table.Table, headings ...string) bool { return rowWith(t, headings...) >= 0 }

// rowWith returns the index of the first row that has all the headings, or -1. Titles may stand above it.
func rowWith(t table.Table, headings ...string) int {
	return slices.IndexFunc(t.Rows[:min(len(t.Rows), titleRows)], func(row table.Row) bool {
		return !slices.ContainsFunc(headings, func(heading string) bool {
			key := keyOf(heading)
			return !slices.ContainsFunc(row.Cells, func(cell table.Cell) bool { return keyOf(cell.Text) == key })
		})
	})
}

// ReadSchedule reads the actual times in every dispatch list of an exported plan of the instance.
func ReadSchedule(tables []table.Table, in *shop.Instance, values *value.Reader) (*Schedule, error) {
	parts := make(map[string]*shop.Part, len(in.Parts))
	for i := range in.Parts {
		parts[in.Parts[i].ID] = &in.Parts[i]
	}
	values.Start, values.Unit = value.DateAt(in, 0), in.TimeUnit
	if in.Start.IsZero() {
		values.Start = in.Start
	}
	var s *Schedule
	_, err := values.Read(func() (*shop.Instance, error) {
		r := newReader(settled{}, values)
		s = &Schedule{Starts: map[StepOf]shop.Number{}}
		for _, t := range tables {
			switch {
			case isDispatchList(t):
				s.read(r.viewAt(t, dispatchHeader(t), scheduleSchema), parts, value.Dated(in))
			case hasColumns(t, "part_completion"):
				r.faults.Add(`the headings "machine", "part", "step", "start" and "end" are not all there: put them back, or export the plan again`)
			case !isPlanSummary(t) && len(t.Rows) > 0:
				values.Warn(t.Place + " is not read: an exported plan gives only actual times, and all else belongs in the instance")
			}
		}
		return in, r.faults.Err()
	})
	return s, err
}

func (s *Schedule) read(v *view, parts map[string]*shop.Part, dated bool) {
	v.values.ExpectSeparator(v.table.Separator)
	for _, row := range v.rows() {
		if len(row.Cells) == 0 || !v.need(row, partField, stepField) {
			continue
		}
		part := row.At(v.column(partField)).Name()
		written, _ := v.values.Number(row.At(v.column(stepField)).Name()) // what is no number is no step
		number := int(written / shop.Unit)
		switch {
		case parts[part] == nil:
			v.fail(row, v.column(partField), "the result has no part %s: put the exported name back, and add new work to the instance", value.Quote(part))
			continue
		case written%shop.Unit != 0 || number < 1 || number > len(parts[part].Route):
			v.fail(row, v.column(stepField), "part %s has the steps 1 to %d: leave this column as it was exported", value.Quote(part), len(parts[part].Route))
			continue
		}
		if !row.At(v.column(startField)).Empty() {
			s.Starts[StepOf{part, number - 1}] = v.number(row, startField)
		}
		for _, f := range []*field{actualStartField, actualEndField} {
			if text := row.At(v.column(f)).Name(); dated && value.IsClock(text) {
				v.fail(row, v.column(f), "%s has no day: write the date too, as in 2030-03-25 16:00", value.Quote(text))
			}
		}
		if a := v.readActual(row); a != nil {
			if a.machine == "" {
				a.machine = row.At(v.column(machineField)).Name()
			}
			p := Progress{Part: part, Step: number - 1, Machine: a.machine, Start: a.start, End: a.end, Place: v.place(row, -1)}
			if quantity := label.QuantityOf(parts[part], p.Step); a.done > 0 && quantity > 0 {
				p.Done, p.Quantity = a.done, quantity
			} else if a.done > 0 {
				v.warn("%s is not used for %s, but could change the plan: the instance gives it no quantity", value.Quote(v.headingOf(doneField).text), value.Quote(part))
			}
			if p.Start != nil || p.End != nil || p.Done > 0 {
				s.Progress = append(s.Progress, p)
			}
		}
	}
}
