package replan

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem/change"
	"github.com/cellswarm/cellswarm/internal/problem/timing"
	"github.com/cellswarm/cellswarm/shop"
)

// undoer takes a plan's operations back to their earlier options and places.
type undoer struct {
	*sequencing
	changes  []change.Kind
	count    int
	position []int // by operation, its index in its earlier queue
}

func (b *baseline) newUndoer(slots []timing.Slot, limit shop.Number) *undoer {
	u := &undoer{sequencing: newSequencing(b, slots, limit), position: make([]int, b.Operations)}
	for _, queue := range b.Queues {
		for k, o := range queue {
			u.position[o] = k
		}
	}
	u.recount()
	return u
}

func (u *undoer) recount() {
	var count change.Count
	u.changes, count = u.CompareSlots(u.slots)
	u.count, u.work = count.Total(), u.work+u.Operations/4
}

// undo returns a feasible plan with the changes taken back that make no objective better, and the work that this took,
// in operations timed. It stops soon after the given effort.
func (b *baseline) undo(plan shop.Plan, effort int) (tidied shop.Plan, work int, err error) {
	slots, err := b.slotsOf(plan)
	if err != nil {
		return plan, 0, err
	}
	was := b.PointOf(slots)
	u := b.newUndoer(slots, shop.Number(was[pareto.Makespan]))
	isWorse := func(c costs) bool { return c.tardiness > was[pareto.Tardiness] || c.overrun > 0 }
	settle := func() bool {
		return u.settle(func(c costs) bool { return !isWorse(c) && c.earliness <= was[pareto.Earliness] }, isWorse)
	}
	for progress := true; progress && u.work < effort; u.recount() {
		progress = false
		for i := 0; i < len(b.Routes) && u.work < effort; i++ {
			progress = u.restorePart(i, settle) || progress
		}
	}
	u.restoreTimes()
	tidied, err = b.planOf(u.slots)
	return tidied, u.work, err
}

// strays lists a part's operations that have changed and could go back.
func (u *undoer) strays(part int) (operations []int) {
	for o := u.FirstOperation[part]; o <= u.last(part); o++ {
		if u.isStray(o) {
			operations = append(operations, o)
		}
	}
	return operations
}

func (u *undoer) isStray(o int) bool {
	if u.changes[o] == change.Unchanged || u.changes[o] == change.Added {
		return false
	}
	option, found := u.earlierOption(o, u.slots[o].Resource)
	return found && (u.changes[o] != change.OtherResource || option != u.slots[o].Option)
}

// restorePart tries a part's operations together, then with those of a part that has taken their place, then one by one.
func (u *undoer) restorePart(part int, settle func() bool) (restored bool) {
	own := u.strays(part)
	if len(own) == 0 {
		return false
	}
	if u.restore(own, settle) {
		return true
	}
	if rival := u.rival(own[0]); rival != none && u.restore(slices.Concat(own, u.strays(u.PartOf[rival])), settle) {
		return true
	}
	for k := 0; len(own) > 1 && k < len(own); k++ {
		restored = u.restore(own[k:k+1], settle) || restored
	}
	return restored
}

// rival returns the stray of another part that has taken an operation's place, or none.
func (u *undoer) rival(o int) int {
	if rival := u.next(u.anchor(o), onMachine, u.Earlier[o].Machine); rival != none && u.isStray(rival) && u.PartOf[rival] != u.PartOf[o] {
		return rival
	}
	return none
}

// restore tries to put operations back, first near their present times and then at their earlier ones.
func (u *undoer) restore(operations []int, settle func() bool) bool {
	were := pareto.Pick(u.changes, operations)
	for _, asEarlier := range []bool{false, true} {
		for _, o := range operations {
			u.putBack(o, asEarlier)
		}
		if settle() {
			return true
		}
		for k, o := range operations {
			u.changes[o] = were[k]
		}
	}
	return false
}

func (u *undoer) isInOrder(o int) bool {
	return u.changes[o] == change.Unchanged || u.changes[o] == change.OtherResource
}

// anchor returns the last operation that was before o in its earlier queue and is still in order there, or none.
func (u *undoer) anchor(o int) int {
	for _, other := range slices.Backward(u.Queues[u.Earlier[o].Machine][:u.position[o]]) {
		if u.isInOrder(other) {
			return other
		}
	}
	return none
}

// putBack moves an operation in among those that are still in order. Between two of them, time decides its place,
// and so it does among the work of its resource.
func (u *undoer) putBack(o int, asEarlier bool) {
	option, _ := u.earlierOption(o, u.slots[o].Resource)
	wanted := u.slots[o].Span
	if asEarlier {
		wanted = u.Earlier[o].Span
	}
	behind, start := u.anchor(o), wanted.Start
	next := u.next(behind, onMachine, option.Machine)
	for ; next != none && (next == o || !u.isInOrder(next)); next = u.after[next][onMachine] {
		if next != o && u.slots[next].Start < wanted.Start {
			behind = next
		}
	}
	if next != none {
		start = min(start, u.slots[next].Start)
	}
	if behind != none {
		start = max(start, u.slots[behind].Start+1)
	}
	var hold shop.Number
	if u.shunsEarliness(o) {
		hold = u.Punctual(o, option, min(u.Done(o, wanted.End), *u.part(o).Due))
	}
	u.move(o, option, start, hold, [2]int{behind, u.lastBefore(o, onResource, option.Resource, start)})
	u.changes[o] = change.Unchanged
}

// restoreTimes lets each operation wait for its earlier start, as far as that delays nothing else and costs nothing.
func (u *undoer) restoreTimes() {
	makespan := shop.Number(u.PointOf(u.slots)[pareto.Makespan])
	for _, o := range slices.Backward(u.openByStart(u.slots)) {
		deadline := makespan
		if due, _, tardiness := u.Rates(u.PartOf[o]); u.isLast(o) && tardiness > 0 {
			deadline = min(deadline, shop.Number(due))
		}
		latest := u.LatestStart(u.slots, o, deadline, u.after[o][onMachine], u.after[o][onResource])
		if start := min(u.Earlier[o].Start, latest); start > u.slots[o].Start {
			u.set(o, u.Soonest(o, u.slots[o].Option, start))
		}
	}
}
