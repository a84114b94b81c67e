package timetable

import "github.com/cellswarm/cellswarm/island/internal/floor"

// shiftPart is the mutation: an operation goes to another time, with the steps before it, after it or both following closely.
func (p *Plan) shiftPart(o int32) {
	part, op := &p.shop.Parts[p.ops[o].part], &p.ops[o]
	reach := p.shop.MeanTime << (1 + p.env.Rand.IntN(7))
	from, to := o, o
	if p.coin() {
		from = part.First
	}
	if p.coin() {
		to = part.Last
	}
	p.placeRun(o, op.key+p.below(reach)-reach/2, from, to)
}

// reinsertPart takes the steps from an operation on, or all of its part's, to another time. Each goes to the roomiest
// gap that it finds soon after the one before, on its own machine or on one other.
func (p *Plan) reinsertPart(o int32) bool {
	part := &p.shop.Parts[p.ops[o].part]
	if p.coin() {
		o = part.First
	}
	first, from, patience := o, p.arrival(o), p.shop.MeanTime<<p.env.Rand.IntN(4)
	if reach := p.below(p.shop.MeanTime << (1 + p.env.Rand.IntN(7))); p.env.Rand.IntN(3) == 0 {
		from = p.ops[o].start + reach
	} else {
		from = max(from, p.ops[o].start-reach)
	}
	for ; o <= part.Last; o++ {
		op, options := &p.ops[o], p.shop.Operations[o].Options
		from = max(from, min(op.target-p.below(patience), op.start))
		choice, before, least := op.choice, int32(none), int64(floor.Never)
		for _, k := range []int32{op.choice, p.env.Rand.Int32N(int32(len(options)))}[:min(2, len(options))] {
			middle := p.lastBefore(entry{from, none}, p.near(options[k].Machine, from, none))
			if gap, lack := p.gapWithin(o, &options[k], middle, span{from, from + op.time + patience}, true); lack < least {
				choice, before, least = k, gap, lack
			}
		}
		if before == none {
			return false
		}
		after := p.ops[before].after
		if after == o {
			after = op.after
		}
		from = max(from, p.ops[before].end)
		p.place(o, choice, max(p.ops[before].key+1, min(from, p.ops[after].key-1)), from+op.time)
		if _, from = p.fit(op, from); !op.last {
			from += p.ops[o+1].lead
		}
	}
	for o := first; o <= part.Last; o++ {
		p.drag(o)
	}
	return true
}

// placeRun places the steps from one to another around a key for o.
func (p *Plan) placeRun(o int32, key int64, from, to int32) {
	wait := p.below(p.below(2 * p.shop.MeanTime))
	p.place(o, p.ops[o].choice, key, key+p.ops[o].time)
	for q := o + 1; q <= to; q++ {
		key := p.ops[q-1].key + p.ops[q-1].time + p.ops[q].lead + wait
		p.place(q, p.ops[q].choice, key, key+p.ops[q].time)
	}
	for q := o - 1; q >= from; q-- {
		p.place(q, p.ops[q].choice, p.ops[q+1].key-p.ops[q+1].lead-p.ops[q].time-wait, 0)
	}
	p.dragEarlier(from)
	p.dragLater(to)
}

// nudge moves a part's last step a little earlier or later, and whatever is in its way with it.
func (p *Plan) nudge(o int32) bool {
	o = p.shop.Parts[p.ops[o].part].Last
	op := &p.ops[o]
	if op.target == 0 {
		return false
	}
	distance := p.shop.Tick * (1 + p.below(p.shop.MeanTime/p.shop.Tick>>p.env.Rand.IntN(5)))
	start := op.start - distance
	if op.start > op.target {
		start = max(start, op.target)
	} else if op.start < op.target && p.env.Rand.Uint64()&3 > 0 {
		start = min(op.start+distance, op.target)
	}
	if start < op.start {
		p.pinned = o
	}
	start, end := p.fit(op, max(start, 0))
	p.retime(o, p.relink(o), start, end)
	p.relink(op.after)
	if p.isSeated(o) {
		p.relink(p.seats[o].after)
	}
	p.disturb(o)
	return true
}

// alikePart returns another part with the same route: one from nearby on the machine, or any.
func (p *Plan) alikePart(o int32) (int32, bool) {
	own := p.ops[o].part
	alike := p.shop.Parts[own].Alike
	if len(alike) == 1 {
		return 0, false
	}
	other := alike[p.env.Rand.IntN(len(alike))]
	if near := p.ops[p.neighbour(o, p.coin())].part; p.coin() && p.shop.Parts[near].Alike[0] == alike[0] {
		other = near
	}
	return other, other != own
}

// followAlikePart puts each step of a part beside that of a part with the same route.
func (p *Plan) followAlikePart(o int32) bool {
	other, found := p.alikePart(o)
	if !found {
		return false
	}
	part, side := &p.shop.Parts[p.ops[o].part], int64(1-2*p.env.Rand.IntN(2))
	for q, beside := part.First, p.shop.Parts[other].First; q <= part.Last; q, beside = q+1, beside+1 {
		p.place(q, p.ops[q].choice, p.ops[beside].key+side, p.ops[beside].end)
	}
	p.dragEarlier(part.First)
	p.dragLater(part.Last)
	return true
}

// swapAlikeParts exchanges two parts with the same route.
func (p *Plan) swapAlikeParts(o int32) bool {
	other, found := p.alikePart(o)
	if !found {
		return false
	}
	a, b := &p.shop.Parts[p.ops[o].part], &p.shop.Parts[other]
	for step := int32(0); a.First+step <= a.Last; step++ {
		p.exchange(a.First+step, b.First+step)
	}
	for _, part := range []*floor.Part{a, b} {
		p.dragEarlier(part.First)
		p.dragLater(part.Last)
	}
	return true
}

// overtake brings an operation forward, and half of the time the rest of its route too. Each trades places with one
// of about its length that has time to spare, so the work between them hardly moves.
func (p *Plan) overtake(o int32) bool {
	part, last := &p.shop.Parts[p.ops[o].part], o
	if p.coin() {
		last = part.Last
	}
	from, moved := max(p.arrival(o), part.Due-4*part.Work-p.below(8*part.Work)), false
	for ; o <= last; o++ {
		op := &p.ops[o]
		if other := p.sparePlace(o, from); other != none {
			p.exchange(o, other)
			p.drag(o)
			p.drag(other)
			moved = true
		}
		from = op.key + op.time
	}
	return moved
}

// sparePlace looks among the operations before o, from the given time on, for the best to trade places with.
func (p *Plan) sparePlace(o int32, from int64) int32 {
	const farthest = 100
	op := &p.ops[o]
	best, least := int32(none), int64(floor.Never)
	hurry := 4 << p.env.Rand.IntN(6) // how much waiting is as bad as one unit of disturbance
	for q, k := op.before, 0; q < p.count && p.ops[q].key >= from && k < farthest; q, k = p.ops[q].before, k+1 {
		other := &p.ops[q]
		p.env.Work += 12
		if other.part == op.part {
			continue
		}
		needed := other.target + other.time
		if !other.last {
			needed = p.ops[q+1].start
		}
		harm := max(op.time-other.time, other.time-op.time) + max(0, op.key+other.time-needed)/8 + (other.key-from)/int64(hurry)
		if other.family != op.family && p.shop.HasSetups {
			harm += p.shop.MeanTime / 2
		}
		if harm < least {
			best, least = q, harm
		}
	}
	return best
}
