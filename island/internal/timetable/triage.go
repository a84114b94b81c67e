package timetable

import "slices"

const (
	periods = 64 // the equal stretches of time that a triage knows
	// flowFactor is how many times their work the steps after an operation are expected to take.
	flowFactor = 2.5
	// usableShare is how much of its up-time even an overloaded machine can use.
	usableShare = 0.95
)

// triage is a relaxed shop, in which a machine need only have the up-time for the work wanted by the end of each period.
type triage struct {
	*Plan
	period      int64
	bottlenecks []bottleneck
	rivals      []rival
	stiffness   float64 // by how much a unit of excess raises a price
}

// bottleneck is a machine that cannot do all its work on time.
type bottleneck struct {
	// excess is by how much the work wanted by the end of each period passes the up-time. price is that of a unit of it.
	excess, price [periods]float64
}

// rival is a part that needs a bottleneck, and may give way.
type rival struct {
	part   int32
	delay  int // in periods
	claims []claim
}

// claim is the work of an operation, and the period by which it is wanted if its part is to be on time.
type claim struct {
	at, period int // at is a machine, or for a rival a bottleneck
	work       float64
}

// Triage decides which parts give way at overloaded machines, and returns for each part how late it should be.
// Moves are slow to find that, since one part gains only once another has left along its whole route.
// It solves the relaxed shop by the method of multipliers, with the machines of the plan in hand and a share of its setups.
func (p *Plan) Triage(setupShare float64) []int64 {
	const sweeps, step, relativeStiffness = 40, 0.3, 0.01
	t := triage{Plan: p, period: p.makespan/periods + 1}
	t.findRivals(t.claims(setupShare))
	var rates int64
	for i := range p.shop.Parts {
		rates += p.shop.Parts[i].Tardiness
	}
	meanTime := float64(p.shop.MeanTime)
	t.stiffness = relativeStiffness * float64(rates) / float64(len(p.shop.Parts)) * float64(t.period) / meanTime / meanTime

	for range sweeps {
		for k := range t.rivals {
			t.decide(&t.rivals[k])
		}
		for b := range t.bottlenecks {
			at := &t.bottlenecks[b]
			for k, excess := range at.excess {
				at.price[k] = max(0, at.price[k]+float64(step*t.stiffness*excess))
			}
		}
	}
	delays := make([]int64, len(p.shop.Parts))
	for _, r := range t.rivals {
		delays[r.part] = int64(r.delay) * t.period
	}
	return delays
}

// claims returns one for each operation. A part that may be late for free claims its times in the plan in hand.
func (t *triage) claims(setupShare float64) []claim {
	setups, counts := make([]int64, len(t.shop.Machines)), make([]int64, len(t.shop.Machines))
	for o := range t.count {
		setups[t.ops[o].machine] += t.ops[o].setup
		counts[t.ops[o].machine]++
	}
	claims := make([]claim, t.count)
	for i := range t.shop.Parts {
		part := &t.shop.Parts[i]
		by := max(part.Due, t.ops[part.First].lead+int64(flowFactor*float64(part.Work)))
		for o := part.Last; o >= part.First; o-- {
			op := &t.ops[o]
			if part.Tardiness == 0 {
				by = op.end
			}
			work := float64(op.time) + setupShare*float64(setups[op.machine])/float64(counts[op.machine])
			claims[o] = claim{int(op.machine), int(min(max(by, 0)/t.period, periods)), work}
			by -= int64(flowFactor * float64(op.time))
		}
	}
	t.env.Spend(60*len(claims), 0)
	return claims
}

func (t *triage) findRivals(claims []claim) {
	machines := make([]bottleneck, len(t.shop.Machines))
	for _, c := range claims {
		machines[c.at].add(c.period, c.work)
	}
	numbers := slices.Repeat([]int{none}, len(machines))
	for j, machine := range t.shop.Machines {
		for k := range periods {
			up := max(0, machine.Calendar.Uptime(int64(k+1)*t.period)-machine.Calendar.Uptime(machine.Free))
			machines[j].excess[k] -= float64(usableShare * float64(up))
		}
		if !machine.Unlimited && slices.Max(machines[j].excess[:]) > 0 {
			numbers[j], t.bottlenecks = len(t.bottlenecks), append(t.bottlenecks, machines[j])
		}
	}
	for i := range t.shop.Parts {
		part, r := &t.shop.Parts[i], rival{part: int32(i)}
		for _, c := range claims[part.First : part.Last+1] {
			if c.at = numbers[c.at]; c.at != none {
				r.claims = append(r.claims, c)
			}
		}
		if len(r.claims) > 0 && part.Tardiness > 0 && len(part.Assemblies) == 0 {
			t.rivals = append(t.rivals, r)
		}
	}
}

func (b *bottleneck) add(period int, work float64) {
	for k := period; k < periods; k++ {
		b.excess[k] += work
	}
}

// decide gives a part the delay at which its tardiness and the price of its claims come to the least.
func (t *triage) decide(r *rival) {
	for _, c := range r.claims {
		t.bottlenecks[c.at].add(c.period+r.delay, -c.work)
	}
	var savings [periods]float64 // of each further period of delay
	for _, c := range r.claims {
		at := &t.bottlenecks[c.at]
		for k := c.period; k < periods; k++ {
			price := at.price[k] + float64(t.stiffness*(at.excess[k]+float64(c.work/2)))
			savings[k-c.period] += float64(c.work * max(0, price))
		}
	}
	r.delay = 0
	gain, most, lateness := 0.0, 0.0, float64(float64(t.shop.Parts[r.part].Tardiness)*float64(t.period))
	for k, saving := range savings {
		if gain += saving - lateness; gain > most {
			r.delay, most = k+1, gain
		}
	}
	for _, c := range r.claims {
		t.bottlenecks[c.at].add(c.period+r.delay, c.work)
	}
	t.env.Spend(80+100*len(r.claims), 0)
}
