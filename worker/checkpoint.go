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

	// foldEvery is the number of iterations between the reports of a sync island that is well under way.
	foldEvery = 256

	// An island searches thrift times as long as its last checkpoint took before it stores the next.
	// Where that is more than all its time so far, youngThrift is enough.
	thrift      = 250
	youngThrift = 25
	shortestGap = 100 * time.Millisecond
	usualGap    = time.Second
	longestGap  = time.Minute
)

// pace spaces checkpoints by the clock and by their own cost.
type pace struct {
	began, last time.Time
	cost        time.Duration // of the last checkpoint
	worked      time.Duration // since then
}

// newPace makes the first checkpoint due at once, unless the island has reported before.
func newPace(reported bool) pace {
	p := pace{began: time.Now()}
	if reported {
		p.last = p.began
	}
	return p
}

func (p *pace) due(now time.Time) bool {
	gap, age := now.Sub(p.last), p.last.Sub(p.began)
	affordable := p.worked >= thrift*p.cost || gap >= age && p.worked >= youngThrift*p.cost
	return gap >= longestGap || affordable && gap >= min(usualGap, max(shortestGap, age/2))
}

// keep comes between iterations. A sync island folds at iterations that are fixed by their number, so that what it
// finally reports does not depend on when it happened to be stored.
func (t *tenure) keep() error {
	if n := t.island.Iteration(); t.run.Sync() && (n > t.folded || t.reported == nil) && (n&(n-1) == 0 || n%foldEvery == 0) {
		start := time.Now()
		t.fold()
		t.worker.tally.storing.Add(int64(time.Since(start)))
	}
	if t.done() || !t.pace.due(time.Now()) && !t.courier.needsCheckpoint() {
		return nil
	}
	return t.save(false)
}

// fold takes the island's front into the reported one, since the island may drop plans that nothing has bettered.
func (t *tenure) fold() {
	t.reported = pareto.Cap(pareto.Merge(t.reported, t.island.Front()), mostReported, mostReportedBytes)
	t.folded = t.island.Iteration()
}

// save stores a report and a checkpoint. The last one of a tenure also releases the island.
func (t *tenure) save(last bool) error {
	w, start := t.worker, time.Now()
	stalls := w.conn.Stalls()
	report := t.report(last)
	next := t.lease.Record()
	next.Folded, next.Evaluations, next.Closed = t.folded, t.island.Stats().Evaluations, false
	if last {
		next.Owner = ""
	}
	var state []byte
	var err error
	whole := !t.torn || !t.run.Sync() // else the older checkpoint stands, and the run stays repeatable
	if whole {
		next.Iteration, next.Closed, next.Complete = t.island.Iteration(), last, t.complete()
		if !w.conn.Private() { // no process could outlive this one to read it
			if state, err = t.island.Save(); err != nil {
				return err
			}
		}
	}
	if err := t.lease.Save(w.life, next, report, state); err != nil {
		return err
	}
	if whole {
		err = t.courier.checkpointed(w.life)
	}
	now := time.Now()
	if t.pace.last, t.pace.worked = now, 0; w.conn.Stalls() == stalls {
		t.pace.cost = now.Sub(start)
	}
	w.tally.checkpoints.Add(1)
	w.tally.storing.Add(int64(now.Sub(start)))
	return err
}

// report returns nil if the stored one still stands.
func (t *tenure) report(last bool) *bus.Report {
	var closing []pareto.Solution
	switch {
	case t.run.Sync() && last:
		closing = slices.DeleteFunc(pareto.Merge(t.reported, t.island.Front()), func(s pareto.Solution) bool {
			return pareto.Holds(t.reported, s.Point)
		})
	case t.run.Sync() && t.folded == t.lease.Record().Folded && t.lease.Record().Reports > 0:
		return nil
	case t.run.Sync():
	case last: // thinning can wait, the end of the run cannot
		t.reported, t.folded = pareto.Merge(t.reported, t.island.Front()), t.island.Iteration()
	default:
		t.fold()
	}
	return &bus.Report{Front: t.reported, Closing: closing, Stats: t.island.Stats()}
}
