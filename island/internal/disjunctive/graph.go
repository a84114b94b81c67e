// Package disjunctive searches the disjunctive graph of a shop, where nothing is gained by waiting. It works on the
// orders alone, in 32-bit up-time. Downtime is left out, and times too fine for that are rounded.
//
// A Window is a job shop, or a piece of one with the work before and after it held as it is. It has tabu search for the
// makespan, and annealing for tardiness. A Network also knows assemblies and resources, and anneals for the makespan.
package disjunctive

import (
	"math"
	"slices"

	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/island/internal/floor"
	"github.com/cellswarm/cellswarm/island/internal/search"
)

const none = -1

// Sequence lists operations so that each follows those that it waits for, which fixes the order on every machine.
// Islands store and send it, so its keys are part of the format.
type Sequence struct {
	Operations []int32 `msgpack:"operations"`
	// Choices holds the option of each listed operation. It is empty in a shop without options.
	Choices []int32 `msgpack:"choices"`
}

func (s Sequence) choice(k int) int32 {
	if len(s.Choices) == 0 {
		return 0
	}
	return s.Choices[k]
}

// Fits reports whether the sequence names operations of the shop, once each, with options that they have.
func (s Sequence) Fits(shop *floor.Shop) bool {
	if len(s.Choices) > 0 && len(s.Choices) != len(s.Operations) {
		return false
	}
	listed := make([]bool, len(shop.Operations))
	for k, o := range s.Operations {
		if o < 0 || int(o) >= len(listed) || listed[o] || s.choice(k) < 0 || int(s.choice(k)) >= len(shop.Operations[o].Options) {
			return false
		}
		listed[o] = true
	}
	return true
}

// IsPlanOf reports whether the sequence fits the shop, and lists all its operations, each behind those that it waits for.
func (s Sequence) IsPlanOf(shop *floor.Shop) bool {
	if len(s.Operations) != len(shop.Operations) || !s.Fits(shop) {
		return false
	}
	listed := make([]bool, len(s.Operations))
	for _, o := range s.Operations {
		if earlier, _ := shop.Neighbours(o); slices.ContainsFunc(earlier, func(other int32) bool { return !listed[other] }) {
			return false
		}
		listed[o] = true
	}
	return true
}

// Graph is a whole plan with the longest paths to and from each operation.
type Graph struct {
	shop *floor.Shop
	env  *search.Env
	unit int64 // of its times, in thousandths

	list     []int32
	nodes    []node // by operation
	makespan int32
	end      int64   // of the plan that a piece is cut from
	latest   []int32 // by machine, during a pass
}

type node struct {
	choice, machine, family, time int32
	lead, setup                   int32 // before it: the travel, or for a first step when it is ready; the setup
	end, rest                     int32 // the longest path up to its end, and from its start on
	before                        int32 // on the machine
	first, last                   bool
}

// NewGraph returns a graph, which must be loaded before any other use.
func NewGraph(shop *floor.Shop, end int64, env *search.Env) *Graph {
	g := &Graph{
		shop: shop, env: env, end: end, unit: unitOf(shop),
		nodes: make([]node, len(shop.Operations)), latest: make([]int32, len(shop.Machines)),
	}
	for o, operation := range shop.Operations {
		part := &shop.Parts[operation.Part]
		g.nodes[o] = node{family: part.Family, first: int32(o) == part.First, last: int32(o) == part.Last}
	}
	return g
}

// unitOf returns the finest unit in which no path of a shop overflows.
func unitOf(shop *floor.Shop) int64 { return shop.Tick * (1 + shop.Horizon/shop.Tick>>29) }

func scaled(time, unit int64) int32 {
	if time == 0 {
		return 0
	}
	return int32((time + unit - 1) / unit)
}

func (g *Graph) scaled(time int64) int32 { return scaled(time, g.unit) }

func (g *Graph) setup(machine, from, to int32) int32 {
	if !g.shop.HasSetups {
		return 0
	}
	return g.scaled(g.shop.Setup(machine, from, to))
}

func (g *Graph) travel(o, from, to int32) int32 {
	if !g.shop.HasTravel {
		return 0
	}
	return g.scaled(g.shop.Travel(g.shop.Operations[o].Part, from, to))
}

func (g *Graph) ready(option *floor.Option) int32 {
	return g.scaled(g.shop.Machines[option.Machine].Calendar.Uptime(option.Ready))
}

func (g *Graph) free(machine int32) int32 {
	return g.scaled(g.shop.Machines[machine].Calendar.Uptime(g.shop.Machines[machine].Free))
}

// beyond returns the length of the longest path from an exit of a piece to the end of the plan.
func (g *Graph) beyond(machine int32, exit *floor.Exit) int32 {
	if exit.Deadline == 0 {
		return 0
	}
	return g.scaled(max(0, g.shop.Machines[machine].Calendar.Between(exit.Deadline, g.end, 0)))
}

