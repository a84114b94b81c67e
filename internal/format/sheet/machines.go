package sheet

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/input/limits"
	"github.com/cellswarm/cellswarm/shop"
)

var machinesSchema = schema{[]*field{machineField}, []*field{cellField, countField, groupField, unlimitedField, unbrokenField, pausableField, operatorField, dailyField, weekField}}

// machine is also an operator or a tool, which has only its name.
type machine struct {
	shop.Machine
	position int // among those named so far
	cellRow  int // that gave its cell

	// These hold for all its steps.
	with     []*machine
	unbroken bool
}

// roster holds the machines, or the operators and tools.
type roster struct {
	field    *field
	table    string
	machines map[string]*machine
	groups   map[string][]*machine
	choices  map[string][]*machine // by the text of a cell
	// isComplete says that a table lists them. That may be partial if it is there to give counts or hours.
	isComplete, mayBePartial bool
}

func newRoster(f *field, table string) *roster {
	return &roster{field: f, table: table, machines: map[string]*machine{}, groups: map[string][]*machine{}, choices: map[string][]*machine{}}
}

func (ro *roster) inOrder() []*machine {
	return slices.SortedFunc(maps.Values(ro.machines), func(a, b *machine) int { return a.position - b.position })
}

// readMachines returns the way to read their working hours, once the time unit and the shifts are known.
func (r *reader) readMachines(t table.Table) (readHours func()) {
	v := r.match(t, machinesSchema)
	v.role = machinesTable
	v.settleCountColumn()
	v.settleAnswers(unlimitedField, unbrokenField, pausableField)
	v.settleOperatorColumn()
	v.takeDailyHours()
	rows := v.open()
	ids := make([][]string, len(rows))
	for k, row := range rows {
		if v.isSum(row, machineField) || !v.need(row, machineField) || r.full != nil {
			continue
		}
		for _, m := range v.likeMachines(r.roster, row, groupField) {
			v.setCell(row, v.column(cellField), m)
			m.Unlimited = v.says(row, unlimitedField, true) || isUnlimited(row.At(v.column(countField)))
			m.with, m.unbroken, ids[k] = v.resourcesOf(row), v.isUnbroken(row), append(ids[k], m.ID)
		}
	}
	for _, group := range slices.Sorted(maps.Keys(r.groups)) {
		if m := r.machines[group]; m != nil && !slices.Equal(r.groups[group], []*machine{m}) {
			v.warn("%s names both a machine and a group, and is taken for the machine: rename the group to use it", value.Quote(group))
		}
	}
	r.isComplete = len(r.machines) > 0
	r.mayBePartial = slices.ContainsFunc(machinesSchema.optional[1:], func(f *field) bool { return !v.isEmpty(v.column(f)) })
	return func() {
		for k, row := range rows {
			v.addDailyHours(row, v.column(dailyField), ids[k]...)
		}
	}
}

// isSum recognises the last row of a list with counts.
func (v *view) isSum(row table.Row, f *field) bool {
	return v.has(countField) && isTotal(row.At(v.column(f))) && row.Number == v.rows()[len(v.rows())-1].Number
}

func isUnlimited(cell table.Cell) bool {
	return unlimitedField.spells(keyOf(cell.Text)) || cell.Name() == "∞"
}

// settleCountColumn checks the headings of a table of machines against its cells.
func (v *view) settleCountColumn() {
	isCount := !v.isMapped(machineField) && strings.HasSuffix(keyOf(v.headingOf(machineField).text), "s") && v.every(v.column(machineField), isNumber)
	if names := slices.Concat(v.candidates(machineField), []int{v.column(groupField)})[0]; isCount && v.heading(names).names(machineField) { // "Work center, Machines"
		if names == v.column(groupField) {
			v.drop(groupField)
		}
		v.retake(countField, v.column(machineField))
		v.take(machineField, names)
	}
	v.dropUnless(countField, func() bool {
		return v.headingOf(countField).names(machineCountWords) || v.every(v.column(countField), func(cell table.Cell) bool { return isNumber(cell) || isUnlimited(cell) })
	})
}

func (ro *roster) join(group string, m *machine) {
	if !slices.Contains(ro.groups[group], m) {
		ro.groups[group] = append(ro.groups[group], m)
	}
}

// likeMachines adds the machines of one row. With a count of 3, "Lathe" is the group of "Lathe 1" to "Lathe 3".
func (v *view) likeMachines(ro *roster, row table.Row, groups *field) (machines []*machine) {
	name, count := v.name(row, ro.field), v.count(row)
	for k := 1; k <= count && v.full == nil; k++ {
		id := name
		if count > 1 {
			id = fmt.Sprintf("%s %d", name, k)
		}
		if ro.machines[id] != nil && ro == v.roster { // an operator may have a row for each machine or skill
			v.fail(row, v.column(machineField), "machine %s is listed twice: keep one row", value.Quote(id))
		}
		m := v.machineNamed(ro, row, id)
		if machines = append(machines, m); count > 1 {
			ro.join(name, m)
		}
		if !isBlank(row.At(v.column(groups))) {
			for _, group := range splitList(v.name(row, groups), choiceSeparators[1:2], nothingKnown) {
				ro.join(group, m)
			}
		}
	}
	return machines
}

