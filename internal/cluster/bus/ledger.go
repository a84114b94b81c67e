package bus

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/wire"
)

// Interrupted is the Ledger.StoppedBy of a run that was stopped before its budget was used.
const Interrupted = "interrupt"

// MostGrown is the most islands that a run chooses by itself.
const MostGrown = 256

// Budget is the part of a run's settings that may change when it is resumed.
type Budget struct {
	Time       time.Duration `msgpack:"time"`
	Iterations int           `msgpack:"iterations"`
	Patience   time.Duration `msgpack:"patience"`
}

// Ledger is what a coordinator leaves for the next one. Like a Record, it changes only by compare-and-set.
type Ledger struct {
	// Term counts the coordinators that the run has had, and Coordinator names the latest.
	Term        int           `msgpack:"term"`
	Coordinator string        `msgpack:"coordinator"`
	Budget      Budget        `msgpack:"budget"`
	Elapsed     time.Duration `msgpack:"elapsed"`
	StoppedBy   string        `msgpack:"stopped_by"`
	History     blob          `msgpack:"history"`
	// Islands, unless 0, is the number to which the run has grown.
	Islands int `msgpack:"islands,omitempty"`

	revision uint64
}

// Sample is the merged front at one moment.
type Sample struct {
	Elapsed     time.Duration  `msgpack:"elapsed"`
	Evaluations int64          `msgpack:"evaluations"`
	Plans       int            `msgpack:"plans"`
	Points      []pareto.Point `msgpack:"points"` // a well-spread choice
}

type history struct {
	Samples []Sample `msgpack:"samples"`
}

// Ledger returns the stored ledger, which is zero before the first coordinator has written it.
func (r *Run) Ledger(ctx context.Context) (Ledger, error) {
	ledger, revision, err := load[Ledger](ctx, r.store, r.subject("ledger"))
	ledger.revision = revision
	if err == nil && ledger.Islands > MostGrown {
		err = fmt.Errorf("%w: the run cannot have grown to %d islands", ErrDamaged, ledger.Islands)
	}
	return ledger, err
}

// LedgerAndSamples also fetches the history. If the coordinator has just replaced that, it is missing.
func (r *Run) LedgerAndSamples(ctx context.Context) (Ledger, []Sample, error) {
	ledger, err := r.Ledger(ctx)
	if err != nil {
		return ledger, nil, err
	}
	stored, err := unpack[history](ctx, r.store, r.subject("history"), ledger.History)
	if errors.Is(err, errChunkMissing) {
		err = nil
	}
	return ledger, stored.Samples, err
}

// SaveLedger stores the ledger, and the samples unless they are nil.
// It fails with ErrDeposed if another coordinator has written since the ledger was read.
func (r *Run) SaveLedger(ctx context.Context, ledger *Ledger, samples []Sample) (err error) {
	next, prefix, urgent := *ledger, r.subject("history"), r.store.in(ledgerLane)
	if samples != nil {
		next.History, err = urgent.pack(ctx, prefix, history{samples}, 0)
		if err != nil {
			return err
		}
	}
	next.revision, err = urgent.swap(ctx, r.subject("ledger"), next, wire.Format, ledger.revision)
	for errors.Is(err, ErrDeposed) && ledger.Coordinator != "" { // a write of its own may have landed after it gave up on that
		stored, revision, unread := load[Ledger](ctx, urgent, r.subject("ledger"))
		if unread != nil || stored.Coordinator != ledger.Coordinator || stored.Term != ledger.Term || revision <= ledger.revision {
			break
		}
		ledger.revision = revision
		next.revision, err = urgent.swap(ctx, r.subject("ledger"), next, wire.Format, revision)
	}
	if err != nil {
		return err
	}
	old := ledger.History
	*ledger = next
	return r.store.sweep(ctx, prefix, old, next.History, next.revision)
}
