// Package wire encodes messages and stored values, and decodes them safely whatever they hold.
package wire

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"

	"github.com/vmihailenco/msgpack/v5"
	"github.com/vmihailenco/msgpack/v5/msgpcode"
)

// Format is the newest format that this release reads. It reads every older one too.
// All have one encoding: a later format marks values that the readers of an earlier one would misunderstand.
const Format = 3

// Every message and stored value is the magic bytes, one byte of format, a CRC-32C of the body, and the body in msgpack.
const (
	magic      = "CS"
	headerSize = len(magic) + 1 + 4

	deepest     = 32
	longestList = 1 << 23
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// ErrDamaged marks data that cannot be what a cellswarm process wrote.
var ErrDamaged = errors.New("damaged data")

// A FormatError reports data from a later release.
type FormatError struct{ found byte }

func (e FormatError) Error() string {
	return fmt.Sprintf("the data has format %d, but this cellswarm knows format %d: run the same release on every machine", e.found, Format)
}

// Encode returns a value with its header, in format 1.
func Encode(value any) ([]byte, error) { return EncodeAs(value, 1) }

// EncodeAs is Encode for a value that readers older than the given format must refuse.
func EncodeAs(value any, format byte) ([]byte, error) {
	buffer := bytes.NewBuffer(make([]byte, headerSize, 512))
	encoder := msgpack.NewEncoder(buffer)
	encoder.UseCompactInts(true)
	if err := encoder.Encode(value); err != nil {
		return nil, err
	}
	return seal(buffer.Bytes(), format), nil
}

// seal fills in the header, for which data has room.
func seal(data []byte, format byte) []byte {
	copy(data, magic)
	data[len(magic)] = format
	binary.BigEndian.PutUint32(data[len(magic)+1:], crc32.Checksum(data[headerSize:], castagnoli))
	return data
}

// Check accepts data whose header and checksum are right, without decoding it.
func Check(data []byte) error {
	if len(data) < headerSize || string(data[:len(magic)]) != magic || data[len(magic)] == 0 {
		return fmt.Errorf("%w: it lacks the header", ErrDamaged)
	}
	if found := data[len(magic)]; found > Format {
		return FormatError{found}
	}
	if binary.BigEndian.Uint32(data[len(magic)+1:]) != crc32.Checksum(data[headerSize:], castagnoli) {
		return fmt.Errorf("%w: its checksum is wrong", ErrDamaged)
	}
	return nil
}

// Decode returns a fresh value, since msgpack leaves missing fields as they were.
func Decode[T any](data []byte) (value T, err error) {
	if err := Check(data); err != nil {
		return value, err
	}
	body := data[headerSize:]
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%w: %v", ErrDamaged, cause)
		}
	}()
	err = checkShape(body)
	if err == nil {
		err = msgpack.Unmarshal(body, &value)
	}
	if err != nil {
		err = fmt.Errorf("%w: %w", ErrDamaged, err)
	}
	return value, err
}

var errCutShort = errors.New("it claims more than it holds")

// checkShape accepts exactly one map, of bounded depth, in which every claimed length is really there.
// The msgpack library trusts lengths and recurses without limit, and neither failure can be recovered from.
func checkShape(body []byte) error {
	if len(body) == 0 || !msgpcode.IsFixedMap(body[0]) && body[0] != msgpcode.Map16 {
		return errors.New("it is no map")
	}
	open := append(make([]uint64, 0, deepest+1), 1) // the values still due at each depth
	for len(open) > 0 {
		last := len(open) - 1
		if open[last] == 0 {
			open = open[:last]
			continue
		}
		open[last]--
		size, values, err := measure(body)
		switch {
		case err != nil:
			return err
		case size+values > uint64(len(body)):
			return errCutShort
		case values > longestList:
			return fmt.Errorf("a list has more than %d entries", longestList)
		case values > 0 && len(open) > deepest:
			return fmt.Errorf("it is nested more than %d deep", deepest)
		case values > 0:
			open = append(open, values)
		}
		body = body[size:]
	}
	if len(body) > 0 {
		return errors.New("bytes follow its end")
	}
	return nil
}

// measure returns the bytes that the first value takes by itself, and the number of values inside it.
func measure(body []byte) (size, values uint64, err error) {
	if len(body) == 0 {
		return 0, 0, errCutShort
	}
	code := body[0]
	switch {
	case msgpcode.IsFixedNum(code), code == msgpcode.Nil, code == msgpcode.False, code == msgpcode.True:
		return 1, 0, nil
	case msgpcode.IsFixedString(code):
		return 1 + uint64(code&msgpcode.FixedStrMask), 0, nil
	case msgpcode.IsFixedArray(code):
		return 1, uint64(code & msgpcode.FixedArrayMask), nil
	case msgpcode.IsFixedMap(code):
		return 1, 2 * uint64(code&msgpcode.FixedMapMask), nil
	}
	layout := layouts[code]
	if layout.width == 0 {
		return 0, 0, fmt.Errorf("type %#x is not in use", code)
	}
	if len(body) <= int(layout.width) {
		return 0, 0, errCutShort
	}
	var count uint64
	for _, digit := range body[1 : 1+layout.width] {
		count = count<<8 | uint64(digit)
	}
	return 1 + layout.width + count*layout.bytes, count * layout.values, nil
}

// layouts gives the width of the number after a type code, and the bytes and values that each unit of it stands for.
var layouts = map[byte]struct{ width, bytes, values uint64 }{
	msgpcode.Uint8: {1, 0, 0}, msgpcode.Uint16: {2, 0, 0}, msgpcode.Uint32: {4, 0, 0}, msgpcode.Uint64: {8, 0, 0},
	msgpcode.Int8: {1, 0, 0}, msgpcode.Int16: {2, 0, 0}, msgpcode.Int32: {4, 0, 0}, msgpcode.Int64: {8, 0, 0},
	msgpcode.Float: {4, 0, 0}, msgpcode.Double: {8, 0, 0},
	msgpcode.Str8: {1, 1, 0}, msgpcode.Str16: {2, 1, 0}, msgpcode.Str32: {4, 1, 0},
	msgpcode.Bin8: {1, 1, 0}, msgpcode.Bin16: {2, 1, 0}, msgpcode.Bin32: {4, 1, 0},
	msgpcode.Array16: {2, 0, 1}, msgpcode.Array32: {4, 0, 1},
	msgpcode.Map16: {2, 0, 2}, msgpcode.Map32: {4, 0, 2},
}
