package sheet

import (
	"slices"
	"strconv"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/shop"
)

// twinGrids are a job shop in two tables with a row per part: its machines in the order of its route, and its times.
type twinGrids struct {
	order, times     grid
	orderAt, timesAt int // among all tables
}

// findTwinGrids looks for a table of machine orders, known by its name or by its cells, and one with the same rows.
func (r *reader) findTwinGrids(tables []table.Table) (twinGrids, bool) {
	for a, t := range tables {
		order, found := gridOf(t)
		role := r.roleOf(t)
		isNamed := role == machineOrderTable || role == machinesTable && found && r.headed(order.Table, 0).hasStepHeadings(order)
		if !found || !isNamed && (role != "" && role != routingTable || !order.holdsPermutations()) {
			continue
		}
		for b, other := range tables {
			role := r.roleOf(other)
			if times, found := gridOf(other); found && a != b && (role == "" || role == routingTable) && order.matches(times) && (isNamed || !times.holdsPermutations()) {
				return twinGrids{order, times, a, b}, true
			}
		}
	}
	return twinGrids{}, false
}

func (g grid) entries(k int) []table.Cell {
	return g.Rows[k].Cells[min(g.labels+1, len(g.Rows[k].Cells)):]
}

// holdsPermutations reports whether all rows have the same entries, each once.
func (g grid) holdsPermutations() bool {
	var first []string
	for k := 1; k < len(g.Rows); k++ {
		var names []string
		for _, cell := range g.entries(k) {
			names = append(names, cell.Name())
		}
		slices.Sort(names)
		if k == 1 {
			first = names
		}
		if len(names) < 2 || hasRepeats(names) || !slices.Equal(names, first) {
			return false
		}
	}
	return len(g.Rows) > 2
}

func (g grid) matches(other grid) bool {
	labels := func(g grid) (all []string) {
		for k := 1; k < len(g.Rows); k++ {
			all = append(all, g.label(k))
		}
		slices.Sort(all)
		return all
	}
	return len(g.Rows) == len(other.Rows) && !hasRepeats(labels(g)) && slices.Equal(labels(g), labels(other))
}

func (v *view) hasStepHeadings(g grid) bool {
	first := v.heading(g.labels + 1)
	return len(g.entries(0)) > 1 && (first.isNumbered(stepField, "o", "s") || isNumber(table.Cell{Text: first.text}))
}

func (r *reader) twinLayout(twins twinGrids) layout {
	times := r.headed(twins.times.Table, 0)
	return layout{times, fitsFully, func() { r.readTwinGrids(twins, r.headed(twins.order.Table, 0), times) }}
}

func (r *reader) readTwinGrids(twins twinGrids, order, times *view) {
	times.role = routingTable
	times.take(partField, twins.times.labels)
	times.matchFields(schema{optional: ofParts})
	var columns []int
	for c := twins.times.labels + 1; c < len(times.headings); c++ {
		if !times.inUse[c] && !isMeasure(times.headings[c]) {
			columns, times.inUse[c] = append(columns, c), true
		}
	}
	byMachine, known := times.areByMachine(twins, order)
	if !known {
		times.fail(times.header, -1, "with the machine orders of %s, these times may stand in the order of each route or under their machines: give --layout %s or --layout %s",
			twins.order.Place, timesByStep, timesByMachine)
		return
	}
	routes := map[string]table.Row{}
	for k, row := range order.body {
		routes[twins.order.label(k+1)] = row
	}
	rows, fromZero := times.open(), order.some(twins.order.labels+1, isZero) || slices.ContainsFunc(twins.order.entries(1), isZero)
	times.note("each row's times belong to the machines that %s gives it, %s", twins.order.Place,
		map[bool]string{false: "step by step", true: "each under its machine"}[byMachine])
	for _, row := range rows {
		if r.full != nil || !times.need(row, partField) {
			continue
		}
		part, route := times.part(row, times.name(row, partField)), routes[row.At(twins.times.labels).Name()]
		times.readPartFields(row, part)
		from, unread := times.sourceOf(row), slices.Clone(columns)
		for s := range len(route.Cells) - twins.order.labels - 1 {
			at, k := twins.order.labels+1+s, s
			if isBlank(route.At(at)) {
				continue
			}
			if byMachine {
				k = times.columnOfMachine(columns, route.At(at), fromZero)
			}
			if k < 0 || k >= len(columns) || isBlank(row.At(columns[k])) {
				order.fail(route, at, "%s has no time for this step: add it there, or empty this cell", twins.times.Place)
				continue
			}
			work := times.length(row, columns[k])
			for _, m := range order.machinesAt(route, at) {
				times.addOption(part, option{shop.Step{Machine: m.ID}, work, shop.Number(s), from})
			}
			unread[k] = -1
		}
		if k := slices.IndexFunc(unread, func(c int) bool { return !isBlank(row.At(c)) && !isZero(row.At(c)) }); k >= 0 {
			times.fail(row, unread[k], "%s has no machine for this time: add it there, or empty this cell", twins.order.Place)
		}
	}
}

func isZero(cell table.Cell) bool { return cell.Name() == "0" }

// areByMachine tells from the headings whether the times stand under their machines, or in the order of the route.
func (v *view) areByMachine(twins twinGrids, order *view) (byMachine, known bool) {
	first := v.heading(twins.times.labels + 1)
	namesMachine := first.isNumberedMachine() || !isNumber(table.Cell{Text: first.text}) &&
		slices.ContainsFunc(twins.order.entries(1), func(cell table.Cell) bool { return first.isExactly(cell.Name()) })
	switch {
	case v.Layout == timesByStep || v.Layout == timesByMachine:
		return v.Layout == timesByMachine, true
	case v.heading(twins.times.labels).mentions(stepField): // "Job/Operation"
		return false, true
	case namesMachine:
		return true, !first.isExactly(order.heading(twins.order.labels + 1).text)
	}
	return false, !isNumber(table.Cell{Text: first.text})
}

// columnOfMachine returns the index among the columns of the one that a machine's name or number stands for, or -1.
func (v *view) columnOfMachine(columns []int, machine table.Cell, fromZero bool) int {
	if k := slices.IndexFunc(columns, func(c int) bool { return v.headings[c].isExactly(machine.Name()) }); k >= 0 && !fromZero {
		return k
	}
	number, err := strconv.Atoi(value.Digits(machine.Name()))
	switch {
	case err != nil:
		return -1
	case fromZero:
		return number
	}
	return number - 1
}
