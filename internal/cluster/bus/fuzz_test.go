package bus

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"slices"
	"testing"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/archipelago"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/wire"
)

// A messageType is an example of what the bus decodes, and a check of the decoding of any bytes as its type.
type messageType struct {
	example any
	check   func(*testing.T, []byte)
}

// typeOf checks that a value is refused as damaged, or else can be used and encodes to something stable.
func typeOf[T any](example T, use func(T)) messageType {
	return messageType{example, func(t *testing.T, data []byte) {
		value, err := wire.Decode[T](data)
		if err != nil {
			if !errors.Is(err, ErrDamaged) {
				t.Fatal(err)
			}
			return
		}
		once := must(wire.Encode(value))
		if twice := must(wire.Encode(must(wire.Decode[T](once)))); !bytes.Equal(once, twice) {
			t.Fatalf("%x comes back as %x", once, twice)
		}
		if use != nil {
			use(value)
		}
	}}
}

func messageTypes() []messageType {
	front, chunks := []pareto.Solution{{Point: pareto.Point{1, 2, 3}, Genes: []byte{4, 5}}}, blob{Name: "abc", Size: 9, First: 2}
	settings := config.Default()
	settings.Islands, settings.Mix, settings.Edges = 2, []config.Island{{Weights: [3]float64{1, 0, 0}}}, [][2]int{{1, 2}}
	stats := archipelago.Stats{Iterations: 3, Links: []archipelago.LinkCount{{To: 1, Sent: 2}}}
	return []messageType{
		typeOf(Order{Run: "a", Workers: []string{"w"}, Holders: []int{1, 0}}, func(o Order) { o.Holder(0); o.Holder(1) }),
		typeOf(Notice{Worker: &Worker{ID: "w"}, Changed: []int{1}, Activities: []Activity{{Steps: 4}}}, nil),
		typeOf(Record{Owner: "w", Checkpoint: chunks, Report: blob{Inline: []byte{1}}}, nil),
		typeOf(listing{[]entry{{Genes: []byte{4, 5}}}, []entry{{Ref: ref{1, 2}}}, stats, []blob{chunks}}, func(l listing) {
			plans := new(Reader).solutions(slices.DeleteFunc(l.Front, func(e entry) bool { return e.Ref.Pack != 0 }), nil)
			archipelago.Summarize(settings, []archipelago.Stats{l.Stats, l.Stats}, pareto.Merge(plans))
		}),
		typeOf(outline{[][]byte{{1}, {2}}, []ref{{1, 0}}, []blob{chunks}}, nil),
		typeOf(Manifest{Name: "a", Settings: settings}, func(m Manifest) {
			if m.Settings.Validate() == nil {
				Fingerprint(Inherit(config.Default(), m.Settings), m.Settings)
			}
		}),
		typeOf(Ledger{Term: 1, History: chunks}, nil),
		typeOf(history{[]Sample{{Points: pareto.Points(front)}}}, nil),
		typeOf(head{Key: "k", Instance: chunks}, nil),
		typeOf(parcel{From: 1, Epoch: 2, Migrants: chunks, Saved: 1}, nil),
		typeOf(bundle{[]parcel{{From: 1, Epoch: 2, Migrants: blob{Inline: []byte{1}}}}}, nil),
		typeOf(plans{front}, nil),
		typeOf(instanceFile{[]byte("{}")}, nil),
		typeOf(roll{"k"}, nil),
	}
}

// FuzzMessages gives each body a right header, since no fuzzer would guess a checksum.
func FuzzMessages(f *testing.F) {
	const magicAndFormat, headerSize = "CS\x01", 7
	types, table := messageTypes(), crc32.MakeTable(crc32.Castagnoli)
	for k, kind := range types {
		f.Add(uint8(k), must(wire.Encode(kind.example))[headerSize:])
	}
	f.Fuzz(func(t *testing.T, k uint8, body []byte) {
		header := binary.BigEndian.AppendUint32([]byte(magicAndFormat), crc32.Checksum(body, table))
		types[int(k)%len(types)].check(t, append(header, body...))
	})
}
