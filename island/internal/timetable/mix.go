package timetable

import (
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/island/internal/floor"
)

// Mix is optimal mixing (Thierens and Bosman, 2011): part by part, the plan in hand takes over a donor's placings,
// and keeps those that do no harm. It stops once the Env has done the given work.
func (p *Plan) Mix(donor []problem.Placing, until int64) {
	for _, i := range p.env.Rand.Perm(len(p.shop.Parts)) {
		if p.env.Work >= until {
			return
		}
		p.begin()
		part := &p.shop.Parts[i]
		for o := part.First; o <= part.Last; o++ {
			op := &p.ops[o]
			p.place(o, donor[o].Choice, donor[o].Start, 0)
			start, end := p.fit(op, donor[o].Start)
			p.retime(o, op, start, end)
			p.disturb(o)
		}
		p.dragEarlier(part.First)
		p.dragLater(part.Last)
		p.settle(0, false)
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
	p.lineUp(false)
	if p.shop.Varies[pareto.Earliness] && p.aim.Weights[pareto.Earliness] > 0 {
		p.startLate(max(p.makespan, p.shop.LastDue), true)
		p.startEarly(true)
		p.recount()
	}
}
