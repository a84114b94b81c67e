// Package island lets a Go program run the islands of a search itself, with its own transport and its own storage.
// An island has no sockets and no clock, and draws from its own seeded generator: the same calls in the same order
// give the same front. To have all that done for you, use cellswarm.Solve, or the packages coordinator and worker.
package island

import (
	"context"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/archipelago"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/island/internal/population"
	"github.com/cellswarm/cellswarm/shop"
)

func init() {
	archipelago.New = func(at archipelago.Place) (archipelago.Island, error) { return orNil(population.New(at)) }
	archipelago.Restore = func(at archipelago.Place, state []byte) (archipelago.Island, error) {
		return orNil(population.Restore(at, state))
	}
	archipelago.InEffect = population.InEffect
}

// orNil keeps a nil pointer from becoming an interface that is not nil.
func orNil(is *population.Island, err error) (archipelago.Island, error) {
	if err != nil {
		return nil, err
	}
	return is, nil
}

// Island is one population. It is used by one goroutine at a time.
type Island struct {
	place archipelago.Place
	inner *population.Island
}

// Batch holds the migrants from one island for another. Islands count from 0.
type Batch struct {
	From, To int
	// Epoch is the number of migration intervals that the sender had completed.
	Epoch int
	// Data means something to an island of the same run only. It must not be changed.
	Data []byte
}

// The first byte of a Batch's data says whom the island meant it for.
const (
	forOne byte = iota
	forTeam
)

// New returns the island with the given index, from 0 to below settings.Islands. All islands of a run need the same
// instance and settings, and the instance must not change afterwards. When to stop is left to the caller.
func New(in *shop.Instance, settings config.Settings, index int) (*Island, error) {
	return open(in, settings, index, population.New)
}

// Restore returns the island that Save was called on, in this release or an earlier one.
// Give it the instance, settings and index that New was given.
func Restore(in *shop.Instance, settings config.Settings, index int, state []byte) (*Island, error) {
	return open(in, settings, index, func(at archipelago.Place) (*population.Island, error) { return population.Restore(at, state) })
}

func open(in *shop.Instance, settings config.Settings, index int, build func(archipelago.Place) (*population.Island, error)) (*Island, error) {
	if in == nil {
		return nil, fault.Input("there is no instance: load or build one first")
	}
	if err := settings.Validate(); err != nil {
		return nil, err
	}
	if index < 0 || index >= settings.Islands {
		return nil, fault.Input("there is no island %d among %d: set Islands, and count from 0", index, settings.Islands)
	}
	p, err := problem.New(in)
	if err != nil {
		return nil, err
	}
	at := archipelago.Place{Problem: p, Settings: settings, Index: index}
	inner, err := build(at)
	if err != nil {
		return nil, err
	}
	return &Island{at, inner}, nil
}

// Iterate does one iteration: with the default algorithm, some milliseconds of search. If ctx ends first it returns
// ctx.Err(). The island is then sound, but what follows depends on the moment at which it stopped.
func (is *Island) Iterate(ctx context.Context) error { return is.inner.Iterate(ctx) }

// Emigrate returns the batches for this island's neighbours and teammates. Call it once after every iteration.
// It returns none unless that iteration has ended a migration interval.
func (is *Island) Emigrate() ([]Batch, error) {
	if done := is.inner.Iteration(); done == 0 || done%is.place.Settings.MigrationInterval != 0 {
		return nil, nil
	}
	leaving, err := is.inner.Emigrate()
	var batches []Batch
	for _, batch := range leaving {
		if batch.To != archipelago.Team {
			batches = append(batches, Batch{batch.From, batch.To, batch.Epoch, append([]byte{forOne}, batch.Data...)})
			continue
		}
		news := append([]byte{forTeam}, batch.Data...)
		for _, to := range is.inner.Teammates() {
			batches = append(batches, Batch{batch.From, to, batch.Epoch, news})
		}
	}
	return batches, err
}

// Immigrate takes what is of use from a batch, at any time between iterations. It checks what it takes,
// so a false migrant does no harm.
func (is *Island) Immigrate(batch Batch) error {
	if batch.To != is.place.Index || batch.From < 0 || batch.From >= is.place.Settings.Islands || batch.From == batch.To || batch.Epoch < 1 || len(batch.Data) == 0 {
		return fault.Input("island %d was given a batch from %d to %d of epoch %d: hand each batch, as it is, to the island that To names",
			is.place.Index, batch.From, batch.To, batch.Epoch)
	}
	arriving := archipelago.Batch{From: batch.From, To: batch.To, Epoch: batch.Epoch, Data: batch.Data[1:]}
	if batch.Data[0] == forTeam {
		arriving.To = archipelago.Team
	}
	is.inner.Hear(arriving)
	return is.inner.Immigrate(arriving)
}

// Front returns the island's non-dominated plans, sorted by their objectives: at least one, and at most FrontSize.
func (is *Island) Front() ([]shop.Plan, error) {
	var plans []shop.Plan
	for _, solution := range is.place.Problem.Metric().Truncate(is.inner.Front(), is.place.Settings.FrontSize) {
		plan, err := is.place.Problem.Plan(solution)
		if err != nil {
			return nil, err
		}
		plans = append(plans, plan)
	}
	return plans, nil
}

// Save returns all that the island remembers. Restored, it goes on exactly as it would have.
func (is *Island) Save() ([]byte, error) { return is.inner.Save() }
