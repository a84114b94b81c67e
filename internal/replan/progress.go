package replan

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/cellswarm/cellswarm/internal/problem/change"
	"github.com/cellswarm/cellswarm/internal/problem/timing"
	"github.com/cellswarm/cellswarm/shop"
)

// Actual is what one row of a sheet says has happened to a step.
type Actual struct {
	Part    string
	Step    int    // index into the part's route
	Machine string // empty for the planned one
	// Start and End are nil where they are not given. A step without an end is still running,
	// and an end after now is the one expected.
	Start, End *shop.Number
	// Done, if above 0, is the share of its pieces that are made by now. It counts only without an end.
	Done  float64
	Place string // the file and row, as messages say them
}

// pinGiven takes the fixed steps that today's instance states as they are, unless all come from the earlier plan.
func (h *history) pinGiven() {
	given := map[int]shop.Span{}
	IsNews := false
	for i, part := range h.Today.Parts {
		for s, span := range part.Fixed {
			o := h.FirstOperation[i] + s
			given[o] = span
			IsNews = IsNews || !h.events[o].wasFixed || h.events[o].planned.Span != span
		}
	}
	if !IsNews {
		return
	}
	for o, span := range given {
		e := &h.events[o]
		e.Option, e.Span, e.pinned, e.stated = h.Options[o][0], span, true, true
	}
}

// pinActual pins the steps that have actual times, and all that must have come before a pinned step.
func (h *history) pinActual(rows map[int]*Actual) {
	byMachine := make([][]int, len(h.open.Machines))
	for o := range h.events {
		if row := rows[o]; row != nil && h.pinRow(o, row) && !h.Unlimited[h.events[o].Machine] {
			byMachine[h.events[o].Machine] = append(byMachine[h.events[o].Machine], o)
		}
	}
	for _, operations := range byMachine {
		h.separate(operations)
	}
	for o, e := range h.events {
		if e.pinned {
			h.pinPredecessors(o, e.row)
		}
	}
}

// pinRow fills in what a row leaves open, and reports whether it has pinned the operation.
func (h *history) pinRow(o int, row *Actual) bool {
	e := &h.events[o]
	if e.wasFixed && row.Start != nil && row.End != nil && e.planned.Span == (shop.Span{Start: *row.Start, End: *row.End}) {
		return false // it repeats the earlier result
	}
	machine := e.Machine
	if row.Machine != "" {
		machine = slices.IndexFunc(h.open.Machines, func(m shop.Machine) bool { return m.ID == row.Machine })
	} else if first := h.Options[o][0].Machine; h.Options[o][len(h.Options[o])-1].Machine == first && machine == none {
		machine = first
	}
	option, found := h.optionOn(o, machine, h.earlier[o].Resource, true)
	switch {
	case !found:
		h.faults.Add(`%s: %s has begun, but not on a machine that it lists, such as %q: name the right one in the column "actual machine", or add it to the step`,
			row.Place, h.name(o), h.part(o).Route[h.step(o)].Machine)
		return false
	case row.Start != nil && *row.Start > h.Now:
		h.faults.Add("%s: %s starts at %s, but it is only %s now: correct the row, or give a later --now", row.Place, h.name(o), h.Moment(*row.Start), h.Moment(h.Now))
		return false
	}
	e.Option = option
	e.Span = h.spanOfRow(o, row)
	if e.Start > h.Now {
		h.faults.Add("%s: %s ends at %s, but it is only %s now: give its actual start too, or a later --now", row.Place, h.name(o), h.Moment(e.End), h.Moment(h.Now))
		return false
	}
	e.row, e.pinned, e.stated = row, true, row.End != nil
	return true
}

// spanOfRow lets a step without an end take its time, and at least until now. One without a start began as planned.
func (h *history) spanOfRow(o int, row *Actual) shop.Span {
	e := &h.events[o]
	switch {
	case row.End == nil && row.Done > 0:
		return h.spanOfPieces(o, row)
	case row.End == nil:
		return shop.Span{Start: *row.Start, End: max(h.Now, h.Resume(o, e.Option, *row.Start, 0))}
	case row.Start != nil:
		return shop.Span{Start: *row.Start, End: *row.End}
	}
	start := e.planned.Start
	if h.earlier[o].IsNew() || start >= *row.End {
		start = h.Punctual(o, e.Option, h.Done(o, *row.End))
	}
	if h.step(o) > 0 && h.events[o-1].row != nil && h.events[o-1].row.End != nil {
		start = max(start, h.events[o-1].End)
	}
	return shop.Span{Start: min(start, *row.End), End: *row.End}
}

