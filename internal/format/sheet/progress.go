package sheet

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/input/limits"
	"github.com/cellswarm/cellswarm/internal/problem/timing"
	"github.com/cellswarm/cellswarm/shop"
)

// Progress is what the columns "actual start", "actual end", "actual machine" and "quantity done" say of one step.
type Progress struct {
	Part string
	Step int // index into the part's route
	// Machine is the one that the step runs on. It is empty if the step has several, and the sheet does not say which.
	Machine string
	// Start and End are nil where the cell is empty. End is not before Start. One of them is set, or else Done.
	Start, End *shop.Number
	// Done is how many of the step's Quantity of pieces are made. Both are 0 unless the row reports some.
	Done, Quantity shop.Number
	Place          string // as messages say it: `sheet "Routing", row 7`
}

// actual is the progress in one row.
type actual struct {
	start, end *shop.Number
	machine    string
	done, left shop.Number // pieces that are made, and the time that the others take
	view       *view
	row        table.Row
}

// readActual returns nil for a row without progress.
func (v *view) readActual(row table.Row) *actual {
	moment := func(f *field) *shop.Number {
		if isBlank(row.At(v.column(f))) {
			return nil
		}
		return new(v.number(row, f))
	}
	faults := v.failures
	start, end := moment(actualStartField), moment(actualEndField)
	var done shop.Number
	if !isBlank(row.At(v.column(doneField))) {
		done = v.pieces(row, doneField)
	}
	if start == nil && end == nil && done == 0 || v.failures > faults {
		return nil
	}
	if start != nil && end != nil && *end < *start {
		v.fail(row, v.column(actualEndField), "the step ends before it starts: correct one of the two")
	}
	return &actual{start, end, v.nameAt(row, v.column(actualMachineField)), done, 0, v, row}
}

// takeProgress records the progress of the part's next step, and returns the options that are left to the step.
func (r *reader) takeProgress(part *draft, step []option) []option {
	first := slices.IndexFunc(step, func(o option) bool { return o.actual != nil })
	if first < 0 {
		return step
	}
	a, v := step[first].actual, step[first].actual.view
	running := slices.DeleteFunc(slices.Clone(step), func(o option) bool {
		return a.machine == "" && o.actual == nil || a.machine != "" && o.Machine != a.machine
	})
	if !slices.ContainsFunc(running, func(o option) bool { return o.Machine != running[0].Machine }) { // they differ in their operators
		running = running[:min(len(running), 1)]
	}
	for _, o := range step {
		if o.actual != nil && (!same(o.actual.start, a.start) || !same(o.actual.end, a.end)) {
			v.fail(o.row, -1, "row %d gives this step other actual times: keep them only in the row of the machine that it runs on", a.row.Number)
			return step
		}
	}
	p := Progress{Part: part.ID, Step: len(part.Route), Start: a.start, End: a.end, Place: v.place(a.row, -1)}
	if a.done > 0 {
		p.Done, p.Quantity = a.done, r.quantity(part, step[first].source)
	}
	if len(running) == 1 {
		p.Machine = running[0].Machine
	}
	switch {
	case len(running) == 0:
		v.fail(a.row, v.column(actualMachineField), "%s is not a machine of this step: name one that is, or add it to the step", value.Quote(a.machine))
	case r.KeepProgress:
		r.notes.Progress = append(r.notes.Progress, p)
	case a.start == nil && a.end == nil: // the pieces that are done have come off its time
	case a.start == nil:
		v.fail(a.row, v.column(actualStartField), "the step has an actual end but no actual start: fill that in")
	case len(running) > 1:
		v.fail(a.row, v.column(machineField), `the step has begun, but has several possible machines: keep the one that it runs on, or name it in a column "actual machine"`)
	case len(part.Fixed) < len(part.Route):
		v.fail(a.row, v.column(actualStartField), "the step has begun, but part %s has an earlier one on %s that has not: give that its actual times too",
			value.Quote(part.ID), value.Quote(part.Route[len(part.Fixed)].Machine))
	default:
		part.begun = append(part.begun, a)
		part.Fixed = append(part.Fixed, shop.Span{Start: *a.start, End: *a.start})
		if a.end != nil {
			part.Fixed[p.Step].End = *a.end
		}
		return running
	}
	return step
}

func same(a, b *shop.Number) bool { return a == b || a != nil && b != nil && *a == *b }

// checkComponents refuses a part that has begun before those that it waits for have.
func (r *reader) checkComponents(part *draft) {
	if len(part.begun) == 0 {
		return
	}
	for _, id := range part.After {
		if component, a := r.parts[id], part.begun[0]; len(component.Fixed) < len(component.Route) {
			a.view.fail(a.row, a.view.column(actualStartField), "part %s has begun, but comes after %s, which has steps that have not: give those their actual times too",
				value.Quote(part.ID), value.Quote(id))
		}
	}
}

// endRunningSteps ends each step that has a start but no end, once the calendars have allowed for its time,
// or from now on for that of the pieces that are left.
func (r *reader) endRunningSteps() (err error) {
	isRunning := func(part *draft) bool {
		return slices.ContainsFunc(part.begun, func(a *actual) bool { return a.end == nil })
	}
	if !slices.ContainsFunc(r.order, isRunning) || r.in.Validate() != nil { // the caller reports that
		return nil
	}
	rules := new(timing.Index(r.in))
	for _, draft := range r.order {
		for s, a := range draft.begun {
			o := rules.FirstOperation[draft.index] + s
			from, option := *a.start, rules.Options[o][0]
			if a.done > 0 && r.in.Now > from {
				from, option.Time = r.in.Now, a.left
			}
			end := from + option.Time
			for known := shop.Number(-1); a.end == nil && option.Time > 0 && !rules.Terms[o].Unbroken && end > known; {
				known = 2 * end
				if rules, err = rules.Until(known); err != nil {
					return err
				}
				if end = rules.Soonest(o, option, from).End; end > limits.Value*shop.Unit {
					return fault.Input("%s: the step has begun, but its machine is never up long enough to end it: give its actual end", a.view.place(a.row, -1))
				}
			}
			if a.end == nil {
				r.in.Parts[draft.index].Fixed[s].End = end
			}
		}
	}
	return nil
}
