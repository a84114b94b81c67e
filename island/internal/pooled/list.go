package pooled

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/island/internal/disjunctive"
	"github.com/cellswarm/cellswarm/island/internal/floor"
	"github.com/cellswarm/cellswarm/island/internal/search"
)

// List is a plan as a list of operations, each of which starts as early as those ahead of it allow.
type List struct {
	*Shop
	env *search.Env

	list, best []int32
	shortest   int32
	// The list is timed in one view, while the other keeps the timetable that it had before.
	ahead, behind timing
	displaced     [][2]int32 // by operation: the times in behind's slots that its own have replaced
	window
}

// timing is a timetable in one view, as far as it has been worked out.
type timing struct {
	view
	ends []int32 // by operation
	free []int32 // by slot, in ascending order within each pool
}

// NewList returns a list, which must be loaded before any other use.
func NewList(s *Shop, env *search.Env) *List {
	n := len(s.Operations)
	l := &List{Shop: s, env: env, displaced: make([][2]int32, n)}
	l.ahead = timing{s.forward, make([]int32, n), make([]int32, len(s.members))}
	l.behind = timing{s.mirrored, make([]int32, n), make([]int32, len(s.members))}
	l.trial, l.admitted = make([]int32, len(s.members)), make([]bool, n)
	return l
}

// Load begins a search from a feasible plan.
func (l *List) Load(placings []problem.Placing) {
	l.sortBy(func(o int) int64 { return placings[o].Start })
	l.best, l.shortest = slices.Clone(l.list), l.time(l.list)
}

func (l *List) sortBy(key func(int) int64) {
	l.list = floor.Ascending(l.list, len(l.Operations), key)
	l.env.Spend(floor.SortWork*len(l.list), 0)
}

// time works out the ends of a whole list, and returns the latest.
func (l *List) time(list []int32) int32 {
	copy(l.ahead.free, l.ahead.opening)
	l.start(list, l.ahead.free)
	return slices.Max(l.ahead.ends)
}

// start gives some operations in turn their earliest times, and the members that they leave idle least.
func (l *List) start(list, free []int32) {
	ops, ends, work := l.ahead.ops, l.ahead.ends, 0
	for _, o := range list {
		op := &ops[o]
		start := max(op.ready, free[op.machines.first])
		for _, other := range op.earlier {
			start = max(start, ends[other])
		}
		if op.resources.size > 0 {
			start = max(start, free[op.resources.first])
			take(op.resources.in(free), start, start+op.time)
		}
		take(op.machines.in(free), start, start+op.time)
		ends[o] = start + op.time
		work += int(8 + op.machines.size + op.resources.size)
	}
	l.env.Spend(work, 0)
}

// take replaces by to the latest of some sorted times that is not after from, or else the first, and keeps them sorted.
// It does not branch on the times, which no processor could predict.
func take(times []int32, from, to int32) {
	own, below := times[0], int32(0)
	for k, next := range times[1:] {
		if next > from {
			own = next
		}
		times[k], below, own = max(below, min(own, to)), own, next
	}
	times[len(times)-1] = max(below, to)
}

// turn changes to the other view, and lists the operations by their starts there. To time that list is to justify the
// plan, which never lengthens it. A line is listed stage by stage.
func (l *List) turn() {
	l.ahead, l.behind = l.behind, l.ahead
	l.level = 0
	for o, end := range l.behind.ends {
		l.level = max(l.level, end+l.ahead.ops[o].ready)
	}
	l.sortBy(func(o int) int64 {
		key := int64(l.level - l.behind.ends[o])
		if l.isLine {
			key += int64(l.level) * int64(l.ahead.ops[o].stage)
		}
		return key
	})
	l.env.Spend(40*len(l.list), 0)
}

// reserve enters an operation in the slots of the timetable behind.
func (l *List) reserve(o int32) {
	op, end := &l.behind.ops[o], l.behind.ends[o]
	for side, p := range [2]pool{op.machines, op.resources} {
		if times := p.in(l.behind.free); p.size > 0 {
			k, _ := slices.BinarySearch(times, end-op.time+1)
			l.displaced[o][side] = times[max(0, k-1)]
			take(times, end-op.time, end)
		}
	}
	l.admitted[o] = false
}

// admit undoes the last reserve, which must be that of the given operation.
func (l *List) admit(o int32) {
	op := &l.behind.ops[o]
	for side, p := range [2]pool{op.machines, op.resources} {
		if times := p.in(l.behind.free); p.size > 0 {
			k, was := slices.Index(times, l.behind.ends[o]), l.displaced[o][side]
			for ; k > 0 && times[k-1] > was; k-- {
				times[k] = times[k-1]
			}
			times[k] = was
		}
	}
	l.admitted[o] = true
}

// Best returns the shortest plan found. It ends the search.
func (l *List) Best() disjunctive.Sequence {
	l.time(l.best)
	l.env.Spend(100*len(l.best), 0)
	return l.name(l.ahead.ends)
}

// State returns what Resume needs.
func (l *List) State() disjunctive.State { return stateOf(l.list, l.best) }

func stateOf(current, best []int32) disjunctive.State {
	return disjunctive.State{Current: disjunctive.Sequence{Operations: slices.Clone(current)}, Best: disjunctive.Sequence{Operations: slices.Clone(best)}}
}

// Resume goes on with a search of the list that has just been loaded. It ignores a state that is not of this shop.
func (l *List) Resume(s disjunctive.State) {
	if s.Current.IsPlanOf(l.Shop.Shop) && s.Best.IsPlanOf(l.Shop.Shop) {
		copy(l.best, s.Best.Operations)
		copy(l.list, s.Current.Operations)
		l.shortest = l.time(l.best)
		l.time(l.list)
	}
}
