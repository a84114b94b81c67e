package value

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cellswarm/cellswarm/internal/problem/calendar"
	"github.com/cellswarm/cellswarm/shop"
)

// monday is a reader whose plan starts on a Monday at six, and counts minutes.
func monday(t testing.TB) *Reader {
	r, err := NewReader(Options{Start: "2030-03-25 06:00", TimeUnit: "minutes"})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestValuesAsPeopleWriteThem(t *testing.T) {
	for want, spellings := range map[string][]string{
		"2.5":     {"2.5", "2,5", " +2.50 ", "۲٫۵", "٢,٥", "２.５", "2.4999999999999996", "25e-1", "€ 2,50", "150s", "0:02:30"},
		"1234.5":  {"1,234.5", "1.234,5", "1 234,5", "1'234.5", "1\u00a0234,5", "۱٬۲۳۴٫۵"},
		"1234567": {"1,234,567", "1.234.567", "12,34,567"},
		"1.234":   {"1.234", "1.2344", "1.2335"},
		"0.125":   {"0,125", ".125"},
		"0":       {"0:00", "1e-999", "2030-03-24"},
		"150":     {"2:30", "۲:۳۰", "2h30m", "2 h 30 min", "2.5 hours", "2030-03-25 8:30"},
		"600": {"2030-03-25 16:00", "2030-03-25T16:00:00", "2030/3/25 16:00", "25.03.2030 16:00", "25/03/30 16:00", "3/25/2030 4:00 PM",
			"25-Mar-2030 4pm", "Monday, March 25, 2030 16:00", "2030-03-25T16:00:00+03:30"},
		"1080":  {"2030-03-26", "1409/01/06", "۰۶/۰۱/۱۴۰۹", "2030年3月26日", "2030-03-25 24:00", "26 March 2030 12:00 am"},
		"12600": {"03.04.2030"},
	} {
		for _, s := range spellings {
			if got, err := monday(t).Moment(s, 0); err != nil || got.String() != want {
				t.Errorf("%q: got %s, %v; want %s", s, got, err, want)
			}
		}
	}
}

func TestUnclearValuesAreRefusedWithTheNextStep(t *testing.T) {
	for s, want := range map[string]string{
		"1,234": "--decimal", "04/05/2030": "--date-order", "1451/01/15": "Solar Hijri", "1409/12/30": "does not exist", "2030-02-30": "does not exist",
		"2030-03-25 25:00": "does not exist", "9999-12-31": "centuries", "1e30": "limit",
		"": "neither", "NaN": "neither", "2:75": "neither", "1 2": "neither", "1,2,3": "neither", "0x10": "neither", "5 kg": "neither",
	} {
		if got, err := monday(t).Moment(s, 0); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %s, %v; want an error with %q", s, got, err, want)
		}
	}
}

func TestOnlyTrueRoundingWarnsAndOnlyOnce(t *testing.T) {
	var r Reader
	for k, s := range []string{"2.4999999999999996", "0.30000000000000004", "1.0004", "2.0006"} {
		if _, err := r.Exact(s); err != nil || len(r.Warnings()) != k/2 {
			t.Errorf("after %s: %v, %q", s, err, r.Warnings())
		}
	}
}

func TestFastPathsMatchThePlainOnes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		n := shop.Number(random.Int64N(1 << random.IntN(47)))
		fast, ok := Plain(n.String())
		plain, _, err := scale(n.String(), 3)
		if !ok && len(n.String()) <= 15 || ok && fast != n || err != nil || plain.Int64() != int64(n) || string(Append(nil, n)) != n.String() {
			t.Fatalf("%s: read as %d and %d, written as %s", n, fast, plain, Append(nil, n))
		}
		cost := shop.CostOf(n, shop.Number(random.Int64N(1e15)))
		if back, err := Cost(cost.String()); back != cost {
			t.Fatalf("%s came back as %s, %v", cost, back, err)
		}
	}
}

