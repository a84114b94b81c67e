package timetable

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
		last := &p.ops[p.shop.Parts[component].Last]
		arrival = max(arrival, last.end+p.shop.Travel(component, last.machine, op.machine))
	}
	return arrival
}

// departure is when an operation must end for what follows it on the route to start as planned.
func (p *Plan) departure(o int32) int64 {
	op := &p.ops[o]
	if !op.last {
		return p.ops[o+1].start - p.ops[o+1].lead
	}
	departure := p.shop.Horizon
	if p.shop.HasAssemblies {
		for _, assembly := range p.shop.Parts[op.part].Assemblies {
			first := &p.ops[p.shop.Parts[assembly].First]
			departure = min(departure, first.start-p.shop.Travel(op.part, op.machine, first.machine))
		}
	}
	return departure
}

// soonest times an operation that may start from the given time, behind the one before it on its machine.
func (p *Plan) soonest(op *operation, from int64) (start, end int64) {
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
