package bus

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/cellswarm/cellswarm/internal/input/fault"
)

const (
	attemptTimeout = 3 * time.Second
	retryPause     = 200 * time.Millisecond
	// A request that a connected broker keeps failing is given up after usualPatience.
	usualPatience = 40 * time.Second
)

var (
	// ErrUnresponsive says that the broker is connected, but does not carry out requests.
	ErrUnresponsive = errors.New("the broker is connected but does not carry out requests")
	errServerSilent = errors.New("no server answers for the run")

	// ErrFull says that the broker refuses to store more.
	ErrFull = errors.New("the broker has no room")
)

// JetStream's error codes.
const (
	codeAccountFull      = 10002
	codeIncomplete       = 10004
	codeNoPeers          = 10005
	codeUnavailable      = 10008
	codeLeaderless       = 10009
	codeNoResources      = 10023
	codeTooManyStreams   = 10027
	codeRaft             = 10041
	codeStorageFull      = 10047
	codeWrongRevision    = 10071
	codeNoCluster        = 10074
	codeStoreFailed      = 10077
	codePurgeFailed      = 10110
	codeLimitRequired    = 10113
	codeOffline          = 10118
	codeLimitTooHigh     = 10122
	codeNotReady         = 10163
	codeConflictInFlight = 10164
	codeTooManyRequests  = 10167
	codeOfflineForReason = 10194
)

func hasCode(err error, codes ...jetstream.ErrorCode) bool {
	var refusal *jetstream.APIError
	return errors.As(err, &refusal) && slices.Contains(codes, refusal.ErrorCode)
}

// The server tells lack of room from other causes only in words.
var mentionsRoom = regexp.MustCompile(`maximum bytes|no space left|quota exceeded|insufficient storage`).MatchString

func full(err error) bool {
	return hasCode(err, codeAccountFull, codeNoResources, codeStorageFull, codeLimitTooHigh) ||
		errors.As(err, new(*jetstream.APIError)) && mentionsRoom(err.Error())
}

// offline reports whether the server that holds a run is away, which is waited for like an absent broker.
func offline(err error) bool {
	return errors.Is(err, errServerSilent) || hasCode(err, codeOffline, codeOfflineForReason)
}

// transient reports whether an error says nothing about the request, but only about the broker's state of health.
func transient(err error) bool {
	if errors.As(err, new(*jetstream.APIError)) {
		return offline(err) || hasCode(err, codeIncomplete, codeNoPeers, codeUnavailable, codeLeaderless, codeRaft,
			codeStoreFailed, codePurgeFailed, codeNotReady, codeTooManyRequests)
	}
	return !errors.Is(err, ErrRemoved) && !errors.Is(err, nats.ErrMaxPayload) && !errors.Is(err, nats.ErrBadSubject)
}

// A request is something asked of the broker until it answers.
type request struct {
	what string // completes "cannot …"
	run  string // the id of the run that it concerns, if any
	// send makes one attempt. One that timed out may still have been applied, so it must be safe to repeat.
	send func(context.Context) error

	// explain, unless nil, may find a better error for an attempt that has failed.
	explain func(context.Context, error) error

	abort context.CancelCauseFunc
	// The pending set's mutex guards these.
	began   time.Time
	failure error // of the last attempt, or why the present one is overdue
}

// persist repeats a request until the broker answers or ctx ends. It waits for an absent broker without limit,
// but gives up with ErrUnresponsive on one that stays connected.
func (c *Conn) persist(ctx context.Context, r request) error {
	ctx, r.abort = context.WithCancelCause(ctx)
	defer r.abort(nil)
	defer context.AfterFunc(c.life, func() { r.abort(nil) })()
	c.pending.add(&r)
	defer c.pending.remove(&r)

	var waited time.Duration // on this connection, leaving out pauses of this process
	for tries := 1; ; tries++ {
		began, timeout, reconnects := time.Now(), c.timeout(tries), c.reconnects.Load()
		err := c.attempt(ctx, &r, timeout)
		if err == nil {
			c.link.answered(time.Since(began))
			return nil
		}
		if r.explain != nil {
			err = r.explain(ctx, err)
		}
		if final := c.final(ctx, &r, err); final != nil {
			return final
		}
		c.stalls.Add(1)
		c.pending.failed(&r, err)
		waited += min(time.Since(began), timeout) + retryPause
		switch {
		case !c.Connected() || c.reconnects.Load() != reconnects || offline(err) && !c.hurried:
			waited = 0
		case waited >= c.patience:
			return fmt.Errorf("%w: cannot %s (%w): %s", ErrUnresponsive, r.what, err, c.likelyCause(&r, err))
		}
		c.warnOfTrouble()
		_ = Sleep(ctx, retryPause) // if ctx has ended, the next attempt fails at once
	}
}

// final returns the error that ends a request, or nil if it is worth repeating.
func (c *Conn) final(ctx context.Context, r *request, err error) error {
	switch {
	case c.Err() != nil:
		return c.Err()
	case errors.Is(context.Cause(ctx), nats.ErrPermissionViolation):
		return context.Cause(ctx)
	case ctx.Err() != nil:
		return ctx.Err()
	case errors.Is(err, jetstream.ErrJetStreamNotEnabled), errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount):
		return fault.Input("the server at %s has no JetStream: start nats-server with -js, name its domain with --jetstream-domain, "+
			"or use `cellswarm broker`; a server also turns JetStream off when its disk is full", c.address)
	case hasCode(err, codeTooManyStreams):
		return fmt.Errorf("%w: cannot %s, since the account's max_streams is used up (%w): each run takes one stream, "+
			"so free some with `cellswarm remove --finished`, or raise that limit", ErrFull, r.what, err)
	case full(err):
		return fmt.Errorf("%w: cannot %s (%w): free some with `cellswarm remove --finished`, or raise --store-limit or the broker's own limit",
			ErrFull, r.what, err)
	case transient(err):
		return nil
	}
	return err
}

// Hurry makes requests give up after a moment, even on a run whose server is away. Call it before any is under way.
func (c *Conn) Hurry() { c.patience, c.hurried = attemptTimeout+time.Second, true }

var (
	deniedSubject = regexp.MustCompile(`(?i)(publish|subscription) to "([^"]*)"`)
	// runInSubject finds the run in a subject that is stored, or in one of the JetStream API.
	runInSubject = regexp.MustCompile(`^(?:cellswarm\.run\.|\$JS\..*?\.` + streamPrefix + `)([^.]+)`)
)

// denied deals with a missing permission, which the server reports apart from the request and never answers.
// One that concerns a run fails that run's requests. Without any other, the connection is of no use.
func (c *Conn) denied(violation error) {
	action, subject := "use", "a subject"
	if match := deniedSubject.FindStringSubmatch(violation.Error()); match != nil {
		action, subject = strings.Replace(strings.ToLower(match[1]), "subscription", "subscribe", 1)+" to", match[2]
	}
	err := fault.Input("the login lacks the permission to %s %s (%w): grant it those that docs/cluster.md lists", action, subject, nats.ErrPermissionViolation)
	match := runInSubject.FindStringSubmatch(subject)
	if match == nil || action != "publish to" {
		c.end(err)
		return
	}
	c.pending.mutex.Lock()
	defer c.pending.mutex.Unlock()
	for r := range c.pending.requests {
		if r.run == match[1] {
			r.abort(err)
		}
	}
}
