package worker

import (
	"context"
	"log/slog"
	"testing"
	"time"

	"github.com/cellswarm/cellswarm/internal/cluster/bus"
)

func TestCheckpointsComeEarlyAndThenCostLittle(t *testing.T) {
	const step = 5 * time.Millisecond
	for _, cost := range []time.Duration{time.Millisecond, 100 * time.Millisecond, 500 * time.Millisecond} {
		p, spent := newPace(false, false), time.Duration(0)
		if !p.due(p.began) {
			t.Fatal("the first report waits")
		}
		for now := p.began; now.Sub(p.began) < time.Hour; now, p.worked = now.Add(step), p.worked+step {
			if p.due(now) {
				now, spent = now.Add(cost), spent+cost
				p.last, p.cost, p.worked = now, cost, 0
			} else if now.Sub(p.last) > min(max(usualGap, workRatio*cost), max(shortestGap, p.last.Sub(p.began), earlyWorkRatio*cost)) {
				t.Fatalf("at a cost of %s, no checkpoint for %s", cost, now.Sub(p.last))
			}
		}
		if spent > time.Hour/40 {
			t.Errorf("at a cost of %s, checkpoints take %s of an hour", cost, spent)
		}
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
