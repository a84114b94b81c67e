// Package migration answers three separate questions about the exchange of plans between islands: who is connected
// (Topology), who leaves (Emigrants) and who is displaced (Replacement).
//
// Settings choose each answer by name. To add one, register it in every process that coordinates or runs islands.
// A policy is called from several goroutines. For runs to repeat, it must keep no state and must draw only from
// the generator or seed that it is given.
package migration

import "math/rand/v2"

// Point is a plan's makespan, earliness and tardiness, each scaled to 0..1 over the plans at hand. Lower is better.
type Point = [3]float64

// Weights say how much a particle cares for makespan, earliness and tardiness.
type Weights = [3]float64

// Topology says who is connected.
type Topology interface {
	// Receivers returns the islands to which from sends. Islands count from 0.
	// The sender itself, repeats and numbers out of range are ignored.
	Receivers(from int, round Round) []int
}

// Round is one migration of a run.
type Round struct {
	Islands int
	Epoch   int // from 1
	Seed    uint64
}

// Emigrants says who leaves.
type Emigrants interface {
	// Choose returns up to d.Count indexes into d.Plans.
	Choose(d Departure) []int
}

// Departure is the choice of migrants for one receiver.
type Departure struct {
	Plans  []Point   // the sender's archive; it has more than Count plans
	Count  int       // at least 1
	Wanted []Weights // the aims that the receiver pursues; at least one
	Rand   *rand.Rand
}

// Replacement says who is displaced.
type Replacement interface {
	// Displace returns the index of the resident that the migrant replaces, or -1 for none.
	// Either way, the migrant joins the island's front if nothing there covers it.
	Displace(a Arrival) int
}

// Arrival is one migrant reaching an island.
type Arrival struct {
	Migrant   Point
	Residents []Point   // at least one
	Aims      []Weights // of each resident; nil under algorithms that have no weights
	Rand      *rand.Rand
}

// TopologyFunc makes a Topology of a function.
type TopologyFunc func(from int, round Round) []int

// Receivers calls f.
func (f TopologyFunc) Receivers(from int, round Round) []int { return f(from, round) }

// EmigrantsFunc makes an Emigrants of a function.
type EmigrantsFunc func(Departure) []int

// Choose calls f.
func (f EmigrantsFunc) Choose(d Departure) []int { return f(d) }

// ReplacementFunc makes a Replacement of a function.
type ReplacementFunc func(Arrival) int

// Displace calls f.
func (f ReplacementFunc) Displace(a Arrival) int { return f(a) }
