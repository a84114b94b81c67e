package wire

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
)

func row(numbers []uint64) (s []byte) {
	for _, number := range numbers {
		s = binary.AppendUvarint(s, number)
	}
	return s
}

// timetables returns rows of times and choices, each of which differs from the one before in about a tenth.
func timetables(random *rand.Rand, count, length int, unit uint64) (strings [][]byte) {
	numbers := make([]uint64, length)
	for k := range count {
		for i := range numbers {
			if k == 0 || random.IntN(10) == 0 {
				numbers[i] = []uint64{unit * random.Uint64N(500), random.Uint64N(3)}[i%2]
			}
		}
		strings = append(strings, row(numbers))
	}
	return strings
}

func packOf(t testing.TB, strings [][]byte) []byte {
	data, err := Pack(strings)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestPackReturnsAnyStrings(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 1))
		strings := timetables(random, random.IntN(12), random.IntN(200), []uint64{1, 7, 1000, 1 << 52}[seed%4])
		noise := make([]byte, random.IntN(50))
		for i := range noise {
			noise[i] = byte(random.Uint32())
		}
		strings = append(strings, noise, nil, []byte{0x80, 0}, row([]uint64{1<<62 - 1, 0}), row([]uint64{0, 1<<62 - 1}), row([]uint64{1 << 63}))
		random.Shuffle(len(strings), func(i, j int) { strings[i], strings[j] = strings[j], strings[i] })
		if got, err := Unpack(packOf(t, strings)); err != nil || !slices.EqualFunc(got, strings, bytes.Equal) {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
}

func TestSimilarTimetablesPackSmallerThanTheyCompress(t *testing.T) {
	strings := timetables(rand.New(rand.NewPCG(1, 1)), 20, 10_000, 1000)
	if packed, compressed := len(packOf(t, strings)), len(Compress(slices.Concat(strings...))); 2*packed > compressed {
		t.Errorf("%d bytes packed, and %d compressed", packed, compressed)
	}
}

func FuzzUnpack(f *testing.F) {
	f.Add(3, 1, 0, uint64(1000), []byte{1, 1, 3}, []byte{0x84}, []byte{1})
	f.Fuzz(func(t *testing.T, numbers, back, size int, unit uint64, skips, heads, tails []byte) {
		numbers %= 1000
		data, _ := Encode(pack{[]packed{{Numbers: numbers}, {numbers, back, size}}, unit, Compress(skips), Compress(heads), Compress(tails), Compress(tails)})
		if strings, err := Unpack(data); err != nil && !errors.Is(err, ErrDamaged) || err == nil && len(strings) != 2 {
			t.Fatal(len(strings), err)
		}
	})
}

func TestCutTakesOutLongStringsOnly(t *testing.T) {
	plan := bytes.Repeat([]byte{0xc4}, 70_000)
	encoded, _ := Encode(map[string][]any{"k": {plan[:9], plan[:10], string(plan[:20]), 5, map[string][]byte{"g": plan}}})
	for want, data := range [][]byte{plan, encoded[:len(encoded)-1], encoded} {
		between, long := Cut(data, 10)
		joined := slices.Clone(between[0])
		for k := range long {
			joined = slices.Concat(joined, long[k], between[k+1])
		}
		if len(long) != want || !bytes.Equal(joined, data) {
			t.Errorf("%d strings, want %d", len(long), want)
		}
	}
}
