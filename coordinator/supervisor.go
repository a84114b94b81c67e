package coordinator

import (
	"log/slog"
	"time"

	"github.com/cellswarm/cellswarm/internal/cluster/bus"
)

const (
	longestBeat = 500 * time.Millisecond
	// rereadPerBeat is how many records are read unasked at each beat, which makes good lost notices.
	rereadPerBeat = 8
	reminderPause = 30 * time.Second
)

// timing is how long a supervisor waits for workers.
type timing struct {
	lease time.Duration
	// expire is false where workers cannot be lost, however long they are silent.
	expire bool
	// gather is how long a new run waits for more workers after the first, so that islands need not move at once.
	gather time.Duration
}

func (t timing) beat() time.Duration { return min(longestBeat, t.lease/6) }

// A supervisor makes the decisions of a run: who runs which island, who is given up, and what time counts.
// It is told what has happened and when, and returns what is to be done. It reads no clock and does no I/O.
type supervisor struct {
	timing
	iterations int // the bound, or 0
	roster     roster
	islands    []islandState
	watchdog   watchdog
	cores      cores
	clock      clock
	closing    bool
	// deliveries grows whenever an island is stored, or is seen to be on its way.
	deliveries int64

	nextBeat     time.Time
	nextBalance  time.Time // zero unless the islands are to be shared out anew
	nextReminder time.Time
	balanced     bool // at least once
	lastReread   int
	due          actions
}

// islandState is what decisions need to know of an island.
type islandState struct {
	owner            string
	owing            bool
	done, complete   bool
	reports, reached int
	reportedAt       time.Duration // by the run's clock
	progress         islandProgress
}

// actions are what a supervisor wants done.
type actions struct {
	order  bool  // send the order
	reread []int // the records of these islands
	events []event
	growTo int // islands, or 0
	// gaveUp is the notice of a worker that cannot take part. That may be due to a damaged checkpoint.
	gaveUp *bus.Notice
}

// An event is a line for the log.
type event struct {
	level   slog.Level
	message string
	args    []any
}

func newSupervisor(t timing, islands, iterations int) *supervisor {
	return &supervisor{timing: t, iterations: iterations, roster: newRoster(islands), islands: make([]islandState, islands)}
}

// start goes on from the stored time, and leaves islands with their stored owners for one lease.
func (s *supervisor) start(now time.Time, elapsed time.Duration) {
	s.clock = clock{elapsed: elapsed, improved: elapsed, read: now}
	s.nextBeat, s.nextReminder = now, now.Add(time.Second)
	for index, island := range s.islands {
		s.roster.presume(index, island.owner)
	}
}

// take returns the actions that have become due since the last call.
func (s *supervisor) take() actions {
	due := s.due
	s.due = actions{}
	return due
}

func (s *supervisor) note(level slog.Level, message string, args ...any) {
	s.due.events = append(s.due.events, event{level, message, args})
}

// wakeAt is when the supervisor needs its next tick or beat.
func (s *supervisor) wakeAt() time.Time {
	if !s.nextBalance.IsZero() && s.nextBalance.Before(s.nextBeat) {
		return s.nextBalance
	}
	return s.nextBeat
}

// hear takes in a worker's notice.
func (s *supervisor) hear(now time.Time, notice bus.Notice) {
	s.due.reread = append(s.due.reread, notice.Changed...)
	if notice.Worker == nil {
		return
	}
	outdated := notice.Worker.Release < bus.Release
	if outdated {
		notice.Trouble = tooOld
	}
	news := s.roster.hear(notice)
	s.checkLink(now, notice)
	if !news {
		return
	}
	if s.nextBalance.IsZero() {
		s.nextBalance = now
		if !s.balanced {
			s.nextBalance = now.Add(s.gather)
		}
	}
	switch worker := notice.Worker; {
	case notice.Trouble != "":
		if !outdated {
			s.due.gaveUp = &notice
		}
		s.note(slog.LevelWarn, "a worker cannot take part", "worker", worker.Name, "error", notice.Trouble)
	case worker.Leaving:
		s.note(slog.LevelInfo, "a worker is leaving", "worker", worker.Name)
	default:
		s.note(slog.LevelInfo, "a worker has joined", "worker", worker.Name, "slots", worker.Slots)
	}
}

