package timetable

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
)

// nearness is the slack, in mean operations, up to which a path nearly holds a part up.
const nearness = 1.2

// price says what a plan would gain from each unit of time by which an operation could start sooner, and how much of
// that it owes to the operation before it on the machine, and to those on its route.
type price struct{ total, machine, resource, route float32 }

// findPrices passes each late part's rate back along the paths that hold it up. Paths that nearly do take a share,
// since they would after a small change. p.order must be topological.
func (p *Plan) findPrices() {
	reach := 1 / (nearness * float64(p.shop.MeanTime))
	ramp := func(time int64) float64 { return min(max(float64(time)*reach, 0), 1) }
	p.prices = slices.Grow(p.prices[:0], int(p.count))[:p.count]
	clear(p.prices)
	for _, o := range slices.Backward(p.order) {
		op, own := &p.ops[o], &p.prices[o]
		if part := &p.shop.Parts[op.part]; op.last {
			own.total += float32(float64(p.aim.Weights[pareto.Tardiness]*float64(part.Tardiness)*ramp(op.end-part.Due)) +
				float64(p.aim.Overtime*ramp(p.overtimeOf(part, op.end))))
		}
		if op.last {
			own.total += float32(p.shop.Parts[op.part].Price)
		}
		if op.after >= p.count {
			own.total += float32(p.shop.Machines[op.machine].Price)
		}
		if op.price = own.total; own.total == 0 {
			continue
		}
		arrival := p.arrival(o)
		byMachine, byRoute := 1-ramp(p.uptimeBefore(op, p.ops[op.before].end)-op.setup), 1-ramp(p.uptimeBefore(op, arrival))
		var byResource float64
		if p.isSeated(o) {
			byResource = 1 - ramp(p.uptimeBefore(op, p.released(p.seats[o].before)))
		}
		scale := float64(own.total) / max(1, byMachine+byResource+byRoute)
		if own.resource = float32(byResource * scale); byResource > 0 && p.seats[o].before < p.count {
			p.prices[p.seats[o].before].total += own.resource
		}
		own.machine, own.route = float32(byMachine*scale), float32(byRoute*scale)
		if op.before < p.count {
			p.prices[op.before].total += own.machine
		}
		p.earlierOnRoute(o, func(q int32) {
			if !op.first || p.arrivalFrom(q, op) == arrival {
				p.prices[q].total += own.route
			}
		})
	}
	p.env.Spend(40*int(p.count), 0)
}

// uptimeBefore returns for how long an operation's machine is up between a given time and the operation's start.
func (p *Plan) uptimeBefore(op *operation, from int64) int64 {
	if from >= op.upFrom && op.start < op.upTo {
		return op.start - from
	}
	return p.shop.Machines[op.machine].Calendar.Between(from, op.start, op.spell)
}
