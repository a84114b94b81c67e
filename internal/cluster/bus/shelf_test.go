package bus

import (
	"bytes"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/cellswarm/cellswarm/internal/cluster/bus/bustest"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/wire"
)

const planBytes = 20_000

func planAt(k int) pareto.Solution {
	return pareto.Solution{Point: pareto.Point{int64(k), int64(-k)}, Genes: noise(byte(k), planBytes)}
}

// plansMoved returns how many plans' worth of bytes a connection sends and receives during a call.
func plansMoved(run *Run, call func()) int {
	sent, received := run.store.conn.Traffic()
	call()
	nowSent, nowReceived := run.store.conn.Traffic()
	return int(nowSent+nowReceived-sent-received) / planBytes
}

func TestNoPlanTravelsTwiceNorOneThatIsBeaten(t *testing.T) {
	ctx, url := t.Context(), bustest.Start(t, nil)
	run := must(dial(t, url).Create(ctx, draft()))
	lease, reader := claim(t, run, "a"), run.Reader(0)
	save := func(want int, front []pareto.Solution, state []byte) {
		t.Helper()
		if got := plansMoved(run, func() { must(0, lease.Save(ctx, lease.Record(), &Report{Front: front}, state)) }); got != want {
			t.Errorf("%d plans were sent, not %d", got, want)
		}
	}
	read := func(want int, front []pareto.Solution, rivals ...pareto.Point) {
		t.Helper()
		var saved Saved
		got := plansMoved(run, func() { saved = must(reader.Read(ctx, lease.Record(), func(Record) []pareto.Point { return rivals })) })
		if got != want || !reflect.DeepEqual(saved.Report.Front, front) {
			t.Errorf("%d plans were fetched, not %d, and %d returned", got, want, len(saved.Report.Front))
		}
	}
	front := []pareto.Solution{planAt(1), planAt(2), planAt(3), planAt(4), planAt(5)}
	save(3, front[:3], nil)
	read(3, front[:3])
	save(1, front[:4], nil)
	read(1, front[:4])
	save(1, front, must(wire.Encode(plans{front})))
	read(0, front[:4], pareto.Point{5, -6})
	lease = claim(t, run, "heir")
	save(0, front, must(wire.Encode(plans{front[1:]})))
}

func TestSharedPlansTravelOnceForAllIslands(t *testing.T) {
	ctx, url := t.Context(), bustest.Start(t, nil)
	run, front := must(dial(t, url).Create(ctx, draft())), []pareto.Solution{planAt(1), planAt(2)}
	other, state := must(dial(t, url).Open(ctx, "run")), must(wire.Encode(plans{front}))
	run.Share(front)
	sent := plansMoved(run, func() {
		for index := range 3 {
			lease := must(run.Claim(ctx, index, Saved{}, "a", "a"))
			must(0, lease.Save(ctx, lease.Record(), nil, state))
			if index == 0 { // it moves on, and the others still need them
				must(0, lease.Save(ctx, lease.Record(), nil, []byte("later")))
			}
		}
	})
	fetched := plansMoved(other, func() {
		for index := 1; index < 3; index++ {
			if saved := must(other.Load(ctx, index, must(other.Record(ctx, index)), true)); !bytes.Equal(saved.State, state) {
				t.Errorf("island %d has another state", index+1)
			}
		}
	})
	if sent != len(front) || fetched != len(front) {
		t.Errorf("%d plans were sent, and %d fetched", sent, fetched)
	}
}

// The twin of a shelf is the last report and state themselves.
func TestShelfKeepsAllThatIsReferredToAndLittleElse(t *testing.T) {
	ctx, random := t.Context(), rand.New(rand.NewPCG(1, 2))
	run := must(dial(t, bustest.Start(t, nil)).Create(ctx, draft()))
	lease := claim(t, run, "a")
	var front []pareto.Solution
	var state []byte
	for round := range 60 {
		front = slices.DeleteFunc(slices.Clone(front), func(pareto.Solution) bool { return random.IntN(3) == 0 })
		for k := range 4 {
			front = append(front, planAt(4*round+k))
		}
		var checkpoint []byte
		if random.IntN(5) == 0 {
			checkpoint = must(wire.Encode(plans{front[random.IntN(len(front)):]}))
			state = checkpoint
		}
		must(0, lease.Save(ctx, lease.Record(), &Report{Front: front}, checkpoint))
		if random.IntN(8) == 0 { // the owner is lost in the middle of a delivery
			must(lease.storeReport(ctx, &Report{Front: []pareto.Solution{{Genes: noise(255, 30*planBytes)}}}))
			lease = claim(t, run, "heir")
		}
		saved := must(run.Load(ctx, 0, must(run.Record(ctx, 0)), true))
		if !reflect.DeepEqual(saved.Report.Front, front) || !bytes.Equal(saved.State, state) {
			t.Fatalf("round %d: what is loaded differs from what was saved", round)
		}
		if size := int(must(run.Size(ctx))); size > mostWaste*(len(front)*planBytes+len(state)) {
			t.Fatalf("round %d: %d bytes are stored for %d plans", round, size, len(front))
		}
	}
}
