package disjunctive

import (
	"slices"

	"github.com/cellswarm/cellswarm/island/internal/search"
)

const (
	// slots is a power of two, so that masking an index spares its bounds check.
	slots = 1 << 14
	mask  = slots - 1
	// edge stands for all that lies outside the window. Its own path lengths are 0, and the lag to it holds theirs.
	edge = mask
	// Largest is the most operations in a window.
	Largest = slots - 1
)

// arcs lead from an operation to its two neighbours on one side.
type arcs struct {
	route, machine       uint16
	routeLag, machineLag int32
	time                 int32
}

// side is the window seen from its start or from its end.
type side struct {
	arcs [slots]arcs
	// length is that of the longest path from the edge through the operation.
	length [slots]int32
}

// byRoute is the length of the longest path that reaches an operation along its route.
func (s *side) byRoute(o uint16) int32 {
	a := &s.arcs[o&mask]
	return s.length[a.route&mask] + a.routeLag
}

// border is where a machine's order leaves the window.
type border struct {
	length, family int32
	used           bool   // there is an operation beyond
	inner          uint16 // the first operation within
}

// Window is a stretch of a graph's list under tabu search. Its operations are numbered anew, in the shop's order.
type Window struct {
	graph *Graph
	env   *search.Env

	heads, tails    side
	order, position [slots]uint16
	count           int
	members         []member
	borders         [2][]border // by machine, at the start and at the end
	entries         []uint16    // operations whose route comes from outside
	machines        []int32     // that its operations may use
	makespan        int32

	path    []uint16
	dragged [slots]bool
	moved   []uint16
	memory

	// These serve annealing.
	dated []dated
	least float64
	saved []int32
}

type member struct {
	op, choice, machine, family int32
	// outside holds the longest paths along the route, from before and after the window, without travel.
	outside [2]int32
}

// NewWindow returns a window, which must be opened before any other use.
func NewWindow(g *Graph) *Window {
	machines := len(g.shop.Machines)
	return &Window{graph: g, env: g.env, borders: [2][]border{make([]border, machines), make([]border, machines)}}
}

// Open begins a search of the graph's list from one place up to another.
func (w *Window) Open(from, to int) {
	g := w.graph
	for j := range w.borders[0] {
		w.borders[0][j], w.borders[1][j] = border{length: g.free(int32(j)), family: g.shop.Machines[j].Family}, border{}
	}
	for _, o := range g.list[:from] {
		w.borders[0][g.nodes[o].machine] = border{length: g.nodes[o].end, family: g.nodes[o].family}
	}
	for _, o := range slices.Backward(g.list[to:]) {
		w.borders[1][g.nodes[o].machine] = border{length: g.nodes[o].rest, family: g.nodes[o].family, used: true}
	}

	ops := slices.Sorted(slices.Values(g.list[from:to]))
	w.count, w.members, w.entries, w.machines = len(ops), w.members[:0], w.entries[:0], w.machines[:0]
	for k, o := range ops {
		n, m := &g.nodes[o], member{op: o, family: g.nodes[o].family}
		w.heads.arcs[k].route, w.tails.arcs[k].route = edge, edge
		if !n.first && k > 0 && ops[k-1] == o-1 {
			w.heads.arcs[k].route, w.tails.arcs[k-1].route = uint16(k-1), uint16(k)
		} else {
			w.entries = append(w.entries, uint16(k))
		}
		if !n.first {
			m.outside[0] = g.nodes[o-1].end
		}
		if !n.last {
			m.outside[1] = g.nodes[o+1].rest
		}
		w.members = append(w.members, m)
		for _, option := range g.shop.Operations[o].Options {
			w.machines = append(w.machines, option.Machine)
		}
	}
	slices.Sort(w.machines)
	w.machines = slices.Compact(w.machines)

	start := Sequence{Operations: g.list[from:to]}
	for _, o := range start.Operations {
		start.Choices = append(start.Choices, g.nodes[o].choice)
	}
	w.arrange(start)
	w.memory, w.dated = memory{}, w.dated[:0]
	w.noteBest()
	w.env.Spend(3*len(g.list)+150*w.count, 0)
}

// arrange puts the window's operations in the order of a sequence of them.
func (w *Window) arrange(s Sequence) {
	for k, op := range s.Operations {
		o, _ := slices.BinarySearchFunc(w.members, op, func(m member, op int32) int { return int(m.op - op) })
		w.order[k], w.position[o] = uint16(o), uint16(k)
		w.choose(uint16(o), s.choice(k))
	}
	for j := range w.borders[0] {
		w.borders[0][j].inner, w.borders[1][j].inner = edge, edge
	}
	for _, o := range w.order[:w.count] {
		machine := w.members[o].machine
		w.reroute(o)
		w.join(machine, w.borders[1][machine].inner, o)
		w.join(machine, o, edge)
	}
	w.renew(0, w.count-1)
}

// sequence returns the window's operations in their present order.
func (w *Window) sequence(into Sequence) Sequence {
	into.Operations, into.Choices = into.Operations[:0], into.Choices[:0]
	for _, o := range w.order[:w.count] {
		into.Operations = append(into.Operations, w.members[o].op)
		if w.graph.shop.HasOptions {
			into.Choices = append(into.Choices, w.members[o].choice)
		}
	}
	return into
}

func (w *Window) choose(o uint16, choice int32) {
	m := &w.members[o]
	option := &w.graph.shop.Operations[m.op].Options[choice]
	m.choice, m.machine = choice, option.Machine
	time := w.graph.scaled(option.Time)
	w.heads.arcs[o].time, w.tails.arcs[o].time = time, time
}

