package coordinator

import (
	"context"
	"fmt"
	"time"
)

// longestGrace is how much earlier than it must a search ends, so that a sound cluster can hand in its last reports.
const longestGrace = 2 * time.Second

var errDeadline = fmt.Errorf("the deadline has come (%w)", context.DeadlineExceeded)

// A deadline bounds a call of Run by the wall clock. The zero value bounds nothing.
type deadline struct {
	at    time.Time
	total time.Duration
	timer *time.Timer // ends the search
}

// newDeadline returns a context that ends when the search has to.
func newDeadline(ctx context.Context, total time.Duration) (context.Context, deadline, context.CancelFunc) {
	if total == 0 {
		return ctx, deadline{}, func() {}
	}
	ctx, cancel := context.WithCancelCause(ctx)
	d := deadline{time.Now().Add(total), total, time.AfterFunc(total, func() { cancel(errDeadline) })}
	d.reserve(0)
	return ctx, d, func() { d.timer.Stop(); cancel(nil) }
}

// reserve leaves time for the work after the search, but at least a quarter of the total for what comes before.
func (d deadline) reserve(finishing time.Duration) {
	if d.timer != nil {
		d.timer.Reset(time.Until(d.at) - min(d.total*3/4, finishing+min(longestGrace, d.total/10)))
	}
}

// errand returns a context for something asked of the broker after the search. It outlasts ctx, and ends within the
// limit and early enough for the work that is still to come.
func (d deadline) errand(ctx context.Context, limit, later time.Duration) (context.Context, context.CancelFunc) {
	const shortest = 100 * time.Millisecond
	if d.timer != nil {
		limit = min(limit, max(shortest, time.Until(d.at)-later-2*shortest))
	}
	return context.WithTimeout(context.WithoutCancel(ctx), limit)
}
