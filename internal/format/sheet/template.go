package sheet

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/shop"
)

// Example returns the small shop that a template starts with.
func Example() *shop.Instance {
	part := func(id, family string, due, lateCost shop.Number, route ...shop.Step) shop.Part {
		return shop.Part{
			ID: id, Family: family, Route: route, Due: new(due * shop.Unit),
			EarlinessCost: shop.Unit / 2, TardinessCost: lateCost * shop.Unit, MoveTime: 10 * shop.Unit,
		}
	}
	on := func(machine string, time shop.Number) shop.Step {
		return shop.Step{Machine: machine, Time: time * shop.Unit}
	}
	return &shop.Instance{
		Model: shop.ShopModel,
		Machines: []shop.Machine{
			{ID: "Saw", Cell: "Cutting"}, {ID: "Lathe", Cell: "Machining"}, {ID: "Mill", Cell: "Machining"},
		},
		Parts: []shop.Part{
			part("Shaft", "Steel", 150, 5, on("Saw", 20), on("Lathe", 60), on("Mill", 30)),
			part("Flange", "Steel", 120, 2, on("Saw", 15), on("Lathe", 45)),
			part("Bracket", "Aluminium", 100, 3, on("Saw", 25), on("Mill", 50)),
			part("Bushing", "Brass", 300, 1, on("Saw", 10), on("Lathe", 35)),
		},
	}
}

// Template returns a workbook to fill in. Only the routing table has rows, so nothing else of the example
// can stay behind by mistake.
func Template() []table.Table {
	tables := allTables(Example(), true)
	for k, t := range tables {
		switch t.Name {
		case machinesTable:
			tables[k].Rows = t.Rows[:1]
		case settingsTable:
			for _, row := range t.Rows {
				if row.Cells[0].Text == "time_unit" {
					row.Cells[1] = table.Name("minutes")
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
	{"", "step", "The order of the part's operations. Without any, the order of the rows.", "10"},
	{"", "machine", "Required. Spell each machine the same way everywhere.", "Lathe"},
	{"", "time", "Required. For the whole lot, in the time unit of Settings, or as hours:minutes.", "45 or 2:30"},
	{"", "cell", "The cell that the machine stands in. Once for each machine is enough.", "Machining"},
	{"", "due", "Time since the plan's start, or a date if Settings has a start. Once for each part is enough.", "480 or 2030-03-25 16:00"},
	{"", "earliness cost", "For each unit of time that the part is done before it is due. 0 if empty.", "0.5"},
	{"", "tardiness cost", "For each unit of time that the part is late. 1 if empty.", "5"},
	{"", "move time", "How long the part takes from one cell to another.", "10"},
	{"", "release", "The part's earliest start, as a time or a date.", "60"},
	{"", "family", "Parts of one family follow each other without a setup.", "Steel"},
	{settingsTable, "start", "The date and hour of time 0. Needed for dates and shifts; plans then show dates too.", "2030-03-25 06:00"},
	{"", "time_unit", "What a time of 1 means: seconds, minutes, hours or days.", "minutes"},
	{"", "model", "shop makes timetables for a shop floor. paper is the flow model of the literature.", "shop"},
	{machinesTable, "machine, cell", "Optional: all machines, in flow order. A misspelt machine in Routing is then caught.", "Lathe, Machining"},
	{setupsTable, "to, time", "The time to set a machine up for the family in \"to\".", "Steel, 20"},
	{"", "machine, from", "Optional: only on this machine, or only after this family.", "Lathe, Brass"},
	{transfersTable, "from, to, time", "Travel between two cells, both ways. It takes the place of the parts' move times.", "Cutting, Machining, 8"},
	{downtimeTable, "machine, start, end", "A stop, as times or dates. Without a machine, all of them stop.", "Mill, 240, 300"},
	{shiftsTable, "days, start, end", "Working hours that return every week. All other time is downtime.", "Mon-Fri, 06:00, 22:00"},
	{"", "machine", "Optional: this machine works its own shifts instead.", "Mill"},
	{moveTimesTable, "part, cell, time", "Optional: a move time for each cell that a part enters, instead of the one in Routing.", "Shaft, Machining, 12"},
}
