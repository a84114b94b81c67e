package wire

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
)

const (
	// basesTried is how many of the strings before it a string is compared with.
	basesTried = 8
	// mostNumbers bounds those of one pack. Strings beyond that are kept as bytes.
	mostNumbers = 1 << 24
	// Numbers below leastTime are taken for choices, and have no say in the unit.
	leastTime = 1000
)

// A pack holds byte strings. One that is a row of uvarints, as a timetable is, is kept as the numbers in which it differs
// from an earlier one, or from zeros. Each column is compressed by itself.
type pack struct {
	Strings []packed `msgpack:"strings"`
	Unit    uint64   `msgpack:"unit"`
	// Skips counts the equal numbers before each that differs, and before a string's end.
	Skips []byte `msgpack:"skips"`
	// A change is a uvarint with its first byte in Heads and the rest in Tails. Its lowest bit says whether the others
	// are the number itself, or a difference in units.
	Heads []byte `msgpack:"heads"`
	Tails []byte `msgpack:"tails"`
	Bytes []byte `msgpack:"bytes"`
}

type packed struct {
	Numbers int `msgpack:"n,omitempty"`
	Back    int `msgpack:"b,omitempty"` // the distance to its base, if it has one
	Bytes   int `msgpack:"s,omitempty"` // of a string that is no row of numbers
}

func (p *pack) columns() []*[]byte { return []*[]byte{&p.Skips, &p.Heads, &p.Tails, &p.Bytes} }

// Pack encodes byte strings together. It is smallest for timetables of one shop, with similar ones near each other.
func Pack(strings [][]byte) ([]byte, error) {
	rows, room := make([][]uint64, len(strings)), mostNumbers
	for k, s := range strings {
		if len(s) <= room {
			rows[k] = numbersOf(s)
			room -= len(rows[k])
		}
	}
	p := pack{Unit: unitOf(rows)}
	for k, row := range rows {
		if row == nil {
			p.Strings, p.Bytes = append(p.Strings, packed{Bytes: len(strings[k])}), append(p.Bytes, strings[k]...)
			continue
		}
		back := nearest(rows[:k], row)
		p.Strings = append(p.Strings, packed{Numbers: len(row), Back: back})
		p.addChanges(baseOf(rows[:k], back, len(row)), row)
	}
	for _, column := range p.columns() {
		*column = Compress(*column)
	}
	return EncodeAs(p, Format)
}

// numbersOf returns nil unless the string is uvarints in their shortest form, each with two bits to spare.
func numbersOf(s []byte) []uint64 {
	row := make([]uint64, 0, len(s)/2)
	for len(s) > 0 {
		number, size := binary.Uvarint(s)
		if size <= 0 || size > 1 && s[size-1] == 0 || number >= 1<<62 {
			return nil
		}
		row, s = append(row, number), s[size:]
	}
	return row
}

func unitOf(rows [][]uint64) (unit uint64) {
	for _, row := range rows {
		for _, number := range row[:min(len(row), 1000)] {
			if number >= leastTime {
				for number > 0 {
					unit, number = number, unit%number
				}
			}
		}
	}
	return max(1, unit)
}

// nearest returns the distance to the earlier row that agrees with most of a sample, or 0 if none does better than zeros.
func nearest(earlier [][]uint64, row []uint64) (back int) {
	most, stride := 0, 1+len(row)/512
	for distance := range 1 + min(basesTried, len(earlier)) {
		if distance > 0 && len(earlier[len(earlier)-distance]) != len(row) {
			continue
		}
		agree := 0
		for i := 0; i < len(row); i += stride {
			if distance == 0 && row[i] == 0 || distance > 0 && row[i] == earlier[len(earlier)-distance][i] {
				agree++
			}
		}
		if agree > most {
			back, most = distance, agree
		}
	}
	return back
}

func baseOf(earlier [][]uint64, back, length int) []uint64 {
	if back == 0 {
		return make([]uint64, length)
	}
	return earlier[len(earlier)-back]
}

func (p *pack) addChanges(base, row []uint64) {
	var skipped uint64
	var buffer [binary.MaxVarintLen64]byte
	for i, number := range row {
		if number == base[i] {
			skipped++
			continue
		}
		change := number<<1 | 1
		if number%p.Unit == 0 {
			difference := int64(number/p.Unit) - int64(base[i]/p.Unit)
			change = uint64(difference<<1^difference>>63) << 1
		}
		size := binary.PutUvarint(buffer[:], change)
		p.Skips, p.Heads, p.Tails = binary.AppendUvarint(p.Skips, skipped), append(p.Heads, buffer[0]), append(p.Tails, buffer[1:size]...)
		skipped = 0
	}
	p.Skips = binary.AppendUvarint(p.Skips, skipped)
}

var errPack = fmt.Errorf("%w: the parts of a pack do not fit together", ErrDamaged)

// Unpack undoes Pack. The strings share no memory.
func Unpack(data []byte) ([][]byte, error) {
	p, err := Decode[pack](data)
	for _, column := range p.columns() {
		var failure error
		*column, failure = Expand(*column)
		err = errors.Join(err, failure)
	}
	if err != nil {
		return nil, err
	}
	strings, rows, room := make([][]byte, len(p.Strings)), make([][]uint64, len(p.Strings)), mostNumbers
	var buffer []byte
	for k, s := range p.Strings {
		if min(s.Numbers, s.Back, s.Bytes) < 0 || s.Numbers > room || s.Bytes > len(p.Bytes) || p.Unit == 0 ||
			s.Back > k || s.Back > 0 && len(rows[k-s.Back]) != s.Numbers {
			return nil, errPack
		}
		if s.Bytes > 0 {
			strings[k], p.Bytes = slices.Clone(p.Bytes[:s.Bytes]), p.Bytes[s.Bytes:]
			continue
		}
		rows[k], room = slices.Clone(baseOf(rows[:k], s.Back, s.Numbers)), room-s.Numbers
		if !p.applyChanges(rows[k]) {
			return nil, errPack
		}
		buffer = buffer[:0]
		for _, number := range rows[k] {
			buffer = binary.AppendUvarint(buffer, number)
		}
		strings[k] = slices.Clone(buffer)
	}
	return strings, nil
}

// applyChanges uses up the columns for one row, and reports whether they fit it.
func (p *pack) applyChanges(row []uint64) bool {
	for ; ; row = row[1:] {
		skipped, size := binary.Uvarint(p.Skips)
		if size <= 0 || skipped > uint64(len(row)) {
			return false
		}
		p.Skips, row = p.Skips[size:], row[skipped:]
		if len(row) == 0 || len(p.Heads) == 0 {
			return len(row) == 0
		}
		change := uint64(p.Heads[0])
		p.Heads = p.Heads[1:]
		if change >= 0x80 {
			tail, size := binary.Uvarint(p.Tails)
			if size <= 0 {
				return false
			}
			change, p.Tails = change&0x7f|tail<<7, p.Tails[size:]
		}
		if change&1 == 1 {
			row[0] = change >> 1
		} else {
			row[0] = (row[0]/p.Unit + (change>>2 ^ -(change >> 1 & 1))) * p.Unit
		}
	}
}
