// Package timetable is the local search of the shop model. Its plan is a feasible timetable that stays in hand.
// A move puts a few operations elsewhere, and then renews only the times that it has disturbed, so its cost does not
// grow with the shop. The plan's times are all its state: one that is saved and loaded goes on as it would have.
package timetable

import (
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/island/internal/floor"
	"github.com/cellswarm/cellswarm/island/internal/search"
)

const none = -1

// operation is an open step as the plan in hand has it.
type operation struct {
	start, end int64
	// key orders operations so that each follows all that it waits for. Between moves it is the start.
	key int64
	// target is the start to which the operation falls back if it can. Only a last step has one above 0.
	target int64
	border
	link
	upFrom, upTo int64 // the spell that it last fell into, which saves most look-ups in the calendar
	spell        int32

	part, family int32
	mark         uint32 // the pass that has queued it
	first, last  bool   // of its part's open steps
	gains        bool   // it is queued because something before it ends sooner
	frozen       bool   // it lies outside the region
}

// link is an operation's place on a machine.
type link struct {
	time, setup     int64
	lead            int64 // the travel before it, or for a first step the time from which it is ready
	before, after   int32
	machine, choice int32
}

// totals are the sums that an aim weighs.
type totals struct{ makespan, earliness, tardiness, overtime, setups, handover int64 }

// Plan is the timetable in hand.
type Plan struct {
	shop *floor.Shop
	env  *search.Env
	// ops holds the operations, and then for each machine the two ends of its list.
	ops   []operation
	count int32
	totals
	aim    Aim
	region []int32 // the operations that moves start from, or nil for all

	moves         []move // each as often as it should be drawn
	journal       journal
	ahead, behind queue
	reach         reach
	steady        bool // the move in progress draws nothing at random
	weights       []float64
	focus         []int32 // operations, each as often as it should start a search for a critical one
	pass          uint32
	pinned        int32   // the operation that the move in progress wants no later than it has put it
	fingers       []int32 // by machine, where the last walk along it ended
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
		shop: shop, env: env, count: int32(n), ops: make([]operation, n+2*m), fingers: make([]int32, m), pinned: none,
		order: make([]int32, n), waiting: make([]int32, n), placings: make([]problem.Placing, n), spans: make([]span, n),
	}
	p.moves = movesFor(shop, env.Without.Swaps)
	for o, given := range shop.Operations {
		part := &shop.Parts[given.Part]
		p.ops[o] = operation{part: given.Part, family: part.Family, first: int32(o) == part.First, last: int32(o) == part.Last}
	}
	for j, machine := range shop.Machines {
		ends := link{machine: int32(j)}
		p.ops[p.head(int32(j))] = operation{start: machine.Free, end: machine.Free, key: -floor.Never, family: machine.Family, link: ends}
		p.ops[p.tail(int32(j))] = operation{start: floor.Never, end: floor.Never, key: floor.Never, family: none, link: ends}
	}
	return p
}

func (p *Plan) head(machine int32) int32 { return p.count + 2*machine }
func (p *Plan) tail(machine int32) int32 { return p.count + 2*machine + 1 }

// Point returns the objectives of the plan in hand.
func (p *Plan) Point() pareto.Point { return pareto.Point{p.latestEnd(), p.earliness, p.tardiness} }

func (p *Plan) latestEnd() int64 {
	latest := p.shop.Done[pareto.Makespan]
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
func (p *Plan) Arrange(placings []problem.Placing) {
	p.order = floor.Ascending(p.order, len(placings), func(o int) int64 { return placings[o].Start })
	p.env.Spend(floor.SortWork*len(placings), 0)
	for o, placing := range placings {
		p.ops[o].start, p.ops[o].choice = placing.Start, placing.Choice
	}
	p.lineUp()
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
	p.lineUp()
}

// lineUp puts the operations on their machines in the order of p.order, none sooner than its start.
func (p *Plan) lineUp() {
	p.clearMachines()
	for _, o := range p.order {
		op := &p.ops[o]
		p.assign(o, op.choice)
		p.appendToMachine(o)
		op.start, op.end = p.soonest(op, max(p.arrival(o), op.start))
	}
	p.env.Spend(45*len(p.order), 0)
	p.recount()
}

func (p *Plan) clearMachines() {
	for j := range int32(len(p.shop.Machines)) {
		p.ops[p.head(j)].after, p.ops[p.tail(j)].before, p.fingers[j] = p.tail(j), p.head(j), p.head(j)
	}
}

// assign gives an operation one of its options. The step before it must have its machine.
func (p *Plan) assign(o, choice int32) {
	op, option := &p.ops[o], &p.shop.Operations[o].Options[choice]
	op.choice, op.machine, op.time, op.lead = choice, option.Machine, option.Time, option.Ready
	op.upFrom, op.upTo, op.spell = 0, 0, 0
	if !op.first {
		op.lead = p.shop.Travel(op.part, p.ops[o-1].machine, op.machine) + op.margin
	}
}

func (p *Plan) appendToMachine(o int32) {
	op := &p.ops[o]
	tail := p.tail(op.machine)
	op.before, op.after = p.ops[tail].before, tail
	op.setup = p.shop.Setup(op.machine, p.ops[op.before].family, op.family)
	p.ops[op.before].after, p.ops[tail].before = o, o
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
			p.earliness, p.tardiness, p.overtime = p.earliness+earliness, p.tardiness+tardiness, p.overtime+p.aim.overtime(op.end)
		}
	}
	p.makespan = p.latestEnd()
	p.env.Spend(20*int(p.count), 1)
}

// Solution returns the plan in hand just as it is.
func (p *Plan) Solution() pareto.Solution {
	for o := range p.placings {
		p.placings[o] = p.placingOf(int32(o))
	}
	return pareto.Solution{Point: p.Point(), Genes: p.shop.Problem.EncodePlacings(p.placings), Via: p.env.Via}
}

func (p *Plan) placingOf(o int32) problem.Placing {
	return problem.Placing{Start: p.ops[o].start, Choice: p.ops[o].choice}
}

// Snapshot is Solution, counted as work.
func (p *Plan) Snapshot() pareto.Solution {
	p.env.Spend(100+10*int(p.count), 0)
	return p.Solution()
}
