package bus

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"
)

const (
	// A request without an answer is looked into after probeAfter, and reported after reportAfter.
	probeAfter  = time.Second
	reportAfter = 3 * time.Second
	// loneTimeout is how long a server outside any cluster gets for a request that it has read. It loses none, so a
	// repetition only adds to its load.
	loneTimeout = 10 * time.Second
	// A store is taken for dead once it has acknowledged no write for deadAfter.
	deadAfter = 15 * time.Second
)

var (
	errUnderWay   = errors.New("the request or its answer is still on its way")
	errUnanswered = fmt.Errorf("no answer (%w)", context.DeadlineExceeded)
)

// inCluster reports whether requests may pass through other servers, which can lose them.
func (c *Conn) inCluster() bool {
	return c.nats.ConnectedClusterName() != "" || c.js.Options().Domain != ""
}

func (c *Conn) timeout(tries int) time.Duration {
	if c.hurried || c.inCluster() {
		return attemptTimeout * time.Duration(min(tries, 4))
	}
	return loneTimeout
}

// attempt sends a request once. The timeout leaves out the time that the network takes: the connection keeps its order,
// so once a later ping is answered, the server has read the request.
func (c *Conn) attempt(ctx context.Context, r *request, timeout time.Duration) error {
	bounded, cancel := context.WithTimeout(ctx, time.Hour) // without a deadline, the client would set its own
	defer cancel()
	began, reconnects := time.Now(), c.reconnects.Load()
	lost := func() bool { return !c.Connected() || c.reconnects.Load() != reconnects }
	defer time.AfterFunc(probeAfter, func() {
		defer cancel()
		c.pending.failed(r, errUnderWay)
		if lost() || c.nats.FlushWithContext(bounded) != nil {
			return
		}
		if time.Since(began) > 2*probeAfter {
			c.link.jammed()
		}
		c.pending.failed(r, errUnanswered)
		for left := timeout - probeAfter; left > 0 && !lost() && Sleep(bounded, retryPause) == nil; left -= retryPause {
			c.warnOfTrouble()
		}
	}).Stop()
	err := r.send(bounded)
	if time.Since(began) > attemptTimeout {
		c.stalls.Add(1)
	}
	if err != nil && bounded.Err() != nil {
		return errUnanswered
	}
	return err
}

// pending holds the requests that are under way.
type pending struct {
	mutex    sync.Mutex
	requests map[*request]bool
	written  time.Time // when a write was last acknowledged
}

func (p *pending) add(r *request) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.requests == nil {
		p.requests = map[*request]bool{}
	}
	r.began, p.requests[r] = time.Now(), true
}

func (p *pending) remove(r *request) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	delete(p.requests, r)
}

func (p *pending) failed(r *request, err error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	r.failure = err
}

func (p *pending) acknowledged() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.written = time.Now()
}

// Trouble describes the request that a connected broker has been failing for longest, or is empty.
func (c *Conn) Trouble() string {
	trouble, _ := c.trouble()
	return trouble
}

func (c *Conn) trouble() (trouble, cause string) {
	c.pending.mutex.Lock()
	var oldest request
	for r := range c.pending.requests {
		if r.failure != nil && (oldest.failure == nil || r.began.Before(oldest.began)) {
			oldest = *r
		}
	}
	c.pending.mutex.Unlock()
	if oldest.failure == nil || time.Since(oldest.began) < reportAfter || !c.Connected() {
		return "", ""
	}
	cause = c.likelyCause(&oldest, oldest.failure)
	return fmt.Sprintf("cannot %s for %s (%v): %s", oldest.what, time.Since(oldest.began).Round(time.Second), oldest.failure, cause), cause
}

func (c *Conn) warnOfTrouble() {
	if trouble, cause := c.trouble(); trouble != "" {
		c.warnOf(cause, "waiting for the broker to answer", "broker", c.address, "problem", trouble)
	}
}

func (c *Conn) likelyCause(r *request, err error) string {
	c.pending.mutex.Lock()
	mayLive := min(time.Since(r.began), time.Since(c.pending.written)) < deadAfter
	c.pending.mutex.Unlock()
	switch {
	case errors.Is(err, errUnderWay):
		return "the link to the broker is congested, or the broker is frozen"
	case offline(err):
		return "the NATS server that holds the run is down or out of disk space; see its log, and start it"
	case hasCode(err, codeNoPeers):
		return "the NATS cluster is still starting, or has fewer servers than --replicas"
	case hasCode(err, codeTooManyRequests), errors.Is(err, context.DeadlineExceeded) && mayLive && (r.run != "" || !c.inCluster()):
		return "the broker is slow to answer, and probably congested"
	case hasCode(err, codeUnavailable, codeLeaderless) || r.run == "":
		return "the NATS cluster is still starting, or most of its servers are down or out of disk space"
	}
	return "the broker's disk is probably full or failing, or its cluster has no majority; see its log, make room and restart it"
}
