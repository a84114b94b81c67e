package timetable

import (
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/island/internal/floor"
)

// Leeway says how the time to spare between two pieces is shared out. Each is a share of it, from the earliest on.
type Leeway struct {
	Deadline float64 // up to which the earlier piece may use it
	Ready    float64 // from which the later may
}

// cutter draws the outlines of a plan's pieces.
type cutter struct {
	*Plan
	owners   []int32
	leeway   Leeway
	outlines []floor.Outline
}

// Cut returns the outline of each piece of the plan in hand, which must be surveyed. A piece's operations must follow
// each other on every machine. Those with a negative owner belong to none.
func (p *Plan) Cut(owners []int32, pieces int, leeway Leeway) []floor.Outline {
	c := cutter{p, owners, leeway, make([]floor.Outline, pieces)}
	for _, part := range p.shop.Parts {
		for first := part.First; first <= part.Last; {
			last := first
			for last < part.Last && owners[last+1] == owners[first] {
				last++
			}
			if owners[first] >= 0 {
				c.addLeg(first, last)
			}
			first = last + 1
		}
	}
	for j := range int32(len(p.shop.Machines)) {
		c.lend(j)
	}
	p.env.Spend(35*int(p.count), 0)
	return c.outlines
}

func (c *cutter) addLeg(first, last int32) {
	outline, leg := &c.outlines[c.owners[first]], floor.Leg{First: first, Last: last}
	c.earlierOnRoute(first, func(q int32) {
		if c.owners[q] != c.owners[first] {
			leg.Ready = max(leg.Ready, c.handover(c.arrivalFrom(q, &c.ops[first]), first, 0, c.leeway.Ready))
		}
	})
	c.laterOnRoute(last, func(q int32) {
		if c.owners[q] == c.owners[last] {
			return
		}
		arrival := c.arrivalFrom(last, &c.ops[q])
		if deadline := c.ops[last].end + c.handover(arrival, q, 0, c.leeway.Deadline) - arrival; leg.Deadline == 0 || deadline < leg.Deadline {
			leg.Deadline = deadline
		}
		if arrival == c.arrival(q) {
			leg.Price += float64(c.prices[q].route)
		}
	})
	outline.Legs = append(outline.Legs, leg)
	for o := first; o <= last; o++ {
		outline.Placings = append(outline.Placings, c.placingOf(o))
	}
}

// lend gives each piece the stretch of a machine, or of a resource, in which it has its operations.
func (c *cutter) lend(machine int32) {
	next, leaves := func(o int32) int32 { return c.ops[o].after }, func(o int32) int64 { return c.ops[o].end }
	isResource := c.shop.Machines[machine].IsResource
	if isResource && c.seats == nil {
		return
	} else if isResource {
		next, leaves = func(o int32) int32 { return c.seats[o].after }, c.released
	}
	before := c.head(machine)
	if next(before) >= c.count && !c.shop.Machines[machine].Unlimited {
		c.lendIdle(machine)
	}
	for first := next(before); first < c.count; first = next(before) {
		last := first
		for next(last) < c.count && c.owners[next(last)] == c.owners[first] {
			last = next(last)
		}
		loan, after := floor.Loan{Machine: machine, Free: leaves(before), Family: none, Next: none}, next(last)
		var setups [2]int64
		if !isResource {
			loan.Family, setups = c.ops[before].family, [2]int64{c.ops[first].setup, c.ops[after].setup}
		}
		if before < c.count {
			loan.Free = c.handover(loan.Free, first, setups[0], c.leeway.Ready)
		}
		if after < c.count {
			loan.Deadline, loan.Price = c.handover(leaves(last), after, setups[1], c.leeway.Deadline), float64(c.prices[after].resource)
			if !isResource {
				loan.Next, loan.Price = c.ops[last].family, float64(c.prices[after].machine)
			}
		}
		if owner := c.owners[first]; owner >= 0 {
			c.outlines[owner].Loans = append(c.outlines[owner].Loans, loan)
		}
		before = last
	}
}

// lendIdle gives a machine without work to any one piece.
func (c *cutter) lendIdle(machine int32) {
	outline, idle := &c.outlines[c.env.Rand.IntN(len(c.outlines))], &c.shop.Machines[machine]
	outline.Loans = append(outline.Loans, floor.Loan{Machine: machine, Free: idle.Free, Family: idle.Family, Next: none})
}

// handover returns a moment between the earliest at which an operation's setup could begin and the latest.
func (c *cutter) handover(earliest int64, o int32, setup int64, share float64) int64 {
	op := &c.ops[o]
	shifts := c.shop.Machines[op.machine].Calendar
	spare := int64(share*float64(shifts.Between(earliest, c.spans[o].start, op.spell)-setup)) / c.shop.Tick * c.shop.Tick
	c.env.Spend(40, 0)
	if spare <= 0 {
		return earliest
	}
	_, end, _ := shifts.Soonest(earliest, 0, 0, spare, op.spell)
	return end
}

// Paste takes in hand the orders that the pieces of a partition have come to. Whatever the placings are, the plan is
// feasible: the slices follow each other, and within one a step waits for those before it.
func (p *Plan) Paste(placings []problem.Placing, cut Partition) {
	keys := make([]int64, p.count)
	for _, i := range p.shop.ComponentsFirst {
		for o := p.shop.Parts[i].First; o <= p.shop.Parts[i].Last; o++ {
			op, slice := &p.ops[o], int(cut.Owners[o])/cut.Groups
			op.choice, op.start, keys[o] = placings[o].Choice, 0, placings[o].Start
			if op.last {
				op.start = placings[o].Start
			}
			p.earlierOnRoute(o, func(q int32) {
				if keys[q] >= keys[o] && int(cut.Owners[q])/cut.Groups == slice {
					keys[o] = keys[q] + p.shop.Tick
				}
			})
		}
	}
	byTime := floor.Ascending(nil, len(keys), func(o int) int64 { return keys[o] })
	for k, place := range floor.Ascending(p.order, len(keys), func(k int) int64 { return int64(int(cut.Owners[byTime[k]]) / cut.Groups) }) {
		p.order[k] = byTime[place]
	}
	p.env.Spend((10+floor.SortWork*3/2)*len(keys), 0)
	p.lineUp(true)
}
