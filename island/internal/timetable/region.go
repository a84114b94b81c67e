package timetable

import (
	"math/rand/v2"
	"slices"
)

// border is what an operation needs where its route crosses the edge of the region.
type border struct {
	// margin lengthens the travel before it, and so leaves that much of the slack to the region on the other side.
	margin int64
	// urgency is the tardiness cost of a late part that it hands over. The gain from doing so sooner shows only there.
	urgency int64
	// closed says that the place behind it on its machine is another region's.
	closed bool
}

// Region returns one of count regions into which the plan in hand falls: groups of machines, cut into stretches of
// time, so that each holds about as much of the cost. Equal plans and seeds give regions that do not overlap.
func (p *Plan) Region(index, count int, seed uint64) []int32 {
	const fewestMachines, stretches = 3, 1024
	r, machines := rand.New(rand.NewPCG(seed, 0)), len(p.shop.Machines)
	groups := 1 + r.IntN(min(count, max(1, machines/fewestMachines)))
	firstOf := func(group int) int { return (group*count + groups - 1) / groups }
	group := index * groups / count
	first, next := firstOf(group), firstOf(group+1)

	all := make([]int32, p.count)
	for o := range all {
		all[o] = int32(o)
	}
	weights := p.weigh()
	byMachine := func(o int32) int { return int(p.shop.Machines[p.ops[o].machine].Rank) }
	byTime := func(o int32) int { return int(p.ops[o].start / (p.makespan/stretches + 1)) }
	onMachines := arc{byMachine, machines, r.IntN(machines), first, next, count}.of(all, weights)
	p.env.Spend(30*len(all), 0)
	return arc{byTime, stretches, r.IntN(stretches), index - first, index - first + 1, next - first}.of(onMachines, weights)
}

// weigh gives each operation a weight: what the mean part costs, and what its own does, up to a limit.
func (p *Plan) weigh() []float64 {
	const most = 10 // times the mean
	weights, mean := make([]float64, p.count), 1e-9
	for i := range p.shop.Parts {
		blame := p.blame(int32(i))
		mean += blame / float64(len(p.shop.Parts))
		for o := p.shop.Parts[i].First; o <= p.shop.Parts[i].Last; o++ {
			weights[o] = blame
		}
	}
	for o := range weights {
		weights[o] = mean + min(weights[o], most*mean)
	}
	return weights
}

// arc is part of a circle of bins, which begins at firstBin. It holds some of the equal shares of their weight.
type arc struct {
	binOf            func(op int32) int
	bins, firstBin   int
	from, to, shares int
}

// of returns the operations that fall into the arc.
func (a arc) of(ops []int32, weights []float64) []int32 {
	sums, total := make([]float64, a.bins), 0.0
	for _, o := range ops {
		sums[a.binOf(o)] += weights[o]
		total += weights[o]
	}
	inside, passed := make([]bool, a.bins), 0.0
	for k := 0; k < a.bins && total > 0; k++ {
		bin := (a.firstBin + k) % a.bins
		share := min(int((passed+float64(sums[bin]/2))/total*float64(a.shares)), a.shares-1)
		inside[bin], passed = a.from <= share && share < a.to, passed+sums[bin]
	}
	return slices.DeleteFunc(ops, func(o int32) bool { return !inside[a.binOf(o)] })
}

// Confine freezes all but a region, which must not be empty. Changes that islands make to one plan, each confined to
// a region of its own, do not conflict. It lasts through Load, until Release.
func (p *Plan) Confine(region []int32) {
	p.region = region
	for o := range p.count {
		p.ops[o].frozen = true
	}
	for _, o := range region {
		p.ops[o].frozen = false
	}
	p.fence()
	for o := range p.count {
		op := &p.ops[o]
		if op.first || op.frozen == p.ops[o-1].frozen {
			continue
		}
		part, slack := &p.shop.Parts[op.part], op.start-p.arrival(o)
		switch late := p.ops[part.Last].end > part.Due && part.Tardiness > 0; {
		case !late:
			op.margin = slack / 2 / p.shop.Tick * p.shop.Tick
		case op.frozen: // a late part's slack goes to its later steps
			op.margin, p.ops[o-1].urgency = slack, part.Tardiness
		}
		op.lead += op.margin
	}
	p.env.Spend(20*int(p.count), 0)
}

// fence gives each place on a machine to one region. The last operation before another region stays where it is,
// so that the two cannot claim the same gap, or change each other's setups.
func (p *Plan) fence() {
	for j := range int32(len(p.shop.Machines)) {
		for o := p.head(j); o != p.tail(j); o = p.ops[o].after {
			op := &p.ops[o]
			op.closed = op.frozen
			if op.after < p.count {
				op.closed = p.ops[op.after].frozen
			}
			op.frozen = op.frozen || op.closed && o < p.count
		}
	}
}

// Release undoes Confine. Moves then start from the given region, or with nil from anywhere, and may reach all.
func (p *Plan) Release(region []int32) {
	p.region = region
	for o := range p.ops {
		op := &p.ops[o]
		op.lead, op.frozen, op.border = op.lead-op.margin, false, border{}
	}
	p.env.Spend(5*int(p.count), 0)
}
