package floor

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/calendar"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
	"github.com/cellswarm/cellswarm/shop"
)

func TestCalendarAgreesWithItsTwin(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		var windows []calendar.Window
		for range r.IntN(20) {
			start := r.Int64N(200)
			windows = append(windows, calendar.Window{Start: start, End: start + r.Int64N(8)})
		}
		twin := calendar.New(windows)
		c := newCalendar(twin.Windows())
		for range 30 {
			a, b, setup, time, near := r.Int64N(220), r.Int64N(220), r.Int64N(10), 1+r.Int64N(20), r.Int32N(int32(len(c)))
			uptime := max(twin.Uptime(a), twin.Uptime(b)+setup)
			if start, end, _ := c.Soonest(a, b, setup, time, near); start != twin.Start(uptime) || end != twin.End(uptime+time) {
				t.Fatalf("%v: the soonest for %d, %d, %d, %d is %d to %d", windows, a, b, setup, time, start, end)
			}
			uptime = min(twin.Uptime(a), twin.Uptime(b)-setup) - time
			if start, end, _ := c.Latest(a, b, setup, time, near); start < 0 != (uptime < 0) || start >= 0 && (start != twin.Start(uptime) || end != twin.End(uptime+time)) {
				t.Fatalf("%v: the latest for %d, %d, %d, %d is %d to %d", windows, a, b, setup, time, start, end)
			}
		}
	}
}

func TestAscendingAgreesWithAStableSort(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 100 {
		keys, limit, unit := make([]int64, r.IntN(600)), int64(1)<<r.IntN(50), 1+r.Int64N(1000)
		want := make([]int32, len(keys))
		for k := range keys {
			keys[k], want[k] = unit*r.Int64N(limit), int32(k)
		}
		slices.SortStableFunc(want, func(a, b int32) int { return cmp.Compare(keys[a], keys[b]) })
		if got := Ascending(nil, len(keys), func(k int) int64 { return keys[k] }); !slices.Equal(got, want) {
			t.Fatalf("%d keys below %d are out of order", len(keys), limit)
		}
	}
}

func TestZonesFollowTheRoutes(t *testing.T) {
	halls, coupled := generate.Factory(400, 20, 4, 1), generate.Factory(400, 20, 4, 1)
	for i := range halls.Parts {
		for s := range halls.Parts[i].Route {
			halls.Parts[i].Route[s].Machine = halls.Machines[i%4+(i/4+s)%5*4].ID
			coupled.Parts[i].Route[s].Machine = coupled.Machines[(i+s*(1+i%19))%20].ID
		}
	}
	for wanted, in := range map[int]*shop.Instance{4: halls, 1: coupled} {
		p, err := problem.New(in)
		if err != nil {
			t.Fatal(err)
		}
		s := New(p)
		for j, machine := range s.Machines {
			if s.Zones != wanted || machine.Zone != s.Machines[j%wanted].Zone {
				t.Fatalf("machine %d is in zone %d of %d, want %d zones", j, machine.Zone, s.Zones, wanted)
			}
		}
	}
}
