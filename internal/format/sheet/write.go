package sheet

import (
	"cmp"
	"maps"
	"slices"

	"github.com/cellswarm/cellswarm/internal/format/document"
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
			return in.Name == name && in.Model != shop.PaperModel && in.Start.IsZero() && in.TimeUnit == 0 && document.FormatOf(in) == 1
		}
		return false
	})
}

func machinesFollowFromRoutes(in *shop.Instance) bool {
	used := map[string]bool{}
	for _, part := range in.Parts {
		for _, step := range slices.Concat(part.Route, slices.Concat(part.Alternatives...)) {
			used[step.Machine] = true
		}
	}
	for _, m := range in.Machines {
		if m.Unlimited || len(splitList(m.ID, choiceSeparators, nothingKnown)) > 1 { // the second would be read as a choice of machines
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
	if slices.ContainsFunc(in.Machines, func(m shop.Machine) bool { return m.Unlimited }) {
		machines = headed(machinesTable, machineField, cellField, unlimitedField)
	}
	for _, m := range in.Machines {
		machines.Add([]table.Cell{name(m.ID), name(m.Cell), yesCell(m.Unlimited)}[:len(machines.Rows[0].Cells)]...)
	}
	operators := headed(operatorsTable, operatorField)
	for _, resource := range in.Resources {
		operators.Add(name(resource.ID))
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
	shifts := headed(shiftsTable, machineField, daysField, startField, endField)
	return []table.Table{routing(in, false), settings(in, everySetting), machines, operators, setups, transfers, downtime(in), shifts, overtime(in), moves, labels(in)}
}

func downtime(in *shop.Instance) table.Table {
	t := headed(downtimeTable, machineField, startField, endField)
	if slices.ContainsFunc(in.Downtime, func(window shop.Downtime) bool { return window.Every > 0 }) {
		t = headed(downtimeTable, machineField, startField, endField, everyField)
	}
	for _, window := range in.Downtime {
		t.Add([]table.Cell{table.Name(window.Machine), momentCell(window.Start), momentCell(window.End), lengthCell(window.Every)}[:len(t.Rows[0].Cells)]...)
	}
	return t
}

func overtime(in *shop.Instance) table.Table {
	t := headed(overtimeTable, machineField, startField, endField)
	for _, window := range in.Overtime {
		t.Add(table.Name(window.Machine), momentCell(window.Start), momentCell(window.End))
	}
	return t
}

func labels(in *shop.Instance) table.Table {
	t := headed(labelsTable, partField, stepField, labelField, textField)
	for _, part := range in.Parts {
		add := func(step table.Cell, labels []shop.Label) {
			for _, l := range labels {
				t.Add(table.Name(part.ID), step, table.Name(l.Name), table.Name(l.Text))
			}
		}
		add(table.Cell{}, part.Labels)
		for s, detail := range part.Details {
			add(table.Decimal(shop.Number(s+1)*shop.Unit), detail.Labels)
		}
	}
	return t
}

func yesCell(yes bool) table.Cell {
	if yes {
		return table.Name("yes")
	}
	return table.Cell{}
}

// lengthCell is empty for 0.
func lengthCell(n shop.Number) table.Cell {
	if n == 0 {
		return table.Cell{}
	}
	return table.Decimal(n)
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
		if slices.Contains([]*field{partField, machineField, cellField, familyField, fromField, toField, afterField, groupField, operatorField, textField}, f) {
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
	t.Add(table.Name("format"), table.Decimal(shop.Number(document.FormatOf(in))*shop.Unit))
	return t
}
