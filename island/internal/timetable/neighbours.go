package timetable

import (
	"sort"

	"github.com/cellswarm/cellswarm/internal/pareto"
)

// move makes one random move, without evaluating it, and reports whether it found one.
// Some moves go for what costs most under the aim, unless that is zero.
func (s *Space) move(aim *pareto.Weights) bool {
	s.env.Spend(60, 0)
	r, found := s.env.Rand, true
	switch {
	case s.holds() && s.env.Chance(0.04):
		s.retime()
	case *aim != pareto.Weights{} && s.flowShop == nil && s.env.Chance(0.5):
		found = s.helpPart(s.costlyPart(aim))
	case s.env.Chance(0.3) || s.flowShop != nil && s.env.Chance(0.7):
		s.movePart(r.Int32N(int32(len(s.parts))))
	default:
		found = s.moveOperation(r.Int32N(int32(len(s.ops))), 1-2*r.Int32N(2))
	}
	s.markMoved()
	return found
}

// costlyPart returns the dearest of a few parts, and how long after its due date it ends.
func (s *Space) costlyPart(aim *pareto.Weights) (costly int32, lateness int64) {
	most := -1.0
	for range 1 + s.env.Rand.IntN(2+len(s.parts)/8) {
		i := s.env.Rand.Int32N(int32(len(s.parts)))
		pt, last := &s.parts[i], &s.ops[s.parts[i].last]
		late := last.early.end - pt.due
		if late < 0 && aim[pareto.Earliness] > 0 && s.holds() {
			late = min(0, last.late.end-pt.due)
		}
		// A part that ends near the makespan shares the blame for it.
		blame := max(0, last.early.end-s.earliest+4*s.meanTime)
		if cost := aim.Of(blame, pt.earliness*max(0, -late), pt.tardiness*max(0, late)); cost > most {
			costly, lateness, most = i, late, cost
			if aim.Of(blame, 0, 0) > cost/2 {
				lateness = s.meanTime
			}
		}
		s.env.Spend(10, 0)
	}
	return costly, lateness
}

// helpPart moves an early part later. For a late one, it moves the part or something that holds it up earlier.
func (s *Space) helpPart(i int32, lateness int64) bool {
	pt := &s.parts[i]
	if lateness < 0 || s.env.Chance(0.25) {
		shift := -lateness + s.leap(max(lateness, -lateness)+pt.work)
		s.place(i, s.anchorsFrom(i, s.ops[pt.first].early.start+shift))
		return true
	}
	o := pt.last
	for steps := s.env.Rand.IntN(3 << s.env.Rand.IntN(5)); ; steps-- {
		cause := s.heldUpBy(o)
		if cause == none || steps <= 0 && cause == s.ops[o].before {
			return s.moveOperation(o, -1)
		}
		o = cause
	}
}

// heldUpBy returns the operation that decides another's early start, or none.
func (s *Space) heldUpBy(o int32) int32 {
	s.env.Spend(10, 0)
	onRoute, onMachine := s.neighbours(o, -1)
	if onMachine == none {
		return onRoute
	}
	if slack := s.arrival(o) - s.ops[onMachine].early.end - s.ops[o].setup; slack < 0 || slack == 0 && s.env.Chance(0.5) {
		return onMachine
	}
	return onRoute
}

// leap returns a time of either sign, whose size is spread over eight octaves below the given one.
func (s *Space) leap(longest int64) int64 {
	size := s.tick + s.onGrid(s.env.Rand.Int64N(1+longest>>s.env.Rand.IntN(8)))
	if s.env.Chance(0.5) {
		return -size
	}
	return size
}

// retime changes how far work is held back.
func (s *Space) retime() {
	switch pt := &s.parts[s.env.Rand.IntN(len(s.parts))]; s.env.Rand.IntN(4) {
	case 0:
		s.timing.delay = max(0, s.timing.delay+s.leap(4*s.meanTime))
	case 1: // a part that the delay carries exactly to its due date is a corner of the cost
		s.timing.delay = max(0, pt.due-s.ops[pt.last].early.end)
	default:
		s.timing.limit = s.point[pareto.Makespan] + s.leap(max(s.lastDue-s.earliest, s.meanTime))
	}
}

// moveOperation takes one a few places along its machine, or to the nearest of its family to save a setup.
func (s *Space) moveOperation(o, direction int32) bool {
	const reach = 12
	families, other := s.problem.Families, o
	toFamily := s.ops[o].setup > 0 && s.env.Chance(0.5)
	for range reach {
		_, next := s.neighbours(other, direction)
		if next == none || other != o && (toFamily && families[s.ops[next].part] == families[s.ops[o].part] || !toFamily && s.env.Chance(0.6)) {
			break
		}
		other = next
	}
	return other != o && s.shift(o, other)
}

// movePart puts a part beside one with the same route, or in that one's place, or else at another time.
func (s *Space) movePart(i int32) {
	pt := &s.parts[i]
	partner := pt.alike[s.env.Rand.IntN(len(pt.alike))]
	switch {
	case partner == i || s.flowShop == nil && s.env.Chance(0.5):
		s.place(i, s.anchorsFrom(i, s.ops[pt.first].early.start+s.leap(s.earliest/2)))
	case !s.env.Without.Swaps && s.env.Chance(0.3):
		s.swapParts(i, partner)
	default:
		beyond := s.env.Rand.Int32N(2)
		s.anchor = s.anchor[:0]
		for o := s.parts[partner].first; o <= s.parts[partner].last; o++ {
			s.anchor = append(s.anchor, s.ops[o].position+beyond)
		}
		s.place(i, s.anchor)
	}
}

// anchorsFrom lets a part run through from the given time, ahead of all that has not begun when it arrives.
func (s *Space) anchorsFrom(i int32, clock int64) []int32 {
	s.anchor = s.anchor[:0]
	position := 0
	for o := s.parts[i].first; o <= s.parts[i].last; o++ {
		op := &s.ops[o]
		if op.first {
			clock = max(clock, op.lead)
		} else {
			clock += op.lead
		}
		position += sort.Search(len(s.list)-position, func(k int) bool { return s.ops[s.list[position+k]].early.start >= clock })
		s.anchor = append(s.anchor, int32(position))
		clock += op.time + s.env.Rand.Int64N(s.meanTime+1)
	}
	s.env.Spend(40*len(s.anchor), 0)
	return s.anchor
}

// swapParts exchanges two parts with the same route.
func (s *Space) swapParts(a, b int32) {
	first, other := s.parts[a].first, s.parts[b].first
	for step := range s.parts[a].last - first + 1 {
		u, v := first+step, other+step
		for _, o := range [2]int32{u, v} {
			s.rewrite(s.ops[o].position, s.ops[o].position+1)
		}
		s.ops[u].position, s.ops[v].position = s.ops[v].position, s.ops[u].position
		s.list[s.ops[u].position], s.list[s.ops[v].position] = u, v
		swapped := func(o int32) int32 {
			if o == u || o == v {
				return u + v - o
			}
			return o
		}
		ofU, ofV := s.ops[u].links, s.ops[v].links
		s.join(swapped(ofU.before), v)
		s.join(v, swapped(ofU.after))
		s.join(swapped(ofV.before), u)
		s.join(u, swapped(ofV.after))
	}
}
