package sheet

import (
	"maps"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/shop"
)

var moveTimesSchema = schema{required: []*field{partField, cellField, timeField}}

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

// namedIn returns the machines or operators that a rule is for, or one empty name if it is for all.
func (v *view) namedIn(row table.Row, column int, rosters ...*roster) (ids []string) {
	listed := func(name string) []*machine {
		for _, ro := range rosters {
			if ro.isListed(name) {
				return ro.listed(name)
			}
		}
		return nil
	}
	text := v.nameAt(row, column)
	if listed(text) == nil && (text == "" || text == "*" || everyoneWords.spells(keyOf(text))) {
		return []string{""}
	}
	for _, name := range splitList(text, choiceSeparators, func(name string) bool { return listed(name) != nil }) {
		if listed(name) == nil {
			all := map[string]*machine{}
			for _, ro := range rosters {
				maps.Copy(all, ro.machines)
			}
			v.fail(row, column, "there is no %s %s: %s", rosters[0].field.name, value.Quote(name), fault.Among(name, all))
		}
		for _, m := range listed(name) {
			ids = append(ids, m.ID)
		}
	}
	return ids
}

var everyoneWords = newField("all")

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
		draft, cell, time := r.parts[known(v, spot{row, v.column(partField)}, "part", r.parts)], known(v, spot{row, v.column(cellField)}, "cell", cells), v.number(row, timeField)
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
