package coordinator

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/cellswarm/cellswarm/internal/archipelago"
	"github.com/cellswarm/cellswarm/internal/cluster/bus"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

// signOffLimit bounds what is still asked of the broker once the result is made.
const signOffLimit = 5 * time.Second

var errNoPlan = errors.New("the islands have reported no valid plan")

// finish turns the archive into the result, and notes on the broker that the run is over.
func (s *session) finish(ctx context.Context, failure error) (*result.Result, error) {
	if errors.Is(failure, bus.ErrDeposed) {
		return nil, s.explain(s.run.ID, failure)
	}
	if failure != nil {
		s.ledger.StoppedBy = byInterrupt
	}
	front := s.handOut(ctx)
	if len(front) == 0 {
		s.signOff(ctx, failure, false)
		return nil, s.explain(s.run.ID, cmp.Or(failure, errNoPlan))
	}
	r := s.snapshot().result(front)
	r.Run.StoppedBy, r.Run.Repeatable = s.ledger.StoppedBy, s.repeatable()
	if r.Run.StoppedBy == byInterrupt && errors.Is(context.Cause(ctx), errDeadline) {
		r.Run.StoppedBy = byDeadline
	}
	if s.ledger.StoppedBy != byCompletion {
		s.nameWhatIsMissing(&r.Run)
	}
	s.signOff(ctx, failure, s.ledger.StoppedBy != byInterrupt && len(r.Run.Missing) == 0)
	return r, s.explain(s.run.ID, failure)
}

// nameWhatIsMissing warns, in the log and in the result, of islands whose work the front lacks.
func (s *session) nameWhatIsMissing(run *result.Run) {
	var idle []int
	for index, view := range s.islands {
		if view.record.Owing() {
			run.Missing = append(run.Missing, index+1)
		} else if view.record.Reports == 0 {
			idle = append(idle, index+1)
		}
	}
	warn := func(islands []int, text string) {
		if named := islands[:min(len(islands), 20)]; len(islands) > 0 {
			s.log.Warn(text, "count", len(islands), "islands", named)
			run.Warnings = append(run.Warnings, fmt.Sprintf("%s (%d of %d: %v)", text, len(islands), len(s.islands), named))
		}
	}
	warn(run.Missing, "the result lacks the latest work of some islands, whose last reports are missing: "+s.host.recovery(s.run.ID))
	warn(idle, "some islands did no work: the run was too short for so many, or their workers failed")
}

// handOut returns the plans of the result, each of them re-evaluated.
func (s *session) handOut(ctx context.Context) []pareto.Solution {
	for a := &s.archive; ; {
		front := a.front
		switch {
		case s.ledger.StoppedBy == byCompletion && a.exact != nil:
			front = pareto.Merge(a.exact)
		case s.ledger.StoppedBy == byIterations && a.final != nil:
			front = a.final
		}
		chosen := a.choose(front, s.settings.FrontSize)
		if a.verifyAll || len(a.verified(chosen)) == len(chosen) {
			return chosen
		}
		s.verifyEverything()
		reread, cancel := s.deadline.errand(ctx, time.Minute, s.outputTime())
		if err := s.collect(reread); err != nil {
			s.log.Warn("cannot read all reports again", "error", err)
			a.final = nil
		}
		cancel()
	}
}

// signOff stores why the run has stopped. If it is to be removed, that happens only if it has finished.
func (s *session) signOff(ctx context.Context, failure error, finished bool) {
	if errors.Is(failure, bus.ErrRemoved) {
		return
	}
	if s.Remove && (!finished || !s.conn.Connected()) {
		s.log.Warn("the run stays on the broker; resume it with --run-id, or delete it with cellswarm remove", "run", s.run.ID)
	}
	if !s.conn.Connected() || errors.Is(failure, bus.ErrDamaged) || errors.Is(failure, bus.ErrUnresponsive) {
		return
	}
	ctx, cancel := s.deadline.errand(ctx, signOffLimit, s.outputTime())
	defer cancel()
	var err error
	if s.Remove && finished {
		err = s.conn.Remove(ctx, s.run.ID)
	} else {
		s.history.saved = time.Time{}
		err = s.saveLedger(ctx)
	}
	if err != nil && !errors.Is(err, bus.ErrRemoved) {
		s.log.Warn("cannot tell the broker that the run is over", "run", s.run.ID, "error", err)
	}
}

// repeatable reports whether instance, settings and this release alone have decided the front.
func (s *session) repeatable() bool {
	bound := s.settings.Iterations
	if !s.run.Sync() || bound == 0 || s.run.Warm != "" || s.archive.verifyAll || s.settings.FrontSize != s.run.Settings.FrontSize {
		return false
	}
	if slices.ContainsFunc(s.islands, func(view islandView) bool { return view.record.Inherited }) {
		return false
	}
	if s.ledger.StoppedBy == byCompletion {
		return s.islands[0].record.Iteration <= bound
	}
	return s.ledger.StoppedBy == byIterations && !slices.ContainsFunc(s.islands, func(view islandView) bool {
		return view.record.Iteration != bound || view.record.MergedAt > bound
	})
}

// result spells out plans that have been verified.
func (v *snapshot) result(front []pareto.Solution) *result.Result {
	p := v.archive.problem
	r := &result.Result{Instance: p.Instance, Front: make([]shop.Plan, len(front)), Run: result.Run{
		ID: v.id, Settings: v.settings, Iterations: v.iterations, Evaluations: v.Evaluations, Seconds: v.Elapsed.Seconds(),
	}}
	_ = inParallel(len(front), func(k int) (err error) { // Verify has decoded each of them before
		r.Front[k], err = p.Plan(front[k])
		return err
	})
	if len(front) > 0 {
		r.Run.Progress = progress(p, append(v.samples, v.sample(pareto.Truncate(front, samplePoints))))
	}
	stats := make([]archipelago.Stats, len(v.islands))
	for index, view := range v.islands {
		stats[index] = view.stats
	}
	r.Run.Islands, r.Run.Links = archipelago.Summarize(v.settings, stats, front)
	for index, view := range v.islands {
		summary := &r.Run.Islands[index]
		summary.Worker, summary.Evaluations = view.record.Worker, view.record.Evaluations
		summary.Iterations = view.record.Progress()
		for _, plan := range front {
			if _, holds := slices.BinarySearchFunc(view.points, plan.Point, pareto.Point.Compare); holds {
				summary.Plans++
			}
		}
	}
	return r
}
