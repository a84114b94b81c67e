package coordinator

import (
	"slices"
	"time"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/cluster/bus"
	"github.com/cellswarm/cellswarm/internal/pareto"
)

// A snapshot is the run at one moment. It never changes, so other goroutines may read it.
type snapshot struct {
	Progress
	taken    time.Time
	id       string
	settings config.Settings
	archive  archive
	islands  []islandView
	samples  []bus.Sample
	// iterations is the least that any island has reported.
	iterations int
	idleCores  int
}

func (s *session) snapshot() *snapshot {
	v := &snapshot{
		taken: time.Now(), id: s.run.ID, settings: s.settings, archive: s.archive, islands: slices.Clone(s.islands),
		samples: slices.Clip(s.history.samples), iterations: s.islands[0].record.Progress(),
	}
	v.Elapsed, v.Workers, v.Plans = s.supervisor.clock.elapsed, len(s.supervisor.roster.able()), len(s.archive.front)
	v.Trouble, v.idleCores = s.stuck(), s.supervisor.cores.said.idle
	var iterations float64
	for _, island := range s.islands {
		v.Evaluations += island.record.Evaluations
		v.iterations = min(v.iterations, island.record.Progress())
		iterations += float64(island.record.Progress()) / float64(len(s.islands))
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
	if len(s.archive.front) > 0 && s.history.due(s.supervisor.clock.elapsed, s.supervisor.clock.improved) {
		s.sample()
	} else if len(s.archive.front) > 0 && time.Since(s.history.checked) > max(longestPause, sampleRatio*s.history.checkTime/2, s.supervisor.clock.elapsed/2) {
		s.spotCheck(s.archive.front[0])
	}
	if last := s.latest.Load(); last != nil && time.Since(last.taken) < longestPause*9/10 && (last.Plans > 0 || len(s.archive.front) == 0) {
		return
	}
	v := s.snapshot()
	s.latest.Store(v)
	if s.Progress != nil && s.supervisor.clock.running {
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
	s.history.add(s.snapshot().sample(spread))
	s.history.cost = time.Since(start)
}

func (v *snapshot) sample(spread []pareto.Solution) bus.Sample {
	return bus.Sample{Elapsed: v.Elapsed, Evaluations: v.Evaluations, Plans: v.Plans, Points: pareto.Points(spread)}
}
