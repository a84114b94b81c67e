package coordinator

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/cellswarm/cellswarm/internal/cluster/bus"
)

const (
	longestBeat = 500 * time.Millisecond
	glance      = 100 * time.Millisecond
	// muster is how long a new run waits for more answers after the first, so that islands need not move at once.
	muster = 30 * time.Millisecond
	// longestClosing bounds the wait for the last reports of workers that still answer.
	longestClosing = 10 * time.Second
)

// A watch is the loop that follows a run: it hears workers, collects reports, and repeats its order at every beat.
type watch struct {
	*session
	notices *bus.Feed[bus.Notice]
	joins   *bus.Feed[bus.Worker]

	nextBeat  time.Time
	rebalance time.Time // when islands are next shared out, unless zero
	mustered  bool
	polled    int // the island whose record was last read unasked
	waiting   time.Time
}

// supervise follows the run until a stopping rule holds or ctx ends, and then calls in the last reports.
func (s *session) supervise(ctx context.Context) (err error) {
	w := &watch{session: s, waiting: time.Now().Add(time.Second)}
	if w.notices, err = s.conn.Notices(s.run.Key); err != nil {
		return err
	}
	if w.joins, err = s.conn.Joins(); err != nil {
		return err
	}
	if err := s.conn.AnswerRolls(func() bus.Notice { return bus.Notice{Run: s.run.ID} }); err != nil {
		return err
	}
	// If the worker that started the clock is lost before its first report, the run goes on until it has a plan.
	for needsPlan := false; ; needsPlan = true {
		err := w.search(ctx, needsPlan)
		if ctx.Err() != nil {
			err, s.ledger.StoppedBy = nil, byInterrupt
		}
		if !errors.Is(err, bus.ErrDeposed) {
			err = cmp.Or(err, w.close(ctx))
		}
		if err != nil || len(s.archive.front) > 0 {
			return err
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if s.standing().done {
			return errors.New("the islands have reported no valid plan")
		}
		s.closing, s.ledger.StoppedBy = false, ""
	}
}

func (w *watch) search(ctx context.Context, needsPlan bool) error {
	for w.nextBeat = time.Now(); w.ledger.StoppedBy == ""; {
		now, pause := w.standing(), glance
		if !needsPlan || len(w.archive.front) > 0 || now.done {
			if w.ledger.StoppedBy = now.verdict(w.ledger.Budget); w.ledger.StoppedBy != "" {
				break
			}
			if timeLimit(w.ledger.Budget) > 0 && w.clock.running {
				pause = min(pause, now.searchTime(w.ledger.Budget)-now.elapsed)
			}
		}
		if err := w.turn(ctx, pause); err != nil {
			return err
		}
		w.observe()
	}
	return nil
}

// close has the workers store and release their islands, and waits for those that still answer.
// A failure here costs only what they found since their last reports, so it fails only a run without plans.
func (w *watch) close(ctx context.Context) error {
	w.closing = true
	w.command()
	if !w.conn.Connected() {
		return nil
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), longestClosing)
	defer cancel()
	w.markAll()
	err := w.collect(ctx, time.Time{})
	for err == nil && w.held(2*w.beat()) {
		err = w.turn(ctx, glance)
	}
	if err != nil && len(w.archive.front) > 0 {
		w.log.Warn("going without the last reports of some islands", "error", err)
		return nil
	}
	return err
}

// turn waits for news, but no longer than the pause, and deals with all that is due.
func (w *watch) turn(ctx context.Context, pause time.Duration) error {
	if pause = min(pause, time.Until(w.nextBeat)); !w.rebalance.IsZero() {
		pause = min(pause, time.Until(w.rebalance))
	}
	if w.behind() {
		pause = 0
	}
	if err := w.listen(ctx, pause); err != nil {
		return err
	}
	if !time.Now().Before(w.nextBeat) {
		if err := w.pulse(ctx); err != nil {
			return err
		}
	}
	if !w.rebalance.IsZero() && !time.Now().Before(w.rebalance) {
		w.rebalance, w.mustered = time.Time{}, true
		w.roster.balance()
		w.command()
	}
	err := w.collect(ctx, time.Now().Add(glance))
	w.tick()
	w.clock.running = w.held(w.Lease) && w.conn.Connected()
	return err
}

