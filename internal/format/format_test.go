package format

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/input/limits"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
	"github.com/cellswarm/cellswarm/shop"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func save(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func load(t testing.TB, path string, options Options) *shop.Instance {
	t.Helper()
	in, _, err := ReadInstance(path, options)
	if err != nil {
		t.Fatal(err)
	}
	return in
}

// sketch gives an instance's routes and due dates in a line: "P1 M1:4 M2:5 due 9; P2 M1:6".
func sketch(in *shop.Instance) string {
	var parts []string
	for _, part := range in.Parts {
		s := part.ID
		for _, step := range part.Route {
			s += fmt.Sprintf(" %s:%s", step.Machine, step.Time)
		}
		if part.Due != nil {
			s += " due " + part.Due.String()
		}
		parts = append(parts, s)
	}
	return strings.Join(parts, "; ")
}

func wantSketch(t *testing.T, path string, options Options, want string) {
	t.Helper()
	if got := sketch(load(t, path, options)); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

// wantRefusal expects an input error that names the file and has each of the pieces.
func wantRefusal(t *testing.T, path string, options Options, pieces ...string) {
	t.Helper()
	_, _, err := ReadInstance(path, options)
	for _, piece := range append(pieces, filepath.Base(path)) {
		if !fault.IsInput(err) || !strings.Contains(err.Error(), piece) {
			t.Errorf("got %v\nwant an input error with %q", err, piece)
		}
	}
}

func wantWarning(t *testing.T, path string, options Options, piece string) {
	t.Helper()
	if _, warnings, err := ReadInstance(path, options); !strings.Contains(strings.Join(warnings, "\n"), piece) {
		t.Errorf("got %q, %v; want a warning with %q", warnings, err, piece)
	}
}

var awkwardNames = []string{
	"</script><b>x", "=1+1", "007", "قطعه ۱", "'=x", "'", "+49", "-", "@a", " padded ", "a,b;c", `5" pipe`, `="x"`, "two\nlines", "tab\there",
	"[setups]", "null", "no", "<<", "1e3", "2030-03-25", "total", "cell", "all", "n/a", "part", "_x0041_", "#REF!", "1.50", "a: b",
}

// awkward has each awkward name as a part, a machine, a cell and a family.
func awkward() *shop.Instance {
	in := &shop.Instance{Name: "=name", Model: shop.ShopModel, Start: time.Date(2030, 3, 25, 6, 0, 30, 0, time.UTC), TimeUnit: 90 * time.Second}
	for k, name := range awkwardNames {
		next := awkwardNames[(k+1)%len(awkwardNames)]
		in.Machines = append(in.Machines, shop.Machine{ID: name, Cell: name})
		in.Parts = append(in.Parts, shop.Part{
			ID: name, Family: name, Route: []shop.Step{{Machine: next, Time: 1234}, {Machine: name, Time: limits.Value*shop.Unit - 1}},
			MoveTimes: map[string]shop.Number{name: 0, next: 1},
		})
		in.Setups = append(in.Setups, shop.Setup{Machine: name, From: name, To: next, Time: 1})
		in.Transfers = append(in.Transfers, shop.Transfer{From: name, To: next})
		in.Downtime = append(in.Downtime, shop.Downtime{Machine: name, End: 5})
	}
	in.Parts[0].Due = new(shop.Number(0))
	in.Machines = append(in.Machines, shop.Machine{ID: "idle"})
	return in
}

func TestEveryFormatGivesTheInstanceBack(t *testing.T) {
	flowShop, _ := generate.Taillard(1)
	instances := []*shop.Instance{awkward(), flowShop, generate.Paper(9, 12, 3, 1), generate.Factory(30, 12, 3, 1)}
	for _, path := range must(filepath.Glob("../../examples/*")) {
		if filepath.Ext(path) != ".md" {
			instances = append(instances, load(t, path, Options{}))
		}
	}
	for _, in := range instances {
		if back, err := DecodeInstance(EncodeInstance(in)); !reflect.DeepEqual(back, in) {
			t.Errorf("%s came back from its encoding changed: %v", in.Name, err)
		}
		for _, ending := range []string{".json", ".yaml", ".csv", ".tsv", ".xlsx", "/"} {
			t.Run(in.Name+ending, func(t *testing.T) {
				path := filepath.Join(t.TempDir(), in.Name) + ending
				must(WriteInstance(path, in))
				if back := load(t, path, Options{}); !reflect.DeepEqual(back, in) {
					t.Errorf("got\n%s\nwant\n%s", EncodeInstance(back), EncodeInstance(in))
				}
			})
		}
	}
}

func TestFormatsAreRecognisedByContent(t *testing.T) {
	in := generate.Factory(5, 4, 2, 1)
	for _, ending := range []string{".json", ".yaml", ".csv", ".tsv", ".xlsx"} {
		path := filepath.Join(t.TempDir(), "file"+ending)
		must(WriteInstance(path, in))
		wantSketch(t, save(t, "download", string(must(os.ReadFile(path)))), Options{}, sketch(in))
	}
}

func TestOversizedFileIsRefusedUnread(t *testing.T) {
	path := save(t, "huge.json", "")
	if err := os.Truncate(path, limits.FileBytes+1); err != nil {
		t.Fatal(err)
	}
	wantRefusal(t, path, Options{}, "limit of 256 MiB")
}

// Whatever a file holds, it is refused as bad input or gives an instance that survives its own encoding.
func FuzzReadInstance(f *testing.F) {
	for _, name := range []string{"factory.yaml", "paint-shop.json", "paint-shop.csv", "workshop/routing.csv"} {
		f.Add(must(os.ReadFile("../../examples/" + name)))
	}
	for _, source := range flowShopLayouts {
		f.Add([]byte(source))
	}
	f.Add([]byte(withFurtherTables))
	f.Add(must(os.ReadFile("testdata/format2-instance.json")))
	f.Fuzz(func(t *testing.T, data []byte) {
		r := reading{values: new(value.Reader)}
		in, err := r.file("fuzz", data)
		if err != nil {
			if !fault.IsInput(err) {
				t.Errorf("not an input error: %v", err)
			}
			return
		}
		if in.Validate() == nil {
			encoded := EncodeInstance(in)
			if back, err := DecodeInstance(encoded); err != nil || !bytes.Equal(EncodeInstance(back), encoded) {
				t.Errorf("%s came back changed: %v", encoded, err)
			}
		}
	})
}

// BenchmarkReadingIsLinear reports how much longer ten times the rows take: about 10 is linear.
func BenchmarkReadingIsLinear(b *testing.B) {
	for _, ending := range []string{".csv", ".xlsx", ".json", ".yaml"} {
		b.Run(ending[1:], func(b *testing.B) {
			var paths [2]string
			for k, parts := range []int{1000, 10_000} {
				paths[k] = filepath.Join(b.TempDir(), "factory"+ending)
				must(WriteInstance(paths[k], generate.Factory(parts, 40, 8, 1)))
			}
			var spent [2]time.Duration
			for b.Loop() {
				for k, path := range paths {
					begin := time.Now()
					load(b, path, Options{})
					spent[k] += time.Since(begin)
				}
			}
			b.ReportMetric(float64(spent[1])/float64(spent[0]), "x-for-10x-rows")
		})
	}
}
