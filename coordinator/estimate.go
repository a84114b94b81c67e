package coordinator

import (
	"time"

	"github.com/cellswarm/cellswarm/internal/cluster/cpu"
)

// reportingTime estimates how long the islands' last reports take to come in.
func (s *session) reportingTime() time.Duration {
	const stages = 4 // a reported plan is merged by its island, encoded, decoded and merged here
	if len(s.archive.front) == 0 {
		return 0
	}
	var reported int
	for _, view := range s.islands {
		reported += len(view.points)
	}
	travelling := min(reported, 2*len(s.archive.front)) * len(s.archive.front[0].Genes)
	return time.Duration(reported)*stages*s.mergeTime + time.Duration(travelling)*s.host.packingTime()
}

// outputTime estimates the choosing, checking and writing of the plans in the result, with the caller's overhead.
func (s *session) outputTime() time.Duration {
	const (
		growth            = 4 // of the front, at most, with the last reports
		guessedOperations = 2_500_000
	)
	plans := min(growth*len(s.archive.front), s.settings.FrontSize)
	// An island that has yet to report its search may have a full front, unless timetables are so large that it finds few.
	guess := min(samplePoints, s.settings.FrontSize)
	if !s.problem.IsPaper() {
		guess = min(guess, guessedOperations/max(1, s.problem.Operations))
	}
	for _, view := range s.islands {
		if view.record.Progress() == 0 {
			plans = max(plans, guess)
		}
	}
	// On all cores, a plan is checked and then spelt out in half that time. Writing it takes one core 3/4 of a check.
	checks := plans*3/2/cpu.Cores() + plans*3/4
	return s.Overhead + s.history.cost + time.Duration(checks)*s.history.checkTime
}
