package replan

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/problem/timing"
	"github.com/cellswarm/cellswarm/shop"
)

// longestTrial is how many operations one trial may time. It also ends a trial whose queues wait for each other.
const longestTrial = 1000

// sequencing holds a plan as the queues of its machines and resources, in which every operation starts as early as
// its hold allows. Moves are tried in place, and then kept or taken back.
type sequencing struct {
	*baseline
	slots         []timing.Slot
	holds         []shop.Number
	before, after [][2]int    // by operation and lane, its neighbours
	first         []int       // by holder
	limit         shop.Number // past which a part overruns
	costs         costs
	work          int // operations timed

	pending timing.Agenda
	queued  []bool
	journal []entry
	reach   shop.Number // the latest time that the trial's moves touch
}

// costs are sums over all parts.
type costs struct{ earliness, tardiness, overrun int64 }

// entry is what an operation was before a trial changed it.
type entry struct {
	operation int
	slot      timing.Slot
	moved     bool
	hold      shop.Number
	behind    [2]int
}

// newSequencing takes over the slots of a feasible plan, and makes it no worse in any objective.
func newSequencing(b *baseline, slots []timing.Slot, limit shop.Number) *sequencing {
	n := len(slots)
	q := &sequencing{
		baseline: b, slots: slots, holds: make([]shop.Number, n), before: make([][2]int, n), after: make([][2]int, n), queued: make([]bool, n),
		first: slices.Repeat([]int{none}, len(b.Stations)), limit: limit,
	}
	latest := slices.Clone(q.first)
	for _, o := range b.openByStart(slots) {
		q.holds[o] = q.neededHold(o)
		behind := [2]int{none, none}
		for lane, holder := range q.holders(o) {
			if holder != none {
				behind[lane], latest[holder] = latest[holder], o
			}
		}
		q.link(o, behind)
		slots[o] = q.earliest(o)
	}
	for i := range b.Routes {
		q.charge(i, 1)
	}
	q.work = n
	return q
}

// neededHold returns the least hold that adds nothing to the earliness of an operation's part.
func (q *sequencing) neededHold(o int) shop.Number {
	if !q.shunsEarliness(o) {
		return 0
	}
	slot := &q.slots[o]
	hold := q.punctual(o, slot.Option)
	if q.Done(o, q.Soonest(o, slot.Option, hold).End) < *q.part(o).Due { // its due date lies in downtime
		hold += q.Tick
	}
	return min(slot.Start, hold)
}

// copyPlan takes over the plan of another, between trials.
func (q *sequencing) copyPlan(from *sequencing) {
	q.slots, q.holds, q.first = append(q.slots[:0], from.slots...), append(q.holds[:0], from.holds...), append(q.first[:0], from.first...)
	q.before, q.after, q.costs = append(q.before[:0], from.before...), append(q.after[:0], from.after...), from.costs
}

func (q *sequencing) holders(o int) [2]int { return queuesOf(&q.Rules, q.slots[o].Option) }

// next returns the operation behind o in a holder's queue, or its first if o is none.
func (q *sequencing) next(o, lane, holder int) int {
	if o == none {
		return q.first[holder]
	}
	return q.after[o][lane]
}

func (q *sequencing) join(a, b, lane, holder int) {
	if a == none {
		q.first[holder] = b
	} else {
		q.after[a][lane] = b
	}
	if b != none {
		q.before[b][lane] = a
	}
}

func (q *sequencing) link(o int, behind [2]int) {
	q.before[o], q.after[o] = [2]int{none, none}, [2]int{none, none}
	for lane, holder := range q.holders(o) {
		if holder != none {
			q.join(o, q.next(behind[lane], lane, holder), lane, holder)
			q.join(behind[lane], o, lane, holder)
		}
	}
}

func (q *sequencing) unlink(o int) {
	for lane, holder := range q.holders(o) {
		if holder != none {
			q.join(q.before[o][lane], q.after[o][lane], lane, holder)
		}
	}
}

