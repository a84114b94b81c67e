package coordinator

import (
	"context"
	"errors"
	"time"

	"github.com/cellswarm/cellswarm/internal/cluster/bus"
)

const (
	// The end of a run is given up when nothing has been delivered for a lease, within these bounds.
	shortestLull, longestLull = 10 * time.Second, time.Minute
	// failedLull takes their place when the broker stores nothing.
	failedLull = 2 * time.Second
	// hastyClosing bounds the end of a run that a signal has stopped, and longestClosing that of any.
	hastyClosing, longestClosing = 10 * time.Second, 24 * time.Hour
	// checkpointGrace is how long the last checkpoints are waited for. Workers go on storing them afterwards.
	checkpointGrace = 5 * time.Second
)

var errLull = errors.New("nothing more is being delivered")

// close has the workers store and release their islands, and waits while those that are alive deliver.
// A failure here costs only what they found since their last reports, so it fails only a run without plans.
func (w *watch) close(search context.Context, failure error) error {
	w.supervisor.closing, w.frontSent = true, time.Time{}
	w.command()
	if !w.conn.Connected() {
		return nil
	}
	ctx, cancel := w.deadline.errand(search, longestClosing, w.outputTime())
	defer cancel()
	ctx, giveUp := context.WithCancelCause(ctx)
	defer giveUp(nil)
	defer context.AfterFunc(search, func() { time.AfterFunc(hastyClosing, func() { giveUp(context.Cause(search)) }) })()
	lull := min(longestLull, max(shortestLull, w.Lease))
	if errors.Is(failure, bus.ErrUnresponsive) {
		lull = failedLull
	}
	err := w.awaitReports(ctx, lull, func() { giveUp(errLull) })
	if err == nil {
		w.awaitCheckpoints(ctx)
		return nil
	}
	if len(w.archive.front) == 0 {
		return err
	}
	if ctx.Err() != nil {
		err = context.Cause(ctx)
	}
	w.log.Warn("going without the last reports of some islands", "error", err)
	return nil
}

func (w *watch) awaitReports(ctx context.Context, lull time.Duration, giveUp func()) error {
	const sayAfter = 2 * time.Second
	timer, began, said := time.AfterFunc(lull, giveUp), time.Now(), false
	defer timer.Stop()
	w.markAll()
	for delivered := int64(-1); w.unread() || w.supervisor.awaited() > 0; {
		if now := w.supervisor.deliveries + w.conn.Moved(); now != delivered {
			delivered = now
			timer.Reset(lull)
		}
		if !said && time.Since(began) > sayAfter {
			said = true
			w.chronicle.Info("waiting for the last reports; --deadline bounds that", "islands", w.supervisor.awaited())
		}
		if err := w.turn(ctx, longestPause); err != nil {
			return err
		}
	}
	return nil
}

func (w *watch) awaitCheckpoints(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, checkpointGrace)
	defer cancel()
	for w.supervisor.held(2*w.supervisor.timing.beat()) && w.turn(ctx, longestPause) == nil {
		continue
	}
}
