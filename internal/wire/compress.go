package wire

import (
	"fmt"
	"sync"

	"github.com/klauspost/compress/zstd"
)

// largestExpanded bounds what Expand returns, whatever the data claims.
const largestExpanded = 1 << 30

// Options that are constants cannot fail.
var (
	compressor = sync.OnceValue(func() *zstd.Encoder {
		encoder, _ := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithAllLitEntropyCompression(true), zstd.WithEncoderConcurrency(4))
		return encoder
	})
	expander = sync.OnceValue(func() *zstd.Decoder {
		decoder, _ := zstd.NewReader(nil, zstd.WithDecoderMaxMemory(largestExpanded))
		return decoder
	})
)

// Compress returns data in Zstandard's format.
func Compress(data []byte) []byte { return compressor().EncodeAll(data, nil) }

// Expand undoes Compress.
func Expand(data []byte) ([]byte, error) {
	expanded, err := expander().DecodeAll(data, nil)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrDamaged, err)
	}
	return expanded, nil
}
