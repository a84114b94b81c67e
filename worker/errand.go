package worker

import (
	"context"
	"fmt"
)

// An errand is a request that runs beside the search, so that no slot waits for the broker. A nil one has succeeded.
type errand struct {
	done chan struct{}
	err  error
}

// inBackground starts an errand. Its failure stops the island.
func (r *runner) inBackground(request func(context.Context) error) *errand {
	e := &errand{done: make(chan struct{})}
	r.errands.Go(func() {
		defer close(e.done)
		defer func() {
			if cause := recover(); cause != nil {
				e.err = fmt.Errorf("internal error: %v", cause)
			}
			if e.err != nil {
				r.fail(e.err)
			}
		}()
		e.err = request(r.life)
	})
	return e
}

func (e *errand) wait() error {
	if e == nil {
		return nil
	}
	<-e.done
	return e.err
}

func (e *errand) ended() bool {
	select {
	case <-e.done:
		return true
	default:
		return false
	}
}

// transfer shows that the island is waiting for the link.
func (a *activity) transfer(wait func() error) error {
	a.transferring.Store(true)
	defer a.transferring.Store(false)
	return wait()
}
