package timing

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/cellswarm/cellswarm/internal/problem/shoptest"
	"github.com/cellswarm/cellswarm/shop"
)

const (
	minute = shop.Unit
	hour   = 60 * minute
	day    = 24 * hour
	week   = 7 * day
)

func prepare(in *shop.Instance) (*Rules, shop.Number, error) {
	if err := in.Validate(); err != nil {
		return nil, 0, err
	}
	r := Index(in)
	horizon, err := r.Prepare(shoptest.Step, math.Inf(1))
	return &r, shop.Number(horizon), err
}

func mustPrepare(t *testing.T, in *shop.Instance) (*Rules, shop.Number) {
	t.Helper()
	r, horizon, err := prepare(in)
	if err != nil {
		t.Fatal(err)
	}
	return r, horizon
}

// twoShifts has one step for each time. Its press runs on weekdays from 0:00 to 16:00, with a setter for each half.
func twoShifts(d shop.Detail, times ...shop.Number) *shop.Instance {
	in := &shop.Instance{
		Machines:  []shop.Machine{{ID: "Press"}},
		Resources: []shop.Resource{{ID: "Early"}, {ID: "Late"}, {ID: "Night"}},
		Downtime: []shop.Downtime{
			{Start: 5 * day, End: week, Every: week},
			{Machine: "Press", Start: 16 * hour, End: day, Every: day},
			{Machine: "Early", Start: 8 * hour, End: day, Every: day},
			{Machine: "Late", Start: 0, End: 8 * hour, Every: day},
			{Machine: "Night", Start: 0, End: 16 * hour, Every: day},
		},
	}
	for i, time := range times {
		in.Parts = append(in.Parts, shop.Part{ID: fmt.Sprint("P", i+1), Route: []shop.Step{{Machine: "Press", Time: time}}, Details: []shop.Detail{d}})
	}
	return in
}

func TestLatestIsTheLastOfTheRunsThatSoonestFinds(t *testing.T) {
	random, step := rand.New(rand.NewPCG(1, 2)), int64(shoptest.Step)
	for k := range 300 {
		r, horizon := mustPrepare(t, shoptest.TinyWorkshop(random, 4))
		for o, options := range r.Options {
			if r.Terms[o].Fixed {
				continue
			}
			w := r.Work(o, options[random.IntN(len(options))])
			for range 10 {
				endBy, releasedBy := min(random.Int64N(150)*step, int64(horizon)), random.Int64N(200)*step
				want := [3]int64{-1}
				for from := int64(0); from < endBy; from += step {
					if start, released, end := w.Soonest(from); end <= endBy && released <= releasedBy {
						want = [3]int64{start, released, end}
					}
				}
				if start, released, end := w.Latest(endBy, releasedBy); [3]int64{start, released, end} != want && max(start, want[0]) >= 0 {
					t.Fatalf("workshop %d, operation %d by %d and %d: got %d, %d, %d, want %v", k, o, endBy, releasedBy, start, released, end, want)
				}
			}
		}
	}
}

func TestWorkAllocatesNothingAndAnswersForAnyTime(t *testing.T) {
	for _, unbroken := range []bool{false, true} {
		r, horizon := mustPrepare(t, twoShifts(shop.Detail{With: []string{"Early"}, Attended: hour, Unbroken: unbroken}, 10*hour))
		allocations := testing.AllocsPerRun(10, func() {
			w := r.Work(0, r.Options[0][0])
			for _, clock := range []int64{int64(week), int64(horizon) * 100, math.MaxInt64 / 2} {
				start, _, _ := w.Soonest(clock)
				if _, _, end := w.Latest(clock, math.MaxInt64); start < clock || end > clock {
					t.Errorf("around %d, work starts at %d or ends at %d", clock, start, end)
				}
			}
		})
		if allocations > 0 {
			t.Errorf("%v allocations", allocations)
		}
	}
}