func (v *view) count(row table.Row) int {
	cell := row.At(v.column(countField))
	if isBlank(cell) || isUnlimited(cell) {
		return 1
	}
	n, err := v.values.Number(cell.Name())
	if err != nil || n < shop.Unit || n%shop.Unit != 0 {
		v.fail(row, v.column(countField), "%s is no count: write a whole number from 1, or remove the row", value.Quote(cell.Name()))
		return 1
	}
	return int(min(n/shop.Unit, limits.Machines+1))
}

// listed returns the machine of this name, or else the group, or else nil.
func (ro *roster) listed(name string) []*machine {
	if m := ro.machines[name]; m != nil {
		return []*machine{m}
	}
	return ro.groups[name]
}

func (ro *roster) isListed(name string) bool { return ro.listed(name) != nil }

// machinesOf returns the machines that a routing table's row offers for its step.
func (v *view) machinesOf(row table.Row) []*machine {
	machines := v.machinesAt(row, v.column(machineField))
	for _, m := range machines {
		v.setCell(row, v.column(cellField), m)
	}
	if isBlank(row.At(v.column(alternativeField))) {
		return machines
	}
	others := slices.Clone(v.machinesAt(row, v.column(alternativeField)))
	return slices.Concat(machines, slices.DeleteFunc(others, func(m *machine) bool { return slices.Contains(machines, m) }))
}

// onlyMachine is the machine of a table that names none.
const onlyMachine = "Machine"

func (v *view) machinesAt(row table.Row, column int) []*machine {
	text := v.nameAt(row, column)
	if column < 0 {
		text = onlyMachine
	}
	return v.chosen(v.roster, row, column, text)
}

// chosen returns the machines in a text such as "Mill1/Mill2". Without a table of them, it adds those that are new.
func (v *view) chosen(ro *roster, row table.Row, column int, text string) []*machine {
	machines, met := ro.choices[text]
	if met {
		return machines
	}
	names := splitList(text, choiceSeparators, ro.isListed)
	if len(names) == 0 || len(names) == 1 && !ro.isComplete || isBlank(table.Cell{Text: text}) {
		names = []string{text}
	}
	for _, name := range names {
		name = v.spellings.unify(name)
		v.warnOfLookalike(row, ro.field, name)
		if !ro.isListed(name) && v.full == nil && (!ro.isComplete || v.mayAdd(ro, row, column, name)) {
			v.machineNamed(ro, row, name)
		}
		for _, m := range ro.listed(name) {
			if !slices.Contains(machines, m) {
				machines = append(machines, m)
			}
		}
	}
	ro.choices[text] = machines
	return machines
}

// mayAdd lets a name stand that a partial table lacks, unless it looks like a listed one misspelt.
func (v *view) mayAdd(ro *roster, row table.Row, column int, name string) bool {
	isNear := func(listed string) bool {
		return levenshtein.ComputeDistance(keyOf(name), keyOf(listed)) <= min(2, len(name)/3)
	}
	if len(ro.machines) < mostCompared && ro.mayBePartial && !slices.ContainsFunc(slices.Concat(slices.Collect(maps.Keys(ro.machines)), slices.Collect(maps.Keys(ro.groups))), isNear) {
		v.warn("%s %s is not in the table %s, and counts as one more: add it there to confirm that", ro.field.name, value.Quote(name), ro.table)
		return true
	}
	v.fail(row, column, "there is no listed %s %s: add it to the table %s, or else %s", ro.field.name, value.Quote(name), ro.table, fault.Among(name, ro.machines))
	return false
}

const mostCompared = 500

// warnOfSplitNames notices a cell such as "Cut/Weld", whose pieces stand nowhere else and so may be one name.
func (r *reader) warnOfSplitNames() {
	mentions := map[*machine]int{}
	for _, machines := range r.choices {
		for _, m := range machines {
			mentions[m]++
		}
	}
	var doubtful []string
	for _, text := range slices.Sorted(maps.Keys(r.choices)) {
		machines := r.choices[text]
		if len(machines) > 1 && !choiceSeparators[0].MatchString(text) && !slices.ContainsFunc(machines, func(m *machine) bool { return mentions[m] > 1 }) {
			doubtful = append(doubtful, text)
		}
	}
	if len(doubtful) > 0 && !r.isComplete {
		r.values.Warn("read as a choice of machines: " + quoted(doubtful, 10) + "; to keep such a name whole, list it in a table " + machinesTable)
	}
}

func (v *view) machineNamed(ro *roster, row table.Row, id string) *machine {
	if ro.machines[id] == nil {
		ro.machines[id] = &machine{Machine: shop.Machine{ID: id}, position: len(ro.machines)}
		v.limit(row, ro.field.name+"s", len(ro.machines), limits.Machines)
	}
	return ro.machines[id]
}

func (v *view) setCell(row table.Row, column int, m *machine) {
	switch cell := v.nameAt(row, column); {
	case cell == "" || cell == m.Cell:
	case m.Cell == "":
		m.Cell, m.cellRow = cell, row.Number
	default:
		v.fail(row, column, "machine %s is in cell %s here but in %s in row %d: this column gives the machine's cell, so make them agree",
			value.Quote(m.ID), value.Quote(cell), value.Quote(m.Cell), m.cellRow)
	}
}
