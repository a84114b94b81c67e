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
	if len(tables) == 1 {
		return twinGrids{}, false
	}
	for a, t := range tables {
		order, found := gridOf(t)
		if !found {
			continue
		}
		role, bySteps := r.roleOf(t), r.headed(order.Table, 0).hasStepHeadings(order)
		isNamed := role == machineOrderTable || role == machinesTable && bySteps
		if !isNamed && (role != "" && role != routingTable || !order.holdsPermutations()) {
			continue
		}
		for b, other := range tables {
			role := r.roleOf(other)
			times, found := gridOf(other)
			if found && a != b && (role == "" || role == routingTable) &&
				(order.matches(times) && (isNamed || !times.holdsPermutations()) || isNamed && bySteps && role == routingTable) {
				return twinGrids{order, times, a, b}, true
			}
		}
	}
	return twinGrids{}, false
}

func (g grid) entries(k int) (cells []table.Cell) {
	for _, c := range g.valueColumns() {
		cells = append(cells, g.Rows[k].At(c))
	}
	return cells
}

// holdsPermutations reports whether all rows have the same entries, each once.
func (g grid) holdsPermutations() bool {
	var first []string
	columns := g.valueColumns()
	for k := 1; k < len(g.Rows); k++ {
		var names []string
		for _, c := range columns {
			names = append(names, g.Rows[k].At(c).Name())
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
			if !isTotal(g.Rows[k].At(g.labels)) {
				all = append(all, g.label(k))
			}
		}
		slices.Sort(all)
		return all
	}
	return !hasRepeats(labels(g)) && slices.Equal(labels(g), labels(other))
}

func (v *view) hasStepHeadings(g grid) bool {
	first := v.firstValueHeading(g)
	return len(g.entries(0)) > 1 && (first.isNumbered(stepField, "o", "s") || isNumber(table.Cell{Text: first.text}))
}

func (v *view) firstValueHeading(g grid) heading { return v.heading(append(g.valueColumns(), -1)[0]) }

// inOrder sorts columns by the numbers in their headings, if all have one.
func (v *view) inOrder(columns []int) []int {
	if !slices.ContainsFunc(columns, func(c int) bool { return !digits.MatchString(value.Digits(v.heading(c).text)) }) {
		slices.SortStableFunc(columns, func(a, b int) int { return v.heading(a).number() - v.heading(b).number() })
	}
	return columns
}

func (r *reader) twinLayout(twins twinGrids) layout {
	times := r.headed(twins.times.Table, 0)
	return layout{times, fitsFully, func() { r.readTwinGrids(twins, r.headed(twins.order.Table, 0), times) }}
}

func (r *reader) readTwinGrids(twins twinGrids, order, times *view) {
	times.role = routingTable
	times.take(partField, twins.times.labels)
	times.matchFields(schema{optional: ofParts})
	columns := times.inOrder(slices.DeleteFunc(twins.times.valueColumns(), func(c int) bool { return times.inUse[c] }))
	for _, c := range columns {
		times.inUse[c] = true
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
	steps := order.inOrder(twins.order.valueColumns())
	reading := twinRows{order, times, steps, columns, byMachine, slices.ContainsFunc(steps, func(c int) bool { return order.some(c, isZero) })}
	rows := times.open()
	times.note("each row's times belong to the machines that %s gives it, %s", twins.order.Place,
		map[bool]string{false: "step by step", true: "each under its machine"}[byMachine])
	for _, row := range rows {
		label := row.At(twins.times.labels)
		route, found := routes[label.Name()]
		switch {
		case r.full != nil || isTotal(label) || !times.need(row, partField):
		case !found:
			times.fail(row, twins.times.labels, "%s has no row for %s, or another row here has that name: give each part one row in both", twins.order.Place, value.Quote(label.Name()))
		default:
			reading.read(route, row)
			delete(routes, label.Name())
		}
	}
	for k, row := range order.body {
		if _, unread := routes[twins.order.label(k+1)]; unread && !isTotal(row.At(twins.order.labels)) {
			order.fail(row, twins.order.labels, "%s has no row for %s: give each part one row in both", twins.times.Place, value.Quote(twins.order.label(k+1)))
		}
	}
}

// twinRows reads a part from its row in each of the two tables.
type twinRows struct {
	order, times        *view
	steps, timeColumns  []int
	byMachine, fromZero bool
}

func (t twinRows) read(route, row table.Row) {
	part := t.times.part(row, t.times.name(row, partField))
	t.times.readPartFields(row, part)
	from, unread := t.times.sourceOf(row), slices.Clone(t.timeColumns)
	for s, at := range t.steps {
		if isBlank(route.At(at)) {
			continue
		}
		k := s
		if t.byMachine {
			k = t.times.columnOfMachine(t.timeColumns, route.At(at), t.fromZero)
		}
		if k < 0 || k >= len(t.timeColumns) || isBlank(row.At(t.timeColumns[k])) {
			t.order.fail(route, at, "%s has no time for this step: add it there, or empty this cell", t.times.table.Place)
			continue
		}
		work := t.times.length(row, t.timeColumns[k])
		for _, m := range t.order.machinesAt(route, at) {
			t.times.addOption(part, option{Step: shop.Step{Machine: m.ID}, work: work, number: shop.Number(s), source: from})
		}
		unread[k] = -1
	}
	if k := slices.IndexFunc(unread, func(c int) bool { return !isBlank(row.At(c)) && !isZero(row.At(c)) }); k >= 0 {
		t.times.fail(row, unread[k], "%s has no machine for this time: add it there, or empty this cell", t.order.table.Place)
	}
}

func isZero(cell table.Cell) bool { return cell.Name() == "0" }

// areByMachine tells from the headings whether the times stand under their machines, or in the order of the route.
func (v *view) areByMachine(twins twinGrids, order *view) (byMachine, known bool) {
	first := v.firstValueHeading(twins.times)
	namesMachine := first.isNumberedMachine() || !isNumber(table.Cell{Text: first.text}) &&
		slices.ContainsFunc(twins.order.entries(1), func(cell table.Cell) bool { return first.isExactly(cell.Name()) })
	switch {
	case v.Layout == timesByStep || v.Layout == timesByMachine:
		return v.Layout == timesByMachine, true
	case v.heading(twins.times.labels).mentions(stepField): // "Job/Operation"
		return false, true
	case namesMachine:
		return true, !first.isExactly(order.firstValueHeading(twins.order).text)
	}
	return false, !isNumber(table.Cell{Text: first.text})
}

// columnOfMachine returns the index among the columns of the one that a machine's name or number stands for, or -1.
func (v *view) columnOfMachine(columns []int, machine table.Cell, fromZero bool) int {
	if k := slices.IndexFunc(columns, func(c int) bool { return v.heading(c).isExactly(machine.Name()) }); k >= 0 && !fromZero {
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
