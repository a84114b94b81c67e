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
			return in.Name == name && in.Model != shop.PaperModel && in.Start.IsZero() && in.TimeUnit == 0
		}
		return false
	})
}

func machinesFollowFromRoutes(in *shop.Instance) bool {
	used := map[string]bool{}
	for _, part := range in.Parts {
		for _, step := range part.Route {
			used[step.Machine] = true
		}
	}
	return len(used) == len(in.Machines) && slices.Equal(in.Machines, flowOrder(in.Machines, in.Parts))
}

func allTables(in *shop.Instance, everyColumn bool) []table.Table {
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
		downtime.Add(name(window.Machine), number(window.Start), number(window.End))
	}
	shifts := headed(shiftsTable, machineField, daysField, startField, endField)
	return []table.Table{routing(in, everyColumn), settings(in), machines, setups, transfers, downtime, shifts, moves}
}

func headed(name string, fields ...*field) table.Table {
	var headings []string
	var names []int
	for c, f := range fields {
		headings = append(headings, f.name)
		if slices.Contains([]*field{partField, machineField, cellField, familyField, fromField, toField}, f) {
			names = append(names, c)
		}
	}
	t := table.Headed(name, headings...)
	t.NameColumns = names
	return t
}

// routing repeats a part's values in each of its rows, so that the rows can be sorted and filtered.
func routing(in *shop.Instance, everyColumn bool) table.Table {
	cellOf := map[string]string{}
	for _, m := range in.Machines {
		cellOf[m.ID] = m.Cell
	}
	fields := []*field{partField, stepField, machineField, timeField}
	hasCells := everyColumn || slices.ContainsFunc(in.Machines, func(m shop.Machine) bool { return m.Cell != "" })
	if hasCells {
		fields = append(fields, cellField)
	}
	usual := shop.Part{TardinessCost: shop.Unit}
	own := slices.DeleteFunc(slices.Clone(partFields), func(f *field) bool {
		return !everyColumn && !slices.ContainsFunc(in.Parts, func(part shop.Part) bool { return partCell(part, f) != partCell(usual, f) })
	})
	t := headed(routingTable, append(fields, own...)...)
	for _, part := range in.Parts {
		var values []table.Cell
		for _, f := range own {
			values = append(values, partCell(part, f))
		}
		for s, step := range part.Route {
			cells := []table.Cell{table.Name(part.ID), table.Decimal(shop.Number(s+1) * shop.Unit), table.Name(step.Machine), table.Decimal(step.Time)}
			if hasCells {
				cells = append(cells, table.Name(cellOf[step.Machine]))
			}
			t.Add(append(cells, values...)...)
		}
	}
	return t
}

func partCell(part shop.Part, f *field) table.Cell {
	switch f {
	case earlinessField:
		return table.Decimal(part.EarlinessCost)
	case tardinessField:
		return table.Decimal(part.TardinessCost)
	case moveField:
		return table.Decimal(part.MoveTime)
	case releaseField:
		return table.Decimal(part.Release)
	case familyField:
		return table.Name(part.Family)
	}
	if part.Due == nil {
		return table.Cell{}
	}
	return table.Decimal(*part.Due)
}

func settings(in *shop.Instance) table.Table {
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
	t.Add(table.Name("format"), table.Decimal(version*shop.Unit))
	return t
}
