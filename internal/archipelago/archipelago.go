// Package archipelago is what the rest of the program knows of islands: their settings, links and counts, and the
// interface through which a worker runs one. An island's state and its batches are bytes here.
package archipelago

import (
	"context"
	"errors"
	"fmt"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/wire"
)

// Island is one population. It is used by one goroutine at a time.
type Island interface {
	// Seed puts earlier plans on the front, from where the search takes them up. Call it right after New or Restore.
	Seed(plans []pareto.Solution)
	// Iterate does one iteration. If ctx ends first it returns ctx.Err(); the island is then sound, but what follows
	// depends on the moment at which it stopped.
	Iterate(ctx context.Context) error
	// Expect says about how many more iterations there will be, so that the search can finish cooling by then.
	// An island that is told this no longer repeats.
	Expect(iterations int)
	// Iteration returns the number of iterations completed.
	Iteration() int
	// Complete reports whether the front is known to be exact: every plan was tried, or one reaches all lower bounds.
	Complete() bool
	// Front returns the island's non-dominated plans, sorted. There is at least one.
	Front() []pareto.Solution
	Stats() Stats

	// Hear takes from a batch what the island can answer in the same epoch. Call it before Emigrate, and Immigrate
	// with the same batch after that.
	Hear(Batch)
	// Emigrate returns a batch for each receiver, and one for the Team if there is one.
	// Call it once after each iteration that ends an epoch.
	Emigrate() ([]Batch, error)
	// Senders returns the islands that have a batch for this one in an epoch, in ascending order.
	Senders(epoch int) []int
	// Teammates returns the other islands of this one's team, in ascending order. The members of a team work on common
	// plans. Each sends one batch to the Team in every epoch, and all the others take it in.
	Teammates() []int
	// Immigrate takes what is of use from a batch, and drops false plans. It fails only if the batch cannot be read.
	Immigrate(Batch) error

	// Save returns the state for Restore.
	Save() ([]byte, error)
}

// Team is the receiver of a batch that is for all the sender's teammates.
const Team = -1

// Batch is what one island sends another at the end of an epoch. Epochs count from 1, and last one migration interval.
type Batch struct {
	From, To, Epoch int
	// Data is empty if there is nothing to send. It must not be changed.
	Data []byte
}

// Place says which island of which run is meant.
type Place struct {
	Problem  *problem.Problem
	Settings config.Settings
	Index    int // from 0
	// Trusted says that migrants come from this very process, and need no check.
	Trusted bool
}

// The public package island sets these when it is imported. That keeps the search inside its folder, and the
// worker's needs out of its API.
var (
	// New returns an island whose front already holds a plan.
	New func(Place) (Island, error)
	// Restore returns an island that goes on exactly as the saved one would have. It checks every plan in the state.
	Restore func(at Place, state []byte) (Island, error)
	// InEffect returns settings that give the same front, with each that cannot act on the instance back at its default,
	// and says which those were. The settings must have passed Check, and name their number of islands.
	InEffect func(*problem.Problem, config.Settings) (config.Settings, []Idle)
)

// Resume is Restore for a checkpoint that the broker says is of the given iteration. Any failure is wire.ErrDamaged,
// unless the checkpoint is from a later release.
func Resume(at Place, state []byte, iteration int) (Island, error) {
	restored, err := Restore(at, state)
	switch {
	case errors.Is(err, wire.ErrDamaged) || errors.As(err, new(wire.FormatError)):
		return nil, err
	case err != nil:
		return nil, fmt.Errorf("%w (%w)", wire.ErrDamaged, err)
	case restored.Iteration() != iteration:
		return nil, fmt.Errorf("%w: the checkpoint is of iteration %d, not %d", wire.ErrDamaged, restored.Iteration(), iteration)
	}
	return restored, nil
}
