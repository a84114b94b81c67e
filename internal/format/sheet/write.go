package sheet

import (
	"cmp"
	"maps"
	"slices"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/shop"
)

// Tables lays the instance out so that Read gives it back. Tables without rows are left out.
func Tables(in *shop.Instance) []table.Table {
	return slices.DeleteFunc(allTables(in, false), func(t table.Table) bool { return len(t.Rows) == 1 })
}

// FewestTables is Tables without those that say only what Read would assume in a file of the given name.
func FewestTables(in *shop.Instance, name string) []table.Table {
	return slices.DeleteFunc(Tables(in), func(t table.Table) bool {
		switch t.Name {
		case machinesTable:
			return machinesFollowFromRoutes(in)
		case settingsTable:
			return in.Name == name && in.Model != shop.PaperModel && in.Start.IsZero() && in.TimeUnit == 0 && formatOf(in) == 1
		}
		return false
	})
}

// formatOf returns the lowest format that holds the instance.
func formatOf(in *shop.Instance) shop.Number {
	if in.Now != 0 || slices.ContainsFunc(in.Parts, func(part shop.Part) bool {
		return len(part.After)+len(part.Fixed)+len(slices.Concat(part.Alternatives...)) > 0
	}) {
		return 2
	}
	return 1
}

func machinesFollowFromRoutes(in *shop.Instance) bool {
	used := map[string]bool{}
	for _, part := range in.Parts {
		for _, step := range slices.Concat(part.Route, slices.Concat(part.Alternatives...)) {
			used[step.Machine] = true
		}
	}
	for _, m := range in.Machines {
		if len(splitList(m.ID, choiceSeparators, nothingKnown)) > 1 { // it would be read as a choice of machines
			return false
		}
	}
	return len(used) == len(in.Machines) && slices.Equal(in.Machines, flowOrder(in.Machines, in.Parts))
}

// ProgressTables is Tables for the shop floor to fill in: the routing table, which comes first, has the columns
// "actual start" and "actual end" even if no step is fixed. It has a row for each machine of each step.
func ProgressTables(in *shop.Instance) []table.Table {
	tables := Tables(in)
	tables[0] = routing(in, true)
	return tables
}

func allTables(in *shop.Instance, everySetting bool) []table.Table {
	name, number := table.Name, table.Decimal
	machines := headed(machinesTable, machineField, cellField)
	for _, m := range in.Machines {
		machines.Add(name(m.ID), name(m.Cell))
	}
	moves := headed(moveTimesTable, partField, cellField, timeField)
	for _, part := range in.Parts {
		for _, cell := range slices.Sorted(maps.Keys(part.MoveTimes)) {
			moves.Add(name(part.ID), name(cell), number(part.MoveTimes[cell]))
		}
	}
	transfers := headed(transfersTable, fromField, toField, timeField)
	for _, t := range in.Transfers {
		transfers.Add(name(t.From), name(t.To), number(t.Time))
	}
	setups := headed(setupsTable, machineField, fromField, toField, timeField)
	for _, s := range in.Setups {
		setups.Add(name(s.Machine), name(s.From), name(s.To), number(s.Time))
	}
	downtime := headed(downtimeTable, machineField, startField, endField)
	for _, window := range in.Downtime {
		downtime.Add(name(window.Machine), momentCell(window.Start), momentCell(window.End))
	}
	shifts := headed(shiftsTable, machineField, daysField, startField, endField)
	return []table.Table{routing(in, false), settings(in, everySetting), machines, setups, transfers, downtime, shifts, moves}
}

// momentCell gives a plus sign to a time that would be read as a date, such as 20300326.
func momentCell(n shop.Number) table.Cell {
	if value.SpreadDate(n.String()) != "" {
		return table.Name("+" + n.String())
	}
	return table.Decimal(n)
}

func headed(name string, fields ...*field) table.Table {
	var headings []string
	var names []int
	for c, f := range fields {
		headings = append(headings, f.name)
		if slices.Contains([]*field{partField, machineField, cellField, familyField, fromField, toField, afterField, groupField}, f) {
			names = append(names, c)
		}
	}
	t := table.Headed(name, headings...)
	t.NameColumns = names
	return t
}

func settings(in *shop.Instance, everyRow bool) table.Table {
	var start, unit string
	if !in.Start.IsZero() {
		start = value.FormatDate(in.Start)
	}
	if in.TimeUnit != 0 {
		unit = value.FormatUnit(in.TimeUnit)
	}
	t := table.Headed(settingsTable, "setting", "value")
	t.Add(table.Name("name"), table.Name(in.Name))
	t.Add(table.Name("model"), table.Name(string(cmp.Or(in.Model, shop.ShopModel))))
	t.Add(table.Name("start"), table.Name(start))
	t.Add(table.Name("time_unit"), table.Name(unit))
	if in.Now != 0 {
		t.Add(table.Name("now"), momentCell(in.Now))
	} else if everyRow {
		t.Add(table.Name("now"), table.Cell{})
		t.Add(table.Name("due_hour"), table.Cell{})
	}
	t.Add(table.Name("format"), table.Decimal(formatOf(in)*shop.Unit))
	return t
}
