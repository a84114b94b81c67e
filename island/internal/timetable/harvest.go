package timetable

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
)

// sortTopologically makes p.order list each operation behind all that it waits for.
func (p *Plan) sortTopologically() {
	order := p.order[:0]
	for o := range p.count {
		op, waits := &p.ops[o], int32(1)
		if op.first {
			waits = int32(len(p.shop.Parts[op.part].Components))
		}
		if op.before < p.count {
			waits++
		}
		if p.isSeated(o) && p.seats[o].before < p.count {
			waits++
		}
		if waits == 0 {
			order = append(order, o)
		}
		p.waiting[o] = waits
	}
	release := func(o int32) {
		p.waiting[o]--
		if p.waiting[o] == 0 {
			order = append(order, o)
		}
	}
	for k := range p.count {
		if after := p.ops[order[k]].after; after < p.count {
			release(after)
		}
		if p.isSeated(order[k]) && p.seats[order[k]].after < p.count {
			release(p.seats[order[k]].after)
		}
		p.laterOnRoute(order[k], release)
	}
	p.env.Spend(20*len(order), 0)
}

// Tighten starts everything as early as it can, but no last step sooner than it pays. The moves expect that.
func (p *Plan) Tighten() {
	p.sortTopologically()
	p.startEarly(true)
	p.recount()
}

func (p *Plan) startEarly(untilTarget bool) {
	for _, o := range p.order {
		op := &p.ops[o]
		from := p.arrival(o)
		if untilTarget {
			from = max(from, min(op.start, op.target))
		}
		op.start, op.end = p.soonest(op, from)
	}
	p.env.Spend(20*len(p.order), 0)
}

// startLate holds all work back, as far as it can without making a part late or later, or ending after the limit.
func (p *Plan) startLate(limit int64, dueDatesCount bool) {
	for _, o := range slices.Backward(p.order) {
		op := &p.ops[o]
		by := p.departure(o)
		if op.last {
			by = min(by, p.freeUntil(op, limit, dueDatesCount))
		}
		op.start, op.end = p.latest(op, by)
	}
	p.env.Spend(20*len(p.order), 0)
}

// freeUntil is how late a last step can end at no cost.
func (p *Plan) freeUntil(op *operation, limit int64, dueDatesCount bool) int64 {
	part := &p.shop.Parts[op.part]
	if limit -= part.Wait; dueDatesCount && part.Tardiness > 0 {
		limit = min(limit, part.Due)
	}
	return max(limit, op.end)
}

// Compress keeps the order, and ends by the limit or as soon after it as that order can.
func (p *Plan) Compress(limit int64) {
	p.sortTopologically()
	p.startEarly(false)
	p.startLate(max(limit-limit%p.shop.Tick, p.latestEnd()), true)
	p.startEarly(true)
	p.recount()
}

// Offer gives the archive the plan in hand, which stays as it is. Where earliness costs something, all work in the
// plan offered starts as late as the completions allow. It also offers the same order with that many other
// makespans: the least, and then random ones.
func (p *Plan) Offer(retimings int) {
	if !p.shop.Varies[pareto.Earliness] {
		p.offerAsItIs()
		return
	}
	p.retimed(func() {
		p.startLate(p.latestEnd(), true)
		p.offerAsItIs()
		for k := range retimings {
			p.startEarly(false)
			limit := p.latestEnd()
			if k > 0 {
				limit += p.shop.Tick * p.below((p.shop.LastDue-limit)/p.shop.Tick+1)
			}
			p.startLate(limit, true)
			p.offerAsItIs()
		}
	})
}

// OfferWithoutEarliness gives the archive the order in hand with every part waiting for its due date, whatever that
// does to the others. The plan in hand stays as it is.
func (p *Plan) OfferWithoutEarliness() {
	p.retimed(func() {
		for _, o := range p.order {
			op, from := &p.ops[o], p.arrival(o)
			if part := &p.shop.Parts[op.part]; op.last && part.Earliness > 0 {
				tooSoon, _ := p.fitBy(op, part.Due-p.shop.Tick)
				if tooSoon >= 0 {
					from = max(from, tooSoon+p.shop.Tick)
				}
			}
			op.start, op.end = p.soonest(op, from)
		}
		if p.latestEnd() <= p.shop.Horizon {
			p.startLate(p.latestEnd(), true)
			p.offerAsItIs()
		}
	})
}

// retimed lets work change the times alone, and then puts them back.
func (p *Plan) retimed(work func()) {
	for o := range p.spans {
		p.spans[o] = span{p.ops[o].start, p.ops[o].end}
	}
	p.sortTopologically()
	work()
	for o, was := range p.spans {
		p.ops[o].start, p.ops[o].end = was.start, was.end
	}
	p.env.Spend(8*len(p.spans), 0)
}

// offerAsItIs goes by the times, since the totals may be those of others.
func (p *Plan) offerAsItIs() {
	point := pareto.Point{p.latestEnd(), p.shop.Done[pareto.Earliness], p.shop.Done[pareto.Tardiness]}
	for i := range p.shop.Parts {
		part := &p.shop.Parts[i]
		earliness, tardiness := part.Costs(p.ops[part.Last].end)
		point[pareto.Earliness] += earliness
		point[pareto.Tardiness] += tardiness
	}
	p.env.Spend(50+8*len(p.shop.Parts), 1)
	if point[pareto.Makespan] <= p.shop.Horizon && p.env.Archive.Admits(point[0], point[1], point[2]) {
		solution := p.Snapshot()
		solution.Point = point
		p.env.Offer(solution)
	}
}

// OfferIfNew is Offer where the plan in hand would join the front even as it is.
func (p *Plan) OfferIfNew() {
	p.env.Spend(20+2*len(p.shop.Machines), 0)
	if p.env.Archive.Admits(p.latestEnd(), p.earliness, p.tardiness) {
		p.Offer(0)
	}
}

// Enumerate offers the archive the whole front, and reports that, if at most one part is open and has no choice of
// machine. Only its wait is open then: the front is a line, which is tried in the instance's smallest step, or in a
// thousand steps if that is coarser.
func (p *Plan) Enumerate() bool {
	if len(p.shop.Parts) > 1 || p.shop.HasOptions {
		return false
	}
	p.Dispatch(Rule{})
	p.Offer(0)
	if !p.shop.Varies[pareto.Earliness] {
		return true
	}
	const steps = 1000
	part, last, tick := &p.shop.Parts[0], &p.ops[p.count-1], p.shop.Tick
	endBy := func(limit int64) {
		p.retimed(func() {
			last.end = min(limit, p.shop.Horizon-part.Wait)
			p.startLate(0, true)
			p.offerAsItIs()
		})
	}
	for limit := last.end; limit < part.Due; limit += max(1, (part.Due-last.end)/steps/tick) * tick {
		endBy(limit)
	}
	// Downtime may lie across the due date, and then ending just after it is a choice too.
	endBy(max(last.end, part.Due))
	start, _ := p.fitBy(last, part.Due)
	_, end := p.fit(last, max(start, 0)+tick)
	endBy(max(last.end, end))
	return true
}
