package worker

import (
	"math"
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
			} else if now.Sub(p.last) > min(max(usualGap, thrift*cost), max(shortestGap, p.last.Sub(p.began), youngThrift*cost)) {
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
	settings.Islands, settings.Replacement = 2, "worst"
	var islands [2]*island.Island
	for i := range islands {
		if islands[i], err = island.New(p, settings, i); err != nil {
			t.Fatal(err)
		}
		if err := islands[i].Iterate(t.Context()); err != nil {
			t.Fatal(err)
		}
	}
	home, sound, check := islands[0], islands[1].Front()[0], (&material{problem: p}).sound
	before := home.State()
	home.Immigrate(island.Batch{From: 1, Epoch: 1, Migrants: []pareto.Solution{
		{Genes: sound.Genes}, {Point: sound.Point, Genes: sound.Genes[2:]},
		{Point: pareto.Point{math.MinInt64, -1, 0}, Genes: sound.Genes},
		{Point: pareto.Point{math.MaxInt64, math.MaxInt64, 0}, Genes: sound.Genes},
	}}, check)
	if !reflect.DeepEqual(home.State(), before) {
		t.Error("false migrants have changed the island")
	}
	home.Immigrate(island.Batch{From: 1, Epoch: 1, Migrants: []pareto.Solution{sound}}, check)
	if flows := home.Stats().Flows; len(flows) != 1 || flows[0].Accepted != 1 {
		t.Errorf("a sound migrant left the counts %+v", flows)
	}
}
