package wire

import (
	"bytes"
	"errors"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/pareto"
)

// These have the shapes of what the bus and the islands encode.
type (
	report struct {
		Front  []pareto.Solution `msgpack:"front"`
		Counts []int64
	}
	order struct {
		Run     string
		Workers []string
		Holders []int
		Next    *order
		Weights [3]float64
	}
)

func sealed(body []byte) []byte { return seal(append(make([]byte, headerSize), body...), 1) }

func TestValuesComeBackAsTheyWent(t *testing.T) {
	want := report{
		Front:  []pareto.Solution{{Point: pareto.Point{1 << 62, -1, 300}, Genes: bytes.Repeat([]byte{7}, 70_000), Via: pareto.Via{From: 1, Iteration: 70_000}}},
		Counts: make([]int64, 70_000),
	}
	if got := must(Decode[report](must(Encode(want)))); !reflect.DeepEqual(got, want) {
		t.Error("the report has changed")
	}
}

func TestEveryOlderFormatIsRead(t *testing.T) {
	for format := byte(1); format <= Format; format++ {
		if got, err := Decode[order](must(EncodeAs(order{Run: "monday"}, format))); err != nil || got.Run != "monday" {
			t.Errorf("format %d: %+v, %v", format, got, err)
		}
	}
}

func TestNewerFormatIsRefusedByName(t *testing.T) {
	data := must(Encode(order{}))
	data[len(magic)] = Format + 1
	if _, err := Decode[order](data); err == nil || errors.Is(err, ErrDamaged) || !strings.Contains(err.Error(), "format 4, but this cellswarm knows format 3") {
		t.Error(err)
	}
}

func TestEveryChangedOrMissingByteIsNoticed(t *testing.T) {
	data := must(Encode(order{Run: "monday", Workers: []string{"a"}, Holders: []int{1, 0}}))
	for k := range data {
		changed := bytes.Clone(data)
		changed[k] ^= 4
		for _, bad := range [][]byte{changed, data[:k]} {
			if _, err := Decode[order](bad); err == nil {
				t.Errorf("accepted %x", bad)
			}
		}
	}
}

var impossible = map[string]string{
	"long list":      "\x81\xa5front\xdd\xff\xff\xff\xff",
	"long genes":     "\x81\xa5front\x91\x81\xa1g\xc6\x7f\xff\xff\xff",
	"long string":    "\x81\xdb\x7f\xff\xff\xff",
	"long map":       "\x81\xa1x\xdf\xff\xff\xff\xff",
	"deep":           "\x81\xa1x" + strings.Repeat("\x91", 1000) + "\x00",
	"trailing bytes": "\x80\x00",
	"nil":            "\xc0",
	"extension":      "\x81\xa1x\xd4\x01\x00",
	"wrong type":     "\x81\xa5front\xa1x",
}

func TestImpossibleShapesAreRefusedBeforeAllocating(t *testing.T) {
	for name, body := range impossible {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := Decode[report](sealed([]byte(body)))
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; !errors.Is(err, ErrDamaged) || used > 16<<20 {
			t.Errorf("%s: %v, after %d bytes", name, err, used)
		}
	}
}

// FuzzDecode seals its input, to get past the checksum. The library's own walk is the twin of checkShape.
func FuzzDecode(f *testing.F) {
	plan := pareto.Solution{Point: pareto.Point{1, 2, 3}, Genes: []byte{1, 0}}
	for _, value := range []any{
		report{Front: []pareto.Solution{plan}}, order{Holders: []int{1}, Next: &order{}}, config.Default(),
	} {
		f.Add(must(Encode(value))[headerSize:])
	}
	for _, body := range impossible {
		f.Add([]byte(body))
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		if rest := bytes.NewReader(body); checkShape(body) == nil && (msgpack.NewDecoder(rest).Skip() != nil || rest.Len() > 0) {
			t.Fatal("the shape passes, but is not one value")
		}
		for _, try := range []func(*testing.T, []byte){
			reencode[report], reencode[order], reencode[config.Settings], reencode[pareto.Member],
		} {
			try(t, sealed(body))
		}
	})
}

func reencode[T any](t *testing.T, data []byte) {
	value, err := Decode[T](data)
	if err == nil {
		_, err = Decode[T](must(Encode(value)))
	} else if errors.Is(err, ErrDamaged) {
		return
	}
	if err != nil {
		t.Fatalf("%T: %v", value, err)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
