package timetable

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
)

type spanWas struct {
	op int32
	span
}

type linksWere struct {
	op int32
	links
}

type deadlineWas struct {
	part     int
	deadline int64
}

type stretchWas struct{ from, length int }

// journal holds what has changed since the plan in hand was last kept, so that a move can be taken back.
type journal struct {
	early, late []spanWas
	links       []linksWere
	deadlines   []deadlineWas
	stretches   []stretchWas
	listed      []int32 // the former contents of the stretches, one after another

	timing   timing
	earliest int64
	point    pareto.Point
}

// keep makes the plan in hand, which must have been evaluated, the one that undo returns to.
func (s *Space) keep() {
	j := &s.journal
	j.early, j.late, j.links, j.deadlines = j.early[:0], j.late[:0], j.links[:0], j.deadlines[:0]
	j.stretches, j.listed = j.stretches[:0], j.listed[:0]
	j.timing, j.earliest, j.point = s.timing, s.earliest, s.point
}

func (s *Space) undo() {
	j := &s.journal
	for _, was := range slices.Backward(j.early) {
		s.ops[was.op].early = was.span
	}
	for _, was := range slices.Backward(j.late) {
		s.ops[was.op].late = was.span
	}
	for _, was := range slices.Backward(j.links) {
		s.ops[was.op].links = was.links
	}
	for _, was := range slices.Backward(j.deadlines) {
		s.deadlines[was.part] = was.deadline
	}
	for _, was := range slices.Backward(j.stretches) {
		rest := len(j.listed) - was.length
		copy(s.list[was.from:], j.listed[rest:])
		s.renumber(was.from, was.from+was.length)
		j.listed = j.listed[:rest]
	}
	clear(s.stale)
	clear(s.staleLate)
	s.timing, s.earliest, s.point = j.timing, j.earliest, j.point
	s.env.Spend(20+len(j.early)+len(j.late), 0)
	s.keep()
}

// rewrite notes a stretch of the list that is about to be reordered, and returns its present contents.
func (s *Space) rewrite(from, to int32) []int32 {
	j := &s.journal
	j.stretches = append(j.stretches, stretchWas{int(from), int(to - from)})
	j.listed = append(j.listed, s.list[from:to]...)
	s.env.Spend(4*int(to-from), 0)
	return j.listed[len(j.listed)-int(to-from):]
}

// join makes two operations neighbours on their machine. Either may be none.
func (s *Space) join(before, after int32) {
	if before != none {
		s.journal.links = append(s.journal.links, linksWere{before, s.ops[before].links})
		s.ops[before].after = after
	}
	if after != none {
		s.journal.links = append(s.journal.links, linksWere{after, s.ops[after].links})
		s.ops[after].before, s.ops[after].setup = before, s.setupBetween(before, after)
	}
}

// markMoved marks the times of relinked operations as stale. Call it once the list has its final order.
func (s *Space) markMoved() {
	for _, was := range s.journal.links {
		s.stale.add(s.ops[was.op].position)
		s.staleLate.add(s.ops[was.op].position)
	}
	s.env.Spend(8*len(s.journal.links), 0)
}
