package coordinator

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/cellswarm/cellswarm/internal/cluster/bus"
)

const (
	// longestPause is how often the stopping rules are looked at, and progress is shown.
	longestPause = 100 * time.Millisecond
	// frontPause is how often workers are told of the merged front.
	frontPause = 2 * time.Second
	// A run does not grow within growthMargin of its end.
	growthMargin = 2 * time.Second
)

// A watch is the loop around a supervisor. It owns the clock and the broker: it passes on what happens,
// and does what the supervisor decides.
type watch struct {
	*session
	notices *bus.Feed[bus.Notice]
	joins   *bus.Feed[bus.Worker]
}

// supervise follows the run until a stopping rule holds or ctx ends, and then calls in the last reports.
func (s *session) supervise(ctx context.Context) error {
	s.latest.Store(s.snapshot())
	w, err := s.newWatch()
	if err != nil {
		return err
	}
	// If the worker that started the clock is lost before its first report, the run goes on until it has a plan.
	for needsPlan := false; ; needsPlan = true {
		err := w.search(ctx, needsPlan)
		if ctx.Err() != nil && s.ledger.StoppedBy == "" {
			err, s.ledger.StoppedBy = nil, byInterrupt
		}
		if !errors.Is(err, bus.ErrDeposed) {
			err = cmp.Or(err, w.close(ctx, err))
		}
		switch {
		case err != nil || len(s.archive.front) > 0:
			return err
		case ctx.Err() != nil:
			return context.Cause(ctx)
		case s.standing().done:
			return errNoPlan
		}
		s.supervisor.closing, s.ledger.StoppedBy = false, ""
	}
}

func (s *session) newWatch() (*watch, error) {
	notices, errNotices := s.conn.Notices(s.run.Key)
	joins, errJoins := s.conn.Joins()
	errRolls := s.conn.AnswerRolls(func() bus.Notice { return bus.Notice{Run: s.run.ID, Stuck: s.trouble()} })
	return &watch{s, notices, joins}, cmp.Or(errNotices, errJoins, errRolls)
}

func (w *watch) search(ctx context.Context, needsPlan bool) error {
	for w.ledger.StoppedBy == "" {
		now, pause := w.standing(), longestPause
		if !needsPlan || len(w.archive.front) > 0 || now.done {
			w.ledger.StoppedBy = now.verdict(w.ledger.Budget)
			if w.ledger.StoppedBy != "" {
				break
			}
			if timeLimit(w.ledger.Budget) > 0 && w.supervisor.clock.running {
				pause = min(pause, now.searchTime(w.ledger.Budget)-now.elapsed)
			}
		}
		if err := w.turn(ctx, pause); err != nil {
			return err
		}
		w.observe()
		w.deadline.reserve(w.reportingTime() + w.outputTime())
	}
	return nil
}

// turn waits for news, but no longer than the pause, and deals with all that is due.
func (w *watch) turn(ctx context.Context, pause time.Duration) error {
	pause = min(pause, time.Until(w.supervisor.wakeAt()))
	w.startFetching()
	if err := w.listen(ctx, pause); err != nil {
		return err
	}
	if !time.Now().Before(w.supervisor.nextBeat) {
		stalls := w.host.stalls(w.conn)
		if err := w.saveLedger(ctx); err != nil {
			return err
		}
		w.supervisor.beat(time.Now(), w.host.stalls(w.conn) != stalls)
	}
	w.tick()
	return w.act(ctx, w.supervisor.take())
}

func (s *session) tick() { s.supervisor.tick(time.Now(), s.conn.Connected(), s.host.stalls(s.conn)) }

func (w *watch) listen(ctx context.Context, pause time.Duration) error {
	select {
	case notice := <-w.notices.C:
		w.supervisor.hear(time.Now(), notice)
	case first := <-w.collector.results:
		if err := w.merge(first); err != nil {
			return err
		}
	case <-w.joins.C:
		w.command()
	case <-time.After(pause):
	case <-ctx.Done():
		return ctx.Err()
	case <-w.conn.Done():
		return w.conn.Err()
	}
	for range len(w.notices.C) {
		w.supervisor.hear(time.Now(), <-w.notices.C)
	}
	return nil
}

func (w *watch) act(ctx context.Context, due actions) error {
	if due.gaveUp != nil {
		if err := w.inspect(ctx); err != nil {
			return err
		}
		if !w.supervisor.roster.hasCandidate() {
			return fmt.Errorf("no worker can go on; %q reports: %s", due.gaveUp.Worker.Name, due.gaveUp.Trouble)
		}
	}
	for _, e := range due.events {
		if e.message == waitingForWorker {
			e.message += ". Start one with: cellswarm worker --nats " + w.conn.Address()
		}
		if e.level >= slog.LevelWarn {
			w.log.Warn(e.message, e.args...)
		} else {
			w.chronicle.Info(e.message, e.args...)
		}
	}
	for _, index := range due.reread {
		w.mark(index)
	}
	if due.order {
		w.command()
	}
	w.heldUp.Store(w.supervisor.watchdog.stuck)
	w.hampered.Store(w.supervisor.roster.limit())
	if slow := w.conn.Slowness(); slow != "" && time.Since(w.warnedOfLink) > slowReminder {
		w.warnedOfLink = time.Now()
		w.log.Warn(slow)
	}
	return w.grow(ctx, due.growTo)
}

// grow stores a larger number of islands before any worker hears of it.
func (s *session) grow(ctx context.Context, islands int) error {
	if islands <= len(s.islands) || timeLimit(s.ledger.Budget) > 0 && s.timeLeft() < growthMargin {
		return nil
	}
	s.ledger.Islands = islands
	err := s.saveLedger(ctx)
	if err == nil {
		s.addIslands(islands)
	}
	return err
}

func (s *session) addIslands(total int) {
	s.settings.Islands, s.islands = total, append(s.islands, make([]islandView, total-len(s.islands))...)
	s.supervisor.grow(total)
}

// ailment is stuck, or else what hampers a worker. It is safe for concurrent use.
func (s *session) ailment() string {
	text, _ := s.hampered.Load().(string)
	return cmp.Or(s.stuck(), text)
}

// stuck says what is holding the run up, or is empty. It is safe for concurrent use.
func (s *session) stuck() string {
	text, _ := s.heldUp.Load().(string)
	return text
}

func (s *session) saveLedger(ctx context.Context) error {
	s.ledger.Elapsed = s.supervisor.clock.elapsed
	return s.host.saveLedger(ctx, s.run, &s.ledger, s.history.unsaved())
}

func (s *session) command() {
	order := s.supervisor.order()
	order.Run, order.Key, order.Term, order.Release = s.run.ID, s.run.Key, s.ledger.Term, bus.Release
	if timeLimit(s.ledger.Budget) > 0 {
		order.Left = s.timeLeft()
	}
	if len(s.archive.front) > 0 && time.Since(s.frontSent) > frontPause {
		order.Front, s.frontSent = someOf(s.archive.front, s.conn.FrontRoom()), time.Now()
	}
	s.conn.Command(order)
}

func (s *session) timeLeft() time.Duration {
	now := s.standing()
	return max(0, now.searchTime(s.ledger.Budget)-now.elapsed)
}

func (s *session) standing() standing {
	now := s.supervisor.standing()
	now.overhead = s.reportingTime() + s.outputTime()
	return now
}