func TestAStepThatCanNeverRunIsRefusedByName(t *testing.T) {
	closed := twoShifts(shop.Detail{}, 2*hour)
	closed.Downtime = []shop.Downtime{{Start: hour, End: hour + day, Every: day}}
	tooLate := twoShifts(shop.Detail{Unbroken: true}, 20*hour)
	tooLate.Overtime, tooLate.Parts[0].Release = []shop.Overtime{{Start: 0, End: day}}, week
	for want, in := range map[string]*shop.Instance{
		`"P2", step 1 can never run: its work of 961 may not pause, but machine "Press" is never up for longer than 960`: twoShifts(shop.Detail{Unbroken: true}, 16*hour, 16*hour+minute),
		`machine "Press" and resource "Night" are never up together`:                                                     twoShifts(shop.Detail{With: []string{"Night"}}, hour),
		`machine "Press" and resource "Early" are never up for it in one stretch`:                                        twoShifts(shop.Detail{With: []string{"Early", "Late"}, Unbroken: true}, 9*hour),
		`machine "Press" is not up for its work of 120`:                                                                  closed,
		`never up for longer than 960 from 10080 on`:                                                                     tooLate,
	} {
		if _, _, err := prepare(in); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestOnlyOptionsWithRoomAreKept(t *testing.T) {
	in := twoShifts(shop.Detail{With: []string{"Night", "Late", "Early", "Late"}, Unbroken: true, Attended: hour}, 10*hour)
	r, _ := mustPrepare(t, in)
	if got := r.Options[0]; len(got) != 1 || r.Holder(got[0].Resource) != "Early" || r.Flexible {
		t.Errorf("got %v", got)
	}
	in.Overtime = []shop.Overtime{{Machine: "Press", Start: day + 16*hour, End: day + 18*hour}}
	r, horizon := mustPrepare(t, in)
	late := r.Options[0][0]
	if len(r.Options[0]) != 2 || r.Soonest(0, late, 0).Start != day+8*hour || r.Soonest(0, late, 2*day).End <= horizon {
		t.Errorf("got %v, and %v before and %v after the overtime", r.Options[0], r.Soonest(0, late, 0), r.Soonest(0, late, 2*day))
	}
}

func TestStepsThatFitOnlyIntoOvertimeMustAllFindRoom(t *testing.T) {
	in := twoShifts(shop.Detail{Unbroken: true}, 10*hour, 20*hour)
	in.Overtime = []shop.Overtime{{Start: 0, End: 8 * hour}, {Start: 16 * hour, End: 22 * hour}}
	mustPrepare(t, in) // if the longer goes first
	in.Parts[0].Route[0].Time = 17 * hour
	if _, _, err := prepare(in); err == nil || !strings.Contains(err.Error(), "step 1 fits into no shift that returns") {
		t.Errorf("got %v", err)
	}
}

func TestTheHorizonChargesSharedBreaksOnce(t *testing.T) {
	times := make([]shop.Number, 4000) // fifty weeks of work
	for k := range times {
		times[k] = hour
	}
	if _, horizon := mustPrepare(t, twoShifts(shop.Detail{}, times...)); horizon < 49*week || horizon > 52*week {
		t.Errorf("the horizon is %d weeks", horizon/week)
	}
}

func TestCalendarsPastTheLimitAreCutOrRefused(t *testing.T) {
	in := twoShifts(shop.Detail{}, hour)
	in.Downtime = []shop.Downtime{{End: minute / 2, Every: minute}, {Start: 5000 * week, End: 5001 * week}}
	r, horizon := mustPrepare(t, in)
	if slot := r.Soonest(0, r.Options[0][0], horizon-day); horizon < 52*week || slot.End-slot.Start < 2*hour-minute {
		t.Errorf("the horizon is %d weeks, and near it work takes %v", horizon/week, slot.Span)
	}
	in.Parts[0].Due = new(1000 * week)
	if _, _, err := prepare(in); err == nil || !strings.Contains(err.Error(), "returns every 1 passes the limit") {
		t.Errorf("got %v", err)
	}
}

func TestADelayIsSplitByCause(t *testing.T) {
	r, _ := mustPrepare(t, twoShifts(shop.Detail{With: []string{"Late"}, Attended: hour}, 7*hour, 3*hour))
	board := r.NewBoard(make([]Slot, 2))
	board.Book(0, board.Quickest(0, 9*hour))
	board.Book(1, board.Quickest(1, 0))
	accounts := r.Explain(board.Slots)
	if got, want := accounts[0].Delay, (Delay{Resource: 8 * hour, Planned: hour}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	second := accounts[1]
	if want := (Delay{Machine: 16 * hour, Downtime: 8 * hour, Resource: 8 * hour}); second.Delay != want || second.MachineAhead != 0 || second.ResourceAhead != 0 {
		t.Errorf("got %+v, want %+v", second, want)
	}
}
