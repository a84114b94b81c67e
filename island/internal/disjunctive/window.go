package disjunctive

import (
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
	inner          uint16 // the first operation within
}

// Window is a small shop, or a piece of a large one, under tabu search. It must be opened before any other use.
type Window struct {
	graph *Graph
	env   *search.Env

	heads, tails    side
	order, position [slots]uint16
	count           int
	members         []member
	borders         [2][]border // by machine, at the start and at the end
	entries         []uint16    // first steps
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
	choice, machine, family int32
	beyond                  int32 // the longest path from a last step on, outside the piece
}

// Open begins a search of a graph, which must be loaded and have no more than Largest operations.
func (w *Window) Open(g *Graph) {
	w.graph, w.env, w.count = g, g.env, len(g.nodes)
	w.borders[0], w.borders[1], w.members, w.entries = w.borders[0][:0], w.borders[1][:0], w.members[:0], w.entries[:0]
	for j := range int32(len(g.shop.Machines)) {
		machine := &g.shop.Machines[j]
		w.borders[0] = append(w.borders[0], border{length: g.free(j), family: machine.Family})
		w.borders[1] = append(w.borders[1], border{length: g.beyond(j, &machine.Exit), family: machine.Next})
	}
	for o, n := range g.nodes {
		m := member{family: n.family}
		w.heads.arcs[o].route, w.tails.arcs[o].route = edge, edge
		if n.first {
			w.entries = append(w.entries, uint16(o))
		} else {
			w.heads.arcs[o].route, w.tails.arcs[o-1].route = uint16(o-1), uint16(o)
		}
		if n.last {
			m.beyond = g.beyond(n.machine, &g.shop.Parts[g.shop.Operations[o].Part].Exit)
		}
		w.members = append(w.members, m)
	}
	w.arrange(g.Sequence())
	w.memory, w.dated = memory{}, w.dated[:0]
	w.noteBest()
	w.env.Spend(150*w.count, 0)
}

// arrange puts the window's operations in the order of a sequence of them.
func (w *Window) arrange(s Sequence) {
	for k, o := range s.Operations {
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
		into.Operations = append(into.Operations, int32(o))
		if w.graph.shop.HasOptions {
			into.Choices = append(into.Choices, w.members[o].choice)
		}
	}
	return into
}

func (w *Window) choose(o uint16, choice int32) {
	m := &w.members[o]
	option := &w.graph.shop.Operations[o].Options[choice]
	m.choice, m.machine = choice, option.Machine
	time := w.graph.scaled(option.Time)
	w.heads.arcs[o].time, w.tails.arcs[o].time = time, time
}

// routeLags returns the lags before and after an operation along its route, were it to take the given option.
func (w *Window) routeLags(o uint16, choice int32) (before, after int32) {
	g, m := w.graph, &w.members[o]
	option := &g.shop.Operations[o].Options[choice]
	if previous := w.heads.arcs[o].route; previous != edge {
		before = g.travel(int32(o), w.members[previous].machine, option.Machine)
	} else {
		before = g.ready(option)
	}
	after = m.beyond
	if next := w.tails.arcs[o].route; next != edge {
		after = g.travel(int32(o), option.Machine, w.members[next].machine)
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
	case before != edge:
		b := &w.borders[1][machine]
		if b.family == w.members[before].family {
			return b.length
		}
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
	for j := range w.borders[0] {
		if o := w.borders[0][j].inner; o != edge {
			makespan = max(makespan, heads.arcs[o&mask].machineLag+tails.length[o&mask])
		}
	}
	w.makespan = makespan
	w.env.Spend(2*(to+len(w.entries)+len(w.borders[0])), 1)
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