// spanOfPieces lets the pieces that are left take their share of the time from now on. If none is left, the step
// has ended by now. One without a start began as planned, or else just in time to have made the pieces.
func (h *history) spanOfPieces(o int, row *Actual) shop.Span {
	e := &h.events[o]
	left := min(1, (1-row.Done)/cmp.Or(h.shares[stepOf{row.Part, h.step(o)}], 1))
	made := e.Option
	made.Time -= min(e.Time, scaled(e.Time, left, h.tick))
	start := *cmp.Or(row.Start, &e.planned.Start)
	if row.Start == nil && (h.earlier[o].IsNew() || start >= h.Now) {
		start = min(h.Now, h.Punctual(o, made, h.Done(o, h.Now)))
	}
	if made.Time == e.Time {
		return shop.Span{Start: start, End: min(h.Now, h.Resume(o, e.Option, start, 0))}
	}
	return shop.Span{Start: start, End: h.Resume(o, e.Option, h.Now, made.Time)}
}

// scaled returns a share of a time, which is 0 only if the share is. It is an estimate, so it keeps to whole ticks,
// or tenths of them, where that errs little: a finer tick would make all times of the plan untidy.
func scaled(time shop.Number, share float64, tick shop.Number) shop.Number {
	const tolerance = 0.025 // of the time
	exact := float64(time) * share
	for ; tick > 1 && share > 0; tick = timing.GCD(tick, max(1, tick/10)) {
		if rounded := shop.Number(math.Round(exact/float64(tick))) * tick; rounded > 0 && math.Abs(float64(rounded)-exact) <= tolerance*float64(time) {
			return rounded
		}
	}
	return shop.Number(max(math.Ceil(min(share, 1)), math.Round(exact)))
}

// separate keeps the rows of one machine from overlapping.
func (h *history) separate(operations []int) {
	stated := func(o int) shop.Number {
		return *cmp.Or(h.events[o].row.Start, h.events[o].row.End, &h.events[o].Start)
	}
	slices.SortStableFunc(operations, func(a, b int) int {
		return cmp.Or(cmp.Compare(stated(a), stated(b)), cmp.Compare(h.events[a].End, h.events[b].End))
	})
	for k := 1; k < len(operations); k++ {
		a, b := operations[k-1], operations[k]
		if first, second := &h.events[a], &h.events[b]; !makeRoom(first, second) {
			h.faults.Add("%s: %s starts on %q at %s, while %s holds that machine (%s): correct one of the two rows",
				second.row.Place, h.name(b), h.Holder(second.Machine), h.Moment(second.Start), h.name(a), first.row.Place)
		}
	}
}

// makeRoom lets one operation end before another starts, by changing only times that no row states.
func makeRoom(first, second *event) bool {
	switch {
	case first.End <= second.Start:
	case second.row != nil && second.row.Start == nil && first.End <= second.End:
		second.Start = first.End
	case first.row == nil:
		first.Start, first.End = max(0, min(first.Start, second.Start-first.Time)), second.Start
	case first.row.End == nil && first.Start < second.Start:
		first.End = second.Start
	default:
		return false
	}
	return true
}

// pinPredecessors pins what a pinned operation has waited for. The row, if there is one, is what shows that it has begun.
func (h *history) pinPredecessors(o int, row *Actual) {
	e := &h.events[o]
	place := ""
	if row != nil {
		place = row.Place + ": "
	}
	for b := range h.Predecessors(o) {
		before := &h.events[b]
		was := *before
		if !before.pinned && (before.Machine == none || before.Start >= h.Now && !before.wasFixed) {
			h.faults.Add("%s%s has begun, but comes after %s, which has not: give that its actual times too", place, h.name(o), h.name(b))
			continue
		}
		before.pinned = true
		if row != nil && !makeRoom(before, e) {
			h.faults.Add("%s%s starts at %s, before %s is done (%s): correct one of the two rows", place, h.name(o), h.Moment(e.Start), h.name(b), before.row.Place)
		}
		if before.row == nil && (!was.pinned || before.Span != was.Span) {
			h.pinPredecessors(b, row)
		}
	}
}

// rowsByOperation finds the operation of each row. The rows of an exported plan count the steps of the earlier routes.
func (h *history) rowsByOperation() map[int]*Actual {
	partAt := make(map[string]int, len(h.open.Parts))
	for i, part := range h.open.Parts {
		partAt[part.ID] = i
	}
	rows := map[int]*Actual{}
	take := func(row *Actual, step int) {
		o := h.FirstOperation[partAt[row.Part]] + step
		if other := rows[o]; other != nil && other.times() != row.times() {
			h.faults.Add("%s: %s has other actual times in %s: keep them in one row", row.Place, h.name(o), other.Place)
		}
		rows[o] = row
	}
	for k, row := range h.Progress {
		take(&h.Progress[k], row.Step)
	}
	for k, row := range h.HandedBack {
		i, listed := partAt[row.Part]
		if !listed {
			continue // the part has been removed, and its history with it
		}
		if s := slices.IndexFunc(h.earlier[h.FirstOperation[i]:h.FirstOperation[i+1]], func(e change.Place) bool { return e.Step == row.Step }); s != none {
			take(&h.HandedBack[k], s)
		}
	}
	return rows
}

func (a *Actual) times() string { return fmt.Sprint(a.Start, a.End, a.Done) }
