package timetable

import "github.com/cellswarm/cellswarm/internal/pareto"

// enqueueBehind has pushEarlier look at an operation. Its entry is negated, to turn the queue's order round.
func (p *Plan) enqueueBehind(o int32) {
	if op := &p.ops[o]; o < p.count && op.mark != p.pass {
		op.mark = p.pass
		p.behind.add(entry{-op.key, -o})
	}
}

// pushEarlier goes against the order of keys. It moves earlier what is in the way of operations that have stood firm,
// and later the early last steps that have been given room. It fails where work cannot give way.
func (p *Plan) pushEarlier() bool {
	if len(p.behind) == 0 && p.aim.Weights[pareto.Earliness] == 0 {
		return true
	}
	p.nextPass()
	p.ahead, p.behind = p.behind, p.ahead[:0]
	for _, firm := range p.ahead {
		if !p.makeWayFor(firm.op) {
			return false
		}
	}
	for k := range p.journal.links {
		p.enqueueIfEarly(p.journal.links[k].op)
	}
	for _, was := range p.journal.times {
		if op := &p.ops[was.op]; op.start > was.start {
			p.enqueueIfEarly(op.before)
			if p.isSeated(was.op) {
				p.enqueueIfEarly(p.seats[was.op].before)
			}
		}
	}
	for renewed := 0; len(p.behind) > 0; renewed++ {
		o := -p.behind.take()
		op := &p.ops[o]
		p.env.Spend(renewalWork, 0)
		start, end := p.latest(op, p.departure(o))
		if start < op.start {
			if start < 0 || renewed > mostYields && p.shop.IsPiece {
				return false
			}
			p.retime(o, op, start, end)
			if !p.makeWayFor(o) {
				return false
			}
		} else if start > op.start && op.start < op.target {
			p.holdBack(o, start, end)
		}
	}
	return true
}

// holdBack moves an early last step as far towards its target as the given latest times allow.
func (p *Plan) holdBack(o int32, start, end int64) {
	op := &p.ops[o]
	if start > op.target {
		start, end = p.soonest(op, op.target)
	}
	if start > op.start && start <= op.target {
		p.retime(o, op, start, end)
		p.enqueueIfEarly(op.before)
		p.earlierOnRoute(o, p.enqueueIfEarly)
	}
}

func (p *Plan) enqueueIfEarly(o int32) {
	if op := &p.ops[o]; op.start < op.target {
		p.enqueueBehind(o)
	}
}

// makeWayFor queues what comes just before an operation. It fails if the operation is too soon for its part or machine.
func (p *Plan) makeWayFor(o int32) bool {
	op := &p.ops[o]
	if op.first && op.start < op.lead {
		return false
	}
	if op.before >= p.count && !op.special {
		if start, _ := p.soonest(op, 0); start > op.start {
			return false
		}
	}
	if op.special && !p.makeWayForSpecial(op) {
		return false
	}
	p.enqueueBehind(op.before)
	if !op.first {
		if p.ops[o-1].end+op.lead > op.start {
			p.enqueueBehind(o - 1)
		}
	} else if p.shop.HasAssemblies {
		p.earlierOnRoute(o, p.enqueueBehind)
	}
	return true
}

func (p *Plan) makeWayForSpecial(op *operation) bool {
	if own := &p.seats[op.number]; own.resource != none {
		if p.enqueueBehind(own.before); own.before >= p.count && op.start < p.ops[own.before].end {
			return false
		}
	}
	head := &p.ops[op.before]
	return op.before < p.count || op.start >= head.end && p.shop.Machines[op.machine].Calendar.Between(head.end, op.start, op.spell) >= op.setup
}
