package document

import (
	"reflect"
	"testing"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/cellswarm/cellswarm/internal/format/value"
)

func FuzzQuickListsEqualThePlainOnes(f *testing.F) {
	for _, seed := range []string{
		`[[0,4],[4.5,9.125]]`, "[ [1 ,\n2]\t]", `[]`, `[[]]`, `[[1]]`, `[[1,2,3]]`, `[[1,2],3]`, `[[[1,2]]]`, `[[1,2e1]]`, `[[-1,2]]`, `[[1,2.0001]]`,
		`[["1",2]]`, `[[1,{}]]`, `7`, `{}`, `["M1", "a]b"]`, `["a\"b"]`, `["M1",7]`, `[["M1"]]`, `"M1"`, `[null]`, `["قطعه",""]`,
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		raw := newDecoder(data, nil).raw()
		if !raw.IsValid() {
			return
		}
		d := &planDecoder{names: map[string]string{}}
		wantAlike(t, raw, d.quickSpans, (*decoder).spanList)
		wantAlike(t, raw, d.quickIDs, (*decoder).idList)
	})
}

func wantAlike[T any](t *testing.T, raw jsontext.Value, quick func([]byte) ([]T, bool), plain func(*decoder) []T) {
	got, ok := quick(raw)
	d := newDecoder(raw, new(value.Reader))
	if want := plain(d); ok && (d.err() != nil || !reflect.DeepEqual(got, want)) {
		t.Errorf("%s: got %v, want %v, %v", raw, got, want, d.err())
	}
}

func TestWhatIsWrittenTakesTheQuickWay(t *testing.T) {
	d := &planDecoder{names: map[string]string{}}
	spans, _ := d.quickSpans([]byte(`[[0,4],[4.5,9.125]]`))
	ids, _ := d.quickIDs([]byte(`["M1","M2"]`))
	if len(spans) != 2 || len(ids) != 2 {
		t.Errorf("got %v and %v", spans, ids)
	}
}
