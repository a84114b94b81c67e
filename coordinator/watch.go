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
	// longestClosing bounds the wait for the last reports of workers that still answer.
	longestClosing = 10 * time.Second
	// failedClosing takes its place when the broker stores nothing.
	failedClosing = 2 * time.Second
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

// close has the workers store and release their islands, and waits for those that still answer.
// A failure here costs only what they found since their last reports, so it fails only a run without plans.
func (w *watch) close(ctx context.Context, failure error) error {
	w.supervisor.closing = true
	w.command()
	if !w.conn.Connected() {
		return nil
	}
	limit := longestClosing
	if errors.Is(failure, bus.ErrUnresponsive) {
		limit = failedClosing
	}
	ctx, cancel := w.deadline.errand(ctx, limit, w.outputTime())
	defer cancel()
	w.markAll()
	err := w.collect(ctx, time.Time{})
	for err == nil && w.supervisor.held(2*w.supervisor.timing.beat()) {
		err = w.turn(ctx, longestPause)
	}
	if err != nil && len(w.archive.front) > 0 {
		w.log.Warn("going without the last reports of some islands", "error", err)
		return nil
	}
	return err
}

// turn waits for news, but no longer than the pause, and deals with all that is due.
func (w *watch) turn(ctx context.Context, pause time.Duration) error {
	pause = min(pause, time.Until(w.supervisor.wakeAt()))
	if w.behind() {
		pause = 0
	}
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
	if err := w.act(ctx, w.supervisor.take()); err != nil {
		return err
	}
	err := w.collect(ctx, time.Now().Add(longestPause))
	w.tick()
	return err
}

func (s *session) tick() { s.supervisor.tick(time.Now(), s.conn.Connected(), s.host.stalls(s.conn)) }

func (w *watch) listen(ctx context.Context, pause time.Duration) error {
	select {
	case notice := <-w.notices.C:
		w.supervisor.hear(time.Now(), notice)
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
	return nil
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
	order.Run, order.Key, order.Term = s.run.ID, s.run.Key, s.ledger.Term
	if timeLimit(s.ledger.Budget) > 0 {
		now := s.standing()
		order.Left = max(0, now.searchTime(s.ledger.Budget)-now.elapsed)
	}
	s.conn.Command(order)
}

func (s *session) standing() standing {
	now := s.supervisor.standing()
	now.overhead = s.reportingTime() + s.outputTime()
	return now
}
