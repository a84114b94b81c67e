package worker

import (
	"context"
	"log/slog"
	"slices"
	"testing"
	"time"

	"github.com/cellswarm/cellswarm/internal/cluster/bus"
)

func TestReportsComeEarlyAndThenCostLittle(t *testing.T) {
	const step = 5 * time.Millisecond
	for _, cost := range []time.Duration{time.Millisecond, 30 * time.Millisecond, 500 * time.Millisecond} {
		p, spent := newPace(false), time.Duration(0)
		if !p.reportDue(p.began) {
			t.Fatal("the first report waits")
		}
		for now := p.began; now.Sub(p.began) < time.Hour; now, p.worked = now.Add(step), p.worked+step {
			if p.reportDue(now) {
				now, spent = now.Add(cost), spent+cost
				p.last, p.cost, p.worked = now, cost, 0
			} else if now.Sub(p.last) > max(freshGap, freshRatio*cost) {
				t.Fatalf("at a cost of %s, no report for %s", cost, now.Sub(p.last))
			}
		}
		if spent > time.Hour/freshRatio || cost < 100*time.Millisecond && spent > time.Hour/100 {
			t.Errorf("at a cost of %s, reports take %s of an hour", cost, spent)
		}
	}
}

func TestRunsShareSlotsEvenlyWhateverTheirIslands(t *testing.T) {
	s, small, large := &slots{size: 2}, new(share), new(share)
	var asked, computing []*turn
	for k := range 34 {
		of := large
		if k >= 32 {
			of = small
		}
		asked = append(asked, s.ask(of))
	}
	turns := map[*share]int{}
	for range 1000 {
		asked = slices.DeleteFunc(asked, func(t *turn) bool {
			select {
			case <-t.given:
				computing = append(computing, t)
				return true
			default:
				return false
			}
		})
		if len(computing) != s.size {
			t.Fatalf("%d islands compute", len(computing))
		}
		of := computing[0].share
		s.give(of, 10*time.Millisecond)
		computing, asked = computing[1:], append(asked, s.ask(of))
		turns[of]++
	}
	if turns[small] < 490 || turns[large] < 490 {
		t.Errorf("the run of 2 islands had %d turns, and that of 32 had %d", turns[small], turns[large])
	}
}

func TestIslandsStopThirtySecondsAfterTheLastOrder(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	j := &job{log: slog.New(slog.DiscardHandler), held: map[int]*holding{0: {stop: stop}}}
	j.order.Store(&bus.Order{Workers: []string{"w"}, Holders: []int{1}})
	w := &worker{id: "w", jobs: map[string]*job{"key": j}}
	for second := 1; second <= 30; second++ {
		w.parkOrphans()
		if stopped := ctx.Err() != nil; stopped != (second == 30) {
			t.Fatalf("after %d s, stopped is %v", second, stopped)
		}
	}
}
