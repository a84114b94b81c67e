package timetable

import (
	"math"

	"github.com/cellswarm/cellswarm/internal/pareto"
)

// renewalWork is the work of timing one operation.
const renewalWork = 17

// evaluate brings the times and the point of the plan in hand up to date.
func (s *Space) evaluate() {
	s.passForward()
	s.holdBack()
}

// passForward renews the stale early times in the list's order, and sets the point that they give.
// A time that comes out as before disturbs nothing further.
func (s *Space) passForward() {
	renewed := 0
	for position := s.stale.takeFirst(0); position >= 0; position = s.stale.takeFirst(position) {
		o := s.list[position]
		op := &s.ops[o]
		var free int64
		if op.before != none {
			free = s.ops[op.before].early.end
		}
		renewed++
		early := s.soonest(op, s.arrival(o), free, op.setup)
		if early == op.early {
			continue
		}
		s.journal.early = append(s.journal.early, spanWas{o, op.early})
		op.early = early
		if !op.last {
			s.stale.add(s.ops[o+1].position)
		}
		if op.after != none {
			s.stale.add(s.ops[op.after].position)
		}
	}
	s.score(false)
	s.earliest = s.point[pareto.Makespan]
	s.env.Spend(40+renewalWork*renewed, 1)
}

// arrival is when the part is at the operation's machine, at the earliest.
func (s *Space) arrival(o int32) int64 {
	if s.ops[o].first {
		return s.ops[o].lead
	}
	return s.ops[o-1].early.end + s.ops[o].lead
}

// soonest times an operation whose part arrives, and whose machine is free to be set up, at the given times.
func (s *Space) soonest(op *operation, arrival, free, setup int64) span {
	start := max(arrival, free+setup)
	if start-setup >= op.upSpell.start && start+op.time <= op.upSpell.end {
		return span{start, start + op.time}
	}
	return s.soonestAcrossDowntime(op, arrival, free, setup)
}

func (s *Space) soonestAcrossDowntime(op *operation, arrival, free, setup int64) span {
	shifts := &s.problem.Calendars[op.machine]
	uptime := max(shifts.Uptime(arrival), shifts.Uptime(free)+setup)
	start := shifts.Start(uptime)
	op.upSpell.start, op.upSpell.end = shifts.Spell(start)
	return span{start, shifts.End(uptime + op.time)}
}

// holdBack is the timing step. Each part gets a deadline: its due date, but no sooner than it can end, nor later
// than the limit. Every operation then starts as late as those deadlines allow, so without a delay none gets tardier.
func (s *Space) holdBack() {
	if !s.holds() {
		return
	}
	limit := min(max(min(s.timing.limit, s.lastDue), s.earliest+s.timing.delay), int64(s.problem.Horizon))
	for i := range s.parts {
		pt, deadline := &s.parts[i], limit
		if pt.tardiness > 0 {
			deadline = min(limit, max(pt.due, s.ops[pt.last].early.end+s.timing.delay))
		}
		s.setDeadline(i, deadline)
	}
	s.passBackward()
	s.score(true)
}

func (s *Space) setDeadline(i int, deadline int64) {
	if deadline != s.deadlines[i] {
		s.journal.deadlines = append(s.journal.deadlines, deadlineWas{i, s.deadlines[i]})
		s.deadlines[i] = deadline
		s.staleLate.add(s.ops[s.parts[i].last].position)
	}
}

// passBackward mirrors passForward for the late times.
func (s *Space) passBackward() {
	renewed := 0
	for position := s.staleLate.takeLast(len(s.list) - 1); position >= 0; position = s.staleLate.takeLast(position) {
		o := s.list[position]
		op := &s.ops[o]
		needed, setup := int64(math.MaxInt64/2), int64(0)
		if op.after != none {
			needed, setup = s.ops[op.after].late.start, s.ops[op.after].setup
		}
		renewed++
		late := s.latest(op, s.departure(o), needed, setup)
		if late == op.late {
			continue
		}
		s.journal.late = append(s.journal.late, spanWas{o, op.late})
		op.late = late
		if !op.first {
			s.staleLate.add(s.ops[o-1].position)
		}
		if op.before != none {
			s.staleLate.add(s.ops[op.before].position)
		}
	}
	s.env.Spend(20+renewalWork*renewed+len(s.parts), 0)
}

// departure is when the part must leave the operation's machine, at the latest.
func (s *Space) departure(o int32) int64 {
	if s.ops[o].last {
		return s.deadlines[s.ops[o].part]
	}
	return s.ops[o+1].late.start - s.ops[o+1].lead
}

// latest times an operation whose part must leave, and whose machine must be set up for the next, by the given times.
func (s *Space) latest(op *operation, departure, needed, setup int64) span {
	end := min(departure, needed-setup)
	if end-op.time >= op.upSpell.start && end+setup <= op.upSpell.end {
		return span{end - op.time, end}
	}
	shifts := &s.problem.Calendars[op.machine]
	uptime := min(shifts.Uptime(departure), shifts.Uptime(needed)-setup)
	s.env.Spend(20, 0)
	return span{shifts.Start(uptime - op.time), shifts.End(uptime)}
}

func (s *Space) score(held bool) {
	var makespan, earliness, tardiness int64
	for i := range s.parts {
		pt := &s.parts[i]
		end := s.ops[pt.last].early.end
		if held {
			end = s.ops[pt.last].late.end
		}
		late := end - pt.due
		tardy := late &^ (late >> 63) // max(0, late) without a branch
		makespan, earliness, tardiness = max(makespan, end), earliness+pt.earliness*(tardy-late), tardiness+pt.tardiness*tardy
	}
	s.point[0], s.point[1], s.point[2] = makespan, earliness, tardiness
	s.env.Spend(3*len(s.parts)/2, 0)
}

func (s *Space) finishFrom(op *operation, start int64) int64 {
	shifts := &s.problem.Calendars[op.machine]
	return shifts.End(shifts.Uptime(start) + op.time)
}
