// Package timetable is the search space of the shop model. A plan is a list of all operations that keeps each
// route's order, and so fixes the order on every machine. A forward pass starts each operation as early as it can;
// a backward pass then holds work back where that saves earliness. Both look only at what a move has disturbed.
package timetable

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/island/internal/search"
)

const none = -1

// operation has its fixed facts first, and then its place in the plan in hand. Times are in thousandths.
type operation struct {
	part, machine int32
	first, last   bool // of its route, whose operations have consecutive numbers
	time          int64
	lead          int64 // the travel before it, or for a first step the part's release

	links
	position int32 // in the list
	early    span
	late     span
	upSpell  span // the spell without downtime that it last fell into, which saves most look-ups
}

// links are the neighbours on the machine, and the setup after the one before.
type links struct {
	before, after int32
	setup         int64
}

type span struct{ start, end int64 }

type part struct {
	first, last               int32 // operations
	due, earliness, tardiness int64
	work                      int64   // with travel
	alike                     []int32 // the parts that visit the same machines in the same order, itself included
}

// timing steers the backward pass.
type timing struct {
	// limit is the makespan up to which early parts are held back.
	limit int64
	// delay is how far every part may slip, even at a cost in tardiness.
	delay int64
}

// Space implements search.Space.
type Space struct {
	env      *search.Env
	problem  *problem.Problem
	parts    []part
	ops      []operation
	tick     int64 // the greatest unit that divides every time
	meanTime int64
	lastDue  int64
	traits   search.Traits
	flowShop *flowShop // nil unless every part visits every machine in order

	list      []int32
	timing    timing
	deadlines []int64 // by part, from which the late times were worked out
	earliest  int64   // the makespan without holding
	point     pareto.Point

	journal               journal
	stale, staleLate      positionSet
	starts                []int64
	moved, behind, anchor []int32
	dragged               []bool // by operation; all false between moves
	tabu                  tabuList
}

// New returns the space of a shop-model problem.
func New(p *problem.Problem, env *search.Env) *Space {
	s := &Space{
		env: env, problem: p, tick: int64(p.Tick), deadlines: make([]int64, len(p.Routes)), starts: make([]int64, p.Operations),
		dragged: make([]bool, p.Operations), stale: newPositionSet(p.Operations), staleLate: newPositionSet(p.Operations),
	}
	for i, route := range p.Routes {
		pt := part{first: int32(len(s.ops)), last: int32(len(s.ops) + len(route) - 1)}
		pt.due, pt.earliness, pt.tardiness = p.Rates(i)
		for step, machine := range route {
			op := operation{part: int32(i), machine: int32(machine), first: step == 0, last: step == len(route)-1}
			op.time, op.lead = int64(p.Instance.Parts[i].Route[step].Time), int64(p.Travel(i, route[max(step-1, 0)], machine))
			pt.work += op.lead + op.time
			s.meanTime += op.time
			s.list, s.ops = append(s.list, int32(len(s.ops))), append(s.ops, op)
		}
		s.ops[pt.first].lead = int64(p.Instance.Parts[i].Release)
		s.parts = append(s.parts, pt)
	}
	s.meanTime /= int64(len(s.ops))
	s.groupAlikeParts()
	s.findTraits()
	s.flowShop = newFlowShop(p, env)
	return s
}

func (s *Space) groupAlikeParts() {
	order := make([]int32, len(s.parts))
	for i := range order {
		order[i] = int32(i)
	}
	routes := s.problem.Routes
	slices.SortStableFunc(order, func(a, b int32) int { return slices.Compare(routes[a], routes[b]) })
	for from, to := 0, 0; from < len(order); from = to {
		for to < len(order) && slices.Equal(routes[order[from]], routes[order[to]]) {
			to++
		}
		for _, i := range order[from:to] {
			s.parts[i].alike = order[from:to]
		}
	}
}

// Traits implements search.Space.
func (s *Space) Traits() search.Traits { return s.traits }

func (s *Space) findTraits() {
	type load struct{ head, work, tail int64 }
	loads := slices.Repeat([]load{{head: int64(s.problem.Horizon), tail: int64(s.problem.Horizon)}}, len(s.problem.Calendars))
	floor, varies := &s.traits.Floor, &s.traits.Varies
	for _, pt := range s.parts {
		soonest, clock := s.ops[pt.first].lead+pt.work, int64(0)
		for _, op := range s.ops[pt.first : pt.last+1] {
			l := &loads[op.machine]
			clock += op.lead + op.time
			l.head, l.work, l.tail = min(l.head, clock-op.time), l.work+op.time, min(l.tail, soonest-clock)
		}
		floor[pareto.Makespan] = max(floor[pareto.Makespan], soonest)
		floor[pareto.Tardiness] += pt.tardiness * max(0, soonest-pt.due)
		varies[pareto.Tardiness] = varies[pareto.Tardiness] || pt.tardiness > 0
		if pt.earliness > 0 && pt.due > soonest {
			varies[pareto.Earliness], s.lastDue = true, max(s.lastDue, pt.due)
		}
	}
	for _, l := range loads {
		if l.work > 0 {
			floor[pareto.Makespan] = max(floor[pareto.Makespan], l.head+l.work+l.tail)
		}
	}
	varies[pareto.Makespan] = true
	s.traits.Particles = [...]int{1: 4, 2: 8, 3: 16}[s.traits.Objectives()]
}

// holds reports whether waiting can ever pay.
func (s *Space) holds() bool { return s.traits.Varies[pareto.Earliness] }

// onGrid rounds a time down to the instance's own precision.
func (s *Space) onGrid(time int64) int64 { return time - time%s.tick }

// Enumerate implements search.Space. With one part there is one order, and only the wait is open:
// the front is a line, which is tried in the instance's smallest step, or in a thousand steps if that is coarser.
func (s *Space) Enumerate() bool {
	if len(s.parts) > 1 {
		return false
	}
	s.Build(search.RandomOrder(s.env.Rand, len(s.ops), 0))
	const steps = 1000
	step := max(s.tick, s.onGrid((s.lastDue-s.earliest)/steps))
	for limit := s.earliest; limit < s.lastDue; limit += step {
		s.offerWith(timing{limit: limit})
	}
	s.offerWith(timing{limit: s.lastDue})
	if s.lastDue > s.earliest {
		// Downtime may lie across the due date, and then ending just after it is a choice too.
		shifts := &s.problem.Calendars[s.ops[len(s.ops)-1].machine]
		s.offerWith(timing{delay: shifts.End(shifts.Uptime(s.lastDue)+s.tick) - s.earliest})
	}
	return true
}
