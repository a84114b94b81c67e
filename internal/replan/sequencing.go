package replan

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/shop"
)

// longestTrial is how many operations one trial may time. It also ends a trial whose queues wait for each other.
const longestTrial = 600

// sequencing holds a plan as its machines' queues, in which every operation starts as early as its hold allows.
// Moves are tried in place, and kept only if the plan is no worse than it was at first in any objective.
type sequencing struct {
	rules         *layout
	slots         []slot
	before, after []int // by operation, its neighbours on its machine
	first         []int // by machine
	limit, costs  pareto.Point
	work          int // operations timed

	pending agenda
	queued  []bool
	journal []change
	reach   shop.Number // the latest time that the trial's moves touch
}

// change is what an operation was before a trial changed it.
type change struct {
	operation int
	slot      slot
	moved     bool
	behind    int
}

func newSequencing(l *layout, slots []slot) *sequencing {
	q := &sequencing{
		rules: l, slots: slots, before: make([]int, len(slots)), after: make([]int, len(slots)), queued: make([]bool, len(slots)),
		first: slices.Repeat([]int{none}, len(l.CellOf)), limit: l.point(slots),
	}
	latest := slices.Clone(q.first)
	for _, o := range openByStart(l, slots) {
		s := &slots[o]
		if l.shunsEarliness(o) {
			s.hold = s.Start
			if punctual := l.endingBy(s.Option, *l.part(o).Due); punctual.End == *l.part(o).Due {
				s.hold = min(s.Start, punctual.Start)
			}
		}
		q.link(o, latest[s.Machine])
		latest[s.Machine], s.Span = o, q.earliest(o)
	}
	q.costs = l.point(slots)
	return q
}

// next returns the operation behind o on a machine, or its first if o is none.
func (q *sequencing) next(o, machine int) int {
	if o == none {
		return q.first[machine]
	}
	return q.after[o]
}

func (q *sequencing) join(a, b, machine int) {
	if a == none {
		q.first[machine] = b
	} else {
		q.after[a] = b
	}
	if b != none {
		q.before[b] = a
	}
}

func (q *sequencing) link(o, behind int) {
	machine := q.slots[o].Machine
	q.join(o, q.next(behind, machine), machine)
	q.join(behind, o, machine)
}

func (q *sequencing) unlink(o int) { q.join(q.before[o], q.after[o], q.slots[o].Machine) }

func (q *sequencing) earliest(o int) shop.Span {
	s := &q.slots[o]
	return q.rules.earliest(q.slots, o, s.Option, max(s.hold, q.rules.arrival(q.slots, o, s.Machine)), q.before[o])
}

// set changes a slot, and the costs with it.
func (q *sequencing) set(o int, s slot) {
	if l := q.rules; l.isLast(o) {
		earliness, tardiness := l.costs(l.partOf[o], s.End)
		wasEarliness, wasTardiness := l.costs(l.partOf[o], q.slots[o].End)
		q.costs[pareto.Earliness] += earliness - wasEarliness
		q.costs[pareto.Tardiness] += tardiness - wasTardiness
	}
	q.slots[o] = s
}

// move begins or extends a trial. The slot's span is only a guess.
func (q *sequencing) move(o int, to slot, behind int) {
	q.journal = append(q.journal, change{o, q.slots[o], true, q.before[o]})
	q.reach = max(q.reach, q.slots[o].End, to.End)
	q.wake(q.after[o])
	q.unlink(o)
	q.set(o, to)
	q.link(o, behind)
	q.wake(o)
	q.wakeFollowers(o)
}

func (q *sequencing) wake(o int) {
	if o != none && !q.queued[o] {
		q.queued[o] = true
		q.pending.push(q.slots[o].Start, o)
	}
}

func (q *sequencing) wakeFollowers(o int) {
	q.wake(q.after[o])
	for next := range q.rules.successors(o) {
		q.wake(next)
	}
}

// settle ends a trial: it renews the times that the moves have changed, and keeps all or takes all back.
func (q *sequencing) settle() bool {
	kept := q.renew() && q.costs[pareto.Earliness] <= q.limit[pareto.Earliness] && q.costs[pareto.Tardiness] <= q.limit[pareto.Tardiness] &&
		!slices.ContainsFunc(q.journal, func(c change) bool { return int64(q.slots[c.operation].End) > q.limit[pareto.Makespan] })
	if !kept {
		q.rollBack()
	}
	for _, left := range q.pending {
		q.queued[left.operation] = false
	}
	q.pending, q.journal, q.reach = q.pending[:0], q.journal[:0], 0
	return kept
}

// renew reports whether the times have come to rest. It gives up once the moves lie behind and tardiness has grown.
func (q *sequencing) renew() bool {
	for range longestTrial {
		if len(q.pending) == 0 {
			return true
		}
		next := q.pending.pop()
		o := next.operation
		q.queued[o] = false
		q.work++
		renewed := q.slots[o]
		renewed.Span = q.earliest(o)
		if renewed.End > q.rules.Horizon || next.at > q.reach && q.costs[pareto.Tardiness] > q.limit[pareto.Tardiness] {
			return false
		}
		if renewed != q.slots[o] {
			q.journal = append(q.journal, change{operation: o, slot: q.slots[o]})
			q.set(o, renewed)
			q.wakeFollowers(o)
		}
	}
	return false
}

func (q *sequencing) rollBack() {
	for _, c := range slices.Backward(q.journal) {
		if c.moved {
			q.unlink(c.operation)
		}
		q.set(c.operation, c.slot)
		if c.moved {
			q.link(c.operation, c.behind)
		}
	}
}
