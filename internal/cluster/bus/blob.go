package bus

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"

	"golang.org/x/sync/errgroup"

	"github.com/cellswarm/cellswarm/internal/wire"
)

const (
	largestMessage = 256 << 10
	// A heartbeat may have to wait for one chunk: half a second at 1 Mbit/s.
	largestChunk  = 64 << 10
	largestInline = 4 << 10
	largestBlob   = 1 << 30
	// chunksAtOnce bounds the requests for one blob that are under way or wait for the link.
	chunksAtOnce = 16
	// leastCompressed is the size from which compression is tried.
	leastCompressed = 256
)

// A blob stands for an encoded value of any size. It holds the bytes, or names the chunks that do.
type blob struct {
	Inline []byte `msgpack:"inline,omitempty"`
	Name   string `msgpack:"name,omitempty"`
	Size   int    `msgpack:"size,omitempty"`
	First  uint64 `msgpack:"first,omitempty"` // the revision of the first chunk
	// Chunk is the size of all chunks but the last. Before format 3 it was not stated.
	Chunk      int  `msgpack:"chunk,omitempty"`
	Compressed bool `msgpack:"zstd,omitempty"`
	// Common marks a pack of plans that is no single island's.
	Common bool `msgpack:"common,omitempty"`
}

func (b blob) empty() bool { return b.Inline == nil && b.Name == "" }

// room is how many bytes one message may carry, with a margin for headers and for base64 in a server's answers.
func (c *Conn) room() int { return min(largestMessage, max(256, int(c.nats.MaxPayload())/2)) }

func (c *Conn) chunkRoom() int { return min(largestChunk, c.room()) }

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

// packBytes is packPlain, with compression where that pays.
func (s *store) packBytes(ctx context.Context, prefix string, data []byte, inline int) (blob, error) {
	if len(data) >= leastCompressed && len(data) <= largestBlob && s.conn.private == nil {
		if compressed := wire.Compress(data); len(compressed) < len(data) {
			b, err := s.packPlain(ctx, prefix, compressed, inline)
			b.Compressed = true
			return b, err
		}
	}
	return s.packPlain(ctx, prefix, data, inline)
}

// packPlain makes a blob of data. If that is larger than inline, it writes chunks under the prefix, with a fresh name.
func (s *store) packPlain(ctx context.Context, prefix string, data []byte, inline int) (blob, error) {
	if len(data) <= inline {
		return blob{Inline: data}, nil
	}
	return s.putChunks(ctx, prefix, NewID(), data)
}

func (s *store) putChunks(ctx context.Context, prefix, name string, data []byte) (blob, error) {
	if len(data) > largestBlob {
		return blob{}, fmt.Errorf("%d bytes are more than the broker can hold in one piece", len(data))
	}
	b := blob{Name: name, Size: len(data), Chunk: s.conn.chunkRoom()}
	chunks := slices.Collect(slices.Chunk(data, b.Chunk))
	revisions := make([]uint64, len(chunks))
	err := sideBySide(ctx, len(chunks), chunksAtOnce, func(ctx context.Context, k int) (err error) {
		revisions[k], err = s.put(ctx, b.chunk(prefix, k), chunks[k])
		return err
	})
	b.First = slices.Min(revisions)
	return b, err
}

// sideBySide calls work for 0 to n-1, so many at a time, until one fails.
func sideBySide(ctx context.Context, n, atOnce int, work func(context.Context, int) error) error {
	group, shared := errgroup.WithContext(ctx)
	group.SetLimit(atOnce)
	for k := 0; k < n && shared.Err() == nil; k++ {
		group.Go(func() error { return work(shared, k) })
	}
	return cmp.Or(group.Wait(), ctx.Err())
}

// stored is the bytes that the blob takes on the broker.
func (b blob) stored() int { return len(b.Inline) + b.Size }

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

// unpackBytes undoes packBytes and packPlain.
func (s *store) unpackBytes(ctx context.Context, prefix string, b blob) (data []byte, err error) {
	data = b.Inline
	if b.Name != "" {
		data, err = s.getChunks(ctx, prefix, b)
	}
	if err != nil || !b.Compressed {
		return data, err
	}
	return wire.Expand(data)
}

func (s *store) getChunks(ctx context.Context, prefix string, b blob) ([]byte, error) {
	const formerChunk = 512 << 10
	if !validName(b.Name) || min(b.Size, b.Chunk) < 0 || max(b.Size, b.Chunk) > largestBlob {
		return nil, fmt.Errorf("%w: its name or size is impossible", ErrDamaged)
	}
	data := make([]byte, 0, min(b.Size, 32<<20)) // the size is only a claim
	for first := 0; len(data) < b.Size; {
		chunks := make([][]byte, 1)
		if b.Chunk > 0 {
			chunks = make([][]byte, min(4*chunksAtOnce, (b.Size-len(data)+b.Chunk-1)/b.Chunk))
		}
		err := sideBySide(ctx, len(chunks), chunksAtOnce, func(ctx context.Context, k int) error {
			return s.carry(ctx, min(b.Size, cmp.Or(b.Chunk, formerChunk)), func() (err error) {
				chunks[k], _, err = s.get(ctx, b.chunk(prefix, first+k))
				if err == nil && len(chunks[k]) == 0 {
					return errChunkMissing
				}
				return err
			})
		})
		if err != nil {
			return nil, err
		}
		for _, chunk := range chunks {
			data, first = append(data, chunk...), first+1
		}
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