// Load takes the machines and orders of placings whose starts do not fall along any route.
func (g *Graph) Load(placings []problem.Placing) {
	g.list = floor.Ascending(g.list, len(placings), func(o int) int64 { return placings[o].Start })
	for o, placing := range placings {
		g.choose(int32(o), placing.Choice)
	}
	g.env.Spend(floor.SortWork*len(placings), 0)
	g.evaluate()
}

func (g *Graph) choose(o, choice int32) {
	n, option := &g.nodes[o], &g.shop.Operations[o].Options[choice]
	n.choice, n.machine, n.time = choice, option.Machine, g.scaled(option.Time)
}

// evaluate works out the longest paths.
func (g *Graph) evaluate() {
	g.makespan = 0
	for j := range g.latest {
		g.latest[j] = none
	}
	for _, o := range g.list {
		n := &g.nodes[o]
		var arrival, free int32
		if n.first {
			n.lead = g.ready(&g.shop.Operations[o].Options[n.choice])
		} else {
			n.lead, arrival = g.travel(o, g.nodes[o-1].machine, n.machine), g.nodes[o-1].end
		}
		n.before, g.latest[n.machine] = g.latest[n.machine], o
		if n.before == none {
			free, n.setup = g.free(n.machine), g.setup(n.machine, g.shop.Machines[n.machine].Family, n.family)
		} else {
			free, n.setup = g.nodes[n.before].end, g.setup(n.machine, g.nodes[n.before].family, n.family)
		}
		n.end = max(arrival+n.lead, free+n.setup) + n.time
		g.makespan = max(g.makespan, n.end)
	}
	clear(g.latest)
	for _, o := range slices.Backward(g.list) {
		n := &g.nodes[o]
		tail := g.latest[n.machine]
		if !n.last {
			tail = max(tail, g.nodes[o+1].lead+g.nodes[o+1].rest)
		}
		n.rest = n.time + tail
		g.latest[n.machine] = n.setup + n.rest
	}
	g.env.Spend(20*len(g.list), 1)
}

// Sequence returns the whole plan.
func (g *Graph) Sequence() Sequence {
	s := Sequence{Operations: slices.Clone(g.list)}
	for _, o := range g.list {
		if g.shop.HasOptions {
			s.Choices = append(s.Choices, g.nodes[o].choice)
		}
	}
	return s
}

// Adopt gives the listed operations their choices, and the places that they hold now in the sequence's order.
// It keeps the result unless that is longer, and reports whether it did.
func (g *Graph) Adopt(s Sequence) bool {
	list, nodes, makespan := slices.Clone(g.list), slices.Clone(g.nodes), g.makespan
	listed := make([]bool, len(g.nodes))
	for k, o := range s.Operations {
		listed[o] = true
		g.choose(o, s.choice(k))
	}
	// Whichever step of a part comes to stand in a place, the part's next step takes it. So routes keep their order.
	taken, steps := 0, make([]int32, len(g.shop.Parts))
	for k, o := range g.list {
		if listed[o] {
			o, taken = s.Operations[taken], taken+1
		}
		i := g.shop.Operations[o].Part
		g.list[k] = g.shop.Parts[i].First + steps[i]
		steps[i]++
	}
	g.env.Spend(12*len(g.list), 0)
	g.evaluate()
	if g.makespan > makespan {
		g.list, g.nodes, g.makespan = list, nodes, makespan
		return false
	}
	return true
}

// midpoint is an operation's end half way between its earliest and its latest. These times form a timetable too.
func (g *Graph) midpoint(o int32) int32 {
	n := &g.nodes[o]
	return (n.end + g.makespan - n.rest + n.time) / 2
}

// SortByTime makes a stretch of the list a stretch of time.
func (g *Graph) SortByTime() {
	g.list = floor.Ascending(g.list, len(g.nodes), func(o int) int64 { return int64(g.midpoint(int32(o)) - g.nodes[o].time) })
	g.env.Spend(floor.SortWork*len(g.list), 0)
}

// Turns returns the places in the list at which a critical path passes from one machine to another, in ascending
// order. Only around those can a plan without setups or options get shorter.
func (g *Graph) Turns() []int {
	var turns []int
	o := int32(slices.IndexFunc(g.nodes, func(n node) bool { return n.end == g.makespan }))
	for k, listed := range slices.Backward(g.list) {
		if listed != o {
			continue
		}
		n := &g.nodes[o]
		staysOn := n.before != none && g.nodes[n.before].end+n.setup+n.time == n.end
		if !staysOn || n.setup > 0 || len(g.shop.Operations[o].Options) > 1 || len(turns) == 0 {
			turns = append(turns, k)
		}
		switch {
		case staysOn:
			o = n.before
		case !n.first:
			o--
		default:
			o = math.MinInt32
		}
	}
	slices.Reverse(turns)
	return turns
}