func TestUnitsComeBackAsWritten(t *testing.T) {
	for _, unit := range []time.Duration{time.Millisecond, 30 * time.Second, time.Minute, 10 * time.Minute, 90 * time.Minute, 10 * time.Hour, week} {
		if back, err := ParseUnit(FormatUnit(unit)); back != unit {
			t.Errorf("%v came back from %q as %v, %v", unit, FormatUnit(unit), back, err)
		}
	}
}

func TestDays(t *testing.T) {
	for s, want := range map[string][]time.Weekday{"Mon - Wed": {1, 2, 3}, "sat-mon": {6, 0, 1}, "Tu, Thursday": {2, 4}, "Mon to Tue; Mon": {1, 2}, "T": nil, "": nil} {
		if got, err := Days(s); !slices.Equal(got, want) || (err != nil) != (want == nil) {
			t.Errorf("%q: got %v, %v", s, got, err)
		}
	}
}

// The twin asks, hour by hour, whether some shift covers it.
func TestDowntimeIsExactlyTheTimeOutsideShifts(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	hours := func(n int) time.Duration { return time.Duration(random.IntN(n)) * time.Hour }
	for range 200 {
		r := monday(t)
		r.Start = r.Start.Add(hours(7 * 24))
		var shifts []Shift
		for range 1 + random.IntN(4) {
			shifts = append(shifts, Shift{[]string{"", "A"}[random.IntN(2)], []time.Weekday{time.Weekday(random.IntN(7))}, hours(24), hours(25), Work})
		}
		in := &shop.Instance{Machines: []shop.Machine{{ID: "A"}, {ID: "B"}}, Parts: []shop.Part{{Due: new(3 * 7 * 1440 * shop.Unit)}}}
		if err := r.AddShifts(in, shifts); err != nil {
			t.Fatal(err)
		}
		for _, machine := range in.Machines {
			var rota calendar.Rota
			for _, down := range in.Downtime {
				if down.Machine == "" || down.Machine == machine.ID {
					rota.Repeating = append(rota.Repeating, calendar.Repeat{Window: calendar.Window{Start: int64(down.Start), End: int64(down.End)}, Every: int64(down.Every)})
				}
			}
			stops := rota.Until(3 * 7 * 24 * 60_000)
			for hour := range int64(3 * 7 * 24) {
				up := stops.Uptime((hour+1)*60_000) - stops.Uptime(hour*60_000)
				if want := works(shifts, machine.ID, r.Start.Add(time.Duration(hour)*time.Hour)); want && up != 60_000 || !want && up != 0 {
					t.Fatalf("%v from %v: %s is up for %d in hour %d", shifts, r.Start, machine.ID, up, hour)
				}
			}
		}
	}
}

func works(shifts []Shift, machine string, at time.Time) bool {
	if !slices.ContainsFunc(shifts, func(s Shift) bool { return s.Machine == machine }) {
		machine = ""
	}
	own := slices.DeleteFunc(slices.Clone(shifts), func(s Shift) bool { return s.Machine != machine })
	hour := time.Duration(at.Hour()) * time.Hour
	return len(own) == 0 || slices.ContainsFunc(own, func(s Shift) bool {
		overnight := s.End <= s.Start
		return s.Days[0] == at.Weekday() && hour >= s.Start && (overnight || hour < s.End) ||
			overnight && (s.Days[0]+1)%7 == at.Weekday() && hour < s.End
	})
}

func FuzzValues(f *testing.F) {
	for _, s := range []string{"1.234,5", "2:30", "1h 5min", "25 Mar 2030 4pm", "3/25/30", "1e-5", "Mon-Fri"} {
		f.Add(s)
	}
	f.Fuzz(func(t *testing.T, s string) {
		r := monday(t)
		_, _ = Days(s)
		_, _ = Cost(s)
		_, _ = ParseUnit(s)
		if n, err := r.Moment(s, time.Hour); err == nil {
			if back, err := r.Exact(n.String()); back != n {
				t.Errorf("%q is %s, which reads as %s, %v", s, n, back, err)
			}
		}
	})
}
