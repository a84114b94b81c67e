package worker

import (
	"testing"
	"time"
)

func TestCheckpointsComeEarlyAndThenCostLittle(t *testing.T) {
	const step = 5 * time.Millisecond
	for _, cost := range []time.Duration{time.Millisecond, 100 * time.Millisecond, 500 * time.Millisecond} {
		p, spent := newPace(false), time.Duration(0)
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
