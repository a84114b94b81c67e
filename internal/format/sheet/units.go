package sheet

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
)

// unitIn reads "min", "Hours" or "min/pc".
func unitIn(cell table.Cell) time.Duration {
	if unit := value.UnitNamed(cell.Name()); unit != 0 {
		return unit
	}
	return parseHeading(cell.Name()).unit
}

// takeUnitColumns finds the columns that give the unit of these fields row by row. Such a column is for the field
// that its heading names, or else for the nearest to its left. If it is the only one, it is for all without a unit.
func (v *view) takeUnitColumns(fields ...*field) {
	var timed, general []int
	for _, f := range fields {
		if v.has(f) {
			timed = append(timed, v.column(f))
		}
	}
	if len(timed) == 0 {
		return
	}
	v.unitColumns = map[int]int{}
	for c, h := range v.headings {
		if !v.holdsUnits(c) {
			continue
		}
		owner, byName := v.ownerOfUnits(c, h)
		if _, taken := v.unitColumns[owner]; taken || !slices.Contains(timed, owner) && (byName || owner >= 0 && len(v.unitColumns) > 0) {
			v.inUse[c] = true // the unit of a column that is not read
			continue
		}
		if slices.Contains(timed, owner) {
			v.unitColumns[owner] = c
		}
		if !byName {
			general = append(general, c)
		}
		v.inUse[c] = true
	}
	for _, c := range timed {
		if _, has := v.unitColumns[c]; !has && len(general) == 1 && v.headings[c].unit == 0 {
			v.unitColumns[c] = general[0]
		}
		if units, has := v.unitColumns[c]; has && len(v.rows()) > 0 {
			v.headings[c].per = cmp.Or(v.headings[c].per, parseHeading(v.rows()[0].At(units).Name()).per)
		}
	}
}

// holdsUnits is false for the unit of a quantity, such as "pcs", or "m" for metres.
func (v *view) holdsUnits(column int) bool {
	if wanted, mapped := v.mapped[unitField.name]; mapped && v.headings[column].is(wanted) {
		v.found[unitField.name] = true
		return true
	}
	if h := v.headings[column]; v.inUse[column] || !h.mentions(unitField) && !h.names(unitField) {
		return false
	}
	return v.some(column, func(cell table.Cell) bool {
		return !isLength(cell) && unitIn(cell) != 0 && (!strings.EqualFold(cell.Name(), "m") || !v.heading(column-1).names(quantityField))
	})
}

// ownerOfUnits returns the column of times that a column of units belongs to, or -1.
func (v *view) ownerOfUnits(column int, h heading) (owner int, byName bool) {
	first := slices.IndexFunc(h.words, func(word string) bool { return !unitField.spells(word) && word != "of" && word != "time" })
	if first >= 0 {
		for c, other := range v.headings {
			if c != column && len(other.words) > 0 && other.words[0] == h.words[first] && !other.mentions(unitField) && v.some(c, isLength) {
				return c, true
			}
		}
	}
	for c := column - 1; c >= 0; c-- {
		if v.headings[c].names(workField, timeField) || c == v.column(workField) || c == v.column(setupField) || c == column-1 && !v.inUse[c] && v.some(c, isNumber) {
			return c, false
		}
	}
	return -1, false
}

// unitAt returns the unit of a cell's plain number, or 0 for the instance's own.
func (v *view) unitAt(row table.Row, column int) time.Duration {
	units, has := v.unitColumns[column]
	if !has || isBlank(row.At(units)) {
		return v.heading(column).unit
	}
	unit := unitIn(row.At(units))
	if unit == 0 {
		v.fail(row, units, "%s is not a unit of time: write s, min, h or d", value.Quote(row.At(units).Name()))
	}
	return unit
}

// chooseTimeUnit gives an instance without a unit that of the steps' times, if they share one.
func (v *view) chooseTimeUnit() {
	work, setup := v.unitsOf(v.column(workField)), v.unitsOf(v.column(setupField))
	if v.values.Unit != 0 {
		return
	}
	if len(work) == 1 {
		v.values.Unit = work[0]
	}
	v.mixedUnits = len(work) > 1 || len(work) == 1 && len(setup) > 0 && !slices.Equal(work, setup)
}

func (v *view) unitsOf(column int) (units []time.Duration) {
	if c, has := v.unitColumns[column]; has {
		for _, row := range v.rows() {
			if unit := unitIn(row.At(c)); unit != 0 && !slices.Contains(units, unit) {
				units = append(units, unit)
			}
		}
	}
	if unit := v.heading(column).unit; unit != 0 && len(units) == 0 {
		return []time.Duration{unit}
	}
	return units
}

func (r *reader) ownUnit() time.Duration { return cmp.Or(r.values.Unit, time.Minute) }
