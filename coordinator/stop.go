package coordinator

import (
	"time"

	"github.com/cellswarm/cellswarm/internal/cluster/bus"
)

// The reasons for stopping, as result.Run.StoppedBy gives them.
const (
	byTime       = "time"
	byIterations = "iterations"
	byPatience   = "patience"
	bySettling   = "settled"
	byCompletion = "complete"
	byDeadline   = "deadline"
	byInterrupt  = bus.Interrupted
)

const (
	defaultTime = 10 * time.Second
	// A front has settled once it has stood for leastQuiet, and for twice as long as it took to find.
	leastQuiet = 1500 * time.Millisecond
	// overrun is how much work before and after the search may exceed the time budget.
	overrun = 150 * time.Millisecond
)

// A clock counts the time during which islands run.
type clock struct {
	elapsed  time.Duration
	improved time.Duration // when the merged front last changed
	running  bool
	read     time.Time
	stalls   int64
}

// advance leaves out any stretch in which the broker failed to answer. Of a pause of this process it counts
// the part for which workers go on by themselves.
func (c *clock) advance(now time.Time, stalls int64) {
	if c.running && stalls == c.stalls {
		c.elapsed += min(now.Sub(c.read), bus.OrphanAfter)
	}
	c.read, c.stalls = now, stalls
}

// standing is what the stopping rules look at.
type standing struct {
	elapsed time.Duration
	// improved is when the front last changed, and confirmed the moment up to which all islands have reported.
	improved, confirmed time.Duration
	// overhead is the work before the search and the work expected after it.
	overhead time.Duration
	// done says that all islands have reached the bound on iterations.
	done, complete bool
}

// timeLimit is 0 where time does not bound the run.
func timeLimit(b bus.Budget) time.Duration {
	if b == (bus.Budget{}) {
		return defaultTime
	}
	return b.Time
}

// searchTime is the part of the time limit that is left for the search: at least a quarter.
func (s standing) searchTime(b bus.Budget) time.Duration {
	limit := timeLimit(b)
	return max(limit/4, limit-max(0, s.overhead-overrun))
}

// verdict returns the reason to stop, or "".
func (s standing) verdict(b bus.Budget) string {
	quiet := s.confirmed - s.improved
	switch {
	case s.complete:
		return byCompletion
	case s.done:
		return byIterations
	case timeLimit(b) > 0 && s.elapsed > 0 && s.elapsed >= s.searchTime(b):
		return byTime
	case b.Patience > 0 && quiet >= b.Patience:
		return byPatience
	case b == bus.Budget{} && quiet >= max(leastQuiet, 2*s.improved):
		return bySettling
	}
	return ""
}