// routeLags returns the lags before and after an operation along its route, were it to take the given option.
func (w *Window) routeLags(o uint16, choice int32) (before, after int32) {
	g, m := w.graph, &w.members[o]
	option := &g.shop.Operations[m.op].Options[choice]
	switch previous := w.heads.arcs[o].route; {
	case previous != edge:
		before = g.travel(m.op, w.members[previous].machine, option.Machine)
	case g.nodes[m.op].first:
		before = g.ready(option)
	default:
		before = m.outside[0] + g.travel(m.op, g.nodes[m.op-1].machine, option.Machine)
	}
	switch next := w.tails.arcs[o].route; {
	case next != edge:
		after = g.travel(m.op, option.Machine, w.members[next].machine)
	case !g.nodes[m.op].last:
		after = m.outside[1] + g.travel(m.op, option.Machine, g.nodes[m.op+1].machine)
	}
	return before, after
}

// reroute renews the lags between an operation and its neighbours on the route.
func (w *Window) reroute(o uint16) {
	in, out := &w.heads.arcs[o], &w.tails.arcs[o]
	in.routeLag, out.routeLag = w.routeLags(o, w.members[o].choice)
	w.tails.arcs[in.route].routeLag, w.heads.arcs[out.route].routeLag = in.routeLag, out.routeLag
}

// lag is the time between two neighbours on a machine. Where one is the edge, it includes the path beyond.
func (w *Window) lag(machine int32, before, after uint16) int32 {
	switch {
	case before != edge && after != edge:
		if !w.graph.shop.HasSetups {
			return 0
		}
		return w.graph.setup(machine, w.members[before].family, w.members[after].family)
	case after != edge:
		b := &w.borders[0][machine]
		return b.length + w.graph.setup(machine, b.family, w.members[after].family)
	case before != edge && w.borders[1][machine].used:
		b := &w.borders[1][machine]
		return b.length + w.graph.setup(machine, w.members[before].family, b.family)
	}
	return 0
}

// join makes two operations neighbours on a machine.
func (w *Window) join(machine int32, before, after uint16) {
	lag := w.lag(machine, before, after)
	out, in := &w.tails.arcs[before&mask], &w.heads.arcs[after&mask]
	out.machine, out.machineLag, in.machine, in.machineLag = after, lag, before, lag
	if before == edge {
		w.borders[0][machine].inner = after
	}
	if after == edge {
		w.borders[1][machine].inner = before
	}
}

// renew works out the heads from one place in the order on, and the tails from another back.
func (w *Window) renew(from, to int) {
	w.renewHeads(from)
	heads, tails := &w.heads, &w.tails
	for k := to; k >= 0; k-- {
		o := w.order[k&mask]
		a := &tails.arcs[o&mask]
		tails.length[o&mask] = max(tails.length[a.route&mask]+a.routeLag, tails.length[a.machine&mask]+a.machineLag) + a.time
	}
	makespan := int32(0)
	for _, o := range w.entries {
		makespan = max(makespan, heads.arcs[o&mask].routeLag+tails.length[o&mask])
	}
	for _, j := range w.machines {
		if o := w.borders[0][j].inner; o != edge {
			makespan = max(makespan, heads.arcs[o&mask].machineLag+tails.length[o&mask])
		}
	}
	w.makespan = makespan
	w.env.Spend(2*(to+len(w.entries)+len(w.machines)), 1)
}

func (w *Window) renewHeads(from int) {
	heads := &w.heads
	for _, o := range w.order[from:w.count] {
		a := &heads.arcs[o&mask]
		heads.length[o&mask] = max(heads.length[a.route&mask]+a.routeLag, heads.length[a.machine&mask]+a.machineLag) + a.time
	}
	w.env.Spend(2*(w.count-from), 0)
}

// relink makes a move, which must form no cycle, and returns the stretch of the order in which paths have changed.
func (w *Window) relink(made *move) (from, to int) {
	o, choice, before, after := made.op, made.choice, made.before, made.after
	m := &w.members[o]
	w.join(m.machine, w.heads.arcs[o].machine, w.tails.arcs[o].machine)
	if choice != m.choice {
		w.choose(o, choice)
		w.reroute(o)
	}
	w.join(m.machine, before, o)
	w.join(m.machine, o, after)

	from, to = int(w.position[o]), int(w.position[o])
	if before != edge && int(w.position[before]) > to {
		to = int(w.position[before])
		w.dragAlong(&w.heads, from, to, 1)
	} else if after != edge && int(w.position[after]) < from {
		from = int(w.position[after])
		w.dragAlong(&w.tails, to, from, -1)
	}
	return from, to
}

// dragAlong moves the operation at one place in the order to just beyond another, with all between that depends on it.
func (w *Window) dragAlong(s *side, from, to, direction int) {
	w.moved = append(w.moved[:0], w.order[from])
	moved := w.moved
	w.dragged[moved[0]] = true
	free := from
	for k := from + direction; k != to+direction; k += direction {
		o := w.order[k&mask]
		if a := &s.arcs[o&mask]; w.dragged[a.route&mask] || w.dragged[a.machine&mask] {
			w.dragged[o&mask], moved = true, append(moved, o)
			continue
		}
		w.order[free&mask], w.position[o&mask] = o, uint16(free)
		free += direction
	}
	for _, o := range moved {
		w.order[free&mask], w.position[o&mask], w.dragged[o&mask] = o, uint16(free), false
		free += direction
	}
	w.moved = moved
	w.env.Spend(3*(to-from)*direction, 0)
}
