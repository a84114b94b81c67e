package sheet

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/shop"
)

const day = 24 * time.Hour

var supplierWords = newField("supplier")

// errand is a step that is done outside: on an unlimited machine, whatever the shop's shifts.
type errand struct {
	vendor string
	lead   int // the column of its time for the whole lot, or -1 if it has an ordinary time
}

// machineUse sums up the rows that name one machine.
type machineUse struct{ withoutVendor, withoutDays, notFirst, inside bool }

// settleOutsideColumns gives up such as "External ID", or "Lead" with a person's name.
func (v *view) settleOutsideColumns() {
	v.dropUnless(leadField, func() bool { return v.every(v.column(leadField), isLength) })
	v.dropUnless(outsideField, func() bool {
		column := v.column(outsideField)
		saysWhich := func(cell table.Cell) bool {
			return isAnswer(cell) || insideWords.spells(keyOf(cell.Text)) || outsideField.spells(keyOf(cell.Text))
		}
		hasBlanks := slices.ContainsFunc(v.rows(), func(row table.Row) bool { return isBlank(row.At(column)) })
		return v.headingOf(outsideField).among(outsideField) && (v.every(column, saysWhich) || hasBlanks && !v.some(column, isNumber))
	})
}

// findErrands finds the rows of outside work. A supplier and a lead time alone do not show it: they may be the material's.
func (v *view) findErrands() {
	inDays := v.rowsInDays()
	if !v.has(vendorField) && !v.has(leadField) && !v.has(outsideField) && len(inDays) == 0 {
		return
	}
	uses, ids, met := map[string]*machineUse{}, v.ownerIDs(), map[string]bool{}
	var someWithoutVendor bool
	for k, row := range v.rows() {
		use := cmp.Or(uses[v.machineText(row)], new(machineUse))
		use.withoutVendor, use.withoutDays, use.notFirst = use.withoutVendor || v.vendorOf(row) == "", use.withoutDays || !inDays[row.Number], use.notFirst || met[ids[k]]
		uses[v.machineText(row)], met[ids[k]], someWithoutVendor = use, true, someWithoutVendor || use.withoutVendor
	}
	v.errands = map[int]errand{}
	maySupplyMaterial := v.headingOf(vendorField).names(supplierWords) && !v.isMapped(vendorField)
	for _, row := range v.rows() {
		name, use := v.machineText(row), uses[v.machineText(row)]
		e := errand{v.vendorOf(row), -1}
		if !isNothing(row.At(v.column(leadField))) {
			e.lead = v.column(leadField)
		}
		isOutside := v.isMarkedOutside(row) || e.lead >= 0 && isNothing(row.At(v.column(workField))) && cmp.Or(name, e.vendor) != "" ||
			e.vendor != "" && (name == "" || sameName(name, e.vendor) || someWithoutVendor && (!maySupplyMaterial || !use.withoutVendor && use.notFirst)) ||
			(e.vendor != "" || e.lead >= 0) && parseHeading(name).mentions(outsideField)
		if inDays[row.Number] && e.lead < 0 && (isOutside || v.mayBePerPiece() && !use.withoutDays) {
			v.warnOfDays(row, isOutside)
			e.lead, isOutside = v.column(workField), true
		}
		if isOutside {
			v.errands[row.Number] = e
		}
		use.inside = use.inside || !isOutside
	}
	v.nameVendors(uses, inDays)
}

// nameVendors gives each errand its machine: the row's own, unless that also works inside.
func (v *view) nameVendors(uses map[string]*machineUse, inDays map[int]bool) {
	var vendors []string
	doubted := map[*field]bool{}
	doubt := func(f *field, row table.Row, format string, args ...any) {
		if !doubted[f] {
			doubted[f] = true
			v.warn("%s in row %d "+format, append([]any{value.Quote(v.headingOf(f).text), row.Number}, args...)...)
		}
	}
	for _, row := range v.rows() {
		e, isOutside := v.errands[row.Number]
		switch name := v.machineText(row); {
		case isOutside:
			if name != "" && !uses[name].inside {
				e.vendor = name
			} else if e.vendor == "" || uses[e.vendor] != nil && uses[e.vendor].inside {
				e.vendor = strings.TrimSpace(name + " outside")
			}
			v.errands[row.Number] = e
			if len(vendors) < 50 && !slices.Contains(vendors, e.vendor) {
				vendors = append(vendors, e.vendor)
			}
		case !isNothing(row.At(v.column(leadField))):
			doubt(leadField, row, `is not used, but could change the plan: for outside work, write yes in a column "outside"; if it passes after the step, give %s`, v.headingOf(leadField).columnFlag(waitField))
		case v.vendorOf(row) != "":
			doubt(vendorField, row, "is not used, but could change the plan: if the rows that have one are outside work, give %s", v.headingOf(vendorField).columnFlag(outsideField))
		case inDays[row.Number] && (v.mayBePerPiece() || v.hasShifts):
			doubt(workField, row, `counts 24 working hours for each day, which could change the plan: write working time in hours, and calendar days for a whole lot in a column "lead time"`)
		}
	}
	if len(vendors) > 0 {
		v.note("outside work, which takes any number of lots at once and goes on round the clock: %s", quoted(vendors, 10))
	}
}