// stored takes in an island's record.
func (s *supervisor) stored(index int, record bus.Record) {
	island := &s.islands[index]
	if record.Reports != island.reports || record.Reached != island.reached {
		island.reports, island.reached, island.reportedAt = record.Reports, record.Reached, s.clock.elapsed
		s.deliveries++
		if record.Owner != island.progress.worker { // the time was another worker's, and says nothing of an iteration's length
			island.progress.computing = 0
		}
		s.watchdog.advanced(&island.progress)
	}
	island.owner, island.owing, island.done = record.Owner, record.Owing(), record.Done(s.iterations)
	island.complete = island.done && record.Complete
}

// beat gives up on workers that are silent or make no progress, and repeats the order. Call it when the broker has just
// taken a write, and say whether it had failed to since the last beat. Counting such beats in place of time blames
// no worker for an outage of the broker or a pause of this process.
func (s *supervisor) beat(now time.Time, outage bool) {
	if outage || now.Sub(s.nextBeat) > s.lease {
		s.roster.forgive()
		for index := range s.islands {
			s.islands[index].progress = islandProgress{}
			s.due.reread = append(s.due.reread, index)
		}
	}
	if s.expire {
		s.expireLeases(now)
	}
	if !s.closing {
		s.checkProgress(now)
	}
	if s.expire && !s.closing {
		s.checkCores()
		s.checkReleases()
	}
	if len(s.roster.able()) == 0 && !s.closing && now.After(s.nextReminder) {
		s.nextReminder = now.Add(reminderPause)
		s.note(slog.LevelInfo, waitingForWorker)
	}
	for range min(len(s.islands), rereadPerBeat) {
		s.lastReread = (s.lastReread + 1) % len(s.islands)
		s.due.reread = append(s.due.reread, s.lastReread)
	}
	s.due.order, s.nextBeat = true, now.Add(s.timing.beat())
}

const waitingForWorker = "waiting for a worker; the clock stands still until one comes"

func (s *supervisor) expireLeases(now time.Time) {
	for _, lost := range s.roster.age(s.timing.beat(), s.lease) {
		s.nextBalance = now
		if lost.able() {
			s.note(slog.LevelWarn, "lost a worker; its islands go to others", "worker", lost.Name)
		}
	}
	if s.roster.reinstate(s.timing.beat()) {
		s.nextBalance = now
	}
}

// tick advances the run's clock, and shares the islands out if that is due. Stalls counts the broker's failures.
func (s *supervisor) tick(now time.Time, connected bool, stalls int64) {
	if !s.nextBalance.IsZero() && !now.Before(s.nextBalance) {
		s.nextBalance, s.balanced, s.due.order = time.Time{}, true, true
		s.roster.balance()
	}
	s.clock.advance(now, stalls)
	s.clock.running = connected && s.held(s.lease)
}

// order returns the order, but for what names the run.
func (s *supervisor) order() bus.Order {
	order := bus.Order{Iterations: s.iterations, Closing: s.closing}
	order.Workers, order.Holders = s.roster.assignment()
	for index, island := range s.islands {
		if island.done {
			order.Holders[index] = 0
		}
	}
	return order
}

// held reports whether an island is in the hands of a worker that has been heard within the given time.
func (s *supervisor) held(within time.Duration) bool {
	for _, island := range s.islands {
		if s.roster.responsive(island.owner, within) {
			return true
		}
	}
	return false
}

// awaited counts the islands whose last reports are due from workers that count as alive.
func (s *supervisor) awaited() (islands int) {
	for _, island := range s.islands {
		if owner := s.roster.members[island.owner]; island.owing && owner != nil && owner.listed() {
			islands++
		}
	}
	return islands
}

// standing leaves the overhead to the caller.
func (s *supervisor) standing() standing {
	now := standing{elapsed: s.clock.elapsed, improved: s.clock.improved, confirmed: s.clock.elapsed, done: true}
	for _, island := range s.islands {
		now.done, now.complete = now.done && island.done, now.complete || island.complete
		if !island.done {
			now.confirmed = min(now.confirmed, island.reportedAt)
		}
	}
	return now
}
