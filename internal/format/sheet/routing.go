package sheet

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/format/label"
	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/shop"
)

var (
	// ofParts may stand in any table that names parts.
	ofParts       = append([]*field{afterField, quantityField, priorityField}, partFields...)
	routingSchema = schema{
		[]*field{partField, machineField, workField},
		slices.Concat([]*field{stepField, cellField, alternativeField, setupField, fixedField, baseField, actualStartField, actualEndField, actualMachineField, doneField}, ofParts, needFields),
	}
)

// matchRouting is match for a routing table, in which a rate may stand for the time.
func (r *reader) matchRouting(t table.Table) *view {
	v := r.match(t, routingSchema)
	v.role = routingTable
	if wanted, mapped := r.mapped[rateField.name]; mapped {
		v.takeMapped(rateField, wanted)
	} else if !v.has(workField) {
		v.pick(rateField, rateField)
	} else if v.headingOf(workField).names(rateField) {
		v.take(rateField, v.column(workField))
	}
	if column := v.column(rateField); column >= 0 {
		v.drop(rateField)
		v.retake(workField, column)
		v.isRate, v.missing = true, slices.DeleteFunc(v.missing, func(f *field) bool { return f == workField })
	}
	return v
}

// settleColumns checks the headings' word against the cells under them.
func (v *view) settleColumns() {
	if !v.isRate {
		v.chooseTimeColumn()
	}
	v.settleLengths(setupField, fixedField)
	for _, f := range []*field{actualStartField, actualEndField} { // "Finished" may be a status
		v.dropUnless(f, func() bool { return v.isEmpty(v.column(f)) || !v.every(v.column(f), isWordAnswer) })
	}
	v.dropUnless(doneField, func() bool { return v.every(v.column(doneField), isPieces) })
	v.settleNeeds()
	v.settleOutsideColumns()
	v.chooseStepColumn()
	v.joinMaterials()
	v.choosePartColumn()
	v.settleAfterColumn()
	v.takeUnitColumns(workField, setupField, fixedField, moveField, waitField, leadField, attendedField)
	v.chooseTimeUnit()
}

// readRouting reads a row per operation. A row without a part goes on with the part above it.
func (v *view) readRouting() {
	if len(v.missing) == 0 {
		v.settleColumns()
	}
	rows, numbered := v.open(), v.numbered()
	ids := v.partIDs()
	if len(rows) > 0 {
		v.findErrands()
	}
	if !numbered && len(rows) > 0 && v.Layout != parallel && (hasRepeats(ids) || slices.Contains(ids, "")) {
		say := v.note
		if v.isRate {
			say = v.warn
		}
		say("no column numbers the steps, so a part's rows are its steps, in their order: if they are instead the machines that can do its one step, give --layout %s", parallel)
	}
	var part *draft
	for k, row := range rows {
		hasMachine := !row.At(v.column(machineField)).Empty()
		isStep := hasMachine || !row.At(v.column(workField)).Empty() || !row.At(v.column(stepField)).Empty() || v.mayLackTime(row) || v.errands[row.Number].vendor != ""
		switch {
		case v.full != nil:
			return
		case !hasMachine && slices.ContainsFunc(row.Cells, isTotal):
			continue
		case ids[k] != "":
			part = v.part(row, ids[k])
		case part == nil && isStep:
			v.need(row, partField)
			continue
		case part == nil:
			continue
		}
		if !isStep && !v.leavesOut(row) && v.looksLikeStep(row) {
			v.warn("row %d has no machine and no time, and was passed over: fill those in if it is an operation", row.Number)
		}
		v.readPartFields(row, part)
		if isStep {
			v.readStep(row, part, v.numberOf(row, numbered))
		}
	}
	if numbered || v.Layout == parallel {
		v.sortSteps()
	}
}

func (v *view) numberOf(row table.Row, numbered bool) shop.Number {
	switch {
	case v.Layout == parallel:
		return shop.Unit
	case numbered:
		return v.stepNumber(row)
	}
	return unnumbered(row)
}

func (v *view) readStep(row table.Row, part *draft, number shop.Number) {
	if v.leavesOut(row) { // it keeps its place, since other steps may name it
		part.options = append(part.options, option{number: number, source: &source{view: v, row: row}})
		return
	}
	if e, isOutside := v.errands[row.Number]; isOutside {
		v.readErrand(row, part, number, e)
		return
	}
	if !v.need(row, machineField) || !v.mayLackTime(row) && !v.need(row, workField) {
		part.options = append(part.options, option{number: number, source: &source{view: v, row: row}}) // keeps the fault from having echoes
		return
	}
	work, from := v.work(row), v.sourceOf(row)
	for _, m := range v.machinesOf(row) {
		v.addOption(part, option{Step: shop.Step{Machine: m.ID}, work: work, number: number, source: from})
	}
}

// looksLikeStep recognises a row that names an operation or gives a length of one, though not under the headings for that.
func (v *view) looksLikeStep(row table.Row) bool {
	return !isNothing(row.At(v.column(setupField))) || !isNothing(row.At(v.column(waitField))) || slices.ContainsFunc(v.labels, func(l labelColumn) bool {
		return !isBlank(row.At(l.column)) && (l.name == label.OperationName || v.headings[l.column].names(workField))
	})
}

// mayLackTime reports whether another column gives the row's time.
func (v *view) mayLackTime(row table.Row) bool {
	return !isNothing(row.At(v.column(fixedField)))
}

func isTotal(cell table.Cell) bool { return len(cell.Text) < 20 && totalWords.spells(keyOf(cell.Text)) }
