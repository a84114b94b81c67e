package worker

import (
	"cmp"
	"context"
	"errors"
	"runtime"
	"slices"
	"sync"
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
	*activity
	worker     *worker
	job        *job
	index      int
	islands    int // of the run
	iterations int // the bound, or 0
	lease      *bus.Lease
	island     archipelago.Island
	mailbox    *bus.Mailbox
	exchanger  exchanger
	midStep    bool // a step was cut short

	// life bounds the errands, and ends with the first failure of one.
	life    context.Context
	fail    context.CancelCauseFunc
	errands sync.WaitGroup

	found    []pareto.Solution // covers all that the island has ever reported
	mergedAt int               // the iteration at which found last took in the island's front
	stored   bus.Report
	delivery *delivery // the one that is under way
	pace     pace
}

// hold claims an island and runs it until it is done or stop ends. What has to be stored for a clean handover
// is bound by the worker's life instead.
func (w *worker) hold(stop context.Context, j *job, index int, h *holding) error {
	r := &runner{worker: w, index: index, iterations: h.iterations, activity: &h.activity, job: j}
	r.life, r.fail = context.WithCancelCause(w.life)
	defer r.fail(nil)
	defer context.AfterFunc(r.life, h.stop)()
	err := r.transfer(func() (err error) {
		r.material, err = w.open(j)
		return err
	})
	if err == nil {
		r.islands = r.orderedIslands()
		err = r.claim(stop, j)
	}
	if err != nil || r.lease == nil {
		return err
	}
	j.log.Debug("took an island", "island", index+1, "iteration", r.lease.Record().Iteration)
	err = r.work(stop)
	return cmp.Or(context.Cause(r.life), err)
}

func (r *runner) work(stop context.Context) error {
	if r.island == nil {
		if err := r.inSlot(stop, r.create); errors.Is(err, context.Canceled) {
			record := r.lease.Record()
			record.Owner = ""
			return r.lease.Save(r.life, record, nil, nil)
		} else if err != nil {
			return err
		}
	}
	if err := r.listen(); err != nil {
		return err
	}
	defer func() { r.mailbox.Close() }()
	r.exchanger = newExchanger(r)

	if err := r.search(stop); err != nil && !errors.Is(err, context.Canceled) || r.life.Err() != nil {
		return err
	}
	r.job.log.Debug("releasing an island", "island", r.index+1, "iteration", r.island.Iteration())
	if err := r.release(); err != nil {
		return err
	}
	r.mailbox.Close()
	r.errands.Wait()
	return nil
}

// listen opens the island's mailbox, in place of any that it has.
func (r *runner) listen() error {
	mailbox, err := r.run.Mailbox(r.index, r.islands, r.island.Teammates(), r.epoch())
	if err != nil {
		return err
	}
	if r.mailbox != nil {
		r.mailbox.Close()
	}
	r.mailbox = mailbox
	return nil
}

func (r *runner) orderedIslands() int {
	if !r.run.Grows {
		return r.run.Settings.Islands
	}
	return max(r.run.Settings.Islands, min(len(r.job.order.Load().Holders), bus.MostGrown))
}

// regrow tells the island that the run has more islands now, by making it anew from its state.
func (r *runner) regrow() error {
	state, err := r.island.Save()
	if err != nil {
		return err
	}
	r.islands = r.orderedIslands()
	r.island, err = archipelago.Restore(r.place(), state)
	if err != nil {
		return err
	}
	return r.listen()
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
			var saved bus.Saved
			err := r.transfer(func() (err error) {
				saved, err = r.run.Load(ctx, r.index, record, true)
				return err
			})
			if err != nil {
				return err
			}
			if err := r.restore(ctx, saved); err != nil {
				return err
			}
			if lease, err := r.run.Claim(w.life, r.index, saved, w.id, w.name); !errors.Is(err, bus.ErrDeposed) {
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
	r.island, r.stored, r.found, r.mergedAt = nil, saved.Report, saved.Report.Front, saved.Record.MergedAt
	if saved.State == nil {
		return nil
	}
	return r.inSlot(ctx, func() (err error) {
		r.island, err = archipelago.Resume(r.place(), saved.State, saved.Record.Iteration)
		if err == nil && saved.Record.Reached > saved.Record.Iteration {
			r.catchUp()
		}
		return err
	})
}

func (r *runner) place() archipelago.Place {
	at := archipelago.Place{Problem: r.problem, Settings: r.run.Settings, Index: r.index, Trusted: r.worker.trust.plans}
	at.Settings.Islands = r.islands
	return at
}

func (r *runner) create() (err error) {
	r.island, err = archipelago.New(r.place())
	if err == nil {
		r.run.Share(r.island.Front())
		r.island.Seed(r.warm)
		r.catchUp()
	}
	return err
}

// catchUp gives an async island the plans that it has reported since its checkpoint.
func (r *runner) catchUp() {
	if !r.run.Sync() {
		r.island.Seed(slices.DeleteFunc(beyond(r.island.Front(), r.found), func(s pareto.Solution) bool { return r.problem.Verify(s) != nil }))
	}
}

// search is the island's main loop. Unless r.midStep is set, it returns between two steps, where a checkpoint is whole.
func (r *runner) search(stop context.Context) error {
	iterate := stop
	if r.run.Sync() {
		var cancel context.CancelFunc
		iterate, cancel = outlast(stop, lastIteration)
		defer cancel()
	}
	r.pace = newPace(r.lease.Record().Reports > 0)
	for began, first := time.Now(), r.island.Iteration(); ; {
		if r.orderedIslands() > r.islands {
			if err := r.inSlot(stop, r.regrow); err != nil {
				return err
			}
		}
		r.forecast(began, r.island.Iteration()-first)
		if err := r.deliverIfDue(); err != nil || r.done() {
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

// inSlot does work in one of the worker's slots.
func (r *runner) inSlot(ctx context.Context, work func() error) error {
	if err := r.worker.slots.take(ctx, &r.job.share); err != nil {
		return err
	}
	defer runtime.Gosched() // where all threads compute, this is when messages move
	defer func(start time.Time) { r.worker.slots.give(&r.job.share, time.Since(start)) }(time.Now())
	return work()
}

// step does an iteration, and the exchange if that ends an epoch.
func (r *runner) step(ctx context.Context) error {
	err := r.iterate(ctx)
	if err == nil && r.island.Iteration()%r.run.Settings.MigrationInterval == 0 {
		err = r.migrate()
	}
	r.midStep = err != nil
	r.steps.Add(1)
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
	r.pace.worked, r.pace.unsaved = r.pace.worked+took, r.pace.unsaved+took
	r.job.allowance.earn(took)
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
