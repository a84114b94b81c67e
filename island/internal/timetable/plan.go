// Package timetable is the local search of the shop model. Its plan is a feasible timetable that stays in hand.
// A move puts a few operations elsewhere, and then renews only the times that it has disturbed, so its cost does not
// grow with the shop. The plan's times are all its state: one that is saved and loaded goes on as it would have.
package timetable

import (
	"cmp"
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/timing"
	"github.com/cellswarm/cellswarm/island/internal/floor"
	"github.com/cellswarm/cellswarm/island/internal/search"
)

const none = -1

// operation is an open step as the plan in hand has it.
type operation struct {
	span
	// key orders operations so that each follows all that it waits for. Between moves it is the start.
	key int64
	// target is the start to which the operation falls back if it can. Only a last step has one above 0.
	target int64
	link
	upFrom, upTo int64 // the spell that it last fell into, which saves most look-ups in the calendar
	spell        int32
	price        float32 // as findPrices last had it

	number, part, family int32
	mark                 uint32 // the pass that has queued it
	first, last          bool   // of its part's open steps
	special              bool   // as floor.Operation says
	gains                bool   // it is queued because something before it ends sooner
}

// link is an operation's place on a machine.
type link struct {
	time, setup     int64
	lead            int64 // the travel before it, or for a first step the time from which it is ready
	before, after   int32
	machine, choice int32
}

// totals are the sums that an aim weighs.
type totals struct {
	makespan, earliness, tardiness, overtime, setups int64
	// exits is by how much the move in progress has raised the cost of a piece's exits.
	exits float64
}

// Plan is the timetable in hand.
type Plan struct {
	shop *floor.Shop
	env  *search.Env
	// ops holds the operations, and then for each machine the two ends of its list.
	ops   []operation
	count int32
	seats []seat // as ops; nil unless some operation is special
	// works holds those of the special operations' options, which are too many to stay in a core's cache.
	works []timing.Work
	totals
	aim    Aim
	prices []price

	moves         repertoire
	journal       journal
	ahead, behind queue
	weights       []float64
	focus         []int32 // operations, each as often as it should start a search for a critical one
	pass          uint32
	pinned        int32 // the operation that the move in progress wants no later than it has put it
	fingers       fingers
	order         []int32
	waiting       []int32
	placings      []problem.Placing
	spans         []span
}

type span struct{ start, end int64 }

// New returns a plan, which must be loaded or dispatched before any other use.
func New(shop *floor.Shop, env *search.Env) *Plan {
	n, m := len(shop.Operations), len(shop.Machines)
	p := &Plan{
		shop: shop, env: env, count: int32(n), ops: make([]operation, n+2*m), fingers: fingers{ops: make([]int32, m*fingersEach)}, pinned: none,
		order: make([]int32, n), waiting: make([]int32, n), placings: make([]problem.Placing, n), spans: make([]span, n),
	}
	p.moves = movesFor(shop, env.Without)
	for o, given := range shop.Operations {
		if given.Special && p.seats == nil {
			p.seats, p.works = slices.Repeat([]seat{noSeat}, len(p.ops)), make([]timing.Work, n)
		}
		part := &shop.Parts[given.Part]
		p.ops[o] = operation{number: int32(o), special: given.Special, part: given.Part, family: part.Family, first: int32(o) == part.First, last: int32(o) == part.Last}
	}
	for j, machine := range shop.Machines {
		ends := link{machine: int32(j)}
		p.ops[p.head(int32(j))] = operation{span: span{machine.Free, machine.Free}, key: -floor.Never, family: machine.Family, link: ends}
		p.ops[p.tail(int32(j))] = operation{span: span{start: cmp.Or(machine.Deadline, floor.Never)}, key: floor.Never, family: machine.Next, link: ends}
	}
	return p
}

func (p *Plan) head(machine int32) int32 { return p.count + 2*machine }
func (p *Plan) tail(machine int32) int32 { return p.count + 2*machine + 1 }

// Point returns the objectives of the plan in hand.
func (p *Plan) Point() pareto.Point { return pareto.Point{p.latestEnd(), p.earliness, p.tardiness} }

func (p *Plan) latestEnd() int64 {
	latest := p.shop.Done[pareto.Makespan]
	if p.shop.LongestWait > 0 || p.shop.HasUnlimited {
		for i := range p.shop.Parts {
			latest = max(latest, p.ops[p.shop.Parts[i].Last].end+p.shop.Parts[i].Wait)
		}
		return latest
	}
	for j := range int32(len(p.shop.Machines)) {
		if last := p.ops[p.tail(j)].before; last < p.count {
			latest = max(latest, p.ops[last].end)
		}
	}
	return latest
}

// Load takes a feasible plan in hand, with its times as they are.
func (p *Plan) Load(genes []byte) {
	p.placings, _ = p.shop.Problem.DecodePlacings(p.placings[:0], genes)
	p.Arrange(p.placings)
}

// Arrange takes in hand the machines and orders of placings whose starts rise along each route, and from each
// component to its assemblies. No operation starts sooner than its placing says, or later than it then must.
func (p *Plan) Arrange(placings []problem.Placing) { p.arrange(placings, false) }

// ArrangeTightly is Arrange, but starts all as early as it pays.
func (p *Plan) ArrangeTightly(placings []problem.Placing) { p.arrange(placings, true) }

// Restore undoes Placings.
func (p *Plan) Restore(placings []problem.Placing) {
	for o := range placings {
		options := p.shop.Operations[o].Options
		placings[o].Choice = int32(max(0, slices.IndexFunc(options, func(option floor.Option) bool { return option.Choice == placings[o].Choice })))
	}
	p.Arrange(placings)
}

