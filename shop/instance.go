// Package shop describes a cellular manufacturing shop and the plans for it, under either of two models.
// Times and costs are exact decimals.
package shop

import (
	"cmp"
	"time"
)

// Model names the rules by which plans are judged.
type Model string

const (
	// PaperModel sends all parts, cell by cell, through the machines in their listed order, and adds travel afterwards.
	PaperModel Model = "paper"
	// ShopModel gives every operation a start and an end, with routes in any order, setups and downtime.
	ShopModel Model = "shop"
)

// Instance is a scheduling problem.
type Instance struct {
	Name     string
	Model    Model     // ShopModel if empty
	Machines []Machine // in flow order
	Parts    []Part

	// These belong to the shop model alone.
	Transfers []Transfer
	Setups    []Setup
	Downtime  []Downtime
	Overtime  []Overtime
	Resources []Resource
	// Now is the time before which no open step, and no setup, begins.
	Now Number

	// Start is the date of time 0, as a wall clock shows it; the zone is ignored. Where Start and TimeUnit
	// are both set, outputs show dates too. Neither changes a plan.
	Start    time.Time
	TimeUnit time.Duration
}

// Machine does one operation at a time, unless it is unlimited.
type Machine struct {
	ID   string
	Cell string // "main" if empty
	// Unlimited marks a vendor or a drying rack: it takes any number of steps at once, needs no setups, and has only
	// the downtime and overtime that name it.
	Unlimited bool
}

// Resource is an operator or a tool, which serves one step at a time. No machine has its ID.
type Resource struct {
	ID string
}

// Part is one job.
type Part struct {
	ID    string
	Route []Step

	Due           *Number // without one, the part costs nothing
	EarlinessCost Number  // per unit of time
	TardinessCost Number  // per unit of time; files default to 1, a Part built in Go to 0

	// A part has one move time for all cells, or one per cell (0 for a cell left out), but not both.
	MoveTime  Number
	MoveTimes map[string]Number

	// These belong to the shop model alone.
	Release Number // earliest start
	Family  string // decides setups; ID if empty
	// Alternatives[s] lists the machines that can do Route[s] besides its own, each with its time.
	// The plan picks one. It may be shorter than Route.
	Alternatives [][]Step
	// After names the parts that must be complete, and have travelled here, before this one starts.
	After []string
	// Fixed holds the times of the first steps of Route, which are done, running or frozen. They are taken as given.
	// Such a step has no alternatives, and the parts in After are then wholly fixed.
	Fixed []Span

	// Details[s] holds the rest of what is known of Route[s]. It may be shorter than Route.
	Details []Detail
	// Labels describe the order, in either model.
	Labels []Label
}

// Step is one operation of a route. Its time is above 0.
type Step struct {
	Machine string
	Time    Number
}

// Transfer is the travel time between two cells. It holds both ways unless the reverse is listed.
type Transfer struct {
	From, To string
	Time     Number
}

// Setup is the time to prepare a machine for family To. Without Machine it holds for all machines.
// Without From it holds on first use and on every change of family.
type Setup struct {
	Machine, From, To string
	Time              Number
}

// Downtime stops a machine or a resource from Start until End. Without Machine it stops all but unlimited machines.
type Downtime struct {
	Machine    string
	Start, End Number
	// Every, if above 0, is the distance at which the window returns, for ever. Shifts are kept this way.
	Every Number
}

// Overtime lifts repeating downtime from Start until End, but no window that comes once. Machine is as in Downtime.
type Overtime struct {
	Machine    string
	Start, End Number
}

// CellName returns the machine's cell, with the default applied.
func (m Machine) CellName() string { return cmp.Or(m.Cell, "main") }

// Cells returns the names of the cells, in the order in which the machines first mention them.
func (in *Instance) Cells() []string {
	var cells []string
	seen := map[string]bool{}
	for _, machine := range in.Machines {
		if cell := machine.CellName(); !seen[cell] {
			seen[cell] = true
			cells = append(cells, cell)
		}
	}
	return cells
}
