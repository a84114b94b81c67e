package coordinator

import (
	"cmp"
	"slices"
	"sync"
	"time"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/cluster/bus"
	"github.com/cellswarm/cellswarm/internal/cluster/monitor"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/report"
	"github.com/cellswarm/cellswarm/result"
)

// A view is the run at one moment. It never changes, so other goroutines may read it.
type view struct {
	Progress
	taken    time.Time
	id       string
	settings config.Settings
	archive  archive
	islands  []islandView
	samples  []bus.Sample
	// iterations is the least that any island has stored.
	iterations int
}

func (s *session) look() *view {
	v := &view{
		taken: time.Now(), id: s.run.ID, settings: s.settings, archive: s.archive, islands: slices.Clone(s.islands),
		samples: slices.Clip(s.history.samples), iterations: s.islands[0].record.Iteration,
	}
	v.Elapsed, v.Workers, v.Plans = s.clock.elapsed, len(s.roster.able()), len(s.archive.front)
	var iterations float64
	for _, island := range s.islands {
		v.Evaluations += island.record.Evaluations
		v.iterations = min(v.iterations, island.record.Iteration)
		iterations += float64(island.record.Iteration) / float64(len(s.islands))
	}
	if limit := timeLimit(s.ledger.Budget); limit > 0 {
		v.Fraction = float64(v.Elapsed) / float64(limit)
	}
	if s.settings.Iterations > 0 {
		v.Fraction = max(v.Fraction, iterations/float64(s.settings.Iterations))
	}
	v.Fraction = min(1, v.Fraction)
	if v.Plans > 0 {
		best, _ := pareto.Bounds(pareto.Points(s.archive.front))
		v.Best = s.problem.Values(best)
	}
	return v
}

// observe keeps the history, the live page and the caller up to date.
func (s *session) observe() {
	if len(s.archive.front) > 0 && s.history.due(s.clock.elapsed, s.clock.improved) {
		s.sample()
	} else if len(s.archive.front) > 0 && time.Since(s.history.checked) > max(glance, sampleThrift*s.history.checkTime/2) {
		s.spotCheck(s.archive.front[0])
	}
	if last := s.view.Load(); last != nil && time.Since(last.taken) < glance*9/10 && (last.Plans > 0 || len(s.archive.front) == 0) {
		return
	}
	v := s.look()
	s.view.Store(v)
	if s.Progress != nil && s.clock.running {
		s.Progress(v.Progress)
	}
}

// sample adds the front to the history. It re-evaluates each objective's best plan, which is what progress shows.
func (s *session) sample() {
	start := time.Now()
	spread := pareto.Truncate(s.archive.front, min(s.settings.FrontSize, samplePoints))
	for _, best := range pareto.Truncate(spread, len(pareto.Point{})) {
		if !s.spotCheck(best) {
			return
		}
	}
	s.history.add(s.look().sample(spread))
	s.history.cost = time.Since(start)
}

// spotCheck re-evaluates a plan. The quickest of these checks tells what the last ones will cost;
// the first is repeated, since one that ran cold or was held up would cut the search short.
func (s *session) spotCheck(plan pareto.Solution) bool {
	rounds := 1
	if s.history.checkTime == 0 {
		rounds = 4
	}
	for range rounds {
		start := time.Now()
		if s.problem.Verify(plan) != nil {
			s.distrust()
			return false
		}
		took := time.Since(start)
		s.history.checked, s.history.checkTime = time.Now(), min(took, cmp.Or(s.history.checkTime, took))
	}
	return true
}

func (v *view) sample(spread []pareto.Solution) bus.Sample {
	return bus.Sample{Elapsed: v.Elapsed, Evaluations: v.Evaluations, Plans: v.Plans, Points: pareto.Points(spread)}
}

// distrust drops all that rests on unchecked plans, and has every report read and checked again.
func (s *session) distrust() {
	s.log.Warn("a worker has reported a false plan; every plan is checked from now on")
	a := &s.archive
	a.wary, a.front, a.final, a.exact = true, pareto.Merge(a.warm, a.verified(a.front)), nil, nil
	s.history.samples = nil
	for index := range s.islands {
		s.islands[index].record.Reports = 0
	}
	s.markAll()
}

func (s *session) serve(server *monitor.Server) {
	if server == nil {
		return
	}
	metric := func(name, help string, value func(*view) float64) monitor.Metric {
		return monitor.Metric{Name: "run_" + name, Help: help, Value: func() float64 {
			if v := s.view.Load(); v != nil {
				return value(v)
			}
			return 0
		}}
	}
	server.Add(
		metric("workers", "Workers that can take islands.", func(v *view) float64 { return float64(v.Workers) }),
		metric("islands", "Islands of the run.", func(v *view) float64 { return float64(len(v.islands)) }),
		metric("elapsed_seconds", "Time during which islands were running.", func(v *view) float64 { return v.Elapsed.Seconds() }),
		metric("iterations", "Iterations of the island that is furthest behind.", func(v *view) float64 { return float64(v.iterations) }),
		metric("evaluations_total", "Plans evaluated.", func(v *view) float64 { return float64(v.Evaluations) }),
		metric("plans", "Plans in the merged front.", func(v *view) float64 { return float64(v.Plans) }),
		metric("best_makespan", "Least makespan so far.", func(v *view) float64 { return v.Best[pareto.Makespan] }),
		metric("best_earliness", "Least earliness cost so far.", func(v *view) float64 { return v.Best[pareto.Earliness] }),
		metric("best_tardiness", "Least tardiness cost so far.", func(v *view) float64 { return v.Best[pareto.Tardiness] }))
	server.Show(report.Handler(s.liveResults()))
}

// liveResults returns a function that gives the result so far. It repeats itself for a while, so that viewers
// take little from the search.
func (s *session) liveResults() func() *result.Result {
	var mutex sync.Mutex
	var last *result.Result
	var stale time.Time
	return func() *result.Result {
		mutex.Lock()
		defer mutex.Unlock()
		if v, start := s.view.Load(), time.Now(); v != nil && start.After(stale) {
			last = v.result(v.archive.verified(v.archive.choose(v.archive.front, v.settings.FrontSize)))
			stale = time.Now().Add(10 * time.Since(start))
		}
		return last
	}
}
