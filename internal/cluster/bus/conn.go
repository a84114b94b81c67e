// Package bus is all that coordinators and workers know of NATS and msgpack.
//
// A run lives in one JetStream stream that keeps the last value of each subject. An island's Record changes only by
// compare-and-set, so a deposed owner can store nothing; what is too large for a message goes into chunks that are
// written first and never changed. Orders, notices and async migrants go over core NATS, and any of them may be lost.
// Nothing here needs a consumer, a watcher or a feature newer than NATS 2.9.
package bus

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/input/fault"
)

const (
	attemptTimeout = 3 * time.Second
	retryPause     = 200 * time.Millisecond
	reminderPause  = 30 * time.Second
)

// Conn is a connection that outlasts outages of the broker. It is safe for concurrent use.
type Conn struct {
	nats    *nats.Conn
	js      jetstream.JetStream
	log     *slog.Logger
	address string   // without secrets
	private *Private // nil unless the broker is one

	life   context.Context // ends, with the reason, when the connection is closed for good
	end    context.CancelCauseFunc
	stalls atomic.Int64
	warned sync.Map // by topic, the time of the last warning
}

// Dial waits until the broker answers, refuses the credentials, or ctx ends. A nil log discards.
func Dial(ctx context.Context, broker config.Broker, log *slog.Logger) (*Conn, error) {
	broker.URL = cmp.Or(broker.URL, nats.DefaultURL)
	c := &Conn{log: cmp.Or(log, slog.New(slog.DiscardHandler)), private: findPrivate(broker.URL)}
	c.life, c.end = context.WithCancelCause(context.Background())
	var err error
	if c.address, err = redact(broker.URL); err != nil {
		return nil, err
	}
	options, err := credentials(broker)
	if err != nil {
		return nil, err
	}
	if err := c.connect(ctx, broker.URL, append(options, c.options()...)); err != nil {
		return nil, err
	}
	if c.js, err = jetstream.New(c.nats); err == nil {
		err = c.persist(ctx, func(ctx context.Context) error { _, err := c.js.AccountInfo(ctx); return err })
	}
	if err != nil {
		c.Close()
		return nil, err
	}
	return c, nil
}

func (c *Conn) options() []nats.Option {
	options := []nats.Option{
		nats.Name("cellswarm"),
		nats.NoEcho(), // batches between the islands of one process take no detour
		nats.MaxReconnects(-1),
		nats.ReconnectWait(retryPause),
		nats.ReconnectJitter(retryPause/2, retryPause),
		nats.ReconnectBufSize(-1), // or a write that was given up could arrive much later
		nats.NoCallbacksAfterClientClose(),
		nats.DisconnectErrHandler(func(*nats.Conn, error) { c.log.Warn("lost the broker; waiting for it", "broker", c.address) }),
		nats.ReconnectHandler(func(*nats.Conn) { c.log.Info("the broker is back", "broker", c.address) }),
		nats.ClosedHandler(func(nc *nats.Conn) { c.end(c.explain(nc.LastError())) }),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) {
			c.warn("the broker reports an error", "error", err)
		}),
	}
	if c.private != nil {
		return append(options, nats.InProcessServer(c.private.server), nats.Timeout(time.Minute))
	}
	// The defaults take minutes to notice a silent network.
	return append(options, nats.PingInterval(2*time.Second), nats.MaxPingsOutstanding(3),
		nats.FlusherTimeout(attemptTimeout), nats.ReconnectOnFlusherError())
}

// connect does its own retrying, because RetryOnFailedConnect hides a wrong secret.
func (c *Conn) connect(ctx context.Context, url string, options []nats.Option) (err error) {
	for {
		if c.nats, err = nats.Connect(url, options...); err == nil {
			return nil
		}
		if refused(err) {
			return c.explain(err)
		}
		c.warn("waiting for the broker; start one with: cellswarm broker", "broker", c.address, "error", err)
		if Sleep(ctx, retryPause) != nil {
			return fmt.Errorf("no broker answers at %s: start one with `cellswarm broker`, or name another with --nats (%w)", c.address, ctx.Err())
		}
	}
}

// Close sends what is still buffered and ends the connection.
func (c *Conn) Close() {
	c.end(nats.ErrConnectionClosed)
	c.nats.Close()
}

// Done is closed when the connection has ended for good. Err then gives the reason.
func (c *Conn) Done() <-chan struct{} { return c.life.Done() }

// Err is nil until Done is closed.
func (c *Conn) Err() error { return context.Cause(c.life) }

// Address names the broker, without secrets.
func (c *Conn) Address() string { return c.address }

// Connected reports whether the broker is within reach.
func (c *Conn) Connected() bool { return c.nats.IsConnected() }

// Private reports whether broker, coordinator and worker share one process, and so live and die together.
func (c *Conn) Private() bool { return c.private != nil }

// Stalls counts the requests that had to be repeated.
func (c *Conn) Stalls() int64 { return c.stalls.Load() }

// Traffic returns the bytes sent and received.
func (c *Conn) Traffic() (sent, received uint64) {
	stats := c.nats.Stats()
	return stats.OutBytes, stats.InBytes
}

// persist repeats a request until the broker gives an answer or ctx ends.
// An attempt that timed out may still have been applied, so the request must be safe to repeat.
func (c *Conn) persist(ctx context.Context, request func(context.Context) error) error {
	for tries := 1; ; tries++ {
		attempt, cancel := context.WithTimeout(ctx, attemptTimeout*time.Duration(min(tries, 4)))
		err := request(attempt)
		cancel()
		switch {
		case err == nil:
			return nil
		case c.Err() != nil:
			return c.Err()
		case ctx.Err() != nil:
			return ctx.Err()
		case errors.Is(err, jetstream.ErrJetStreamNotEnabled), errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount):
			return fault.Input("the server at %s has no JetStream: start nats-server with -js, or use `cellswarm broker`", c.address)
		case !passing(err):
			return err
		}
		c.stalls.Add(1)
		if tries > 1 && c.Connected() {
			c.warn("waiting for the broker to answer", "broker", c.address, "error", err)
		}
		if err := Sleep(ctx, retryPause); err != nil {
			return err
		}
	}
}

// passing reports whether an error says nothing about the request, but only about the broker's state of health.
func passing(err error) bool {
	const unavailable, leaderless, offline, notReady, tooManyRequests = 10008, 10009, 10118, 10163, 10167
	if refusal := (*jetstream.APIError)(nil); errors.As(err, &refusal) {
		return slices.Contains([]jetstream.ErrorCode{unavailable, leaderless, offline, notReady, tooManyRequests}, refusal.ErrorCode)
	}
	return !errors.Is(err, ErrRemoved) && !errors.Is(err, nats.ErrMaxPayload) && !errors.Is(err, nats.ErrBadSubject)
}

// warn logs a message, unless it did so a moment ago.
func (c *Conn) warn(message string, args ...any) {
	if last, found := c.warned.Load(message); !found || time.Since(last.(time.Time)) > reminderPause {
		c.warned.Store(message, time.Now())
		c.log.Warn(message, args...)
	}
}

// Sleep waits for the duration, or returns the error of ctx if that ends first.
func Sleep(ctx context.Context, duration time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(duration):
		return nil
	}
}

// NewID returns a name that is never used again, and is safe in a subject.
func NewID() string { return strings.ToLower(rand.Text()[:12]) }
