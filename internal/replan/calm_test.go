package replan

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/cellswarm/cellswarm/shop"
)

// rationed fails its test once it has given so many numbers, so that a search without end does not hang it.
type rationed struct {
	rand.Source
	t    *testing.T
	left int
}

func (r *rationed) Uint64() uint64 {
	if r.left--; r.left < 0 {
		r.t.Fatal("the search goes on and on")
	}
	return r.Source.Uint64()
}

// Moving a rush order counts as no change, and at a high price the heat lets it take any place in the queue.
// So late ones wander for ever, and about every other move is a gain.
func TestAPhaseOfTheCalmSearchEndsThoughItsMovesNeverStopGaining(t *testing.T) {
	earlier, plan := &shop.Instance{Machines: []shop.Machine{{ID: "Saw"}}}, shop.Plan{Operations: map[string][]shop.Span{}}
	for k := range shop.Number(12) {
		id := fmt.Sprint("P", int(k))
		earlier.Parts = append(earlier.Parts, shop.Part{ID: id, Route: []shop.Step{on("Saw", 1)}})
		plan.Operations[id] = []shop.Span{{Start: *at(k), End: *at(k + 1)}}
	}
	today := *earlier
	for k := range shop.Number(4) {
		today.Parts = append(today.Parts, shop.Part{ID: fmt.Sprint("Rush", int(k)), Route: []shop.Step{on("Saw", 1)}, Due: at(0), TardinessCost: *at(k + 1)})
	}
	job := must(Prepare(Request{Earlier: earlier, Today: &today, Plan: plan}))
	b, start := job.baseline, job.record.LeastChanged

	c := b.newCalmer(start, allowance{makespan: 2 * start.Makespan})
	c.random = rand.New(&rationed{rand.NewPCG(1, 2), t, 10 * longestPhase})
	c.undoer = b.newUndoer(must(b.slotsOf(start)), c.allowed.makespan)
	c.price = 100 * float64(job.costOf(start))
	c.descend()
	if c.work < longestPhase || c.work > longestPhase+2*longestTrial {
		t.Errorf("the phase took %d units of work, want it cut off at %d", c.work, longestPhase)
	}
}
