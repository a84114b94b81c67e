package shop

// Plan is one schedule with its three objectives. It has Cells in the paper model and Operations in the shop model.
type Plan struct {
	Makespan  Number
	Earliness Cost
	Tardiness Cost

	Cells      []CellOrder       // in the order in which the cells run
	Operations map[string][]Span // by part, a span for each step of its route
	// Machines holds, by part, the machine of each step. It is nil unless the instance has alternatives or resources.
	Machines map[string][]string
	// With holds, by part, the resource of each step, or "" for none. It is nil unless the instance has resources.
	With map[string][]string
}

// CellOrder lists the parts that a cell runs, in order.
type CellOrder struct {
	Cell  string
	Parts []string
}

// Span is the time from an operation's start to its end, pauses for downtime included.
type Span struct{ Start, End Number }
