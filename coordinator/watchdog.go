package coordinator

import (
	"cmp"
	"fmt"
	"log/slog"
	"time"
)

// How long an island may make no progress before its worker loses it, in leases. It is reported well before.
const (
	blockedLeases   = 2  // if the worker is failed by the broker, or does not run the island at all
	computingLeases = 20 // if it may just be in a long iteration
	slowLeases      = 5  // after which a long iteration is reported

	shortestBlocked = 2 * time.Second
	// An iteration may always take stepMargin times as long as the longest so far, and half of that unreported.
	stepMargin = 6
	// A worker that has lost its islands gets none for suspensionRatio times as long as it held them up. That doubles each time.
	suspensionRatio = 5
	mostDoublings   = 10
)

// The watchdog is the part of a supervisor that judges workers by their islands' progress, not by their answers.
type watchdog struct {
	longestStep time.Duration
	// doublings counts the islands taken away while they computed. Each doubles the time allowed,
	// so that an iteration of any length ends up being completed.
	doublings int
	idle      time.Duration // since any island last made progress
	// stuck says what is holding the run up, or is empty.
	stuck      string
	nextReport time.Time
}

type islandProgress struct {
	worker string // the id of the one that answers for it
	steps  int
	// These count the beats since the last progress in which it was computing, and in which it was blocked.
	computing, blocked time.Duration
}

func (w *watchdog) advanced(p *islandProgress) {
	w.longestStep, w.idle = max(w.longestStep, p.computing), 0
	p.computing, p.blocked = 0, 0
}

func (w *watchdog) slowAfter(lease time.Duration) time.Duration {
	return max(slowLeases*lease, stepMargin/2*w.longestStep)
}

func (w *watchdog) computingLimit(lease time.Duration) time.Duration {
	return max(computingLeases*lease<<w.doublings, stepMargin*w.longestStep)
}

// answerable returns the worker that holds an island, or else the one that has been told to take it, or nil.
func (s *supervisor) answerable(index int) *member {
	if owner := s.roster.members[s.islands[index].owner]; owner != nil && owner.listed() {
		return owner
	}
	return s.roster.members[s.roster.holders[index]]
}

// checkProgress comes at every beat.
func (s *supervisor) checkProgress(now time.Time) {
	w := &s.watchdog
	w.idle += s.timing.beat()
	var stuck, waiting string
	for index := range s.islands {
		m := s.answerable(index)
		if s.islands[index].done || m == nil || !s.roster.responsive(m.ID, 3*s.timing.beat()) {
			continue // silence is a matter for the lease
		}
		if s.trackIsland(index, m) && waiting == "" {
			waiting = fmt.Sprintf("island %d on worker %q", index+1, m.Name)
		}
		stuck = cmp.Or(stuck, s.judgeIsland(now, index, m))
	}
	if waiting == "" {
		w.idle = 0
	} else if stuck == "" && w.idle > 2*w.slowAfter(s.lease) {
		stuck = fmt.Sprintf("no island has made progress for %s, and %s is waiting for migrants: "+
			"the broker may have lost them; if so, start a new run with --warm-start", w.idle.Round(time.Second), waiting)
	}

	switch {
	case stuck != "" && (w.stuck == "" || now.After(w.nextReport)):
		w.nextReport = now.Add(reminderPause)
		s.note(slog.LevelWarn, "the run is held up", "problem", stuck)
	case stuck == "" && w.stuck != "":
		s.note(slog.LevelInfo, "the run is no longer held up")
	}
	w.stuck = stuck
}

// trackIsland counts a beat for an island, and reports whether it is waiting for another, which is not its fault.
func (s *supervisor) trackIsland(index int, m *member) (waiting bool) {
	p := &s.islands[index].progress
	if p.worker != m.ID {
		*p = islandProgress{worker: m.ID}
	}
	activity, running := m.activities[index]
	switch {
	case activity.Steps > p.steps:
		s.watchdog.advanced(p)
	case !running:
		p.blocked += s.timing.beat()
		s.due.reread = append(s.due.reread, index) // it may have been finished or released
	case activity.Transferring && m.moved > 0 && m.lull <= s.lease: // a slow link is no fault
		s.watchdog.idle = 0
	case m.stuck != "":
		p.blocked += s.timing.beat()
	case activity.Waiting:
		waiting = true
	default:
		p.computing += s.timing.beat()
	}
	p.steps = activity.Steps
	return waiting
}

// judgeIsland says why an island is stuck, if it is, and suspends its worker when time is up and there is another.
func (s *supervisor) judgeIsland(now time.Time, index int, m *member) string {
	p := s.islands[index].progress
	blockedLimit := max(shortestBlocked, blockedLeases*s.lease)
	var cause string
	switch {
	case p.blocked > blockedLimit/2:
		cause = cmp.Or(m.stuck, "the worker answers but does not run it; see that worker's log")
	case p.computing > s.watchdog.slowAfter(s.lease):
		cause = "an iteration is very long or hangs, or the worker's machine is overloaded"
	default:
		return ""
	}
	stuck := fmt.Sprintf("island %d on worker %q has made no progress for %s: %s", index+1, m.Name, (p.blocked + p.computing).Round(time.Second), cause)
	tooLong := p.computing > s.watchdog.computingLimit(s.lease)
	if (p.blocked > blockedLimit || tooLong) && s.roster.suspend(m, suspensionRatio*(p.blocked+p.computing)) {
		if tooLong {
			s.watchdog.doublings = min(mostDoublings, s.watchdog.doublings+1)
		}
		for k := range s.islands {
			if s.islands[k].progress.worker == m.ID {
				s.islands[k].progress = islandProgress{}
			}
		}
		s.nextBalance, s.watchdog.idle = now, 0 // the others have waited for this worker, not for lost migrants
		s.note(slog.LevelWarn, "a worker makes no progress; its islands go to others", "worker", m.Name, "problem", stuck)
	}
	return stuck
}
