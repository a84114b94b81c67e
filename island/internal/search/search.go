// Package search is the meeting place of algorithms and models. An Algorithm decides which plans to work on;
// a Space knows what the plans of one model are made of. Neither knows which other it has been given.
package search

import "github.com/cellswarm/cellswarm/internal/pareto"

// Algorithm evolves one island's population. Its results go to the Env's archive.
type Algorithm interface {
	// Iterate does one iteration, or as much of it as it can before the Env halts.
	Iterate()
	// Residents returns the plans that a migrant may displace and, if they have any, their directions.
	Residents() ([]pareto.Solution, []Direction)
	// Replace puts a migrant in a resident's place.
	Replace(resident int, migrant pareto.Solution)
}

// Space holds the moves of one model. It keeps nothing between calls that could change a result.
// Each move does a bounded amount of work, returns a valid plan even if the Env halts, and offers
// the archive what it finds.
type Space interface {
	Orders
	Traits() Traits
	// Enumerate offers the archive the whole front if the instance is small enough for that, and says whether it did.
	Enumerate() bool

	// Construct builds a plan from nothing.
	Construct(aim *pareto.Weights) pareto.Solution
	// Cross gives a those of b's features that lower its cost.
	Cross(a, b pareto.Solution, aim *pareto.Weights) pareto.Solution
	// Mutate takes a plan partly apart and rebuilds it.
	Mutate(s pareto.Solution, aim *pareto.Weights) pareto.Solution
	// Improve is the variable neighbourhood search. It returns where it ended, which under heat may be worse than s.
	Improve(s pareto.Solution, aim *pareto.Weights, cooling Cooling) pareto.Solution
	// Explore offers the archive neighbours of s, which has been explored the given number of times before.
	Explore(s pareto.Solution, visits int)
}

// Cooling is an anneal's fall from heat 1 to heat 0, and says how far one call should take it.
type Cooling struct {
	Until int64 // the Env's Work at which this call ends
	// Start and End are the Env's Work at heat 1 and at heat 0.
	Start, End int64
}

// Heat says how ready the search should be to accept a loss, when the Env has done the given work.
func (c Cooling) Heat(work int64) float64 { return max(0, float64(c.End-work)/float64(c.End-c.Start)) }

// Orders shows plans as permutations, for the algorithms that need to know no more.
type Orders interface {
	// Tokens returns the number of things to order. Tokens from items up each open a group, and
	// where there are any, an order begins with one.
	Tokens() (items, groups int)
	Order(s pareto.Solution) []int32
	// Build evaluates an order. It offers the archive nothing.
	Build(order []int32) pareto.Solution
}

// Traits are what an algorithm should know of an instance.
type Traits struct {
	// Varies is false for an objective that is the same in every plan.
	Varies [3]bool
	// Floor is a lower bound of each objective. A plan that reaches it is the whole front.
	Floor pareto.Point
	// Particles is the size of swarm that suits the instance.
	Particles int
	// SweepWork is about the work of trying one move for every part.
	SweepWork int64
}

// Objectives counts those that vary.
func (t Traits) Objectives() int {
	count := 0
	for _, varies := range t.Varies {
		if varies {
			count++
		}
	}
	return count
}
