package pooled

import (
	"cmp"
	"math"
	"slices"

	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/island/internal/disjunctive"
	"github.com/cellswarm/cellswarm/island/internal/floor"
	"github.com/cellswarm/cellswarm/island/internal/search"
)

// An event is a time with a part in its low bits, so that events sort by time.
const (
	partBits = 20
	partMask = 1<<partBits - 1
)

// IsLine reports whether the shop is a hybrid flow shop: all parts pass through the same pools of machines, once
// each and in one order, and need nothing else. All parts and machines are ready at once.
func (s *Shop) IsLine() bool { return s.isLine }

func (s *Shop) findLine() bool {
	stages := int(s.Parts[0].Last) + 1
	if !s.SuitsGraph() || stages < 2 || len(s.Parts) < 2 || len(s.Parts) > partMask {
		return false
	}
	for i, part := range s.Parts {
		if int(part.Last)+1 != (i+1)*stages {
			return false
		}
	}
	ops, opens := s.forward.ops, s.forward.ops[0].ready
	for o, op := range ops {
		stage := slices.IndexFunc(ops[:stages], func(first operation) bool { return first.machines == op.machines })
		if stage != o%stages || op.ready > opens || stage == 0 && op.ready < opens {
			return false
		}
	}
	return slices.Max(s.forward.opening) <= opens
}

// Line is a plan of a hybrid flow shop as the order in which parts enter. Every stage serves them as they come.
// Its times count from when all is ready.
type Line struct {
	*Shop
	env      *search.Env
	mirrored bool // then time runs backwards, and parts enter at the last stage
	stages   []stage

	order, best, moved []int32
	cost               float64
	shortest           int64
	events             []int64
}

type stage struct {
	machines int
	times    []int64 // by part, as a distance between events
}

// NewLine returns the line of a shop that is one. It must be loaded before any other use.
func NewLine(s *Shop, mirrored bool, env *search.Env) *Line {
	l := &Line{Shop: s, env: env, mirrored: mirrored, events: make([]int64, len(s.Parts))}
	for k := range s.Parts[0].Last + 1 {
		at := stage{machines: min(int(s.forward.ops[k].machines.size), len(s.Parts))}
		for _, part := range s.Parts {
			at.times = append(at.times, int64(s.forward.ops[part.First+k].time)<<partBits)
		}
		l.stages = append(l.stages, at)
	}
	if mirrored {
		slices.Reverse(l.stages)
	}
	return l
}

// Load begins a search from the order in which the parts of a plan enter.
func (l *Line) Load(placings []problem.Placing) {
	l.order = floor.Ascending(l.order, len(l.Parts), func(i int) int64 {
		if last := l.Parts[i].Last; l.mirrored {
			return max(0, l.Horizon-placings[last].Start-l.Operations[last].Options[0].Time)
		}
		return placings[l.Parts[i].First].Start
	})
	l.best = slices.Clone(l.order)
	l.shortest, l.cost = l.time(l.order)
}

// time returns the makespan of an order, and a cost that also counts when the last stage's other machines end.
func (l *Line) time(order []int32) (makespan int64, cost float64) {
	const meanShare = 0.85
	for k, i := range order {
		l.events[k] = int64(i)
	}
	for _, at := range l.stages {
		if at.machines <= fewMachines {
			at.serveFew(l.events)
		} else {
			at.serve(l.events)
			l.env.Spend(at.machines*len(order), 0)
		}
	}
	l.env.Spend(60+len(l.stages)*(30+5*len(order)/2), 1)
	last, sum := l.events[len(order)-l.stages[len(l.stages)-1].machines:], int64(0)
	for _, event := range last {
		makespan, sum = event>>partBits, sum+event>>partBits
	}
	return makespan, float64((1-meanShare)*float64(makespan)) + float64(meanShare*float64(sum)/float64(len(last)))
}

// serve turns arrivals into the ends of the same parts, in ascending order. The parts in work are kept sorted just
// ahead of the next arrival, so the first of them frees its machine, and has then found its place.
func (s stage) serve(events []int64) {
	for k, arrival := range events {
		i, first := arrival&partMask, max(0, k-s.machines+1)
		if first > 0 {
			arrival = max(arrival, events[first-1]&^partMask|i)
		}
		end := arrival + s.times[i]
		for at := first; at < k; at++ {
			events[at], end = min(events[at], end), max(events[at], end)
		}
		events[k] = end
	}
}

