package replan

import (
	"cmp"
	"fmt"
	"slices"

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
	Place      string // the file and row, as messages say them
}

// pinGiven takes the fixed steps that today's instance states as they are, unless all come from the earlier plan.
func (h *history) pinGiven(today *shop.Instance) {
	given := map[int]shop.Span{}
	isNews := false
	for i, part := range today.Parts {
		for s, span := range part.Fixed {
			o := h.FirstOperation[i] + s
			given[o] = span
			isNews = isNews || !h.events[o].wasFixed || h.events[o].planned.Span != span
		}
	}
	if !isNews {
		return
	}
	for o, span := range given {
		h.events[o].Option, h.events[o].Span, h.events[o].pinned = h.Options[o][0], span, true
	}
}

// pinActual pins the steps that have actual times, and all that must have come before a pinned step.
func (h *history) pinActual(rows map[int]*Actual) {
	byMachine := make([][]int, len(h.CellOf))
	for o := range h.events {
		if row := rows[o]; row != nil && h.pinRow(o, row) {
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
	choice := h.choice(o, e.Machine)
	if row.Machine != "" {
		choice = h.choice(o, h.machineNamed(row.Machine))
	} else if len(h.Options[o]) == 1 {
		choice = 0
	}
	switch {
	case choice == none:
		h.faults.Add(`%s: %s has begun, but not on a machine that it lists, such as %q: name the right one in the column "actual machine", or add it to the step`,
			row.Place, h.name(o), h.part(o).Route[h.step(o)].Machine)
		return false
	case row.Start != nil && *row.Start > h.Now:
		h.faults.Add("%s: %s starts at %s, but it is only %s now: correct the row, or give a later --now", row.Place, h.name(o), h.moment(*row.Start), h.moment(h.Now))
		return false
	}
	e.Option = h.Options[o][choice]
	e.Span = h.spanOfRow(o, row)
	if e.Start > h.Now {
		h.faults.Add("%s: %s ends at %s, but it is only %s now: give its actual start too, or a later --now", row.Place, h.name(o), h.moment(e.End), h.moment(h.Now))
		return false
	}
	e.row, e.pinned = row, true
	return true
}

// spanOfRow lets a step without an end take its time, and at least until now. One without a start began as planned.
func (h *history) spanOfRow(o int, row *Actual) shop.Span {
	e := &h.events[o]
	switch {
	case row.End == nil:
		return shop.Span{Start: *row.Start, End: max(h.Now, h.spanAt(e.Option, h.uptime(e.Machine, *row.Start)).End)}
	case row.Start != nil:
		return shop.Span{Start: *row.Start, End: *row.End}
	}
	start := e.planned.Start
	if h.earlier[o].isNew() || start >= *row.End {
		start = h.endingBy(e.Option, *row.End).Start
	}
	if h.step(o) > 0 && h.events[o-1].row != nil && h.events[o-1].row.End != nil {
		start = max(start, h.events[o-1].End)
	}
	return shop.Span{Start: min(start, *row.End), End: *row.End}
}

// separate keeps the rows of one machine from overlapping.
func (h *history) separate(operations []int) {
	stated := func(o int) shop.Number { return *cmp.Or(h.events[o].row.Start, h.events[o].row.End) }
	slices.SortStableFunc(operations, func(a, b int) int {
		return cmp.Or(cmp.Compare(stated(a), stated(b)), cmp.Compare(h.events[a].End, h.events[b].End))
	})
	for k := 1; k < len(operations); k++ {
		a, b := operations[k-1], operations[k]
		if first, second := &h.events[a], &h.events[b]; !makeRoom(first, second) {
			h.faults.Add("%s: %s starts on %q at %s, while %s holds that machine (%s): correct one of the two rows",
				second.row.Place, h.name(b), h.Instance.Machines[second.Machine].ID, h.moment(second.Start), h.name(a), first.row.Place)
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
	for b := range h.predecessors(o) {
		before := &h.events[b]
		was := *before
		if !before.pinned && (before.Machine == none || before.Start >= h.Now && !before.wasFixed) {
			h.faults.Add("%s%s has begun, but comes after %s, which has not: give that its actual times too", place, h.name(o), h.name(b))
			continue
		}
		before.pinned = true
		if row != nil && !makeRoom(before, e) {
			h.faults.Add("%s%s starts at %s, before %s is done (%s): correct one of the two rows", place, h.name(o), h.moment(e.Start), h.name(b), before.row.Place)
		}
		if before.row == nil && (!was.pinned || before.Span != was.Span) {
			h.pinPredecessors(b, row)
		}
	}
}

// rowsByOperation finds the operation of each row. The rows of an exported plan count the steps of the earlier routes.
func (h *history) rowsByOperation() map[int]*Actual {
	partAt := make(map[string]int, len(h.Routes))
	for i, part := range h.Instance.Parts {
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
		if s := slices.IndexFunc(h.earlier[h.FirstOperation[i]:h.FirstOperation[i+1]], func(e earlierStep) bool { return e.step == row.Step }); s != none {
			take(&h.HandedBack[k], s)
		}
	}
	return rows
}

func (a *Actual) times() string { return fmt.Sprint(a.Start, a.End) }
