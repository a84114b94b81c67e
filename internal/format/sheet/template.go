package sheet

import (
	"slices"
	"time"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/shop"
)

// ExampleTable returns the routing table that a template starts with.
func ExampleTable() table.Table {
	t := headed(routingTable, partField, stepField, machineField, workField, quantityField, setupField,
		cellField, dueField, earlinessField, tardinessField, moveField, releaseField, familyField, afterField, operatorField, attendedField, waitField, unbrokenField)
	t.Rows[0].Cells[3] = table.Name("time per piece")
	for _, line := range [][]string{
		{"Shaft", "1", "Saw", "1.5", "10", "5", "Cutting", "170", "0.5", "5", "10", "", "Steel"},
		{"Shaft", "2", "Lathe", "4.5", "10", "15", "Machining"},
		{"Shaft", "3", "Mill 1 or Mill 2", "2", "10", "10", "Machining"},
		{"Flange", "1", "Saw", "0.5", "20", "5", "", "150", "0.5", "2", "10", "", "Steel"},
		{"Flange", "2", "Lathe", "1.5", "20", "15"},
		{"Bracket", "1", "Saw", "0.5", "40", "5", "", "120", "0.5", "3", "10", "", "Aluminium"},
		{"Bracket", "2", "Mill 1", "1", "40", "10"},
		{"Bracket", "2", "Mill 2", "1.25", "40", "10"},
		{"Gearbox", "1", "Bench", "3", "10", "", "Assembly", "300", "0.5", "4", "10", "", "", "Shaft, Flange"},
	} {
		cells := make([]table.Cell, len(t.Rows[0].Cells))
		for c, text := range line {
			cells[c] = table.Name(text)
			if n, isNumber := value.Plain(text); isNumber {
				cells[c] = table.Decimal(n)
			}
		}
		t.Add(cells...)
	}
	for k := range t.Rows {
		t.Rows[k].Number = k + 1
	}
	return t
}

// Example returns the shop in ExampleTable.
func Example() (*shop.Instance, error) {
	in, _, err := Read([]table.Table{ExampleTable()}, Options{}, new(value.Reader))
	if err == nil {
		in.Model = shop.ShopModel
	}
	return in, err
}

// Template returns a workbook to fill in. Only the routing table has rows, so nothing else of the example
// can stay behind by mistake.
func Template() []table.Table {
	tables := slices.DeleteFunc(allTables(&shop.Instance{TimeUnit: time.Minute}, true), func(t table.Table) bool { return t.Name == labelsTable })
	for k, t := range tables {
		switch t.Name {
		case routingTable:
			tables[k] = ExampleTable()
		case machinesTable:
			tables[k] = headed(machinesTable, machineField, cellField, countField, groupField, unlimitedField)
		case operatorsTable:
			tables[k] = headed(operatorsTable, operatorField, countField, groupField)
		case settingsTable:
			for _, row := range t.Rows {
				switch row.Cells[0].Text {
				case "time_unit":
					row.Cells[1] = table.Name("minutes")
				case "format":
					row.Cells[1] = table.Decimal(newestFormat * shop.Unit)
				}
			}
		}
	}
	help := table.Headed("Help", "sheet", "column", "what to enter", "example")
	for _, line := range helpLines {
		help.Add(table.Name(line[0]), table.Name(line[1]), table.Name(line[2]), table.Name(line[3]))
	}
	return slices.Insert(tables, 1, help)
}

