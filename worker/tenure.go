package worker

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"time"

	"github.com/cellswarm/cellswarm/internal/archipelago"
	"github.com/cellswarm/cellswarm/internal/cluster/bus"
	"github.com/cellswarm/cellswarm/internal/pareto"
	_ "github.com/cellswarm/cellswarm/island" // provides the islands of package archipelago
)

// lastIteration is how long a sync island may take to finish its iteration when it is told to stop.
const lastIteration = 100 * time.Millisecond

// A tenure is one island in the hands of this worker, from claim to release.
type tenure struct {
	*material
	worker     *worker
	index      int
	iterations int // the bound, or 0
	lease      *bus.Lease
	island     archipelago.Island
	courier    courier

	reported []pareto.Solution // covers all that the island has ever reported
	folded   int               // the iteration at which reported last took in the island's front
	torn     bool              // an iteration was cut short
	pace     pace
}

// hold claims an island and runs it until it is done or stop ends. What has to be stored for a clean handover
// is bound by the worker's life instead.
func (w *worker) hold(stop context.Context, j *job, index, iterations int) error {
	m, err := j.open()
	if err != nil {
		return err
	}
	t := &tenure{material: m, worker: w, index: index, iterations: iterations}
	if err := t.claim(stop, j); err != nil || t.lease == nil {
		return err
	}
	j.log.Debug("took an island", "island", index+1, "iteration", t.lease.Record().Iteration)
	if t.island == nil {
		if err := t.inTurn(stop, t.found); errors.Is(err, context.Canceled) {
			record := t.lease.Record()
			record.Owner = ""
			return t.lease.Save(w.life, record, nil, nil)
		} else if err != nil {
			return err
		}
	}
	mailbox, err := m.run.Mailbox(index)
	if err != nil {
		return err
	}
	defer mailbox.Close()
	t.courier = newCourier(t, mailbox)

	if err := t.search(stop); err != nil && !errors.Is(err, context.Canceled) {
		return err
	}
	j.log.Debug("releasing an island", "island", index+1, "iteration", t.island.Iteration())
	return t.save(true)
}

// claim waits until no living worker holds the island, and takes it. It takes nothing if the island is done,
// and leaves a damaged one as it is.
func (t *tenure) claim(ctx context.Context, j *job) error {
	w := t.worker
	for pause := 5 * time.Millisecond; ; pause = min(2*pause, 250*time.Millisecond) {
		record, err := t.run.Record(ctx, t.index)
		if err != nil || record.Done(t.iterations) {
			return err
		}
		if record.Owner == w.id || !slices.Contains(j.order.Load().Workers, record.Owner) {
			saved, err := t.run.Load(ctx, t.index, record, true)
			if err != nil {
				return err
			}
			if err := t.restore(ctx, saved); err != nil {
				return err
			}
			if lease, err := t.run.Claim(w.life, t.index, saved.Record, w.id, w.name); !errors.Is(err, bus.ErrDeposed) {
				t.lease = lease
				return err
			}
		}
		if err := bus.Sleep(ctx, pause); err != nil {
			return err
		}
	}
}

// restore leaves t.island nil if there is no checkpoint.
func (t *tenure) restore(ctx context.Context, saved bus.Saved) error {
	t.island, t.reported, t.folded = nil, saved.Report.Front, saved.Record.Folded
	if saved.State == nil {
		return nil
	}
	return t.inTurn(ctx, func() (err error) {
		t.island, err = archipelago.Resume(t.place(), saved.State, saved.Record.Iteration)
		return err
	})
}

func (t *tenure) place() archipelago.Place {
	return archipelago.Place{Problem: t.problem, Settings: t.run.Settings, Index: t.index, Trusted: t.trusted}
}

func (t *tenure) found() (err error) {
	if t.island, err = archipelago.New(t.place()); err == nil {
		t.island.Seed(t.warm)
	}
	return err
}

// search is the island's main loop. Unless t.torn is set, it returns between two steps, where a checkpoint is whole.
func (t *tenure) search(stop context.Context) error {
	iterate := stop
	if t.run.Sync() {
		var cancel context.CancelFunc
		iterate, cancel = outlast(stop, lastIteration)
		defer cancel()
	}
	t.pace = newPace(len(t.reported) > 0)
	for {
		if err := t.keep(); err != nil || t.done() {
			return err
		}
		next, interval := t.island.Iteration()+1, t.run.Settings.MigrationInterval
		if next%interval == 0 {
			if err := t.courier.prepare(stop, next/interval); err != nil {
				return err
			}
		}
		if err := t.inTurn(stop, func() error { return t.iterate(iterate) }); err != nil {
			return err
		}
		if next%interval == 0 {
			if err := t.migrate(); err != nil {
				return err
			}
		}
	}
}

func (t *tenure) done() bool {
	return t.complete() || t.iterations > 0 && t.island.Iteration() >= t.iterations
}

// complete reports whether this island's front ends the run. In a sync run only the first island's may,
// because which one finishes first is a matter of timing.
func (t *tenure) complete() bool {
	return t.island.Complete() && (t.index == 0 || !t.run.Sync())
}

// inTurn does work in one of the worker's slots. Islands get them in the order in which they ask.
func (t *tenure) inTurn(ctx context.Context, work func() error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	select {
	case t.worker.slots <- struct{}{}:
	case <-ctx.Done():
		return ctx.Err()
	}
	defer runtime.Gosched() // where all threads compute, this is when messages move
	defer func() { <-t.worker.slots }()
	return work()
}

func (t *tenure) iterate(ctx context.Context) error {
	start := time.Now()
	err := t.island.Iterate(ctx)
	took := time.Since(start)
	t.pace.worked += took
	t.worker.tally.searching.Add(int64(took))
	if t.torn = err != nil; !t.torn {
		t.worker.tally.iterations.Add(1)
	}
	return err
}

func (t *tenure) migrate() error {
	start := time.Now()
	err := t.courier.exchange(t.worker.life)
	t.worker.tally.migrating.Add(int64(time.Since(start)))
	t.torn = err != nil
	return err
}
