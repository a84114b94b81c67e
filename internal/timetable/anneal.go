package timetable

import (
	"sort"

	"github.com/cellswarm/cellswarm/internal/knob"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/search"
)

var (
	kP1   = knob.I("P1", 4)
	kP3   = knob.I("P3", 16)
	kOp   = 7
	kHeat = knob.F("SHEAT", 0.3)
	kPart = knob.F("PART", 0.3)
	kTS   = knob.F("TS", 0.9)
	kFTS  = knob.F("FTS", 0.3)
	kTen  = knob.I("TEN", 6)
	kSw   = knob.F("SSW", 200)
	kLeap = knob.I("LEAP", 8)
)

// harvestable is the most operations at which every plan on the way is worth encoding for the archive.
const harvestable = 300

// Improve implements search.Space: tabu search on the critical path where makespan is all that counts,
// and otherwise annealing over all neighbourhoods.
func (s *Space) Improve(solution pareto.Solution, aim *pareto.Weights, leg search.Leg) pareto.Solution {
	s.load(solution)
	var rates float64
	for i := range s.parts {
		rates += aim.Of(0, s.parts[i].earliness, s.parts[i].tardiness)
	}
	share := kTS
	if s.flowShop != nil {
		share = kFTS
	}
	if rates < aim[pareto.Makespan]/4 && leg.Draw < share {
		s.tabuSearch(leg.Until)
		return s.finish()
	}
	loss := float64(s.meanTime) * (aim[pareto.Makespan] + rates/float64(len(s.parts)))
	s.anneal(aim, leg, kHeat*loss*min(1, float64(leg.End-leg.Start)/(kSw*float64(len(s.ops)*len(s.ops)))))
	return s.finish()
}

func (s *Space) anneal(aim *pareto.Weights, leg search.Leg, heat float64) {
	for kept := 1; s.env.Work < leg.Until && !s.env.Halted(); {
		if !s.move() {
			continue
		}
		ceiling := aim.Cost(s.journal.point) + float64(heat*leg.Heat(s.env.Work)*s.env.Exponential())
		s.passForward()
		// Holding back lowers neither makespan nor tardiness, so most bad moves are known by now.
		if aim.Of(s.point[pareto.Makespan], 0, s.point[pareto.Tardiness]) > ceiling {
			s.undo()
			continue
		}
		s.holdBack()
		if aim.Cost(s.point) > ceiling {
			s.undo()
			continue
		}
		if len(s.ops) <= harvestable && s.point != s.journal.point {
			s.offer()
		}
		s.keep()
		if kept++; kept%(50+len(s.ops)/8) == 0 {
			s.sortList()
		}
	}
}

// Explore implements search.Space.
func (s *Space) Explore(solution pareto.Solution) {
	s.load(solution)
	for trial := 0; trial < 100 && !s.env.Halted(); trial++ {
		if trial < 8 && s.holds() {
			s.retime()
		} else if len(s.ops) > harvestable {
			break
		} else if !s.move() {
			continue
		}
		s.evaluate()
		s.offer()
		s.undo()
	}
}

// Mutate implements search.Space: a few parts move, whatever it costs.
func (s *Space) Mutate(solution pareto.Solution, _ *pareto.Weights) pareto.Solution {
	s.load(solution)
	for range 1 + s.env.Rand.IntN(3) {
		s.movePart()
		s.markMoved()
		s.evaluate()
		s.keep()
	}
	return s.finish()
}

// Cross implements search.Space. The child lists the operations by a blend of the parents' starts,
// so it keeps every order on which they agree.
func (s *Space) Cross(a, b pareto.Solution, _ *pareto.Weights) pareto.Solution {
	other := make([]int64, len(s.ops))
	s.load(a)
	s.readStarts(a, s.starts)
	s.readStarts(b, other)
	share := 1 + s.env.Rand.Int64N(3)
	for o, start := range other {
		s.starts[o] = (4-share)*s.starts[o] + share*start
	}
	s.listByStart(s.starts)
	s.adopt(s.timing)
	return s.finish()
}

// move makes one random move, without evaluating it, and reports whether it found one.
func (s *Space) move() bool {
	s.env.Spend(40, 0)
	switch {
	case s.holds() && s.env.Chance(0.04):
		s.retime()
	case s.env.Chance(kPart) || s.flowShop != nil && s.env.Chance(0.7):
		s.movePart()
	case !s.moveOperation():
		return false
	}
	s.markMoved()
	return true
}

// leap returns a time of either sign, whose size is spread over the scales from a tick up to the given one.
func (s *Space) leap(longest int64) int64 {
	size := s.tick + s.onGrid(s.env.Rand.Int64N(1+longest>>s.env.Rand.IntN(kLeap)))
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
func (s *Space) moveOperation() bool {
	const reach = 12
	o, direction := s.env.Rand.Int32N(int32(len(s.ops))), 1-2*s.env.Rand.Int32N(2)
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
func (s *Space) movePart() {
	i := s.env.Rand.Int32N(int32(len(s.parts)))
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