func (v *view) warnOfDays(row table.Row, isKnown bool) {
	if !isKnown {
		v.warn("took the days on %s for outside work: calendar days for the whole lot, with any number of lots at once. If they are work on each piece, write them in hours",
			value.Quote(v.machineText(row)))
	}
}

func (v *view) machineText(row table.Row) string { return row.At(v.column(machineField)).Name() }

func (v *view) vendorOf(row table.Row) string {
	cell := row.At(v.column(vendorField))
	if yes, known := answer(cell); isBlank(cell) || known && !yes || insideWords.spells(keyOf(cell.Text)) {
		return ""
	}
	return cell.Name()
}

var insideWords = newField("inside")

// isMarkedOutside takes any text but a no for a yes, so that the column may name the vendor.
func (v *view) isMarkedOutside(row table.Row) bool {
	cell := row.At(v.column(outsideField))
	yes, known := answer(cell)
	return yes || !known && !isBlank(cell) && !insideWords.spells(keyOf(cell.Text))
}

func (v *view) mayBePerPiece() bool {
	h := v.headingOf(workField)
	return (v.has(quantityField) || v.expectsOrders) && v.TimePer != perOrder && (v.TimePer == perPiece || isPerPiece(h) || h.names(runTimeWords) && v.has(setupField))
}

// rowsInDays returns the numbers of the rows whose time is in days or weeks, where other rows have a smaller unit.
func (v *view) rowsInDays() map[int]bool {
	column, rows := v.column(workField), map[int]bool{}
	units, hasUnits := v.unitColumns[column]
	var hasSmaller bool
	for _, row := range v.rows() {
		text := row.At(column).Name()
		unit := value.UnitNamed(strings.TrimLeft(text, "0123456789., "))
		if unit == 0 && hasUnits {
			unit = unitIn(row.At(units))
		}
		if unit >= day && !isNothing(row.At(column)) {
			rows[row.Number] = true
		} else if text != "" && cmp.Or(unit, v.heading(column).unit, v.values.Unit) < day {
			hasSmaller = true
		}
	}
	if !hasSmaller || v.isRate {
		return nil
	}
	return rows
}

// readErrand adds an outside step to a part.
func (v *view) readErrand(row table.Row, part *draft, number shop.Number, e errand) {
	var work value.Amount
	from := v.sourceOf(row)
	if e.lead >= 0 {
		from.fixed = v.length(row, e.lead)
		v.warnOfBareLead(row, e.lead)
	} else if v.need(row, workField) {
		work = v.work(row)
	}
	if !v.isListed(e.vendor) && len(splitList(e.vendor, choiceSeparators[:1], nothingKnown)) == 1 && v.full == nil {
		v.machineNamed(v.roster, row, e.vendor)
	}
	for _, m := range v.chosen(v.roster, row, v.column(machineField), e.vendor) {
		m.Unlimited = true
		v.addOption(part, option{Step: shop.Step{Machine: m.ID}, work: work, number: number, source: from})
	}
}

func (v *view) warnOfBareLead(row table.Row, column int) {
	h := v.heading(column)
	switch {
	case column != v.column(leadField):
	case isNumber(row.At(column)) && v.unitAt(row, column) == 0 && v.values.Unit != day:
		v.warn(`%s has no unit, and counts like the steps' times: if it is in days, head it "%s (days)"`, value.Quote(h.text), flagText(h.text))
	case h.mentions(workingWords) || strings.Contains(keyOf(h.text), "working"):
		v.warn("%s is taken for calendar days, which could change the plan: add the days on which the vendor is closed", value.Quote(h.text))
	}
}

var workingWords = newField("working")
