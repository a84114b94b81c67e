package replan

import (
	"cmp"
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/shop"
)

// undoer takes a plan's operations back to their earlier machines and places, wherever no objective gets worse.
type undoer struct {
	*Baseline
	*sequencing
	changes  []Change
	position []int // by operation, its index in its earlier queue
}

// undo returns a feasible plan with its needless changes taken back, and the work that this took, in operations timed.
// It stops soon after the given effort.
func (b *Baseline) undo(plan shop.Plan, effort int) (tidied shop.Plan, work int, err error) {
	u := &undoer{Baseline: b, sequencing: newSequencing(b.layout, b.slotsOf(plan)), position: make([]int, b.Operations)}
	for _, queue := range b.queues {
		for k, o := range queue {
			u.position[o] = k
		}
	}
	for progress := true; progress && u.work < effort; {
		progress = false
		u.changes, _ = b.compare(u.slots)
		u.work += b.Operations
		for i := 0; i < len(b.Routes) && u.work < effort; i++ {
			progress = u.restorePart(i) || progress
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
	return u.changes[o] == OtherOrder || u.changes[o] == OtherMachine && u.choice(o, u.earlier[o].machine) != none
}

// restorePart tries a part's operations together, then with those of a part that has taken their place, then one by one.
func (u *undoer) restorePart(part int) (restored bool) {
	own := u.strays(part)
	if len(own) == 0 {
		return false
	}
	if u.restore(own) {
		return true
	}
	if rival := u.next(u.anchor(own[0]), u.earlier[own[0]].machine); rival != none && u.isStray(rival) && u.partOf[rival] != part {
		if u.restore(slices.Concat(own, u.strays(u.partOf[rival]))) {
			return true
		}
	}
	for k := 0; len(own) > 1 && k < len(own); k++ {
		restored = u.restore(own[k:k+1]) || restored
	}
	return restored
}

// restore tries to put operations back, first near their present times and then at their earlier ones.
func (u *undoer) restore(operations []int) bool {
	were := pareto.Pick(u.changes, operations)
	for _, asEarlier := range []bool{false, true} {
		for _, o := range operations {
			u.putBack(o, asEarlier)
		}
		if u.settle() {
			return true
		}
		for k, o := range operations {
			u.changes[o] = were[k]
		}
	}
	return false
}

// anchor returns the last operation that was before o in its earlier queue and is still in order there, or none.
func (u *undoer) anchor(o int) int {
	for _, other := range slices.Backward(u.queues[u.earlier[o].machine][:u.position[o]]) {
		if u.changes[other] == Unchanged {
			return other
		}
	}
	return none
}

// putBack moves an operation in among those that are still in order. Between two of them, time decides its place.
func (u *undoer) putBack(o int, asEarlier bool) {
	l, earlier := u.layout, u.earlier[o]
	wanted := u.slots[o].Span
	if asEarlier {
		wanted = earlier.Span
	}
	behind := u.anchor(o)
	for next := u.next(behind, earlier.machine); next != none && u.changes[next] != Unchanged; next = u.next(next, earlier.machine) {
		if next != o && u.slots[next].Start < wanted.Start {
			behind = next
		}
	}
	moved := slot{Option: l.Options[o][l.choice(o, earlier.machine)], Span: wanted}
	if l.shunsEarliness(o) {
		moved.hold = l.endingBy(moved.Option, min(wanted.End, *l.part(o).Due)).Start
	}
	u.move(o, moved, behind)
	u.changes[o] = Unchanged
}

// restoreTimes lets each operation wait for its earlier start, as far as that delays nothing else and costs nothing.
func (u *undoer) restoreTimes() {
	l, makespan := u.layout, shop.Number(u.point(u.slots)[pareto.Makespan])
	order := openByStart(l, u.slots)
	for _, o := range slices.Backward(order) {
		s, deadline := &u.slots[o], makespan
		if due, _, tardiness := l.Rates(l.partOf[o]); l.isLast(o) && tardiness > 0 {
			deadline = min(deadline, shop.Number(due))
		}
		for after := range l.successors(o) {
			deadline = min(deadline, u.slots[after].Start-l.Travel(l.partOf[o], s.Machine, u.slots[after].Machine))
		}
		j := s.Machine
		end := l.uptime(j, deadline)
		if next := u.next(o, j); next != none {
			end = min(end, l.uptime(j, u.slots[next].Start)-l.Setups.Time(j, l.family(o), l.family(next)))
		}
		if begin := min(l.uptime(j, u.earlier[o].Start), end-int64(s.Time)); begin > l.uptime(j, s.Start) {
			s.Span = l.spanAt(s.Option, begin)
		}
	}
}

func openByStart(l *layout, slots []slot) (order []int) {
	for o := range slots {
		if l.isOpen(o) {
			order = append(order, o)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(slots[a].Start, slots[b].Start) })
	return order
}
