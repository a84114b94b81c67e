// Package bus is all that coordinators and workers know of NATS. It carries an island's state and batches unread.
//
// A run lives in one JetStream stream that keeps the last value of each subject. An island's Record changes only by
// compare-and-set, so a deposed owner can store nothing; what is too large for a message goes into chunks that are
// written first and never changed, and plans into packs that reports and checkpoints share.
// Orders, notices and async migrants go over core NATS, and any of them may be lost.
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

const reminderPause = 30 * time.Second

// Conn is a connection that outlasts outages of the broker. It is safe for concurrent use.
type Conn struct {
	nats    *nats.Conn
	js      jetstream.JetStream
	log     *slog.Logger
	address string // without secrets
	medium  jetstream.StorageType
	private *Private // nil unless all parties live in this process
	link    link
	intake  intake

	life               context.Context // ends, with the reason, when the connection is closed for good
	end                context.CancelCauseFunc
	stalls, reconnects atomic.Int64
	pending            pending
	patience           time.Duration // with a connected broker that fails a request
	hurried            bool
	warned             sync.Map     // by topic, the time of the last warning
	refusal            atomic.Value // of a string: why the broker and this process last failed to reconnect
}

// Dial waits until the broker answers, refuses the credentials, or ctx ends. A nil log discards.
func Dial(ctx context.Context, broker config.Broker, log *slog.Logger) (*Conn, error) {
	broker.URL = cmp.Or(broker.URL, nats.DefaultURL)
	address, err := redact(broker.URL)
	if err != nil {
		return nil, err
	}
	if broker.Domain != "" && !validName(broker.Domain) {
		return nil, fault.Input("%q cannot be a JetStream domain: use letters, digits, - and _", broker.Domain)
	}
	options, err := credentials(broker)
	if err != nil {
		return nil, err
	}
	c := &Conn{log: cmp.Or(log, slog.New(slog.DiscardHandler)), address: address, patience: usualPatience}
	c.link.window = firstWindow
	c.life, c.end = context.WithCancelCause(context.Background())
	transport := networkOptions()
	if private := findPrivate(broker.URL); private != nil {
		transport = private.attach(c)
	}
	if err := c.connect(ctx, broker.URL, slices.Concat(options, c.options(), transport)); err != nil {
		return nil, err
	}
	if err := c.awaitJetStream(ctx, broker.Domain); err != nil {
		c.Close()
		return nil, err
	}
	return c, nil
}

// awaitJetStream waits without limit, since a NATS cluster accepts connections while it is still starting.
func (c *Conn) awaitJetStream(ctx context.Context, domain string) (err error) {
	if domain == "" {
		c.js, err = jetstream.New(c.nats)
	} else {
		c.js, err = jetstream.NewWithDomain(c.nats, domain)
	}
	if err != nil {
		return err
	}
	for {
		err := c.persist(ctx, request{what: "reach JetStream", send: func(ctx context.Context) error {
			_, err := c.js.AccountInfo(ctx)
			return err
		}})
		if ctx.Err() != nil && err != nil {
			return fmt.Errorf("JetStream does not answer at %s: if it is a cluster, start most of its servers (%w)", c.address, ctx.Err())
		}
		if !errors.Is(err, ErrUnresponsive) {
			return err
		}
	}
}

func (c *Conn) options() []nats.Option {
	return []nats.Option{
		nats.Name("cellswarm"),
		nats.NoEcho(), // batches between the islands of one process take no detour
		nats.MaxReconnects(-1),
		nats.ReconnectWait(retryPause),
		nats.ReconnectJitter(retryPause/2, retryPause),
		nats.ReconnectBufSize(-1), // or a write that was given up could arrive much later
		nats.NoCallbacksAfterClientClose(),
		nats.DisconnectErrHandler(func(*nats.Conn, error) { c.log.Warn("lost the broker; waiting for it", "broker", c.address) }),
		nats.ReconnectHandler(func(*nats.Conn) {
			c.reconnects.Add(1)
			c.refusal.Store("")
			c.link.answered(0)
			c.log.Info("the broker is back", "broker", c.address)
		}),
		nats.ReconnectErrHandler(func(_ *nats.Conn, err error) {
			if refused(err) {
				cause := c.explain(err).Error()
				c.refusal.Store(cause)
				c.warn("cannot reconnect; trying on", "problem", cause)
			}
		}),
		nats.ClosedHandler(func(nc *nats.Conn) { c.end(c.explain(nc.LastError())) }),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) {
			switch {
			case errors.Is(err, nats.ErrPermissionViolation):
				c.denied(err)
			case errors.Is(err, nats.ErrMaxSubscriptionsExceeded):
				c.intake.limited.Store(true)
				c.warn(subscriptionLimit)
			default:
				c.warn("the broker reports an error", "error", err)
			}
		}),
	}
}

// networkOptions notice a silent network within seconds, where the defaults take minutes.
func networkOptions() []nats.Option {
	return []nats.Option{
		nats.PingInterval(2 * time.Second), nats.MaxPingsOutstanding(3), nats.FlusherTimeout(attemptTimeout), nats.ReconnectOnFlusherError(),
	}
}

// connect does its own retrying, because RetryOnFailedConnect hides a wrong secret.
func (c *Conn) connect(ctx context.Context, url string, options []nats.Option) (err error) {
	for {
		c.nats, err = nats.Connect(url, options...)
		if err == nil {
			return nil
		}
		if refused(err) {
			return c.explain(err)
		}
		var hint string
		if greetingMissed(err) {
			hint = "; if it wants TLS before its greeting, add --tls-first"
		}
		c.warn("waiting for the broker; start one with: cellswarm broker"+hint, "broker", c.address, "error", err)
		if Sleep(ctx, retryPause) != nil {
			return fmt.Errorf("no broker answers at %s: start one with `cellswarm broker`, or name another with --nats%s (%w)", c.address, hint, ctx.Err())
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

// Absence says why the broker is out of reach, or is empty.
func (c *Conn) Absence() string {
	if c.Connected() {
		return ""
	}
	cause, _ := c.refusal.Load().(string)
	return strings.TrimSuffix("waiting for the broker: "+cause, ": ")
}

// Stalls counts the requests that were overdue or had to be repeated.
func (c *Conn) Stalls() int64 { return c.stalls.Load() }

// Traffic returns the bytes sent and received.
func (c *Conn) Traffic() (sent, received uint64) {
	stats := c.nats.Stats()
	return stats.OutBytes, stats.InBytes
}

// warn logs a message, unless it did so a moment ago.
func (c *Conn) warn(message string, args ...any) { c.warnOf(message, message, args...) }

// warnOf logs a message, unless it logged one on that topic a moment ago.
func (c *Conn) warnOf(topic, message string, args ...any) {
	if last, found := c.warned.Load(topic); !found || time.Since(last.(time.Time)) > reminderPause {
		c.warned.Store(topic, time.Now())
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
