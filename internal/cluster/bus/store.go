package bus

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/cellswarm/cellswarm/internal/wire"
)

var (
	// ErrRemoved says that the run is not, or no longer, on the broker.
	ErrRemoved = errors.New("the run is not on the broker")
	// ErrDeposed says that another process has taken over.
	ErrDeposed = errors.New("another process has taken over")
)

const probeTimeout = 700 * time.Millisecond

// A store is the stream of one run, seen as subjects that each hold one value.
type store struct {
	conn   *Conn
	id     string                 // of the run
	config jetstream.StreamConfig // as it was when the stream was opened
	stream jetstream.Stream
	lane   lane
}

// in returns the store for transfers of another urgency.
func (s store) in(by lane) *store {
	s.lane = by
	return &s
}

// carry is link.carry, except that a slight transfer goes at once.
func (s *store) carry(ctx context.Context, size int, do func() error) error {
	if size <= slight {
		return do()
	}
	return s.conn.link.carry(ctx, s.lane, size, do)
}

// do is persist, but asks why the stream is silent: it may have been removed, or its server may be down.
func (s *store) do(ctx context.Context, what string, send func(context.Context) error) error {
	return s.conn.persist(ctx, request{what: what, run: s.id, send: send, explain: func(ctx context.Context, err error) error {
		if errors.Is(err, nats.ErrNoResponders) || errors.Is(err, jetstream.ErrNoStreamResponse) || errors.Is(err, context.DeadlineExceeded) {
			err = cmp.Or(s.whySilent(ctx), err)
		}
		if errors.Is(err, jetstream.ErrStreamNotFound) {
			return ErrRemoved
		}
		return err
	}})
}

// whySilent returns nil if it cannot tell. A cluster takes minutes to declare a killed server offline, so the
// silence of a stream that has only one server is taken for that.
func (s *store) whySilent(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, probeTimeout+s.conn.link.roundTrip())
	defer cancel()
	_, err := s.conn.js.Stream(ctx, streamPrefix+s.id)
	switch {
	case errors.Is(err, jetstream.ErrStreamNotFound), offline(err):
		return err
	case err != nil && s.conn.inCluster() && s.config.Replicas <= 1:
		return errServerSilent
	}
	return nil
}

// get returns a subject's value and revision. The revision is 0 if there is no value.
func (s *store) get(ctx context.Context, subject string) (data []byte, revision uint64, err error) {
	err = s.do(ctx, "read "+subject, func(ctx context.Context) error {
		message, err := s.stream.GetLastMsgForSubject(ctx, subject)
		if err == nil {
			data, revision = message.Data, message.Sequence
		}
		return err
	})
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		err = nil
	}
	return data, revision, err
}

// load decodes a subject's value. If there is none, it returns the zero value and revision 0.
func load[T any](ctx context.Context, s *store, subject string) (value T, revision uint64, err error) {
	data, revision, err := s.get(ctx, subject)
	if err == nil && revision > 0 {
		value, err = wire.Decode[T](data)
	}
	return value, revision, err
}

func (s *store) put(ctx context.Context, subject string, data []byte, options ...jetstream.PublishOpt) (revision uint64, err error) {
	options = append(options, jetstream.WithRetryAttempts(0))
	err = s.carry(ctx, len(data), func() error {
		return s.do(ctx, "write "+subject, func(ctx context.Context) error {
			ack, err := s.conn.js.Publish(ctx, subject, data, options...)
			if err == nil {
				revision = ack.Sequence
				s.conn.pending.acknowledged()
			}
			return err
		})
	})
	return revision, err
}

// swap stores a value if the subject still has the given revision, and otherwise fails with ErrDeposed.
// The value must name its writer: a refusal may be due to an earlier attempt of this very call.
func (s *store) swap(ctx context.Context, subject string, value any, format byte, revision uint64) (uint64, error) {
	data, err := wire.EncodeAs(value, format)
	if err != nil {
		return 0, err
	}
	for range usualPatience / retryPause {
		next, err := s.put(ctx, subject, data, jetstream.WithExpectLastSequencePerSubject(revision))
		if !hasCode(err, codeWrongRevision, codeConflictInFlight) {
			return next, err
		}
		switch stored, now, err := s.get(ctx, subject); {
		case err != nil:
			return 0, err
		case now > revision && bytes.Equal(stored, data):
			return now, nil
		case now > revision, now == 0 && revision > 0:
			return 0, ErrDeposed
		}
		// The replica that answered lags behind.
		if err := Sleep(ctx, retryPause); err != nil {
			return 0, err
		}
	}
	return 0, fmt.Errorf("%w: cannot write %s, since the broker has lost a write that it had acknowledged; start the coordinator again", ErrUnresponsive, subject)
}

// purge deletes the values under a prefix: those older than a revision, or all of them if that is 0.
func (s *store) purge(ctx context.Context, prefix string, before uint64) error {
	return s.do(ctx, "delete old values of "+prefix, func(ctx context.Context) error {
		return s.stream.Purge(ctx, jetstream.WithPurgeSubject(prefix+".>"), jetstream.WithPurgeSequence(before))
	})
}

// list returns the subjects under a prefix, and the size of the whole store in bytes.
func (s *store) list(ctx context.Context, prefix string) (subjects []string, size uint64, err error) {
	err = s.do(ctx, "list "+prefix, func(ctx context.Context) error {
		stream, err := s.conn.js.Stream(ctx, streamPrefix+s.id) // Info changes its handle, which others are reading
		if err != nil {
			return err
		}
		info, err := stream.Info(ctx, jetstream.WithSubjectFilter(prefix+".>"))
		if err == nil {
			subjects, size = slices.Collect(maps.Keys(info.State.Subjects)), info.State.Bytes
		}
		return err
	})
	return subjects, size, err
}
