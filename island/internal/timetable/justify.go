package timetable

import (
	"slices"

	"github.com/cellswarm/cellswarm/island/internal/floor"
)

// justify is double justification (Valls, Ballestín and Quintanilla, 2005). Every operation goes to the latest gap that
// costs nothing, the last first, and then to the earliest, the most urgent first. Work with time to spare so gets out of
// the way of late parts along their whole routes, which single moves are slow to do. No part's cost rises.
func (p *Plan) justify() {
	leads := p.holdAllBack()
	p.sortBy(func(op *operation) int64 { return max(0, op.start-leads[op.part]) })
	for _, o := range p.order {
		p.hop(o, floor.Never, forwards)
	}
	p.sortBy(startOf)
	p.startEarly(true)
	p.recount()
}

// justifyRate is the chance of justifying before a batch of moves. It gives that about a sixth of the work.
func (p *Plan) justifyRate() float64 { return 0.4 / (4 + p.shop.MeanOptions) }

// holdAllBack leaves exits with a price where they are. It returns for each part by how much it is more urgent than its
// times say: a random share of its lateness.
func (p *Plan) holdAllBack() (leads []int64) {
	const longestLead, pricedLead = 64, 16 // mean operations
	for j := range int32(len(p.shop.Machines)) {
		if tail := &p.ops[p.tail(j)]; p.shop.Machines[j].Price > 0 {
			tail.start = min(tail.start, tail.end)
		}
	}
	p.makespan = p.latestEnd()
	leads, limit := make([]int64, len(p.shop.Parts)), p.slackLimit(false)
	p.sortBy(startOf)
	for _, o := range slices.Backward(p.order) {
		op, by := &p.ops[o], int64(floor.Never)
		if part := &p.shop.Parts[op.part]; op.last {
			by = p.freeUntil(op, limit, true)
			late := max(p.overtimeOf(part, op.end), min(part.Tardiness, 1)*(op.end-part.Due))
			if part.Price > 0 {
				by, late = op.end, pricedLead*p.shop.MeanTime
			}
			leads[op.part] = p.below(min(late, longestLead*p.shop.MeanTime))
		}
		p.hop(o, by, backwards)
	}
	for j, machine := range p.shop.Machines {
		if machine.Price > 0 {
			p.ops[p.tail(int32(j))].start = machine.Deadline
		}
	}
	return leads
}

func startOf(op *operation) int64 { return op.start }

func (p *Plan) sortBy(key func(*operation) int64) {
	p.order = floor.Ascending(p.order, int(p.count), func(o int) int64 { return key(&p.ops[o]) })
	p.env.Spend(floor.SortWork*int(p.count), 0)
}
