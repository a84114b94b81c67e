package timetable

import (
	"math/bits"
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/setups"
)

// load takes a plan in hand. It keeps the order on each machine, and finds the timing that comes nearest to the
// plan's own; so for a plan made elsewhere, the point may differ from the solution's.
func (s *Space) load(solution pareto.Solution) {
	s.readStarts(solution, s.starts)
	s.listByStart(s.starts)
	s.timing = timing{}
	s.relink()
	s.passForward()
	if s.holds() {
		s.timing.limit = solution.Point[pareto.Makespan]
		for _, pt := range s.parts {
			if last := &s.ops[pt.last]; pt.tardiness > 0 {
				if end := s.finishFrom(last, s.starts[pt.last]); end > pt.due {
					s.timing.delay = max(s.timing.delay, end-last.early.end)
				}
			}
		}
		if s.timing.limit <= s.earliest+s.timing.delay {
			s.timing.limit = 0
		}
	}
	s.evaluate()
	s.keep()
	s.sortList()
}

// readStarts takes genes that are known to be sound.
func (s *Space) readStarts(solution pareto.Solution, starts []int64) {
	open, _ := s.problem.DecodePlacings(nil, solution.Genes)
	for o, placing := range open {
		starts[o] = placing.Start
	}
}

// listByStart orders the list by the given times, which must rise along each route.
func (s *Space) listByStart(starts []int64) {
	slices.SortFunc(s.list, func(a, b int32) int {
		if starts[a] < starts[b] || starts[a] == starts[b] && a < b {
			return -1
		}
		return 1
	})
	s.env.Spend(5*len(s.list)*bits.Len(uint(len(s.list))), 0)
}

// sortList makes the list follow the early starts, so that a position stands for a time. No machine's order changes.
func (s *Space) sortList() {
	for o := range s.ops {
		s.starts[o] = s.ops[o].early.start
	}
	s.listByStart(s.starts)
	s.renumber(0, len(s.list))
}

func (s *Space) renumber(from, to int) {
	for position := from; position < to; position++ {
		s.ops[s.list[position]].position = int32(position)
	}
}

// relink derives the machines' orders from a new list, and marks every time as stale.
func (s *Space) relink() {
	s.renumber(0, len(s.list))
	latest := slices.Repeat([]int32{none}, len(s.problem.Calendars))
	for _, o := range s.list {
		op := &s.ops[o]
		op.links = links{before: latest[op.machine], after: none, setup: s.setupBetween(latest[op.machine], o)}
		if op.before != none {
			s.ops[op.before].after = o
		}
		latest[op.machine] = o
	}
	s.stale.fill(len(s.list))
	s.staleLate.fill(len(s.list))
	s.env.Spend(6*len(s.list), 0)
}

func (s *Space) setupBetween(before, o int32) int64 {
	families, from := s.problem.Families, setups.Any
	to := families[s.ops[o].part]
	if to == setups.Any {
		return 0
	}
	if before != none {
		from = families[s.ops[before].part]
	}
	return s.problem.Setups.Time(int(s.ops[o].machine), from, to)
}

// adopt evaluates a new list.
func (s *Space) adopt(t timing) {
	s.timing = t
	s.relink()
	s.evaluate()
	s.keep()
}

// solution encodes the plan in hand, which must have been evaluated.
func (s *Space) solution() pareto.Solution {
	held, open := s.holds(), make([]problem.Placing, len(s.ops))
	for o := range s.ops {
		open[o].Start = s.ops[o].early.start
		if held {
			open[o].Start = s.ops[o].late.start
		}
	}
	s.env.Spend(100+6*len(s.ops), 0)
	return pareto.Solution{Point: s.point, Genes: s.problem.EncodePlacings(open), Via: s.env.Via}
}

// finish offers the archive the plan in hand, and returns it.
func (s *Space) finish() pareto.Solution {
	solution := s.solution()
	s.env.Offer(solution)
	return solution
}

// offer is finish without the cost of encoding a plan that the archive would refuse.
func (s *Space) offer() {
	if s.env.Archive.Admits(s.point[0], s.point[1], s.point[2]) {
		s.finish()
	}
}

func (s *Space) offerWith(t timing) {
	s.timing = t
	s.evaluate()
	s.keep()
	s.offer()
}

// Tokens implements search.Orders. The k-th token of a part, whichever it is, stands for the part's k-th step.
func (s *Space) Tokens() (items, groups int) { return len(s.ops), 0 }

// Order implements search.Orders.
func (s *Space) Order(solution pareto.Solution) []int32 {
	s.readStarts(solution, s.starts)
	s.listByStart(s.starts)
	return slices.Clone(s.list)
}

// Build implements search.Orders. An order says nothing of waiting, so that is drawn at random.
func (s *Space) Build(order []int32) pareto.Solution {
	steps := make([]int32, len(s.parts))
	s.list = s.list[:0]
	for _, token := range order {
		i := s.ops[token].part
		s.list = append(s.list, s.parts[i].first+steps[i])
		steps[i]++
	}
	s.adopt(timing{limit: s.onGrid(s.env.Rand.Int64N(s.lastDue + s.lastDue/4 + 1))})
	return s.solution()
}
