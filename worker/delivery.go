package worker

import (
	"context"
	"slices"
	"time"

	"github.com/cellswarm/cellswarm/internal/cluster/bus"
	"github.com/cellswarm/cellswarm/internal/pareto"
)

const (
	// An island's report is thinned beyond either of these.
	mostReported      = 10_000
	mostReportedBytes = 16 << 20

	// mergeEvery is the number of iterations between the merges of a sync island that is well under way.
	mergeEvery = 256
	// Of a last report with more than bulk bytes of new plans, the best go ahead by themselves.
	bulk = 1 << 20
)

// A delivery is one change of what the broker holds of an island.
type delivery struct {
	record bus.Record
	report *bus.Report       // nil if the stored one stands
	news   []pareto.Solution // what is new in it
	state  []byte
	// epoch is that of the checkpoint, and 0 if this is none. It must not be ahead of the stored batches.
	epoch   int
	batches *errand

	underWay *errand
	paid     int // from the allowance, in advance
	bytes    int
}

// deliverIfDue comes between iterations, and waits only where a sync run needs a checkpoint. A sync island merges its
// front at iterations that are fixed by their number, so that what it finally reports does not depend on timing.
func (r *runner) deliverIfDue() error {
	if n := r.island.Iteration(); r.run.Sync() && (n > r.mergedAt || r.found == nil) && (n&(n-1) == 0 || n%mergeEvery == 0) {
		start := time.Now()
		r.mergeFront()
		r.worker.tally.storing.Add(int64(time.Since(start)))
	}
	if r.done() || r.delivery != nil && !r.delivery.underWay.ended() && !r.exchanger.needsCheckpoint() {
		return nil
	}
	if err := r.settle(); err != nil {
		return err
	}
	needed, start := r.exchanger.needsCheckpoint(), time.Now()
	if !needed && !r.pace.reportDue(start) {
		return nil
	}
	if !r.run.Sync() {
		r.mergeFront()
	}
	d, err := r.nextDelivery(needed || r.checkpointDue(start))
	r.pace.last, r.pace.worked, r.pace.cost = time.Now(), 0, time.Since(start)
	r.worker.tally.storing.Add(int64(r.pace.cost))
	if !r.worker.trust.survival {
		r.pace.cost += remoteCost
	}
	if d != nil && err == nil {
		r.pace.delivered = start
		r.dispatch(d)
	}
	return err
}

// mergeFront takes the island's front into what it has found, since the island may drop plans that nothing has bettered.
func (r *runner) mergeFront() {
	r.found, r.mergedAt = r.capped(pareto.Merge(r.found, r.island.Front())), r.island.Iteration()
}

func (r *runner) capped(front []pareto.Solution) []pareto.Solution {
	return r.problem.Metric().Cap(front, mostReported, mostReportedBytes)
}

func (r *runner) checkpointDue(now time.Time) bool {
	return r.worker.trust.survival ||
		r.island.Iteration() > r.lease.Record().Iteration && r.pace.checkpointDue(now, bytesOf(r.found), r.worker.conn.Slowness() != "")
}

func bytesOf(plans []pareto.Solution) (bytes int) {
	for _, plan := range plans {
		bytes += len(plan.Genes)
	}
	return bytes
}

// nextDelivery returns a checkpoint with the whole report, or else the best news that the allowance pays for.
// It returns nil if there is news and no allowance, since a delivery without would say that nothing was found.
func (r *runner) nextDelivery(checkpoint bool) (*delivery, error) {
	if checkpoint {
		d := r.wholeReport(nil)
		return d, r.addCheckpoint(d)
	}
	news, credit := r.news(r.found), r.job.allowance.spend(0)
	switch {
	case len(news) == 0 && !r.pace.quietDue(time.Now()):
		return nil, nil
	case len(news) == 0:
	case credit > 0:
		best := slices.DeleteFunc(pareto.Landmarks(r.found), func(s pareto.Solution) bool { return !pareto.Holds(news, s.Point) })
		if more := credit*packing/(1+len(news[0].Genes)) - len(best); more > 0 || len(best) == 0 {
			best = pareto.Merge(best, r.problem.Metric().Truncate(news, max(1, more)))
		}
		news = best
	case r.lease.Record().Reports > 0:
		return nil, nil
	default:
		news = nil
	}
	d := r.partialReport(news)
	d.paid = bytesOf(news) / packing
	r.job.allowance.spend(d.paid)
	return d, nil
}

// news returns the plans of a front that the island has not reported, and that the coordinator would keep.
func (r *runner) news(front []pareto.Solution) []pareto.Solution {
	stored := pareto.Merge(r.stored.Front, r.stored.Closing)
	news := slices.DeleteFunc(pareto.Merge(front, stored), func(s pareto.Solution) bool { return pareto.Holds(stored, s.Point) })
	return r.job.allowance.wanted(news)
}

func (r *runner) newDelivery() *delivery {
	d := &delivery{record: r.lease.Record()}
	d.record.Reached, d.record.Evaluations, d.record.Closed = r.mergedAt, r.island.Stats().Evaluations, false
	return d
}

