package worker

import (
	"slices"
	"time"

	"github.com/cellswarm/cellswarm/internal/cluster/bus"
	"github.com/cellswarm/cellswarm/internal/pareto"
)

const (
	// An island's report is thinned beyond either of these.
	mostReported      = 10_000
	mostReportedBytes = 16 << 20

	// mergeEvery is the number of iterations between the reports of a sync island that is well under way.
	mergeEvery = 256

	// An island searches workRatio times as long as its last checkpoint took before it stores the next.
	// Where that is more than all its time so far, a lower ratio is enough. On a cluster it is not much lower,
	// since broker and coordinator pay for each checkpoint as much again.
	workRatio       = 250
	earlyWorkRatio  = 125
	earlyLocalRatio = 25
	shortestGap     = 100 * time.Millisecond
	usualGap        = time.Second
	longestGap      = time.Minute
)

// pace spaces checkpoints by the clock and by their own cost.
type pace struct {
	began, last time.Time
	cost        time.Duration // of the last checkpoint
	worked      time.Duration // since then
	earlyRatio  time.Duration
}

// newPace makes the first checkpoint due at once, unless the island has reported before.
func newPace(reported, local bool) pace {
	p := pace{began: time.Now(), earlyRatio: earlyWorkRatio}
	if local {
		p.earlyRatio = earlyLocalRatio
	}
	if reported {
		p.last = p.began
	}
	return p
}

func (p *pace) due(now time.Time) bool {
	gap, age := now.Sub(p.last), p.last.Sub(p.began)
	affordable := p.worked >= workRatio*p.cost || gap >= age && p.worked >= p.earlyRatio*p.cost
	return gap >= longestGap || affordable && gap >= min(usualGap, max(shortestGap, age/2))
}

// checkpointIfDue comes between iterations. A sync island merges its front at iterations that are fixed by their number, so that what it
// finally reports does not depend on when it happened to be stored.
func (r *runner) checkpointIfDue() error {
	if n := r.island.Iteration(); r.run.Sync() && (n > r.mergedAt || r.reported == nil) && (n&(n-1) == 0 || n%mergeEvery == 0) {
		start := time.Now()
		r.mergeFront()
		r.worker.tally.storing.Add(int64(time.Since(start)))
	}
	if r.done() || !r.pace.due(time.Now()) && !r.exchanger.needsCheckpoint() {
		return nil
	}
	return r.save(false)
}

// mergeFront takes the island's front into the reported one, since the island may drop plans that nothing has bettered.
func (r *runner) mergeFront() {
	r.reported = r.problem.Metric().Cap(pareto.Merge(r.reported, r.island.Front()), mostReported, mostReportedBytes)
	r.mergedAt = r.island.Iteration()
}

// save stores a report and a checkpoint. The last one also releases the island.
func (r *runner) save(last bool) error {
	w, start := r.worker, time.Now()
	stalls := w.conn.Stalls()
	report := r.report(last)
	next := r.lease.Record()
	next.MergedAt, next.Evaluations, next.Closed = r.mergedAt, r.island.Stats().Evaluations, false
	if last {
		next.Owner = ""
	}
	var state []byte
	var err error
	whole := !r.midStep || !r.run.Sync() // else the older checkpoint stands, and the run stays repeatable
	if whole {
		next.Iteration, next.Closed, next.Complete = r.island.Iteration(), last, r.complete()
	}
	if whole && !w.trust.survival {
		state, err = r.island.Save()
		if err != nil {
			return err
		}
	}
	if err := r.exchanger.secure(); err != nil { // a checkpoint must not be ahead of the island's stored batches
		return err
	}
	if err := r.lease.Save(w.life, next, report, state); err != nil {
		return err
	}
	if whole {
		r.exchanger.checkpointed()
	}
	now := time.Now()
	r.pace.last, r.pace.worked = now, 0
	if w.conn.Stalls() == stalls {
		r.pace.cost = now.Sub(start)
	}
	w.tally.checkpoints.Add(1)
	w.tally.storing.Add(int64(now.Sub(start)))
	return nil
}

// report returns nil if the stored one still stands.
func (r *runner) report(last bool) *bus.Report {
	var closing []pareto.Solution
	switch {
	case r.run.Sync() && last:
		closing = slices.DeleteFunc(pareto.Merge(r.reported, r.island.Front()), func(s pareto.Solution) bool {
			return pareto.Holds(r.reported, s.Point)
		})
	case r.run.Sync() && r.mergedAt == r.lease.Record().MergedAt && r.lease.Record().Reports > 0:
		return nil
	case r.run.Sync():
	case last: // thinning can wait, the end of the run cannot
		r.reported, r.mergedAt = pareto.Merge(r.reported, r.island.Front()), r.island.Iteration()
	default:
		r.mergeFront()
	}
	return &bus.Report{Front: r.reported, Closing: closing, Stats: r.island.Stats()}
}