func (s *session) tick() {
	var stalls int64
	if !s.conn.Private() { // a private broker is slow at worst, and the islands run on meanwhile
		stalls = s.conn.Stalls()
	}
	s.clock.advance(time.Now(), stalls)
}

func (w *watch) listen(ctx context.Context, pause time.Duration) error {
	var notices []bus.Notice
	select {
	case notice := <-w.notices.C:
		notices = append(notices, notice)
	case <-w.joins.C:
		w.command()
	case <-time.After(pause):
	case <-ctx.Done():
		return ctx.Err()
	case <-w.conn.Done():
		return w.conn.Err()
	}
	for range len(w.notices.C) {
		notices = append(notices, <-w.notices.C)
	}
	for _, notice := range notices {
		for _, index := range notice.Changed {
			w.mark(index)
		}
		if notice.Worker != nil && w.roster.hear(*notice.Worker, notice.Trouble) {
			if err := w.greet(ctx, notice); err != nil {
				return err
			}
		}
	}
	return nil
}

// greet deals with a worker that has come, is going, or cannot take part.
func (w *watch) greet(ctx context.Context, notice bus.Notice) error {
	if w.rebalance.IsZero() {
		if w.rebalance = time.Now(); !w.mustered && !w.conn.Private() {
			w.rebalance = w.rebalance.Add(muster)
		}
	}
	switch worker := notice.Worker; {
	case notice.Trouble != "":
		if err := w.inspect(ctx); err != nil {
			return err
		}
		if len(w.roster.able()) == 0 {
			return fmt.Errorf("no worker can go on; %q reports: %s", worker.Name, notice.Trouble)
		}
		w.log.Warn("a worker cannot take part", "worker", worker.Name, "error", notice.Trouble)
	case w.conn.Private():
	case worker.Leaving:
		w.log.Info("a worker is leaving", "worker", worker.Name)
	default:
		w.log.Info("a worker has joined", "worker", worker.Name, "slots", worker.Slots)
	}
	return nil
}

func (s *session) beat() time.Duration { return min(longestBeat, s.Lease/6) }

// pulse stores the ledger, gives up on silent workers and repeats the order. Silence is counted in beats that
// reached the broker, so that no worker is blamed for an outage of the broker or a pause of this process.
func (w *watch) pulse(ctx context.Context) error {
	if !w.conn.Private() {
		stalls := w.conn.Stalls()
		if err := w.saveLedger(ctx); err != nil {
			return err
		}
		if w.conn.Stalls() != stalls {
			w.roster.forgive()
			w.markAll()
		}
		for _, lost := range w.roster.age(w.beat(), w.Lease) {
			if w.rebalance = time.Now(); lost.able() {
				w.log.Warn("lost a worker; its islands go to others", "worker", lost.Name)
			}
		}
		w.remind()
	}
	for range min(len(w.islands), 8) { // makes good lost notices
		w.polled = (w.polled + 1) % len(w.islands)
		w.mark(w.polled)
	}
	w.command()
	w.nextBeat = time.Now().Add(w.beat())
	return nil
}

func (s *session) saveLedger(ctx context.Context) error {
	s.ledger.Elapsed = s.clock.elapsed
	return s.run.SaveLedger(ctx, &s.ledger, s.history.unsaved())
}

func (w *watch) remind() {
	if len(w.roster.able()) == 0 && !w.closing && time.Now().After(w.waiting) {
		w.waiting = time.Now().Add(30 * time.Second)
		w.log.Info("waiting for a worker; the clock stands still until one comes. Start one with: cellswarm worker --nats " + w.conn.Address())
	}
}

func (s *session) command() {
	order := bus.Order{Run: s.run.ID, Key: s.run.Key, Term: s.ledger.Term, Iterations: s.settings.Iterations, Closing: s.closing}
	order.Workers, order.Holders = s.roster.assignment()
	for index, view := range s.islands {
		if view.record.Done(s.settings.Iterations) {
			order.Holders[index] = 0
		}
	}
	s.conn.Command(order)
}

// held reports whether an island is in the hands of a worker that has been heard within the given time.
func (s *session) held(within time.Duration) bool {
	for _, view := range s.islands {
		if s.roster.responsive(view.record.Owner, within) {
			return true
		}
	}
	return false
}