var helpLines = [][4]string{
	{"Start here", "", "Type your own rows over those in Routing, and save. Every other sheet may stay as it is.", ""},
	{"", "", "Then solve it. The command says where its page of plans is, and how to export one.", "cellswarm solve THIS-FILE.xlsx"},
	{routingTable, "part", "Required. One row for each operation of a part or order. Left empty, it is the part above.", "Shaft"},
	{"", "step", "The order of the part's operations. Rows with one number are alternatives, each with its own machine and time.", "10"},
	{"", "machine", "Required. Spell each machine the same way everywhere. Name several, and the plan picks one.", "Mill 1 or Mill 2"},
	{"", "time per piece", "Required. In the time unit of Settings, or as hours:minutes. Without quantities, the time of the whole order.", "4.5 or 2:30"},
	{"", "quantity", "The number of pieces. A step takes setup + quantity × time per piece. Once for each part is enough; 1 if empty.", "10"},
	{"", "setup", "Added to the step's time, whatever ran before. Setups that depend on that go into the sheet Setups.", "15"},
	{"", "cell", "The cell that the machine stands in. Once for each machine is enough.", "Machining"},
	{"", "due", "Time since the plan's start, or a date if Settings has a start. Once for each part is enough.", "480 or 2030-03-25 16:00"},
	{"", "earliness cost", "For each unit of time that the part is done before it is due. 0 if empty.", "0.5"},
	{"", "tardiness cost", "For each unit of time that the part is late. 1 if empty.", "5"},
	{"", "move time", "How long the part takes from one cell to another.", "10"},
	{"", "release", "The part's earliest start, as a time or a date.", "60"},
	{"", "family", "Parts of one family follow each other without a setup.", "Steel"},
	{"", "after", "The parts that must be complete before this one starts.", "Shaft, Flange"},
	{"", "operator", "The operator or tool that the step needs, which serves one step at a time. Name several, and the plan picks one.", "Setter 1 or Setter 2"},
	{"", "attended", "For how much of the step's time, from its start, the operator is needed. All of it if empty.", "15 or setup"},
	{"", "wait", "Time that passes after the step and holds no machine, as for cooling or drying.", "4 h"},
	{"", "unbroken", "Yes for work that may not pause, such as an oven's.", "yes"},
	{"", "any other", "Travels to the dispatch lists as text.", "customer, drawing"},
	{settingsTable, "start", "The date and hour of time 0. Needed for dates and shifts; plans then show dates too.", "2030-03-25 06:00"},
	{"", "time_unit", "What a time of 1 means: seconds, minutes, hours or days.", "minutes"},
	{"", "model", "shop makes timetables for a shop floor. paper is the flow model of the literature.", "shop"},
	{"", "now", "Optional: no new work begins before this time or date.", "2030-03-25 12:00"},
	{"", "due_hour", "The hour at which a date without one falls due. 00:00 if empty.", "17:00"},
	{"", "any reading flag", "A row such as priority, time_per or column stands for the flag of that name.", "priority, highest"},
	{machinesTable, "machine, cell", "Optional: all machines, in flow order. A misspelt machine in Routing is then caught.", "Lathe, Machining"},
	{"", "count", "The number of like machines. Routing then names them all by this one name.", "3"},
	{"", "group", "A name by which Routing offers all the machines that have it.", "Mills"},
	{"", "unlimited", "Yes for a vendor or a rack: any number of lots at once, whatever the shifts.", "yes"},
	{operatorsTable, "operator, count, group", "Optional: operators and tools, as Machines lists machines. Shifts and Downtime may name them.", "Setter, 2"},
	{setupsTable, "to, time", "The time to set a machine up for the family in \"to\".", "Steel, 20"},
	{"", "machine, from", "Optional: only on this machine, or only after this family.", "Lathe, Brass"},
	{transfersTable, "from, to, time", "Travel between two cells, both ways. It takes the place of the parts' move times.", "Cutting, Machining, 8"},
	{downtimeTable, "machine, start, end", "A stop or a holiday, as times or dates. A last day without an hour is included. Without a machine, all of them stop.", "2030-12-24, 2030-12-26"},
	{shiftsTable, "days, start, end", "Working hours that return every week. All other time is downtime.", "Mon-Fri, 06:00, 22:00"},
	{"", "machine", "Optional: this machine works its own shifts instead.", "Mill"},
	{overtimeTable, "machine, start, end", "Working time outside the shifts.", "2030-03-30 06:00, 2030-03-30 12:00"},
	{moveTimesTable, "part, cell, time", "Optional: a move time for each cell that a part enters, instead of the one in Routing.", "Shaft, Machining, 12"},
}
