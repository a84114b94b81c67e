package coordinator

import (
	"fmt"
	"log/slog"
	"slices"
	"time"

	"github.com/cellswarm/cellswarm/internal/cluster/bus"
)

const (
	slowReminder = 5 * time.Minute
	tooOld       = "it is too old: run the coordinator's release of cellswarm there"
)

// hindrances are what keeps a member from doing its best, through no fault of its islands.
type hindrances struct {
	// moved and limit are as in its last notice, and lull is the time since moved has changed.
	moved           int64
	lull            time.Duration
	limit           string
	nextSlowWarning time.Time
	alone           time.Duration // as an outdated worker without a better one
}

// checkLink names what a worker says of its way to the broker.
func (s *supervisor) checkLink(now time.Time, notice bus.Notice) {
	m := s.roster.members[notice.Worker.ID]
	if notice.Moved != m.moved {
		m.moved, m.lull = notice.Moved, 0
		if slices.ContainsFunc(notice.Activities, func(a bus.Activity) bool { return a.Transferring }) {
			s.deliveries++
		}
	}
	if notice.Slow != "" && len(notice.Activities) > 0 && now.After(m.nextSlowWarning) {
		m.nextSlowWarning = now.Add(slowReminder)
		s.note(slog.LevelWarn, "a worker has a slow link", "worker", m.Name, "problem", notice.Slow)
	}
	if notice.Limit != "" && m.limit == "" {
		s.note(slog.LevelWarn, "a worker has met a limit of the broker's", "worker", m.Name, "problem", notice.Limit)
	}
	m.limit = notice.Limit
}

// checkReleases gives a run up that has had none but outdated workers for a lease.
func (s *supervisor) checkReleases() {
	for _, m := range s.roster.members {
		if m.trouble != tooOld || s.roster.hasCandidate() {
			m.alone = 0
			continue
		}
		if m.alone += s.timing.beat(); m.alone > s.lease {
			s.due.gaveUp = &bus.Notice{Worker: &m.Worker, Trouble: tooOld}
		}
	}
}

// limit names a limit of the broker's that a member has met, or is empty.
func (r *roster) limit() (text string) {
	for _, m := range r.members {
		if m.limit != "" {
			text = max(text, fmt.Sprintf("worker %q: %s", m.Name, m.limit))
		}
	}
	return text
}
