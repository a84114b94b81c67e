package sheet

import (
	"cmp"
	"maps"
	"slices"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/shop"
)

// pair is the columns of one step in a row that holds a whole route. It need not have a setup.
type pair struct{ machine, work, setup int }

// pairs finds headings such as "Machine 1, Time 1, Machine 2, Time 2", or returns nil.
func (v *view) pairs() (pairs []pair) {
	var machines, times, setups []int
	for c, h := range v.headings {
		switch bare := h.unnumbered(); {
		case v.ignores(h.text):
		case h.isNumberedMachine() && !bare.names(workField) || h.names(machineField) && h.isExactly(v.headingOf(machineField).text):
			machines = append(machines, c)
		case h.isNumbered(workField, "t", "p", "pt") || h.names(workField) && h.isExactly(v.headingOf(workField).text) && !h.names(totalTimeWords):
			times = append(times, c)
		case bare.names(setupField):
			setups = append(setups, c)
		}
	}
	if len(machines) < 2 || len(times) != len(machines) {
		return nil
	}
	for _, columns := range [][]int{machines, times, setups} {
		slices.SortStableFunc(columns, func(a, b int) int { return v.headings[a].number() - v.headings[b].number() })
	}
	for k := range machines {
		pairs = append(pairs, pair{machines[k], times[k], -1})
		if len(setups) == len(machines) {
			pairs[k].setup = setups[k]
		}
	}
	return pairs
}

// readPairs reads a route from each row. With a column of steps, each row is one step, and its pairs are alternatives.
func (v *view) readPairs(pairs []pair) {
	v.missing = nil
	if !v.has(partField) && !v.pick(partField, idWords) && !v.inUse[0] && pairs[0].machine > 0 && pairs[0].work > 0 {
		v.take(partField, 0)
	}
	for _, f := range []*field{machineField, workField, cellField, alternativeField, actualStartField, actualEndField, doneField, fixedField, attendedField, waitField, outsideField, vendorField, leadField, materialField} {
		v.drop(f)
	}
	v.dropUnless(setupField, func() bool { return false })
	v.settleNeeds()
	v.dropUnless(stepField, func() bool { return hasRepeats(v.partIDs()) || slices.Contains(v.partIDs(), "") })
	if !v.has(stepField) {
		v.tellRowsApart()
	}
	var steps []*view
	for _, p := range pairs {
		steps = append(steps, v.viewOfPair(p))
	}
	v.take(machineField, pairs[0].machine)
	v.take(workField, pairs[0].work)
	v.chooseTimeUnit()
	rows, ids, numbered := v.open(), v.partIDs(), v.numbered()
	v.note("%d pairs of a machine and a time in each row, as %s", len(pairs),
		map[bool]string{false: "the steps of its route", true: "the alternatives of its step"}[v.has(stepField) || v.Layout == parallel])
	id := ""
	for k, row := range rows {
		if ids[k] != "" || !v.has(stepField) {
			id = ids[k]
		}
		switch {
		case v.full != nil:
			return
		case isTotal(row.At(v.column(partField))) || id == "" && !v.need(row, partField):
		case v.parts[id] != nil && !v.has(stepField):
			v.fail(row, v.column(partField), "part %s already has its route in row %d: give each order its own name or, "+
				`if each row is one step with a choice of machines, number them in a column "step"`, value.Quote(id), v.parts[id].row.Number)
		default:
			v.readPairsOf(row, v.part(row, id), steps, v.numberOf(row, numbered))
		}
	}
	if numbered {
		v.sortSteps()
	}
}

// viewOfPair returns the table as a routing table that has only this pair.
func (v *view) viewOfPair(p pair) *view {
	step := *v
	step.columns = maps.Clone(v.columns)
	step.take(machineField, p.machine)
	step.take(workField, p.work)
	if p.setup >= 0 {
		step.take(setupField, p.setup)
	}
	if h := &v.headings[p.work]; h.unit == 0 || h.per == "" {
		bare := h.unnumbered()
		h.unit, h.per = cmp.Or(h.unit, bare.unit), cmp.Or(h.per, bare.per)
	}
	return &step
}

func (v *view) readPairsOf(row table.Row, part *draft, steps []*view, number shop.Number) {
	v.readPartFields(row, part)
	for k, step := range steps {
		if !v.has(stepField) && v.Layout != parallel {
			number = shop.Number(k)
		}
		if work := row.At(step.column(workField)); !isBlank(row.At(step.column(machineField))) || !isBlank(work) && work.Name() != "0" {
			step.readStep(row, part, number)
		}
	}
}
