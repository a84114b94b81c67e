package timetable

import (
	"math"
	"math/bits"
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/island/internal/floor"
)

// Rule weighs what a machine looks at when it picks its next operation. Times count in mean operations, and the
// highest sum wins. With Worth, Slack and Setup it is the apparent tardiness cost with setups (Lee and Pinedo, 1997).
type Rule struct {
	Worth     float64 // of the logarithm of tardiness cost per unit of the operation's time
	Slack     float64 // against the time that the part has to spare
	Flow      float64 // how many times its remaining work a part is expected to need
	Setup     float64
	Idle      float64 // against the machine's waiting for the part
	Remaining float64 // favours parts with much work left
	Noise     float64 // the most that chance adds
	// Delays, unless nil, put off each part's due date.
	Delays []int64
	// Books has a machine keep time free for last steps that wait for their due dates, so they are early rather than late.
	Books bool
	// Inherits gives components the due dates and costs of their assemblies.
	Inherits bool
}

// longestLook bounds the operations that a machine compares, so that a long queue does not take quadratic time.
const longestLook = 512

// dispatcher simulates the shop.
type dispatcher struct {
	*Plan
	rule      Rule
	stations  []station
	next      []int64 // a tree of minima over the machines' next starts
	leaves    int
	remaining []int64 // by part
}

type station struct {
	queue  []candidate
	load   int64   // of the queue
	booked []int32 // last steps that wait for their targets, the soonest first
}

// candidate is an operation whose part is on its way.
type candidate struct {
	ready, latest int64
	load          int64 // its time, unless it waits for its due date
	worth         float64
	op, family    int32
}

// Dispatch takes in hand a new plan, made as a simulation would: the machine that can start soonest picks from its queue.
func (p *Plan) Dispatch(rule Rule) {
	machines := len(p.shop.Machines)
	d := dispatcher{Plan: p, rule: rule, stations: make([]station, machines), leaves: 1 << bits.Len(uint(machines-1)), remaining: make([]int64, len(p.shop.Parts))}
	d.next = slices.Repeat([]int64{floor.Never}, 2*d.leaves)
	p.clearMachines()
	var free []entry
	for i := range p.shop.Parts {
		part := &p.shop.Parts[i]
		d.remaining[i], p.waiting[i] = part.Work, int32(len(part.Components))
		if len(part.Components) == 0 {
			free = append(free, entry{part.Due - part.Work, part.First})
		}
	}
	slices.SortFunc(free, compareEntries)
	for _, e := range free {
		d.enter(e.op)
	}
	for range p.count {
		o := d.pick(d.soonestMachine())
		op := &p.ops[o]
		d.remaining[op.part] -= p.shop.Operations[o].Quickest().Time
		if !op.last {
			d.enter(o + 1)
			continue
		}
		for _, assembly := range p.shop.Parts[op.part].Assemblies {
			p.waiting[assembly]--
			if p.waiting[assembly] == 0 {
				d.enter(p.shop.Parts[assembly].First)
			}
		}
	}
	p.recount()
}

func (d *dispatcher) free(machine int32) int64 { return d.ops[d.ops[d.tail(machine)].before].end }

// enter queues an operation at the machine that looks like finishing it first.
func (d *dispatcher) enter(o int32) {
	op, part := &d.ops[o], &d.shop.Parts[d.ops[o].part]
	best, least := 0, int64(floor.Never)
	if options := d.shop.Operations[o].Options; len(options) > 1 {
		for choice, option := range options {
			d.assign(o, int32(choice))
			if end := max(d.arrival(o), d.free(option.Machine)) + d.stations[option.Machine].load/4 + 2*option.Time; end < least {
				best, least = choice, end
			}
		}
		d.env.Spend(20*len(options), 0)
	}
	d.assign(o, int32(best))
	c := candidate{op: o, family: op.family, ready: max(d.arrival(o), d.targetOf(op))}
	if c.ready == d.arrival(o) {
		c.load = op.time
	} else if d.rule.Books && d.aim.Weights.Of(0, -part.Earliness, part.Tardiness) > 0 {
		d.book(o, c.ready)
		return
	}
	due, urgency := part.Due, part.Tardiness
	if d.rule.Inherits {
		due, urgency = part.Wanted, part.Urgency
	}
	if urgency == 0 {
		due = d.shop.Bound[pareto.Makespan]
	}
	if d.rule.Delays != nil {
		due += d.rule.Delays[op.part]
	}
	if d.aim.Limit > 0 {
		due = min(due, d.aim.Limit)
	}
	c.latest = due - int64(d.rule.Flow*float64(d.remaining[op.part]))
	c.worth = float64(d.rule.Worth*roughLog((float64(urgency)+0.01)/float64(op.time))) +
		float64(d.rule.Remaining*float64(d.remaining[op.part]-op.time)/float64(d.shop.MeanTime))
	if d.rule.Noise > 0 {
		c.worth += float64(d.rule.Noise * d.env.Rand.Float64())
	}
	at := &d.stations[op.machine]
	at.queue = append(at.queue, c)
	at.load += c.load
	if len(at.queue) <= longestLook {
		d.setNext(op.machine, min(d.next[d.leaves+int(op.machine)], max(c.ready, d.free(op.machine))))
	}
}

// pick starts the best operation in a machine's queue, or a booked one that cannot wait for that.
func (d *dispatcher) pick(machine int32) int32 {
	at := &d.stations[machine]
	best := d.best(machine)
	o, from := d.dueBooking(machine, best)
	if o == none {
		c := at.queue[best]
		o, from = c.op, c.ready
		at.queue[best] = at.queue[0]
		at.queue, at.load = at.queue[1:], at.load-c.load
	}
	op := &d.ops[o]
	d.appendToMachine(o)
	op.start, op.end = d.soonest(op, from)

	next := d.lastCall(machine)
	for k := 0; k < min(len(at.queue), longestLook) && next > op.end; k++ {
		next = min(next, at.queue[k].ready)
	}
	d.setNext(machine, max(next, op.end))
	return o
}

// best returns a place in a machine's queue, or none if that is empty.
func (d *dispatcher) best(machine int32) int {
	at, now, unit := &d.stations[machine], d.next[d.leaves+int(machine)], 1/float64(d.shop.MeanTime)
	family := d.ops[d.ops[d.tail(machine)].before].family
	looked := at.queue[:min(len(at.queue), longestLook)]
	best, most := none, math.Inf(-1)
	for k := range looked {
		c := &looked[k]
		against := float64(d.rule.Slack*float64(max(0, c.latest-now))) + float64(d.rule.Idle*float64(max(0, c.ready-now))) +
			float64(d.rule.Setup*float64(d.shop.Setup(machine, family, c.family)))
		if score := c.worth - float64(against*unit); score > most {
			best, most = k, score
		}
	}
	d.env.Spend(120+7*len(looked), 0)
	return best
}

func (d *dispatcher) setNext(machine int32, start int64) {
	k := d.leaves + int(machine)
	for d.next[k] = start; k > 1; k /= 2 {
		d.next[k/2] = min(d.next[k], d.next[k^1])
	}
}

func (d *dispatcher) soonestMachine() int32 {
	k := 1
	for k < d.leaves {
		k *= 2
		if d.next[k+1] < d.next[k] {
			k++
		}
	}
	return int32(k - d.leaves)
}

// roughLog is the natural logarithm, taken piecewise linearly so that every processor gives the same.
func roughLog(x float64) float64 {
	return float64(math.Ln2 * (float64(float64(math.Float64bits(x))/(1<<52)) - 1023))
}