const fewMachines = 5

// serveFew is serve with the parts in work in registers.
func (s stage) serveFew(events []int64) {
	s.serve(events[:s.machines])
	work := [fewMachines]int64{math.MaxInt64, math.MaxInt64, math.MaxInt64, math.MaxInt64, math.MaxInt64}
	copy(work[:], events[:s.machines])
	a, b, c, d, e := work[0], work[1], work[2], work[3], work[4]
	arrivals, times := events[s.machines:], s.times
	ends := events[:len(arrivals)]
	for k, arrival := range arrivals {
		i := arrival & partMask
		end := max(arrival, a&^partMask|i) + times[i]
		ends[k] = a
		a, b, c, d, e = min(b, end), min(c, max(b, end)), min(d, max(c, end)), min(e, max(d, end)), max(e, end)
	}
	work = [fewMachines]int64{a, b, c, d, e}
	copy(events[len(arrivals):], work[:])
}

// Anneal shifts and swaps parts until the Env has done the given work. The temperature, which is the mean loss
// accepted, falls from one value to another.
func (l *Line) Anneal(until int64, from, to float64) {
	for began := l.env.Work; l.env.Work < until && !l.env.Halted(); {
		l.moved = append(l.moved[:0], l.order...)
		l.move(l.moved)
		makespan, cost := l.time(l.moved)
		if makespan < l.shortest {
			l.best, l.shortest = append(l.best[:0], l.moved...), makespan
		}
		if float64((cost-l.cost)*float64(l.Tick)) <= l.env.Cooled(began, until, from, to)*l.env.Exponential() {
			l.order, l.moved, l.cost = l.moved, l.order, cost
		}
	}
}

// move favours short moves, and parts at either end, where the bottleneck waits.
func (l *Line) move(order []int32) {
	const near, endShare = 10, 0.4
	r, count := l.env.Rand, len(order)
	from, first, last := r.IntN(count), 0, count-1
	if count > 2*near && l.env.Chance(endShare) {
		from = (count - near + r.IntN(2*near)) % count
	}
	if r.IntN(2) == 0 {
		first, last = max(first, from-near), min(last, from+near)
	}
	to := first + r.IntN(last-first)
	if to >= from {
		to++
	}
	if l.env.Chance(swapShare) {
		order[from], order[to] = order[to], order[from]
		return
	}
	if r.IntN(2) == 0 {
		from, to = to, from
	}
	for step := cmp.Compare(to, from); from != to; from += step {
		order[from], order[from+step] = order[from+step], order[from]
	}
}

// Best returns the shortest plan found.
func (l *Line) Best() disjunctive.Sequence {
	ends, opens := make([]int32, len(l.Operations)), l.forward.ops[0].ready
	for k, i := range l.best {
		l.events[k] = int64(i)
	}
	for k, at := range l.stages {
		at.serve(l.events)
		for _, event := range l.events {
			part, end := &l.Parts[event&partMask], int32(event>>partBits)
			if o := part.First + int32(k); !l.mirrored {
				ends[o] = opens + end
			} else {
				o = part.Last - int32(k)
				ends[o] = opens + int32(l.shortest) - end + l.forward.ops[o].time
			}
		}
	}
	l.env.Spend(100*len(ends), 0)
	return l.name(ends)
}

// State returns what Resume needs. Its sequences list parts.
func (l *Line) State() disjunctive.State { return stateOf(l.order, l.best) }

// Resume goes on with a search of the line that has just been loaded. It ignores a state that is not of this line.
func (l *Line) Resume(s disjunctive.State) {
	parts := slices.Sorted(slices.Values(l.order))
	if slices.Equal(parts, slices.Sorted(slices.Values(s.Current.Operations))) && slices.Equal(parts, slices.Sorted(slices.Values(s.Best.Operations))) {
		copy(l.best, s.Best.Operations)
		copy(l.order, s.Current.Operations)
		l.shortest, _ = l.time(l.best)
		_, l.cost = l.time(l.order)
	}
}
