package timetable

import (
	"math"
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/island/internal/search"
)

// Construct implements search.Space. It takes the best of a few random dispatch rules and, for a flow shop,
// of the order that the vector kernel finds.
func (s *Space) Construct(aim *pareto.Weights) pareto.Solution {
	var best pareto.Solution
	try := func() {
		for _, limit := range []int64{0, s.lastDue} {
			s.adopt(timing{limit: limit})
			if plan := s.finish(); best.Genes == nil || aim.Cost(plan.Point) < aim.Cost(best.Point) {
				best = plan
			}
		}
	}
	// Only a large plan, which the search improves slowly, is worth several rules.
	until := s.env.Work + int64(min(len(s.ops)/harvestable, 3))*search.Millisecond
	for best.Genes == nil || s.env.Work < until && !s.env.Halted() {
		s.dispatch(s.randomRule())
		try()
	}
	if s.flowShop != nil {
		s.list = s.list[:0]
		for _, i := range s.flowShop.sequence(s.env, aim) {
			for o := s.parts[i].first; o <= s.parts[i].last; o++ {
				s.list = append(s.list, o)
			}
		}
		try()
	}
	return best
}

// rule weighs what a machine looks at when it picks its next operation. The least sum wins.
type rule struct{ due, remaining, idle, setup, time float64 }

func (s *Space) randomRule() rule {
	r := s.env.Rand
	steep := func(most float64) float64 { u := float64(r.Float64()); return float64(most * u * u) }
	return rule{due: float64(r.IntN(4)) / 3, remaining: -steep(3), idle: 1 + steep(30), setup: steep(20), time: steep(2)}
}

// dispatch lists the operations as a simulation would: the machine that can start soonest picks from its queue.
func (s *Space) dispatch(by rule) {
	type station struct {
		queue      []int32
		last       int32
		free, next int64
	}
	stations := slices.Repeat([]station{{last: none, next: math.MaxInt64}}, len(s.problem.Calendars))
	remaining := make([]int64, len(s.parts))
	enqueue := func(o int32) {
		at := &stations[s.ops[o].machine]
		at.queue, at.next = append(at.queue, o), min(at.next, max(at.free, s.arrival(o)))
	}
	for i, pt := range s.parts {
		remaining[i] = pt.work
		enqueue(pt.first)
	}
	for s.list = s.list[:0]; len(s.list) < len(s.ops); {
		at := &stations[0]
		for j := range stations {
			if stations[j].next < at.next {
				at = &stations[j]
			}
		}
		pick, least := 0, math.Inf(1)
		queue := at.queue
		if s.env.Halted() {
			queue = queue[:1]
		}
		for k, o := range queue {
			op, setup := &s.ops[o], s.setupBetween(at.last, o)
			idle := max(s.arrival(o)-at.free-setup, 0)
			priority := float64(by.due*float64(s.parts[op.part].due)) + float64(by.remaining*float64(remaining[op.part])) +
				float64(by.idle*float64(idle)) + float64(by.setup*float64(setup)) + float64(by.time*float64(op.time))
			if priority < least {
				pick, least = k, priority
			}
		}
		o := at.queue[pick]
		op := &s.ops[o]
		op.early = s.soonest(op, s.arrival(o), at.free, s.setupBetween(at.last, o))
		at.queue[pick] = at.queue[len(at.queue)-1]
		at.queue, at.last, at.free, at.next = at.queue[:len(at.queue)-1], o, op.early.end, math.MaxInt64
		for _, waiting := range at.queue {
			if at.next = min(at.next, max(at.free, s.arrival(waiting))); at.next == at.free {
				break
			}
		}
		remaining[op.part] -= op.time
		s.list = append(s.list, o)
		if !op.last {
			enqueue(o + 1)
		}
		s.env.Spend(30+len(stations)/2+6*len(queue), 0)
	}
}