// lastBefore returns the last operation but o in a holder's queue that starts before a time, or none.
func (q *sequencing) lastBefore(o, lane, holder int, at shop.Number) int {
	if holder == none {
		return none
	}
	behind, steps := none, 0
	for next := q.first[holder]; next != none && q.slots[next].Start < at; next, steps = q.after[next][lane], steps+1 {
		if next != o {
			behind = next
		}
	}
	q.work += steps / 32
	return behind
}

func (q *sequencing) earliest(o int) timing.Slot {
	option := q.slots[o].Option
	return q.behind(q.slots, o, option, max(q.holds[o], q.Arrival(q.slots, o, option.Machine)), q.before[o])
}

// costsOf returns a part's own.
func (q *sequencing) costsOf(part int) (c costs) {
	completion := min(q.Completion(q.slots, part), q.Horizon)
	c.earliness, c.tardiness = q.Costs(part, completion)
	c.overrun = int64(max(0, completion-q.limit))
	return c
}

// charge adds a part's costs to the sums, or takes them off.
func (q *sequencing) charge(part int, sign int64) {
	c := q.costsOf(part)
	q.costs = costs{q.costs.earliness + sign*c.earliness, q.costs.tardiness + sign*c.tardiness, q.costs.overrun + sign*c.overrun}
}

// set changes a slot, and the costs with it.
func (q *sequencing) set(o int, slot timing.Slot) {
	if !q.isLast(o) {
		q.slots[o] = slot
		return
	}
	q.charge(q.PartOf[o], -1)
	q.slots[o] = slot
	q.charge(q.PartOf[o], 1)
}

// move begins or extends a trial. The operation will be timed when the trial reaches the given start.
func (q *sequencing) move(o int, option timing.Option, start, hold shop.Number, behind [2]int) {
	q.journal = append(q.journal, entry{o, q.slots[o], true, q.holds[o], q.before[o]})
	guess := q.Soonest(o, option, start)
	q.reach = max(q.reach, q.slots[o].End, guess.End)
	q.wakeFollowers(o)
	q.unlink(o)
	q.set(o, guess)
	q.holds[o] = hold
	q.link(o, behind)
	q.wake(o)
	q.wakeFollowers(o)
}

func (q *sequencing) wake(o int) {
	if o != none && !q.queued[o] {
		q.queued[o] = true
		q.pending.Push(q.slots[o].Start, o)
	}
}

func (q *sequencing) wakeFollowers(o int) {
	q.wake(q.after[o][onMachine])
	q.wake(q.after[o][onResource])
	for next := range q.Successors(o) {
		q.wake(next)
	}
}

// settle ends a trial: it renews the times that the moves have changed, and keeps all if the costs are then good,
// or else takes all back. It gives up once the moves lie behind and the costs are hopeless.
func (q *sequencing) settle(isGood, isHopeless func(costs) bool) bool {
	kept := q.renew(isHopeless) && isGood(q.costs)
	if !kept {
		q.rollBack()
	}
	for _, left := range q.pending {
		q.queued[left.Operation] = false
	}
	q.pending, q.journal, q.reach = q.pending[:0], q.journal[:0], 0
	return kept
}

// renew reports whether the times have come to rest.
func (q *sequencing) renew(isHopeless func(costs) bool) bool {
	for range longestTrial {
		if len(q.pending) == 0 {
			return true
		}
		next := q.pending.Pop()
		o := next.Operation
		q.queued[o] = false
		q.work++
		renewed := q.earliest(o)
		if q.Done(o, renewed.End) > q.Horizon || next.At > q.reach && isHopeless(q.costs) {
			return false
		}
		if renewed != q.slots[o] {
			q.journal = append(q.journal, entry{operation: o, slot: q.slots[o]})
			q.set(o, renewed)
			q.wakeFollowers(o)
		}
	}
	return false
}

func (q *sequencing) rollBack() {
	for k := len(q.journal) - 1; k >= 0; k-- {
		e := &q.journal[k]
		if e.moved {
			q.unlink(e.operation)
		}
		q.set(e.operation, e.slot)
		if e.moved {
			q.holds[e.operation] = e.hold
			q.link(e.operation, e.behind)
		}
	}
}
