package bus

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// A lane is how much later than it asks a transfer counts as having asked. So the less urgent yield, but never starve.
type lane time.Duration

const (
	ledgerLane     = lane(-time.Hour)
	usualLane      = lane(0) // reports, and all that an island waits for
	mailLane       = lane(300 * time.Millisecond)
	checkpointLane = lane(2 * time.Second)
)

const (
	// Messages up to slight, such as heartbeats and records, never wait for the link.
	slight = 2 << 10
	// The window grows while transfers take no more than queueing longer than the quickest answer.
	queueing                  = 200 * time.Millisecond
	firstWindow, widestWindow = 2 * largestChunk, 4 << 20
	pingBytes                 = largestChunk
	// A link is called slow once a transfer has waited slowAfter for it, and for slowFor from then on.
	slowAfter, slowFor = 900 * time.Millisecond, 10 * time.Second
)

// A link keeps the bytes under way between this process and the broker to what the network carries without a queue,
// since a heartbeat would wait in that queue. All else waits here, by urgency.
type link struct {
	mutex            sync.Mutex
	window, underWay int         // in bytes
	waiting          []*transfer // by due
	quickest         time.Duration
	moved            int64
	unanswered       pingCount // of mail that was sent

	// The link has been in use since busySince, when moved was movedBefore.
	busySince   time.Time
	movedBefore int64
	rate        float64 // in bytes a second, when it was last slow; 0 if unknown
	slowAt      time.Time
}

// A pingCount spaces pings by the bytes of mail between them. Nothing else tells when mail has crossed the link.
type pingCount struct{ bytes atomic.Int64 }

// reaches adds bytes, and reports whether a ping is due.
func (p *pingCount) reaches(bytes int) bool {
	total := p.bytes.Add(int64(bytes))
	return total/pingBytes > (total-int64(bytes))/pingBytes
}

type transfer struct {
	size       int
	asked, due time.Time
	admitted   chan struct{}
}

// carry does a transfer of about the given size once the link has room for it.
func (l *link) carry(ctx context.Context, by lane, size int, do func() error) error {
	t := &transfer{size: size, asked: time.Now(), admitted: make(chan struct{})}
	t.due = t.asked.Add(time.Duration(by))
	l.enqueue(t)
	select {
	case <-t.admitted:
	case <-ctx.Done():
		l.finish(t, 0, false)
		return ctx.Err()
	}
	start := time.Now()
	err := do()
	l.finish(t, time.Since(start), err == nil)
	return err
}

func (l *link) enqueue(t *transfer) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.underWay == 0 {
		l.busySince, l.movedBefore = t.asked, l.moved
	}
	at, _ := slices.BinarySearchFunc(l.waiting, t, func(a, b *transfer) int { return a.due.Compare(b.due) })
	l.waiting = slices.Insert(l.waiting, at, t)
	l.admit()
}

func (l *link) admit() {
	for len(l.waiting) > 0 && (l.underWay == 0 || l.underWay+l.waiting[0].size <= l.window) {
		l.underWay += l.waiting[0].size
		close(l.waiting[0].admitted)
		l.waiting = l.waiting[1:]
	}
}

// finish ends a transfer, admitted or not.
func (l *link) finish(t *transfer, took time.Duration, carried bool) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if at := slices.Index(l.waiting, t); at >= 0 {
		l.waiting = slices.Delete(l.waiting, at, at+1)
	} else {
		l.underWay -= t.size
	}
	if carried {
		l.moved += int64(t.size)
	}
	switch {
	case took > l.quickest+queueing:
		l.window = max(0, l.window-t.size/2)
	case carried && len(l.waiting) > 0:
		l.window = min(widestWindow, l.window+t.size)
	}
	if now := time.Now(); now.Sub(t.asked)-took > slowAfter && l.moved > l.movedBefore {
		l.slowAt, l.rate = now, float64(l.moved-l.movedBefore)/now.Sub(l.busySince).Seconds()
	}
	l.admit()
}

// answered notes how long a request took, or with 0 that the broker is now reached by another way.
func (l *link) answered(took time.Duration) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.quickest == 0 || took < l.quickest {
		l.quickest = took
	}
}

func (l *link) roundTrip() time.Duration {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.quickest
}

// jammed notes that something was held up in the network itself.
func (l *link) jammed() {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.slowAt = time.Now()
}

// Moved counts the bytes of large values that have been stored or fetched. While it grows, the link is delivering.
func (c *Conn) Moved() int64 {
	c.link.mutex.Lock()
	defer c.link.mutex.Unlock()
	return c.link.moved
}

// Slowness describes a link that has lately carried less than was asked of it, or is empty.
func (c *Conn) Slowness() string {
	l := &c.link
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if c.private != nil || time.Since(l.slowAt) > slowFor {
		return ""
	}
	text := "the link to the broker is slow"
	if l.rate > 0 {
		text += fmt.Sprintf(" (about %.0f kB/s)", l.rate/1e3)
	}
	return text + ", or the broker is busy: plans, migrants and checkpoints travel later"
}
