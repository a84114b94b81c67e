package sheet

import (
	"cmp"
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
	v.dropUnless(countField, func() bool {
		return v.headingOf(countField).names(machineCountWords) || v.every(v.column(countField), isNumber)
	})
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
	if len(names) > 1 && !v.machinesFixed && !v.splitNoted {
		v.splitNoted = true
		v.note("a cell such as %s offers a choice of machines; a table of machines that lists such a name keeps it whole", value.Quote(text))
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

// listMachines keeps the order of a table of machines or of a matrix. A routing table has no order of its own.
func (r *reader) listMachines() {
	for _, m := range slices.SortedFunc(maps.Values(r.machines), func(a, b *machine) int { return a.position - b.position }) {
		r.in.Machines = append(r.in.Machines, m.Machine)
	}
	if !r.machinesFixed {
		r.in.Machines = flowOrder(r.in.Machines, r.in.Parts)
	}
}

// flowOrder sorts machines so that every route runs forward, and by name where that leaves a choice or cannot be done.
func flowOrder(machines []shop.Machine, parts []shop.Part) []shop.Machine {
	byName := slices.SortedFunc(slices.Values(machines), func(a, b shop.Machine) int { return compareNames(a.ID, b.ID) })
	at := map[string]int{}
	for j, m := range byName {
		at[m.ID] = j
	}
	next, waiting := make([][]int, len(byName)), make([]int, len(byName))
	for _, part := range parts {
		for s := 1; s < len(part.Route); s++ {
			from, to := at[part.Route[s-1].Machine], at[part.Route[s].Machine]
			next[from] = append(next[from], to)
			waiting[to]++
		}
	}
	var flow []shop.Machine
	for range byName {
		j := slices.Index(waiting, 0)
		if j < 0 {
			return byName
		}
		flow, waiting[j] = append(flow, byName[j]), -1
		for _, to := range next[j] {
			waiting[to]--
		}
	}
	return flow
}

// compareNames puts M2 before M10.
func compareNames(a, b string) int {
	stemA, stemB := strings.TrimRight(a, "0123456789"), strings.TrimRight(b, "0123456789")
	return cmp.Or(cmp.Compare(stemA, stemB), cmp.Compare(len(a), len(b)), cmp.Compare(a, b))
}
