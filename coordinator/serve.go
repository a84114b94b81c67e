package coordinator

import (
	"cmp"
	"sync"
	"time"

	"github.com/cellswarm/cellswarm/internal/cluster/monitor"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/report"
	"github.com/cellswarm/cellswarm/result"
)

const (
	// The live page shows as many plans as have liveOperations between them, but at least fewestLive.
	liveOperations = 2_000_000
	fewestLive     = 5
	// livePause is how many times as long as a live result took to make it is used.
	livePause = 30
)

// serve publishes the metrics and the live page.
func (s *session) serve(server *monitor.Server) {
	if server == nil {
		return
	}
	metric := func(name, help string, value func(*snapshot) float64) monitor.Metric {
		return monitor.Metric{Name: "run_" + name, Help: help, Value: func() float64 {
			if v := s.latest.Load(); v != nil {
				return value(v)
			}
			return 0
		}}
	}
	server.Add(
		metric("workers", "Workers that can take islands.", func(v *snapshot) float64 { return float64(v.Workers) }),
		metric("islands", "Islands of the run.", func(v *snapshot) float64 { return float64(len(v.islands)) }),
		metric("idle_cores", "Slots for which there is no island.", func(v *snapshot) float64 { return float64(v.idleCores) }),
		metric("elapsed_seconds", "Time during which islands were running.", func(v *snapshot) float64 { return v.Elapsed.Seconds() }),
		metric("iterations", "Iterations of the island that is furthest behind.", func(v *snapshot) float64 { return float64(v.iterations) }),
		metric("evaluations_total", "Plans evaluated.", func(v *snapshot) float64 { return float64(v.Evaluations) }),
		monitor.Metric{Name: "run_stalled", Help: "1 while an island, a worker or a request holds the run up.", Value: func() float64 {
			return float64(min(1, len(s.trouble())))
		}},
		metric("plans", "Plans in the merged front.", func(v *snapshot) float64 { return float64(v.Plans) }),
		metric("best_makespan", "Least makespan so far.", func(v *snapshot) float64 { return v.Best[pareto.Makespan] }),
		metric("best_earliness", "Least earliness cost so far.", func(v *snapshot) float64 { return v.Best[pareto.Earliness] }),
		metric("best_tardiness", "Least tardiness cost so far.", func(v *snapshot) float64 { return v.Best[pareto.Tardiness] }))
	server.Show(report.Handler(s.liveResults()))
}

// trouble says what is holding the run up, be it the broker or an island, or is empty. It is safe for concurrent use.
func (s *session) trouble() string {
	if s.latest.Load() == nil { // there may be no connection yet
		return ""
	}
	return cmp.Or(s.conn.Trouble(), s.stuck())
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
		if v, start := s.latest.Load(), time.Now(); v != nil && start.After(stale) {
			size := min(v.settings.FrontSize, max(fewestLive, liveOperations/max(1, s.problem.Operations)))
			last = v.result(v.archive.verified(v.archive.choose(v.archive.front, size)))
			stale = time.Now().Add(livePause * time.Since(start))
		}
		return last
	}
}
