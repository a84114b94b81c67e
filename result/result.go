// Package result holds what a run returns.
package result

import (
	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/shop"
)

// Result is a front of plans, with the instance and the run that led to it.
type Result struct {
	Instance *shop.Instance
	Run      Run
	// Front is sorted by makespan, earliness and tardiness. No plan in it dominates or equals another.
	Front []shop.Plan
	// Replan is nil unless the run went on from an earlier plan.
	Replan *Replan
}

// Replan ties a result to the plan that it went on from.
type Replan struct {
	// Previous is that plan, with its own objectives, but with a span and a machine for each step of today's routes.
	// A new step has the machine "".
	Previous shop.Plan
	// LateBefore names the parts that were late in it.
	LateBefore []string
	// LeastChanged keeps its machines and orders, retimed and with new work put in.
	// It is in the front too, unless a plan there dominates it.
	LeastChanged shop.Plan
	// Recommended is the least changed of the plans that cost about the least. It is in the front too, unless a plan
	// there dominates it. It is nil in results of releases that recommended a plan of the front.
	Recommended *shop.Plan
	// Rests lists by part the steps, counted from 0, that are the rest of the step before, which a breakdown has cut short.
	Rests map[string][]int
}

// Run describes the search.
type Run struct {
	ID string
	// Settings are those in force, with the number of islands and the migration mode filled in.
	Settings config.Settings
	// Iterations is the least that any island completed.
	Iterations  int
	Evaluations int64
	Seconds     float64
	// StoppedBy is time, iterations, patience, settled, complete (every plan was tried), interrupt or deadline.
	// It is empty while the run goes on.
	StoppedBy string
	// Repeatable says that instance and settings alone decide the front.
	Repeatable bool
	// Missing lists the islands, from 1, whose last reports had not come when the run ended.
	Missing []int
	// Input says how a command read the instance from its file. Warnings are about that, and about work that the front lacks.
	Input, Warnings []string
	// Reading holds the flags by which it was read, each as NAME=VALUE, so that a replan reads the next file alike.
	Reading []string

	Progress []Sample
	Islands  []Island
	Links    []Link
}

// Sample is the state of the merged front at one moment.
type Sample struct {
	Seconds     float64
	Evaluations int64
	Plans       int
	// Best holds the least makespan, earliness and tardiness so far.
	Best [3]float64
	// Hypervolume is on the scale of the final front, which spans 0 to 1, and is measured up to 1.1.
	Hypervolume float64
}

// Island sums up one island.
type Island struct {
	Number           int // from 1
	Algorithm        string
	Worker           string // the last to run it
	Iterations       int
	Evaluations      int64
	MigrantsSent     int
	MigrantsAccepted int // of those that it received
	// Plans counts its plans in the front.
	Plans int
}

// Link is the migration from one island to another, both numbered from 1.
type Link struct {
	From, To int
	Traffic
	// Periods splits the traffic by the sender's iteration.
	Periods []Period
}

// Traffic counts migrants.
type Traffic struct {
	Sent     int
	Accepted int
	// Fruitful counts those that are the latest migrant among the ancestors of a plan in the front.
	Fruitful int
}

// Period is the traffic sent after the previous period, up to and including an iteration.
type Period struct {
	Until int
	Traffic
}
