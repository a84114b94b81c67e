package timetable

import (
	"math"
	"math/bits"
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/island/internal/floor"
)

// longestLook bounds the operations that a machine compares, so that a long queue does not take quadratic time.
const longestLook = 1024

// dispatcher simulates the shop.
type dispatcher struct {
	*Plan
	rules    []Rule // by zone, or one for all
	delays   []int64
	stations []station
	next     []int64 // a tree of minima over the machines' next starts
	leaves   int
	started  []bool // by operation
	families []family
	seen     []int32
}

type station struct {
	coming   queue       // operations whose parts are on their way, by arrival
	queue    []candidate // those that are there, or soon will be
	booked   []int32     // last steps that wait for their targets, the soonest first
	lastCall int64       // for the first of them
	peers    []int32     // the machines of its work centre
}

// candidate is an operation that a machine could do. It stands in the queue of each of its machines.
type candidate struct {
	ready, latest int64
	worth         float64
	op, family    int32
}

// family is what a queue holds of one.
type family struct {
	count int32
	best  int32
	score float64
}

// Dispatch takes in hand a new plan, made as a simulation would: the machine that can start soonest picks from its queue.
func (p *Plan) Dispatch(rule Rule) { p.DispatchByZone([]Rule{rule}, nil) }

// DispatchByZone is Dispatch with a rule for each zone. Delays, if there are any, put off each part's due date.
func (p *Plan) DispatchByZone(rules []Rule, delays []int64) {
	machines := len(p.shop.Machines)
	d := dispatcher{
		Plan: p, rules: rules, delays: delays, stations: slices.Repeat([]station{{lastCall: floor.Never}}, machines), leaves: 1 << bits.Len(uint(machines-1)),
		started: make([]bool, p.count), families: make([]family, p.shop.Families+1),
	}
	d.next = slices.Repeat([]int64{floor.Never}, 2*d.leaves)
	p.clearMachines()
	for j, machine := range p.shop.Machines {
		d.stations[machine.Centre].peers = append(d.stations[machine.Centre].peers, int32(j))
	}
	var free []entry
	for i := range p.shop.Parts {
		part := &p.shop.Parts[i]
		p.waiting[i] = int32(len(part.Components))
		if len(part.Components) == 0 {
			free = append(free, entry{p.shop.Operations[part.First].Options[0].Ready, part.First})
		}
	}
	slices.SortFunc(free, compareEntries)
	for _, e := range slices.Backward(free) {
		d.enter(e.op)
	}
	for left := p.count; left > 0; {
		o := d.pick(d.soonestMachine())
		if o == none {
			continue
		}
		op := &p.ops[o]
		left--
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

func (d *dispatcher) ruleAt(machine int32) *Rule {
	return &d.rules[min(int(d.shop.Machines[machine].Zone), len(d.rules)-1)]
}

func (d *dispatcher) lastOn(machine int32) *operation { return &d.ops[d.ops[d.tail(machine)].before] }

// enter announces an operation to each of its machines.
func (d *dispatcher) enter(o int32) {
	op, options := &d.ops[o], d.shop.Operations[o].Options
	d.assign(o, 0)
	op.target = d.targetOf(op)
	rule := d.ruleAt(op.machine)
	if part := &d.shop.Parts[op.part]; op.target > d.arrival(o) && !op.special && rule[Booking] > 0.5 && d.aim.Weights.Of(0, -part.Earliness, part.Tardiness) > 0 {
		d.book(o)
		return
	}
	op.target = max(0, op.target-d.shop.Tick*int64(rule[Early]*float64(d.shop.MeanTime/d.shop.Tick)))
	for choice := range options {
		option := &options[choice]
		if choice > 0 && option.Machine == options[choice-1].Machine {
			continue
		}
		d.assign(o, int32(choice))
		ready, at := max(d.arrival(o), op.target), &d.stations[option.Machine]
		at.coming.add(entry{ready, o})
		d.setNext(option.Machine, min(d.next[d.leaves+int(option.Machine)], max(ready, d.lastOn(option.Machine).end)))
	}
	d.env.Spend(80+55*len(options), 0)
}

// admit queues the operations that arrive at a machine by a given time.
func (d *dispatcher) admit(machine int32, by int64) {
	at := &d.stations[machine]
	for len(at.coming) > 0 && at.coming[len(at.coming)-1].key <= by {
		ready := at.coming[len(at.coming)-1].key
		if o := at.coming.take(); !d.started[o] {
			at.queue = append(at.queue, d.candidate(o, ready))
		}
	}
}

func (d *dispatcher) candidate(o int32, ready int64) candidate {
	op, part, rule := &d.ops[o], &d.shop.Parts[d.ops[o].part], d.ruleAt(d.ops[o].machine)
	due, rest := part.Wanted, &d.shop.Rests[o]
	remaining := float64(rest.Work)
	if part.Urgency == 0 {
		due = d.shop.Bound[pareto.Makespan]
	}
	if d.delays != nil {
		due += int64(rule[Delay] * float64(d.delays[op.part]))
	}
	if d.aim.Limit > 0 {
		due = min(due, d.aim.Limit)
	}
	c := candidate{op: o, family: op.family, ready: ready, latest: d.shop.Machines[op.machine].Calendar.Uptime(due)}
	c.latest -= int64(float64(rule[Flow]*remaining) + float64(rule[Steps]*float64(rest.Waits)))
	c.worth = float64(rule[Worth]*roughLog(float64(part.Urgency)+0.01)) - float64(rule[Short]*roughLog(float64(op.time))) -
		float64(rule[Little]*roughLog(remaining)) + float64(rule[Remaining]*float64(rest.Tail)/float64(d.shop.MeanTime))
	c.worth -= float64(rule[Scarce] * roughLog(float64(rest.Scarce)))
	if rule[Noise] > 0 {
		c.worth += float64(rule[Noise] * d.env.Rand.Float64())
	}
	d.env.Spend(50, 0)
	return c
}

// pick starts the best operation in a machine's queue, or a booked one that cannot wait for that. It returns none if
// other machines have taken all that this one was waiting for.
func (d *dispatcher) pick(machine int32) int32 {
	const foresight = 3 // mean operations
	now := d.next[d.leaves+int(machine)]
	d.admit(machine, now+foresight*d.shop.MeanTime)
	best, soonest := d.best(machine, now)
	if coming := d.stations[machine].coming; len(coming) > 0 {
		soonest = min(soonest, coming[len(coming)-1].key)
	}
	if soonest = max(min(soonest, d.stations[machine].lastCall), d.lastOn(machine).end); soonest > now {
		d.setNext(machine, soonest)
		return none
	}
	o, from := d.dueBooking(machine, best)
	if o == none {
		o, from = best.op, d.ops[best.op].target
		d.chooseMachine(o, machine)
	}
	op := &d.ops[o]
	d.started[o] = true
	d.appendToMachine(o)
	op.start, op.end = d.soonest(op, max(from, d.arrival(o)))
	d.setNext(op.machine, max(d.lastOn(op.machine).end, d.next[d.leaves+int(op.machine)]))
	return o
}

// chooseMachine gives an operation the option that ends it soonest, with setups counted again.
func (d *dispatcher) chooseMachine(o, picker int32) {
	op, options := &d.ops[o], d.shop.Operations[o].Options
	if len(options) == 1 {
		return
	}
	best, least, fit := 0, math.Inf(1), d.ruleAt(picker)[Fit]
	var setup, ready int64
	for choice := range options {
		option := &options[choice]
		if choice == 0 || option.Machine != options[choice-1].Machine {
			d.assign(o, int32(choice))
			last := d.lastOn(option.Machine)
			setup = d.shop.Setup(option.Machine, last.family, op.family)
			ready = max(d.arrival(o), op.target, last.end+setup)
		}
		start, penalty := ready, float64(fit*float64(setup+option.Time))
		if option.Resource != none {
			start = max(start, d.released(d.seats[d.tail(option.Resource)].before))
		}
		end := start + option.Time
		if op.special && float64(end)+penalty <= least {
			_, _, end = option.Work.Soonest(start)
		}
		if cost := float64(end) + penalty; cost < least || cost == least && option.Machine == picker {
			best, least = choice, cost
		}
	}
	d.assign(o, int32(best))
	d.env.Spend(35*len(options), 0)
}

// best returns the best candidate in a machine's queue, or nil, and the time at which the first is ready.
func (d *dispatcher) best(machine int32, now int64) (best *candidate, soonest int64) {
	at, rule, unit := &d.stations[machine], d.ruleAt(machine), 1/float64(d.shop.MeanTime)
	slack, idle := rule[Slack]*unit, rule[Idle]*unit
	soonest, d.seen = floor.Never, d.seen[:0]
	k, uptime := 0, d.shop.Machines[machine].Calendar.Uptime(now)
	for k < min(len(at.queue), longestLook) {
		c := &at.queue[k]
		if d.started[c.op] {
			*c = at.queue[len(at.queue)-1]
			at.queue = at.queue[:len(at.queue)-1]
			continue
		}
		score := c.worth - float64(slack*float64(max(0, c.latest-uptime))) - float64(idle*float64(max(0, c.ready-now)))
		f := &d.families[c.family+1]
		if f.count == 0 {
			d.seen = append(d.seen, c.family)
		}
		if f.count == 0 || score > f.score {
			f.best, f.score = int32(k), score
		}
		f.count, soonest = f.count+1, min(soonest, c.ready)
		k++
	}
	current, most := d.lastOn(machine).family, math.Inf(-1)
	for _, name := range d.seen {
		f := &d.families[name+1]
		if setup := d.shop.Setup(machine, current, name); setup > 0 {
			rivals := 1
			for _, peer := range d.stations[d.shop.Machines[machine].Centre].peers {
				if d.lastOn(peer).family == name {
					rivals++
				}
			}
			f.score += float64(rule[Batch]*roughLog(float64(f.count)/float64(k*rivals))) - float64(rule[Setup]*unit*float64(setup))
		}
		if f.score > most {
			best, most = &at.queue[f.best], f.score
		}
		f.count = 0
	}
	d.env.Spend(280+6*k+35*len(d.seen), 0)
	return best, soonest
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
