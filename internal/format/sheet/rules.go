package sheet

import (
	"cmp"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/shop"
)

var (
	moveTimesSchema = schema{required: []*field{partField, cellField, timeField}}
	transfersSchema = schema{required: []*field{fromField, toField, timeField}}
	setupsSchema    = schema{[]*field{toField, timeField}, []*field{machineField, fromField}}
	downtimeSchema  = schema{[]*field{startField, endField}, []*field{machineField}}
	shiftsSchema    = schema{[]*field{daysField, startField, endField}, []*field{machineField}}
)

// eachRule calls read for each row that has every required field.
func (r *reader) eachRule(t table.Table, s schema, read func(*view, table.Row)) {
	v := r.match(t, s)
	v.takeUnitColumns(timeField)
	for _, row := range v.open() {
		if v.need(row, s.required...) {
			read(v, row)
		}
	}
}

// ruleMachines returns the machines that a rule is for, or one empty name if it is for all.
func (v *view) ruleMachines(row table.Row) (ids []string) {
	text := v.nameAt(row, v.column(machineField))
	if !v.isListed(text) && (text == "" || text == "*" || keyOf(text) == "all") {
		return []string{""}
	}
	for _, name := range splitList(text, choiceSeparators, v.isListed) {
		if !v.isListed(name) {
			v.fail(row, v.column(machineField), "there is no machine %s: %s", value.Quote(name), fault.Among(name, v.machines))
		}
		for _, m := range v.listed(name) {
			ids = append(ids, m.ID)
		}
	}
	return ids
}

func (r *reader) cells() map[string]bool {
	cells := map[string]bool{}
	for _, cell := range r.in.Cells() {
		cells[cell] = true
	}
	return cells
}

func (r *reader) readMoveTimes(t table.Table) {
	cells := r.cells()
	r.eachRule(t, moveTimesSchema, func(v *view, row table.Row) {
		draft, cell, time := r.parts[known(v, row, partField, "part", r.parts)], known(v, row, cellField, "cell", cells), v.number(row, timeField)
		if draft == nil || len(draft.Route) == 0 {
			return
		}
		part := &r.in.Parts[draft.index]
		if part.MoveTimes == nil {
			part.MoveTimes = map[string]shop.Number{}
		}
		if earlier, twice := part.MoveTimes[cell]; twice && earlier != time {
			v.fail(row, v.column(timeField), "an earlier row gives this part and cell the time %s: keep one", earlier)
		}
		part.MoveTimes[cell] = time
	})
}

func (r *reader) readTransfers(t table.Table) {
	cells := r.cells()
	r.eachRule(t, transfersSchema, func(v *view, row table.Row) {
		r.in.Transfers = append(r.in.Transfers, shop.Transfer{
			From: known(v, row, fromField, "cell", cells), To: known(v, row, toField, "cell", cells), Time: v.number(row, timeField),
		})
	})
}

func (r *reader) readSetups(t table.Table) {
	families, warned := map[string]bool{"": true}, false
	for _, part := range r.in.Parts {
		families[cmp.Or(part.Family, part.ID)] = true
	}
	r.eachRule(t, setupsSchema, func(v *view, row table.Row) {
		setup := shop.Setup{From: v.name(row, fromField), To: v.name(row, toField), Time: v.number(row, timeField)}
		for _, id := range v.ruleMachines(row) {
			setup.Machine = id
			r.in.Setups = append(r.in.Setups, setup)
		}
		for _, family := range []string{setup.From, setup.To} {
			if !families[family] && !warned {
				warned = true
				v.warn("no part has the family %s, so row %d has no effect: check its spelling", value.Quote(family), row.Number)
			}
		}
	})
}

func (r *reader) readDowntime(t table.Table) {
	r.eachRule(t, downtimeSchema, func(v *view, row table.Row) {
		window := shop.Downtime{Start: v.number(row, startField), End: v.number(row, endField)}
		if window.End < window.Start && window.End > 0 { // an end that could not be read is 0
			v.fail(row, v.column(endField), "the downtime ends before it starts: swap the two")
		}
		for _, id := range v.ruleMachines(row) {
			window.Machine = id
			r.in.Downtime = append(r.in.Downtime, window)
		}
	})
}

func (r *reader) readShifts(t table.Table) (shifts []value.Shift) {
	r.eachRule(t, shiftsSchema, func(v *view, row table.Row) {
		var shift value.Shift
		var err error
		shift.Days, err = value.Days(v.name(row, daysField))
		v.report(row, v.column(daysField), err)
		shift.Start, err = v.values.TimeOfDay(v.name(row, startField))
		v.report(row, v.column(startField), err)
		shift.End, err = v.values.TimeOfDay(v.name(row, endField))
		v.report(row, v.column(endField), err)
		for _, id := range v.ruleMachines(row) {
			shift.Machine = id
			shifts = append(shifts, shift)
		}
	})
	return shifts
}
