package bus

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
)

const (
	// longestQueue is how long incoming mail may hold up all else before the process stops listening for a while.
	longestQueue = 600 * time.Millisecond

	subscriptionLimit = "the broker refuses further subscriptions, so migrants from other workers come late or never: " +
		"raise its max_subscriptions to 3 and the islands of all runs"
)

// An intake holds the subscriptions to mail. That is all that comes unasked, at the pace of others, and so all that
// a link cannot ration. When it queues up on the way here, the intake drops its subscriptions until the queue is gone.
type intake struct {
	mutex  sync.Mutex
	taps   map[*tap]bool
	closed bool

	arrived          pingCount
	probing, limited atomic.Bool
}

type tap struct {
	subject      string
	handle       func(parcel)
	subscription *nats.Subscription // nil while the intake is closed
}

// Limit names a limit of the broker's that hampers this process, or is empty.
func (c *Conn) Limit() string {
	if c.intake.limited.Load() {
		return subscriptionLimit
	}
	return ""
}

func (c *Conn) openTap(subject string, handle func(parcel)) (*tap, error) {
	in := &c.intake
	in.mutex.Lock()
	defer in.mutex.Unlock()
	t := &tap{subject: subject, handle: handle}
	if in.taps == nil {
		in.taps = map[*tap]bool{}
	}
	if !in.closed {
		if err := t.subscribe(c); err != nil {
			return nil, err
		}
	}
	in.taps[t] = true
	return t, nil
}

func (c *Conn) closeTap(t *tap) {
	in := &c.intake
	in.mutex.Lock()
	defer in.mutex.Unlock()
	if t.subscription != nil {
		_ = t.subscription.Unsubscribe() // fails only if the connection is closed already
	}
	if delete(in.taps, t); len(in.taps) == 0 {
		in.limited.Store(false)
	}
}

func (t *tap) subscribe(c *Conn) (err error) {
	t.subscription, err = subscribe(c, t.subject, func(p parcel) {
		if c.intake.arrived.reaches(len(p.Migrants.Inline)) && c.intake.probing.CompareAndSwap(false, true) {
			go c.probeIntake()
		}
		t.handle(p)
	})
	return err
}

// probeIntake times a ping, whose answer queues behind the mail.
func (c *Conn) probeIntake() {
	defer c.intake.probing.Store(false)
	began := time.Now()
	ping := func(limit time.Duration) bool {
		ctx, cancel := context.WithTimeout(c.life, limit)
		defer cancel()
		return !c.Connected() || c.nats.FlushWithContext(ctx) == nil
	}
	if ping(c.link.roundTrip() + longestQueue) {
		return
	}
	c.link.jammed()
	c.setIntake(true)
	ping(time.Minute)
	_ = Sleep(c.life, min(time.Since(began), slowFor)) // for what the mail has held up
	c.setIntake(false)
}

func (c *Conn) setIntake(closed bool) {
	in := &c.intake
	in.mutex.Lock()
	defer in.mutex.Unlock()
	in.closed = closed
	for t := range in.taps {
		// Either fails only if the connection is closed for good.
		if !closed {
			_ = t.subscribe(c)
		} else if t.subscription != nil {
			_, t.subscription = t.subscription.Drain(), nil // what is on its way still counts
		}
	}
}
