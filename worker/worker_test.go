package worker

import (
	"reflect"
	"testing"
	"time"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/generate"
	"github.com/cellswarm/cellswarm/internal/island"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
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
			} else if now.Sub(p.last) > max(usualGap, thrift*cost) {
				t.Fatalf("at a cost of %s, no checkpoint for %s", cost, now.Sub(p.last))
			}
		}
		if spent > time.Hour/40 {
			t.Errorf("at a cost of %s, checkpoints take %s of an hour", cost, spent)
		}
	}
}

func TestFalseMigrantsAreDropped(t *testing.T) {
	p, err := problem.New(generate.Paper(20, 5, 2, 1))
	if err != nil {
		t.Fatal(err)
	}
	settings := config.Default()
	settings.Islands = 1
	home, err := island.New(p, settings, 0)
	if err != nil {
		t.Fatal(err)
	}
	sound := home.Front()[0]
	arrived := []pareto.Solution{{Genes: sound.Genes}, sound, {Point: sound.Point, Genes: sound.Genes[2:]}}
	if got := (&material{problem: p}).verified(arrived); !reflect.DeepEqual(got, []pareto.Solution{sound}) {
		t.Errorf("kept %v", pareto.Points(got))
	}
}
