package timetable

import (
	"github.com/cellswarm/cellswarm/internal/pareto"
)

// draw returns a random operation.
func (p *Plan) draw() int32 { return p.env.Rand.Int32N(p.count) }

// blame is what a part costs, but in a large plan only what it could save: many due dates fall into downtime.
// One that ends near the makespan shares the blame for that.
func (p *Plan) blame(i int32) float64 {
	part := &p.shop.Parts[i]
	last := &p.ops[part.Last]
	cost := p.completionCost(part, last.end)
	if p.shop.IsPiece && last.target > 0 {
		end := last.end
		if last.start != last.target {
			_, end = p.fit(last, last.target)
		}
		cost = max(0, cost-p.completionCost(part, end))
	}
	nearEnd := max(0, last.end+part.Wait-p.makespan+2*p.shop.MeanTime)
	return cost + float64(part.Price*float64(2*p.shop.MeanTime)) + float64(p.aim.Weights[pareto.Makespan]*float64(nearEnd))
}

// refocus samples the parts in proportion to their blame.
func (p *Plan) refocus() {
	const samples = 256
	weights, total := p.weights[:0], 0.0
	for i := range p.shop.Parts {
		weight := p.blame(int32(i))
		weights, total = append(weights, weight), total+weight
	}
	p.focus, p.weights = p.focus[:0], weights
	next, passed := float64(p.env.Rand.Float64()*total/samples), 0.0
	for k, weight := range weights {
		for passed += weight; next < passed; next += float64(total / samples) {
			p.focus = append(p.focus, p.shop.Parts[k].Last)
		}
	}
	p.env.Spend(4*samples+12*len(weights), 0)
}

// drawCritical returns the last step of a costly part or, if that is late, one of its steps or of those that hold it up.
func (p *Plan) drawCritical() int32 {
	const ownStepRate, longestWalk = 0.4, 6 // the walk is up to 2 to that power
	o := p.focus[p.env.Rand.IntN(len(p.focus))]
	if p.ops[o].start <= p.ops[o].target {
		return o
	}
	if part := &p.shop.Parts[p.ops[o].part]; p.env.Chance(ownStepRate) {
		return part.First + p.env.Rand.Int32N(part.Last-part.First+1)
	}
	for range p.env.Rand.IntN(2 << p.env.Rand.IntN(longestWalk)) {
		cause := p.heldUpBy(o)
		if cause == none {
			break
		}
		o = cause
		p.env.Work += 10
	}
	return o
}

// heldUpBy returns the operation that decides another's start, or none.
func (p *Plan) heldUpBy(o int32) int32 {
	op := &p.ops[o]
	cause, ready := int32(none), op.lead
	if !op.first {
		cause, ready = o-1, p.ops[o-1].end+op.lead
	} else if p.shop.HasAssemblies {
		p.earlierOnRoute(o, func(q int32) {
			if p.ops[q].end >= ready {
				cause, ready = q, p.ops[q].end
			}
		})
	}
	if free := p.ops[op.before].end + op.setup; op.before < p.count && (free > ready || free == ready && p.coin()) {
		cause, ready = op.before, free
	}
	if p.isSeated(o) {
		if before := p.seats[o].before; before < p.count && p.released(before) > ready {
			cause, ready = before, p.released(before)
		}
	}
	if op.start <= op.target && ready < op.start {
		return none
	}
	return cause
}
