package format

import (
	"cmp"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/cellswarm/cellswarm/internal/format/sheet"
	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
	"github.com/cellswarm/cellswarm/shop"
)

// Under any layout, tables are refused as bad input, or give an instance that comes back from its own tables.
func FuzzSheet(f *testing.F) {
	for _, cases := range []map[string]sheetCase{layoutCases, timeCases, exportCases, needCases} {
		for _, c := range cases {
			f.Add(c.source, uint8(0))
		}
	}
	for layout := range sheet.Layouts {
		f.Add("Job,M1,M2\nA,1,2\n", uint8(layout+1))
	}
	f.Add(withFurtherTables, uint8(0))
	f.Add(progressHead+"A,M,1,0,2\nB,N,1,3,,A\n", uint8(0))
	f.Fuzz(func(t *testing.T, source string, layout uint8) {
		tables, err := table.ReadCSV(strings.ToValidUTF8(source, ""))
		if err != nil {
			return
		}
		layouts := append([]string{""}, sheet.Layouts...)
		in, _, err := sheet.Read(tables, sheet.Options{Layout: layouts[int(layout)%len(layouts)]}, new(value.Reader))
		if err != nil && !fault.IsInput(err) {
			t.Fatalf("not an input error: %v", err)
		}
		if err != nil || in.Validate() != nil {
			return
		}
		in.Model = cmp.Or(in.Model, shop.ShopModel)
		written := sheet.Tables(in)
		for _, sheet := range written {
			for k := range sheet.Rows {
				sheet.Rows[k].Number = k + 1
			}
		}
		if back, _, err := sheet.Read(written, sheet.Options{}, new(value.Reader)); err != nil || !reflect.DeepEqual(back, in) {
			t.Errorf("%s came back as %+v, %v", EncodeInstance(in), back, err)
		}
	})
}

// BenchmarkWorkbookAgainstCSV reports how much longer about 60,000 rows take from a workbook.
func BenchmarkWorkbookAgainstCSV(b *testing.B) {
	in, dir := generate.Factory(10_000, 40, 8, 1), b.TempDir()
	spent := map[string]time.Duration{".csv": 0, ".xlsx": 0}
	for ending := range spent {
		must(WriteInstance(filepath.Join(dir, "factory"+ending), in))
	}
	for b.Loop() {
		for ending := range spent {
			begin := time.Now()
			load(b, filepath.Join(dir, "factory"+ending), Options{})
			spent[ending] += time.Since(begin)
		}
	}
	b.ReportMetric(float64(spent[".xlsx"])/float64(spent[".csv"]), "x-csv")
}
