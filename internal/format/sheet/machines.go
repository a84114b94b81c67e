package sheet

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/input/limits"
	"github.com/cellswarm/cellswarm/shop"
)

var machinesSchema = schema{[]*field{machineField}, []*field{cellField, countField, groupField}}

type machine struct {
	shop.Machine
	position int // among those named so far
	cellRow  int // that gave its cell
}

func (r *reader) readMachines(t table.Table) {
	v := r.match(t, machinesSchema)
	v.role = machinesTable
	v.settleCountColumn()
	for _, row := range v.open() {
		if !v.need(row, machineField) || r.full != nil {
			continue
		}
		for _, m := range v.likeMachines(row) {
			v.setCell(row, v.column(cellField), m)
			if !isBlank(row.At(v.column(groupField))) {
				for _, group := range splitList(v.name(row, groupField), choiceSeparators[1:2], nothingKnown) {
					r.join(group, m)
				}
			}
		}
	}
	for _, group := range slices.Sorted(maps.Keys(r.groups)) {
		if m := r.machines[group]; m != nil && !slices.Equal(r.groups[group], []*machine{m}) {
			v.warn("%s names both a machine and a group, and is taken for the machine: rename the group to use it", value.Quote(group))
		}
	}
	r.machinesFixed = len(r.machines) > 0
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
		return v.headingOf(countField).names(machineCountWords) || v.every(v.column(countField), isNumber)
	})
}

func (r *reader) join(group string, m *machine) {
	if !slices.Contains(r.groups[group], m) {
		r.groups[group] = append(r.groups[group], m)
	}
}

// likeMachines adds the machines of one row. With a count of 3, "Lathe" is the group of "Lathe 1" to "Lathe 3".
func (v *view) likeMachines(row table.Row) (machines []*machine) {
	name, count := v.name(row, machineField), v.count(row)
	for k := 1; k <= count && v.full == nil; k++ {
		id := name
		if count > 1 {
			id = fmt.Sprintf("%s %d", name, k)
		}
		if v.machines[id] != nil {
			v.fail(row, v.column(machineField), "machine %s is listed twice: keep one row", value.Quote(id))
		}
		machines = append(machines, v.machineNamed(row, id))
		if count > 1 {
			v.join(name, v.machines[id])
		}
	}
	return machines
}

func (v *view) count(row table.Row) int {
	cell := row.At(v.column(countField))
	if isBlank(cell) {
		return 1
	}
	n, err := v.values.Number(cell.Name())
	if err != nil || n < shop.Unit || n%shop.Unit != 0 {
		v.fail(row, v.column(countField), "%s is no count of machines: write a whole number from 1, or remove the row", value.Quote(cell.Name()))
		return 1
	}
	return int(min(n/shop.Unit, limits.Machines+1))
}

// listed returns the machine of this name, or else the group, or else nil.
func (r *reader) listed(name string) []*machine {
	if m := r.machines[name]; m != nil {
		return []*machine{m}
	}
	return r.groups[name]
}

func (r *reader) isListed(name string) bool { return r.listed(name) != nil }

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
	machines, met := v.choices[text]
	if !met {
		machines = v.choice(row, column, text)
		v.choices[text] = machines
	}
	return machines
}

// choice returns the machines in a text such as "Mill1/Mill2". Without a table of machines, it adds those that are new.
func (v *view) choice(row table.Row, column int, text string) (machines []*machine) {
	names := splitList(text, choiceSeparators, v.isListed)
	if len(names) == 0 || len(names) == 1 && !v.machinesFixed || isBlank(table.Cell{Text: text}) {
		names = []string{text}
	}
	for _, name := range names {
		name = v.spellings.unify(name)
		v.warnOfLookalike(row, machineField, name)
		if !v.isListed(name) && v.machinesFixed {
			v.fail(row, column, "there is no listed machine %s: %s", value.Quote(name), fault.Among(name, v.machines))
		} else if !v.isListed(name) && v.full == nil {
			v.machineNamed(row, name)
		}
		for _, m := range v.listed(name) {
			if !slices.Contains(machines, m) {
				machines = append(machines, m)
			}
		}
	}
	return machines
}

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
	if len(doubtful) > 0 && !r.machinesFixed {
		r.values.Warn("read as a choice of machines: " + quoted(doubtful, 10) + "; to keep such a name whole, list it in a table " + machinesTable)
	}
}

func (v *view) machineNamed(row table.Row, id string) *machine {
	if v.machines[id] == nil {
		v.machines[id] = &machine{Machine: shop.Machine{ID: id}, position: len(v.machines)}
		v.limit(row, "machines", len(v.machines), limits.Machines)
	}
	return v.machines[id]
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
