package timetable

import (
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/island/internal/floor"
)

// Change is a new placing for an operation.
type Change struct {
	Operation int32
	problem.Placing
}

// Changes lists how the plan in hand differs from an earlier one.
func (p *Plan) Changes(from []problem.Placing) []Change {
	var changes []Change
	for o, was := range from {
		if now := p.placingOf(int32(o)); now != was {
			changes = append(changes, Change{int32(o), now})
		}
	}
	p.env.Spend(12*len(from), 0)
	return changes
}

// Adopt makes changes that were made to another plan, and mends what they break here. It keeps the result unless that
// loses more than the allowance. It draws nothing at random, so equal plans stay equal.
func (p *Plan) Adopt(changes []Change, allowance float64) bool {
	p.begin()
	p.reach, p.steady = unbounded, true
	if p.count > small {
		p.reach.delays, p.reach.eager = far.delays+4*len(changes), false
	}
	for _, c := range changes {
		op := &p.ops[c.Operation]
		p.place(c.Operation, c.Choice, c.Start, 0)
		start, end, _ := p.shop.Machines[op.machine].Calendar.Soonest(c.Start, 0, 0, op.time, op.spell)
		p.retime(c.Operation, op, start, end)
		p.disturb(c.Operation)
	}
	for _, c := range changes {
		p.drag(c.Operation)
	}
	p.steady = false
	return p.settle(allowance, false)
}

// Mix is optimal mixing (Thierens and Bosman, 2011): part by part, the plan in hand takes over a donor's placings,
// and keeps those that do no harm. It stops once the Env has done the given work.
func (p *Plan) Mix(donor []problem.Placing, until int64) {
	var changes []Change
	for _, i := range p.env.Rand.Perm(len(p.shop.Parts)) {
		if p.env.Work >= until {
			return
		}
		changes = changes[:0]
		for o := p.shop.Parts[i].First; o <= p.shop.Parts[i].Last; o++ {
			changes = append(changes, Change{o, donor[o]})
		}
		p.Adopt(changes, 0)
	}
}

// Relink takes in hand a plan about half way along a path between two others. It orders the operations by a blend of
// their starts there, so it keeps every order on which the two agree.
func (p *Plan) Relink(a, b []problem.Placing) {
	const parts = 8 // which keeps a blend of the latest starts within 64 bits
	share := 3 + p.env.Rand.Int64N(3)
	blend := func(o int) int64 { return (parts-share)*a[o].Start + share*b[o].Start }
	p.order = floor.Ascending(p.order, len(a), blend)
	for o := range a {
		op := &p.ops[o]
		op.start, op.choice = 0, a[o].Choice
		if a[o].Choice != b[o].Choice && p.env.Rand.Int64N(parts) < share {
			op.choice = b[o].Choice
		}
	}
	p.env.Spend((20+floor.SortWork)*len(a), 0)
	p.lineUp()
	if p.shop.Varies[pareto.Earliness] && p.aim.Weights[pareto.Earliness] > 0 {
		p.startLate(max(p.makespan, p.shop.LastDue))
		p.startEarly(true)
		p.recount()
	}
}