// partialReport adds plans to the stored report.
func (r *runner) partialReport(news []pareto.Solution) *delivery {
	d := r.newDelivery()
	if len(news) == 0 && d.record.Reports > 0 {
		return d
	}
	d.news, d.report = news, &bus.Report{Front: r.stored.Front, Stats: r.island.Stats()}
	if r.run.Sync() {
		d.report.Closing = r.capped(beyond(r.stored.Front, r.stored.Closing, news))
	} else {
		d.report.Front = r.capped(pareto.Merge(r.stored.Front, news))
	}
	return d
}

// wholeReport holds all that the island has found, with the given plans besides. In a sync run that is part of its state.
// Otherwise it leaves out what the coordinator would not keep.
func (r *runner) wholeReport(besides []pareto.Solution) *delivery {
	d := r.newDelivery()
	d.report = &bus.Report{Front: r.found, Stats: r.island.Stats()}
	switch {
	case r.run.Sync() && besides == nil && r.mergedAt == d.record.MergedAt && len(r.stored.Front) > 0:
		d.report = nil
	case r.run.Sync() && r.done():
		d.report.Closing = beyond(r.found, besides)
	case r.run.Sync():
		d.report.Closing = r.capped(beyond(r.found, r.stored.Closing, besides))
	case r.worker.trust.survival:
		d.report.Front = pareto.Merge(r.found, besides)
	case besides == nil:
		d = r.partialReport(r.news(r.found))
	default: // thinning can wait, the end of the run cannot
		d.news = r.news(pareto.Merge(r.found, besides))
		d.report.Front = pareto.Merge(r.stored.Front, d.news)
	}
	d.record.MergedAt = r.mergedAt
	return d
}

// beyond returns the plans of others that add to a front.
func beyond(front []pareto.Solution, others ...[]pareto.Solution) []pareto.Solution {
	return slices.DeleteFunc(pareto.Merge(append(others, front)...), func(s pareto.Solution) bool { return pareto.Holds(front, s.Point) })
}

func (r *runner) addCheckpoint(d *delivery) (err error) {
	d.record.Iteration, d.record.Complete = r.island.Iteration(), r.complete()
	d.epoch, d.batches = r.epoch(), r.exchanger.secure()
	r.pace.saved, r.pace.unsaved = time.Now(), 0
	if !r.worker.trust.survival {
		d.state, err = r.island.Save()
	}
	return err
}

// dispatch stores a delivery beside the search. The lease is its until settle.
func (r *runner) dispatch(d *delivery) {
	r.delivery = d
	d.underWay = r.inBackground(func(ctx context.Context) error {
		if err := d.batches.wait(); err != nil {
			return err
		}
		before := r.lease.Sent()
		if err := r.lease.Save(ctx, d.record, d.report, d.state); err != nil {
			return err
		}
		d.bytes = r.lease.Sent() - before
		r.job.allowance.noteReported(d.news)
		if d.state == nil {
			r.job.allowance.spend(d.bytes - d.paid)
		}
		if d.state != nil || r.worker.trust.survival {
			r.worker.tally.checkpoints.Add(1)
		}
		return nil
	})
}

// settle waits for the delivery that is under way, if there is one.
func (r *runner) settle() error {
	d := r.delivery
	if d == nil {
		return nil
	}
	r.delivery = nil
	if err := r.transfer(d.underWay.wait); err != nil {
		return err
	}
	if d.report != nil {
		r.stored = *d.report
	}
	if d.state != nil {
		r.pace.bytes = d.bytes
	}
	if d.epoch > 0 {
		r.exchanger.checkpointed(d.epoch)
	}
	return nil
}

func (r *runner) deliver(d *delivery) error {
	r.dispatch(d)
	return r.settle()
}

// release stores the best new plans, then the others, and then the checkpoint. With that it lets go of the island.
func (r *runner) release() error {
	if err := r.settle(); err != nil {
		return err
	}
	front := r.island.Front()
	if !r.worker.trust.survival {
		ahead := r.found
		if !r.run.Sync() {
			ahead, r.mergedAt = pareto.Merge(r.found, front), r.island.Iteration()
		}
		if news := r.news(ahead); bytesOf(news) > bulk {
			if err := r.deliver(r.partialReport(pareto.Landmarks(news))); err != nil {
				return err
			}
		}
	}
	d := r.wholeReport(front)
	d.record.Delivered = true
	if !r.worker.trust.survival {
		if err := r.deliver(d); err != nil {
			return err
		}
		d = r.newDelivery()
	}
	d.record.Owner = ""
	if !r.midStep || !r.run.Sync() { // else the older checkpoint stands, and the run stays repeatable
		// Plans from an earlier stop or a lost owner must not get into the final report of a sync run.
		d.record.Closed = !r.run.Sync() || r.worker.trust.survival || slices.Equal(pareto.Points(r.stored.Closing), pareto.Points(beyond(r.found, front)))
		if err := r.addCheckpoint(d); err != nil {
			return err
		}
	}
	return r.deliver(d)
}