func (p *Plan) arrange(placings []problem.Placing, tight bool) {
	p.order = floor.Ascending(p.order, len(placings), func(o int) int64 { return placings[o].Start })
	p.env.Spend(floor.SortWork*len(placings), 0)
	for o, placing := range placings {
		p.ops[o].start, p.ops[o].choice = placing.Start, placing.Choice
	}
	p.lineUp(tight)
}

// Schedule takes in hand a list of all operations, each behind those that it waits for, and starts each as early as it
// can. The choices are those of the listed operations, or empty where each takes its first option.
func (p *Plan) Schedule(list, choices []int32) {
	copy(p.order, list)
	for k, o := range list {
		p.ops[o].start, p.ops[o].choice = 0, 0
		if len(choices) > 0 {
			p.ops[o].choice = choices[k]
		}
	}
	p.lineUp(false)
}

// lineUp puts the operations on their machines in the order of p.order, none sooner than its start or, if
// tight, than its target if that is sooner.
func (p *Plan) lineUp(tight bool) {
	p.clearMachines()
	for _, o := range p.order {
		op := &p.ops[o]
		p.assign(o, op.choice)
		p.appendToMachine(o)
		if tight {
			op.start = min(op.start, p.targetOf(op))
		}
		op.start, op.end = p.soonest(op, max(p.arrival(o), op.start))
	}
	p.env.Spend(45*len(p.order), 0)
	p.recount()
}

func (p *Plan) clearMachines() {
	for j := range int32(len(p.shop.Machines)) {
		p.ops[p.head(j)].after, p.ops[p.tail(j)].before = p.tail(j), p.head(j)
		if p.seats != nil {
			p.seats[p.head(j)], p.seats[p.tail(j)] = seat{j, none, p.tail(j)}, seat{j, p.head(j), none}
		}
	}
}

// assign gives an operation one of its options. The step before it must have its machine.
func (p *Plan) assign(o, choice int32) {
	op, option := &p.ops[o], &p.shop.Operations[o].Options[choice]
	op.choice, op.machine, op.time, op.lead = choice, option.Machine, option.Time, option.Ready
	p.renewCaches(op)
	if !op.first {
		op.lead = p.lag(o-1, op.machine)
	}
}

// renewCaches follows a change of option.
func (p *Plan) renewCaches(op *operation) {
	op.upFrom, op.upTo, op.spell = 0, 0, 0
	if op.special {
		p.works[op.number] = *p.option(op.number).Work
	}
}

func (p *Plan) appendToMachine(o int32) {
	op := &p.ops[o]
	tail := p.tail(op.machine)
	if op.special {
		if p.appendToResource(o); p.isAside(op) {
			op.before, op.after, op.setup = p.head(op.machine), tail, 0
			return
		}
	}
	op.before, op.after = p.ops[tail].before, tail
	op.setup = p.shop.Setup(op.machine, p.ops[op.before].family, op.family)
	p.ops[op.before].after, p.ops[tail].before = o, o
}

// isAside reports whether an operation is on an unlimited machine. It then lies between that one's head and tail, which
// know nothing of it.
func (p *Plan) isAside(op *operation) bool {
	return op.special && p.shop.Machines[op.machine].Unlimited
}

// recount works out all that follows from the times.
func (p *Plan) recount() {
	p.totals = totals{earliness: p.shop.Done[pareto.Earliness], tardiness: p.shop.Done[pareto.Tardiness]}
	for o := range p.count {
		op := &p.ops[o]
		op.key, op.target = op.start, p.targetOf(op)
		p.setups += op.setup
		if op.last {
			earliness, tardiness := p.shop.Parts[op.part].Costs(op.end)
			p.earliness, p.tardiness, p.overtime = p.earliness+earliness, p.tardiness+tardiness, p.overtime+p.overtimeOf(&p.shop.Parts[op.part], op.end)
		}
	}
	for j := range int32(len(p.shop.Machines)) {
		if tail := &p.ops[p.tail(j)]; tail.start != floor.Never {
			tail.setup = p.setupBetween(&p.ops[tail.before], tail)
			tail.end, p.setups = p.handedOver(tail), p.setups+tail.setup
		}
	}
	p.makespan = p.latestEnd()
	p.spreadFingers()
	p.env.Spend(20*int(p.count), 1)
	if p.makespan > p.shop.Horizon && !p.shop.IsPiece && p.env.Archive.Len() > 0 { // some step has found no room
		p.Load(p.env.Archive.At(0).Genes)
	}
}

// Solution returns the plan in hand just as it is.
func (p *Plan) Solution() pareto.Solution {
	return pareto.Solution{Point: p.Point(), Genes: p.shop.Problem.EncodePlacings(p.Placings()), Via: p.env.Via}
}

func (p *Plan) placingOf(o int32) problem.Placing {
	return problem.Placing{Start: p.ops[o].start, Choice: p.ops[o].choice}
}

// Snapshot is Solution, counted as work.
func (p *Plan) Snapshot() pareto.Solution {
	p.env.Spend(100+10*int(p.count), 0)
	return p.Solution()
}

// Placings returns the plan in hand with the choices of the whole shop. The next call overwrites them.
func (p *Plan) Placings() []problem.Placing {
	for o := range p.placings {
		p.placings[o] = problem.Placing{Start: p.ops[o].start, Choice: p.shop.Operations[o].Options[p.ops[o].choice].Choice}
	}
	return p.placings
}
