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

// A runner runs one island on this worker, from claim to release.
type runner struct {
	*material
	worker     *worker
	index      int
	iterations int // the bound, or 0
	lease      *bus.Lease
	island     archipelago.Island
	exchanger  exchanger
	activity   *activity
	job        *job
	outbox     outbox

	reported []pareto.Solution // covers all that the island has ever reported
	mergedAt int               // the iteration at which reported last took in the island's front
	midStep  bool              // a step was cut short
	pace     pace
}

// hold claims an island and runs it until it is done or stop ends. What has to be stored for a clean handover
// is bound by the worker's life instead.
func (w *worker) hold(stop context.Context, j *job, index int, h *holding) error {
	m, err := w.open(j)
	if err != nil {
		return err
	}
	r := &runner{material: m, worker: w, index: index, iterations: h.iterations, activity: &h.activity, job: j}
	if err := r.claim(stop, j); err != nil || r.lease == nil {
		return err
	}
	j.log.Debug("took an island", "island", index+1, "iteration", r.lease.Record().Iteration)
	if r.island == nil {
		if err := r.inSlot(stop, r.create); errors.Is(err, context.Canceled) {
			record := r.lease.Record()
			record.Owner = ""
			return r.lease.Save(w.life, record, nil, nil)
		} else if err != nil {
			return err
		}
	}
	mailbox, err := m.run.Mailbox(index, r.island.Teammates(), r.epoch())
	if err != nil {
		return err
	}
	defer mailbox.Close()
	r.exchanger = newExchanger(r, mailbox)

	if err := r.search(stop); err != nil && !errors.Is(err, context.Canceled) {
		return err
	}
	j.log.Debug("releasing an island", "island", index+1, "iteration", r.island.Iteration())
	return r.save(true)
}

// claim waits until no living worker holds the island, and takes it. It takes nothing if the island is done,
// and leaves a damaged one as it is.
func (r *runner) claim(ctx context.Context, j *job) error {
	w := r.worker
	for pause := 5 * time.Millisecond; ; pause = min(2*pause, longestPoll) {
		record, err := r.run.Record(ctx, r.index)
		if err != nil || record.Done(r.iterations) {
			return err
		}
		if record.Owner == w.id || !slices.Contains(j.order.Load().Workers, record.Owner) {
			saved, err := r.run.Load(ctx, r.index, record, true)
			if err != nil {
				return err
			}
			if err := r.restore(ctx, saved); err != nil {
				return err
			}
			if lease, err := r.run.Claim(w.life, r.index, saved.Record, w.id, w.name); !errors.Is(err, bus.ErrDeposed) {
				r.lease = lease
				return err
			}
		}
		if err := bus.Sleep(ctx, pause); err != nil {
			return err
		}
	}
}

// restore leaves r.island nil if there is no checkpoint.
func (r *runner) restore(ctx context.Context, saved bus.Saved) error {
	r.island, r.reported, r.mergedAt = nil, saved.Report.Front, saved.Record.MergedAt
	if saved.State == nil {
		return nil
	}
	return r.inSlot(ctx, func() (err error) {
		r.island, err = archipelago.Resume(r.place(), saved.State, saved.Record.Iteration)
		return err
	})
}

func (r *runner) place() archipelago.Place {
	return archipelago.Place{Problem: r.problem, Settings: r.run.Settings, Index: r.index, Trusted: r.worker.trust.plans}
}

func (r *runner) create() (err error) {
	r.island, err = archipelago.New(r.place())
	if err == nil {
		r.island.Seed(r.warm)
	}
	return err
}

// search is the island's main loop. Unless r.midStep is set, it returns between two steps, where a checkpoint is whole.
func (r *runner) search(stop context.Context) error {
	iterate := stop
	if r.run.Sync() {
		var cancel context.CancelFunc
		iterate, cancel = outlast(stop, lastIteration)
		defer cancel()
	}
	r.pace = newPace(len(r.reported) > 0, r.worker.trust.survival)
	for began, first := time.Now(), r.island.Iteration(); ; {
		r.forecast(began, r.island.Iteration()-first)
		if err := r.checkpointIfDue(); err != nil || r.done() {
			return err
		}
		next, interval := r.island.Iteration()+1, r.run.Settings.MigrationInterval
		if next%interval == 0 {
			if err := r.exchanger.prepare(stop, next/interval); err != nil {
				return err
			}
		}
		if err := r.inSlot(stop, func() error { return r.step(iterate) }); err != nil {
			return err
		}
	}
}

func (r *runner) done() bool {
	return r.complete() || r.iterations > 0 && r.island.Iteration() >= r.iterations
}

// complete reports whether this island's front ends the run. In a sync run only the first island's may,
// because which one finishes first is a matter of timing.
func (r *runner) complete() bool {
	return r.island.Complete() && (r.index == 0 || !r.run.Sync())
}

// inSlot does work in one of the worker's slots. Islands get them in the order in which they ask.
func (r *runner) inSlot(ctx context.Context, work func() error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	select {
	case r.worker.slots <- struct{}{}:
	case <-ctx.Done():
		return ctx.Err()
	}
	defer runtime.Gosched() // where all threads compute, this is when messages move
	defer func() { <-r.worker.slots }()
	return work()
}

// step does an iteration, and the exchange if that ends an epoch.
func (r *runner) step(ctx context.Context) error {
	err := r.iterate(ctx)
	if err == nil && r.island.Iteration()%r.run.Settings.MigrationInterval == 0 {
		err = r.migrate()
	}
	r.midStep = err != nil
	r.activity.steps.Add(1)
	return err
}

// forecast tells an island of an async run how many more iterations it will get, at its pace so far.
func (r *runner) forecast(began time.Time, iterations int) {
	const fewest = 20 // that give a pace
	if ends := r.job.ends.Load(); ends != nil && iterations >= fewest && !r.run.Sync() {
		r.island.Expect(max(1, int(float64(iterations)*time.Until(*ends).Seconds()/max(time.Since(began), time.Millisecond).Seconds())))
	}
}

func (r *runner) iterate(ctx context.Context) error {
	start := time.Now()
	err := r.island.Iterate(ctx)
	took := time.Since(start)
	r.pace.worked += took
	r.worker.tally.searching.Add(int64(took))
	if err == nil {
		r.worker.tally.iterations.Add(1)
	}
	return err
}

func (r *runner) migrate() error {
	start := time.Now()
	err := r.exchanger.exchange()
	took := time.Since(start)
	r.pace.worked += took
	r.worker.tally.migrating.Add(int64(took))
	return err
}
