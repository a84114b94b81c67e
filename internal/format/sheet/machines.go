package sheet

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/input/limits"
	"github.com/cellswarm/cellswarm/shop"
)

var machinesSchema = schema{[]*field{machineField}, []*field{cellField}}

type machine struct {
	shop.Machine
	position int // among those named so far
	cellRow  int // that gave its cell
}

func (r *reader) readMachines(t table.Table) {
	v := r.match(t, machinesSchema)
	for _, row := range v.open() {
		if !v.need(row, machineField) || r.full != nil {
			continue
		}
		id := v.name(row, machineField)
		if r.machines[id] != nil {
			v.fail(row, v.column(machineField), "machine %s is listed twice: keep one row", value.Quote(id))
		}
		v.setCell(row, v.column(cellField), v.machineNamed(row, id))
	}
	r.machinesFixed = len(r.machines) > 0
}

// machine returns the machine of a routing table's row.
func (v *view) machine(row table.Row) *machine {
	id := v.name(row, machineField)
	if v.machinesFixed && v.machines[id] == nil {
		known(v, row, machineField, "listed machine", v.machines)
		return new(machine)
	}
	m := v.machineNamed(row, id)
	v.setCell(row, v.column(cellField), m)
	return m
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
