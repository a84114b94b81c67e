package bus

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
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

const (
	largestChunk  = 512 << 10
	largestInline = 16 << 10
	largestBlob   = 1<<31 - 1

	probeTimeout = 700 * time.Millisecond
)

// A store is the stream of one run, seen as subjects that each hold one value.
type store struct {
	conn   *Conn
	id     string                 // of the run
	config jetstream.StreamConfig // as it was when the stream was opened
	stream jetstream.Stream
}

// do is persist, but asks why the stream is silent: it may have been removed, or its server may be down.
func (s *store) do(ctx context.Context, what string, send func(context.Context) error) error {
	return s.conn.persist(ctx, request{what: what, run: s.id, send: func(attempt context.Context) error {
		err := send(attempt)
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
	ctx, cancel := context.WithTimeout(ctx, probeTimeout)
	defer cancel()
	_, err := s.conn.js.Stream(ctx, streamPrefix+s.id)
	elsewhere := s.conn.nats.ConnectedClusterName() != "" || s.conn.js.Options().Domain != ""
	switch {
	case errors.Is(err, jetstream.ErrStreamNotFound), offline(err):
		return err
	case err != nil && elsewhere && s.config.Replicas <= 1:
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
	err = s.do(ctx, "write "+subject, func(ctx context.Context) error {
		ack, err := s.conn.js.Publish(ctx, subject, data, options...)
		if err == nil {
			revision = ack.Sequence
		}
		return err
	})
	return revision, err
}

// swap stores a value if the subject still has the given revision, and otherwise fails with ErrDeposed.
// The value must name its writer: a refusal may be due to an earlier attempt of this very call.
func (s *store) swap(ctx context.Context, subject string, value any, revision uint64) (uint64, error) {
	data, err := wire.Encode(value)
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

// A blob stands for an encoded value of any size. It holds the bytes, or names the chunks that do.
type blob struct {
	Inline []byte `msgpack:"inline,omitempty"`
	Name   string `msgpack:"name,omitempty"`
	Size   int    `msgpack:"size,omitempty"`
	First  uint64 `msgpack:"first,omitempty"` // the revision of the first chunk
}

func (b blob) empty() bool { return b.Inline == nil && b.Name == "" }

// room is how many bytes one message may carry, with a margin for headers and for base64 in a server's answers.
func (c *Conn) room() int { return min(largestChunk, max(256, int(c.nats.MaxPayload())/2)) }

// inlineRoom is the size up to which a blob that shares its message with others needs no chunks.
func (c *Conn) inlineRoom() int { return min(largestInline, c.room()/4) }

// pack makes a blob of a value.
func (s *store) pack(ctx context.Context, prefix string, value any, inline int) (blob, error) {
	data, err := wire.Encode(value)
	if err != nil {
		return blob{}, err
	}
	return s.packBytes(ctx, prefix, data, inline)
}

// packBytes makes a blob of data. If that is larger than inline, it writes chunks under the prefix, with a fresh name.
func (s *store) packBytes(ctx context.Context, prefix string, data []byte, inline int) (blob, error) {
	if len(data) <= inline {
		return blob{Inline: data}, nil
	}
	if len(data) > largestBlob {
		return blob{}, fmt.Errorf("%d bytes are more than the broker can hold in one piece", len(data))
	}
	b := blob{Name: NewID(), Size: len(data)}
	for k, chunk := range slices.Collect(slices.Chunk(data, s.conn.room())) {
		revision, err := s.put(ctx, b.chunk(prefix, k), chunk)
		if err != nil {
			return blob{}, err
		}
		if k == 0 {
			b.First = revision
		}
	}
	return b, nil
}

func (b blob) chunk(prefix string, k int) string {
	return prefix + "." + b.Name + "." + strconv.Itoa(k)
}

// ErrDamaged marks data that cannot be what a cellswarm process wrote.
var ErrDamaged = wire.ErrDamaged

var errChunkMissing = fmt.Errorf("%w: a piece is missing", ErrDamaged)

// unpack undoes pack. An empty blob gives the zero value.
func unpack[T any](ctx context.Context, s *store, prefix string, b blob) (value T, err error) {
	if b.empty() {
		return value, nil
	}
	data, err := s.unpackBytes(ctx, prefix, b)
	if err != nil {
		return value, err
	}
	return wire.Decode[T](data)
}

// unpackBytes undoes packBytes.
func (s *store) unpackBytes(ctx context.Context, prefix string, b blob) ([]byte, error) {
	if b.Name == "" {
		return b.Inline, nil
	}
	if !validName(b.Name) || b.Size < 0 || b.Size > largestBlob {
		return nil, fmt.Errorf("%w: its name or size is impossible", ErrDamaged)
	}
	data := make([]byte, 0, min(b.Size, 32<<20)) // the size is only a claim
	for k := 0; len(data) < b.Size; k++ {
		chunk, _, err := s.get(ctx, b.chunk(prefix, k))
		if err != nil {
			return nil, err
		}
		if len(chunk) == 0 {
			return nil, errChunkMissing
		}
		data = append(data, chunk...)
	}
	return data, nil
}

// sweep deletes the chunks under a prefix that are older than the blob which was committed at the given revision.
// However late the request arrives, it cannot hit a later blob.
func (s *store) sweep(ctx context.Context, prefix string, old, current blob, revision uint64) error {
	switch {
	case current.Name != "" && current.Name != old.Name:
		return s.purge(ctx, prefix, current.First)
	case current.Name == "" && old.Name != "":
		return s.purge(ctx, prefix, revision)
	}
	return nil
}
