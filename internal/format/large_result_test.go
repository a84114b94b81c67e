package format

import (
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cellswarm/cellswarm/internal/problem/generate"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

func TestALargeResultReadsLikeASmallOne(t *testing.T) {
	const stored = "testdata/format2-result.json"
	source, padding := string(must(os.ReadFile(stored))), strings.Repeat(" ", largeResult)
	large := save(t, "r.json", "\uFEFF"+source+padding)
	if got, want := must(ReadResult(large)), must(ReadResult(stored)); !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
	if front, _, err := ReadPoints(large); len(front) != 2 {
		t.Errorf("got %v, %v", front, err)
	}
	damaged := strings.Replace(source, "[[", "[[1,", 1)
	for _, content := range []string{damaged, damaged + padding} {
		if _, err := ReadResult(save(t, "r.json", content)); err == nil || !strings.Contains(err.Error(), "line 57, front[0].operations.Shaft: a step has 3") {
			t.Errorf("got %v", err)
		}
	}
}

// BenchmarkLargeResult writes and scans 200 plans of 120,000 operations, and reports how much longer scanning takes.
func BenchmarkLargeResult(b *testing.B) {
	in := generate.Plant(20_000, 400, 80, 1, 50, 0)
	in.Downtime = nil
	plan, clock := shop.Plan{Operations: map[string][]shop.Span{}, Machines: map[string][]string{}}, 100_000*shop.Unit
	for _, part := range in.Parts {
		for _, step := range part.Route {
			plan.Operations[part.ID] = append(plan.Operations[part.ID], shop.Span{Start: clock, End: clock + step.Time})
			plan.Machines[part.ID] = append(plan.Machines[part.ID], step.Machine)
			clock += step.Time + 50*shop.Unit
		}
	}
	r, dir := &result.Result{Instance: in, Run: fullRun(), Front: slices.Repeat([]shop.Plan{plan}, 200)}, b.TempDir()
	var writing, scanning time.Duration
	for b.Loop() {
		begin := time.Now()
		if err := WriteResult(dir, r); err != nil {
			b.Fatal(err)
		}
		writing, begin = writing+time.Since(begin), time.Now()
		must(ScanResult(dir, func(*shop.Instance, shop.Plan) error { return nil }))
		scanning += time.Since(begin)
	}
	b.ReportMetric(float64(scanning)/float64(writing), "scan/write")
}
