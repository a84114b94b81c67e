package timetable

import (
	"cmp"

	"github.com/cellswarm/cellswarm/island/internal/floor"
)

// arrival is when an operation's part is at its machine.
func (p *Plan) arrival(o int32) int64 {
	op := &p.ops[o]
	if !op.first {
		return p.ops[o-1].end + op.lead
	}
	if p.shop.HasAssemblies {
		return p.lastComponentArrival(op)
	}
	return op.lead
}

func (p *Plan) lastComponentArrival(op *operation) int64 {
	arrival := op.lead
	for _, component := range p.shop.Parts[op.part].Components {
		arrival = max(arrival, p.arrivalFrom(p.shop.Parts[component].Last, op))
	}
	return arrival
}

// arrivalFrom is when the work of one operation reaches another, which follows it on the route.
func (p *Plan) arrivalFrom(o int32, next *operation) int64 {
	return p.ops[o].end + p.lag(o, next.machine)
}

// lag is the time from an operation's end until its part can be at a machine.
func (p *Plan) lag(o, machine int32) int64 {
	return p.shop.Operations[o].Wait + p.shop.Travel(p.ops[o].part, p.ops[o].machine, machine)
}

// setupBetween is that of two neighbours on a machine. A piece that leaves a machine as it should has none to make.
func (p *Plan) setupBetween(first, second *operation) int64 {
	if second.key == floor.Never && first.family == second.family {
		return 0
	}
	return p.shop.Setup(second.machine, first.family, second.family)
}

// handedOver is when a piece is done with a machine.
func (p *Plan) handedOver(tail *operation) int64 {
	if p.shop.Machines[tail.machine].IsResource {
		return p.released(p.seats[p.tail(tail.machine)].before)
	}
	last := &p.ops[tail.before]
	if tail.setup == 0 {
		return last.end
	}
	_, end, _ := p.shop.Machines[tail.machine].Calendar.Soonest(last.end, 0, 0, tail.setup, last.spell)
	return end
}

// departure is when an operation must end for what follows it on the route to start as planned.
func (p *Plan) departure(o int32) int64 {
	op := &p.ops[o]
	if !op.last {
		return p.ops[o+1].start - p.ops[o+1].lead
	}
	departure := cmp.Or(p.shop.Parts[op.part].Deadline, p.shop.Horizon-p.shop.Parts[op.part].Wait)
	if p.shop.HasAssemblies {
		for _, assembly := range p.shop.Parts[op.part].Assemblies {
			first := &p.ops[p.shop.Parts[assembly].First]
			departure = min(departure, first.start-p.lag(o, first.machine))
		}
	}
	return departure
}

// soonest times an operation that may start from the given time, behind the one before it on its machine.
func (p *Plan) soonest(op *operation, from int64) (start, end int64) {
	if op.special {
		return p.soonestSpecial(op, from)
	}
	free := p.ops[op.before].end
	start = max(from, free+op.setup)
	if start-op.setup >= op.upFrom && start+op.time <= op.upTo {
		return start, start + op.time
	}
	shifts := p.shop.Machines[op.machine].Calendar
	start, end, op.spell = shifts.Soonest(from, free, op.setup, op.time, op.spell)
	op.upFrom, op.upTo = shifts[op.spell].From, shifts[op.spell].To
	return start, end
}

// latest times an operation that must end by the given time, ahead of the one after it on its machine.
func (p *Plan) latest(op *operation, by int64) (start, end int64) {
	if op.special {
		return p.latestSpecial(op, by)
	}
	next := &p.ops[op.after]
	end = min(by, next.start-next.setup)
	if end-op.time >= op.upFrom && end+next.setup <= op.upTo {
		return end - op.time, end
	}
	shifts := p.shop.Machines[op.machine].Calendar
	start, end, op.spell = shifts.Latest(by, next.start, next.setup, op.time, op.spell)
	op.upFrom, op.upTo = shifts[op.spell].From, shifts[op.spell].To
	return start, end
}

func (p *Plan) soonestSpecial(op *operation, from int64) (start, end int64) {
	p.env.Work += 25 // whatever the caches hold, since a restored plan has none
	if own := &p.seats[op.number]; own.resource != none {
		from = max(from, p.released(own.before))
	}
	prepared := p.ops[op.before].end
	if start = max(from, prepared+op.setup); start-op.setup >= op.upFrom && start+op.time <= op.upTo {
		return start, start + op.time
	}
	if op.setup > 0 {
		_, prepared, op.spell = p.shop.Machines[op.machine].Calendar.Soonest(prepared, 0, 0, op.setup, op.spell)
	}
	work := &p.works[op.number]
	start, _, end = work.Soonest(max(from, prepared))
	op.upFrom, op.upTo = work.Spell(start)
	return start, end
}

func (p *Plan) latestSpecial(op *operation, by int64) (start, end int64) {
	next, releasedBy := &p.ops[op.after], int64(floor.Never)
	needed := next.start
	if next.setup > 0 && needed < floor.Never {
		needed, _, op.spell = p.shop.Machines[op.machine].Calendar.Latest(needed, floor.Never, 0, next.setup, op.spell)
	}
	if own := &p.seats[op.number]; own.resource != none {
		releasedBy = p.ops[own.after].start
	}
	start, _, end = p.works[op.number].Latest(min(by, needed), releasedBy)
	return start, end
}

// fit times an operation from a given time on, as if it had its machine and its resource to itself.
func (p *Plan) fit(op *operation, from int64) (start, end int64) {
	if op.special {
		start, _, end = p.works[op.number].Soonest(from)
	} else {
		start, end, _ = p.shop.Machines[op.machine].Calendar.Soonest(from, 0, 0, op.time, op.spell)
	}
	return start, end
}

// fitBy mirrors fit. The start is negative if the operation cannot end by the given time.
func (p *Plan) fitBy(op *operation, by int64) (start, end int64) {
	if op.special {
		start, _, end = p.works[op.number].Latest(by, floor.Never)
	} else {
		start, end, _ = p.shop.Machines[op.machine].Calendar.Latest(by, floor.Never, 0, op.time, op.spell)
	}
	return start, end
}

// earlierOnRoute calls visit for the step before an operation, or for the last steps of the components that it waits for.
func (p *Plan) earlierOnRoute(o int32, visit func(int32)) {
	if op := &p.ops[o]; !op.first {
		visit(o - 1)
	} else if p.shop.HasAssemblies {
		for _, component := range p.shop.Parts[op.part].Components {
			visit(p.shop.Parts[component].Last)
		}
	}
}

// laterOnRoute mirrors earlierOnRoute.
func (p *Plan) laterOnRoute(o int32, visit func(int32)) {
	if op := &p.ops[o]; !op.last {
		visit(o + 1)
	} else if p.shop.HasAssemblies {
		for _, assembly := range p.shop.Parts[op.part].Assemblies {
			visit(p.shop.Parts[assembly].First)
		}
	}
}
