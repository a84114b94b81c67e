package timetable

import (
	"math"
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
)

// longestShift bounds how many operations a move of the tabu search passes, since large shops have long blocks.
const longestShift = 16

// tabuList holds, for pairs of operations, the step until which the first may not return to before the second.
// Pairs that share an entry only make the search a little stricter.
type tabuList struct {
	until [1 << 13]int32
	step  int32
	path  []int32
	run   []int32
}

func (t *tabuList) entry(before, after int32) *int32 {
	return &t.until[(uint32(before)*0x9e3779b1+uint32(after)*0x85ebca6b)>>19]
}

// candidate is the move of the operation at one index of the critical path to just beyond that at another.
type candidate struct {
	from, to int
	overrun  int64 // the estimated change in makespan
	ties     int
}

// tabuSearch shortens the makespan with the neighbourhood N7 of Zhang, Li, Guan and Rao (2007): within a block of
// the critical path, an operation moves to either end, or one at an end moves inside. It leaves its best plan in hand.
func (s *Space) tabuSearch(until int64) {
	clear(s.tabu.until[:])
	s.timing = timing{}
	best, least := slices.Clone(s.list), s.earliest
	tenure := 6 + len(s.parts)/len(s.problem.Calendars)
	for s.tabu.step = 1; s.env.Work < until && least > s.traits.Floor[pareto.Makespan] && !s.env.Halted(); s.tabu.step++ {
		for i := range s.parts {
			s.setDeadline(i, s.earliest)
		}
		s.passBackward()
		s.keep()
		move, found := s.bestCriticalMove(least - s.earliest)
		if !found {
			break
		}
		s.eachReversal(move, func(before, after int32) {
			*s.tabu.entry(before, after) = s.tabu.step + int32(tenure+s.env.Rand.IntN(tenure/2+1))
		})
		s.shift(s.tabu.path[move.from], s.tabu.path[move.to])
		s.markMoved()
		s.passForward()
		if s.earliest < least {
			best, least = append(best[:0], s.list...), s.earliest
		}
	}
	s.list = best
	s.adopt(timing{})
	// A plan at the lower bound, or one without a move, would otherwise be asked for again at once.
	s.env.Spend(int(max(0, until-s.env.Work)), 0)
}

// bestCriticalMove returns the best move that is not tabu or promises a record, or failing that a random one.
func (s *Space) bestCriticalMove(record int64) (candidate, bool) {
	path := s.criticalPath()
	best, fallback := candidate{overrun: math.MaxInt64}, candidate{overrun: math.MaxInt64}
	try := func(from, to int) {
		if max(from-to, to-from) > longestShift || !s.canShift(path[from], path[to], from < to) {
			return
		}
		move, isTabu := candidate{from: from, to: to}, false
		s.eachReversal(move, func(before, after int32) { isTabu = isTabu || *s.tabu.entry(after, before) > s.tabu.step })
		if overrun := s.estimate(move); !isTabu || overrun < record {
			move.overrun = overrun
			s.prefer(&best, move)
		} else {
			s.prefer(&fallback, move)
		}
	}
	first := 0
	for last, o := range path {
		if last+1 < len(path) && s.ops[o].after == path[last+1] {
			continue
		}
		for k := first; k < last; k++ {
			try(k, last)
			if k < last-1 {
				try(last, k)
			}
			if k > first {
				try(k, first)
			}
			if k > first+1 {
				try(first, k)
			}
		}
		first = last + 1
	}
	if best.ties == 0 {
		best = fallback
	}
	return best, best.ties > 0
}

// prefer keeps the lesser overrun, and of equals a random one.
func (s *Space) prefer(best *candidate, move candidate) {
	switch {
	case move.overrun > best.overrun:
		return
	case move.overrun < best.overrun:
		*best = move
	case s.env.Rand.IntN(best.ties+1) == 0:
		best.from, best.to = move.from, move.to
	}
	best.ties++
}

// criticalPath follows what holds each operation up, from one that ends last, and returns that chain in order.
func (s *Space) criticalPath() []int32 {
	o, ties := int32(none), 0
	for _, pt := range s.parts {
		if s.ops[pt.last].early.end == s.earliest {
			if ties++; s.env.Rand.IntN(ties) == 0 {
				o = pt.last
			}
		}
	}
	path := s.tabu.path[:0]
	for ; o != none; o = s.heldUpBy(o) {
		path = append(path, o)
	}
	slices.Reverse(path)
	s.tabu.path = path
	s.env.Spend(len(s.parts), 0)
	return path
}

// canShift is true only if no chain of operations forbids the move: along a chain, times never overlap.
func (s *Space) canShift(o, other int32, forward bool) bool {
	if forward {
		return s.ops[o].last || o+1 != other && s.ops[o+1].late.end > s.ops[other].late.start
	}
	return s.ops[o].first || o-1 != other && s.ops[o-1].early.start < s.ops[other].early.end
}

// eachReversal visits the pairs whose order a move turns round, in their present order.
func (s *Space) eachReversal(move candidate, visit func(before, after int32)) {
	path := s.tabu.path
	for k := move.from + 1; k <= move.to; k++ {
		visit(path[move.from], path[k])
	}
	for k := move.to; k < move.from; k++ {
		visit(path[k], path[move.from])
	}
}

// estimate times only the reordered operations, and returns how far the worst of them overruns its latest end
// (Balas and Vazacopoulos, 1998).
func (s *Space) estimate(move candidate) int64 {
	path, run := s.tabu.path, s.tabu.run[:0]
	low, high := min(move.from, move.to), max(move.from, move.to)
	if move.from < move.to {
		run = append(append(run, path[low+1:high+1]...), path[low])
	} else {
		run = append(append(run, path[high]), path[low:high]...)
	}
	s.tabu.run = run
	previous, next := s.ops[path[low]].before, s.ops[path[high]].after
	overrun, free := int64(math.MinInt64), int64(0)
	if previous != none {
		free = s.ops[previous].early.end
	}
	for _, o := range run {
		free = s.soonest(&s.ops[o], s.arrival(o), free, s.setupBetween(previous, o)).end
		overrun, previous = max(overrun, free-s.departure(o)), o
	}
	if next != none {
		overrun = max(overrun, free+s.setupBetween(previous, next)-s.ops[next].late.start)
	}
	s.env.Spend(30+12*len(run), 0)
	return overrun
}
