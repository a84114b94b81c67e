package coordinator

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/cellswarm/cellswarm/internal/archipelago"
	"github.com/cellswarm/cellswarm/internal/cluster/bus"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

// farewell bounds what is still asked of the broker once the search is over.
const farewell = 5 * time.Second

// finish turns the archive into the result, and notes on the broker that the run is over.
func (s *session) finish(ctx context.Context, failure error) (*result.Result, error) {
	if errors.Is(failure, bus.ErrDeposed) {
		return nil, s.explain(s.run.ID, failure)
	}
	if failure != nil {
		s.ledger.StoppedBy = byInterrupt
	}
	ctx = context.WithoutCancel(ctx)
	front := s.handOut(ctx)
	if len(front) == 0 && failure == nil {
		failure = errors.New("the islands have reported no valid plan")
	}
	if s.conn.Connected() && !s.conn.Private() && !errors.Is(failure, bus.ErrRemoved) && !errors.Is(failure, bus.ErrDamaged) {
		s.signOff(ctx)
	}
	if len(front) == 0 {
		return nil, s.explain(s.run.ID, failure)
	}
	r := s.look().result(front)
	r.Run.StoppedBy, r.Run.Repeatable = s.ledger.StoppedBy, s.repeatable()
	return r, s.explain(s.run.ID, failure)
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
		if a.wary || len(a.verified(chosen)) == len(chosen) {
			return chosen
		}
		s.distrust()
		reread, cancel := context.WithTimeout(ctx, time.Minute)
		if err := s.collect(reread, time.Time{}); err != nil {
			s.log.Warn("cannot read all reports again", "error", err)
			a.final = nil
		}
		cancel()
	}
}

func (s *session) signOff(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, farewell)
	defer cancel()
	var err error
	if s.Remove {
		err = s.conn.Remove(ctx, s.run.ID)
	} else {
		s.history.saved = time.Time{}
		err = s.saveLedger(ctx)
	}
	if err != nil && !errors.Is(err, bus.ErrRemoved) {
		s.log.Warn("cannot tell the broker that the run is over", "run", s.run.ID, "error", err)
	}
}

// repeatable reports whether instance and settings alone have decided the front.
func (s *session) repeatable() bool {
	bound := s.settings.Iterations
	if !s.run.Sync() || bound == 0 || s.run.Warm != "" || s.archive.wary || s.settings.FrontSize != s.run.Settings.FrontSize {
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
func (v *view) result(front []pareto.Solution) *result.Result {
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
		summary.Iterations = view.record.Iteration
		for _, plan := range front {
			if _, holds := slices.BinarySearchFunc(view.points, plan.Point, pareto.Point.Compare); holds {
				summary.Plans++
			}
		}
	}
	return r
}
