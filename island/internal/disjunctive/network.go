package disjunctive

import (
	"math"
	"slices"

	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/island/internal/floor"
	"github.com/cellswarm/cellswarm/island/internal/search"
)

// Network is the graph of a whole shop in which an operation may wait for several others, and may hold a resource
// beside its machine. Machines and resources are its holders. It knows no setups, travel or downtime.
type Network struct {
	shop *floor.Shop
	env  *search.Env
	unit int64 // of its times, in thousandths

	ways           [][]way   // by operation and option
	earlier, later [][]int32 // by operation: its neighbours along routes and assemblies

	// vertices holds the operations, then for each holder the vertex that closes its order to a ring, and then nobody.
	vertices      []vertex
	count, nobody int32
	list          []int32
	// The heads are right before one place in the list, and the tails from another on.
	headsTo, tailsFrom int32
	makespan           int32

	openings []opening // by holder
	visit    int64     // counts the operations taken out
	best     Sequence
	shortest int32
}

// way is an option in the network's terms.
type way struct {
	holders                 [2]int32 // the rings of the machine and the resource, or nobody
	time, unattended, ready int32
}

type vertex struct {
	end, rest int32 // the longest path up to its end, and from its start on
	way
	before, after [2]int32 // on its holders
	// previous and next are its only neighbours along the routes, or nobody, or several.
	previous, next      int32
	wait, place, choice int32
}

const several = -1

// NewNetwork returns a network, which must be loaded before any other use.
func NewNetwork(shop *floor.Shop, env *search.Env) *Network {
	count := int32(len(shop.Operations))
	n := &Network{
		shop: shop, env: env, unit: unitOf(shop), count: count, nobody: count + int32(len(shop.Machines)),
		ways: make([][]way, count), earlier: make([][]int32, count), later: make([][]int32, count),
	}
	n.vertices, n.openings = make([]vertex, n.nobody+1), make([]opening, len(shop.Machines)+1)
	for o := range count {
		n.earlier[o], n.later[o] = shop.Neighbours(o)
		for _, option := range shop.Operations[o].Options {
			n.ways[o] = append(n.ways[o], n.wayOf(option))
		}
		n.vertices[o] = vertex{previous: n.only(n.earlier[o]), next: n.only(n.later[o]), wait: scaled(shop.Operations[o].Wait, n.unit)}
	}
	for j, machine := range shop.Machines {
		n.vertices[count+int32(j)] = vertex{end: scaled(machine.Free, n.unit), place: math.MaxInt32}
	}
	n.vertices[n.nobody].place = math.MaxInt32
	return n
}

func (n *Network) wayOf(option floor.Option) way {
	w := way{holders: [2]int32{n.count + option.Machine, n.nobody}, time: scaled(option.Time, n.unit), ready: scaled(option.Ready, n.unit)}
	if n.shop.Machines[option.Machine].Unlimited {
		w.holders[0] = n.nobody
	}
	if option.Resource != none {
		w.holders[1], w.unattended = n.count+option.Resource, w.time-scaled(option.Work.Attended(), n.unit)
	}
	return w
}

func (n *Network) only(neighbours []int32) int32 {
	switch len(neighbours) {
	case 0:
		return n.nobody
	case 1:
		return neighbours[0]
	}
	return several
}

// Load begins a search from the options and orders of a feasible plan.
func (n *Network) Load(placings []problem.Placing) {
	n.list = floor.Ascending(n.list, len(placings), func(o int) int64 { return placings[o].Start })
	for o, placing := range placings {
		n.choose(int32(o), placing.Choice)
	}
	n.env.Spend(floor.SortWork*len(placings), 0)
	n.lineUp()
	n.noteBest()
}

func (n *Network) choose(o, choice int32) {
	n.vertices[o].way, n.vertices[o].choice = n.ways[o][choice], choice
}

// lineUp puts the operations on their holders in the order of the list, and works out all paths.
func (n *Network) lineUp() {
	for ring := n.count; ring <= n.nobody; ring++ {
		n.vertices[ring].before, n.vertices[ring].after = [2]int32{ring, ring}, [2]int32{ring, ring}
		n.openings[ring-n.count].near = ring
	}
	for k, o := range n.list {
		v := &n.vertices[o]
		v.place = int32(k)
		n.link(o, [2]int32{n.vertices[v.holders[0]].before[0], n.vertices[v.holders[1]].before[1]})
	}
	n.env.Spend(8*len(n.list), 0)
	n.headsTo, n.tailsFrom = 0, n.count
	n.measure()
}

// measure works out the paths that are out of date, and the makespan.
func (n *Network) measure() {
	n.renew(0, n.count)
	n.makespan = 0
	for o := range n.vertices[:n.count] {
		n.makespan = max(n.makespan, n.vertices[o].end+n.vertices[o].wait)
	}
}

// link puts an operation behind a vertex on each of its holders.
func (n *Network) link(o int32, before [2]int32) {
	v := &n.vertices[o]
	for side, b := range before {
		v.before[side], v.after[side] = b, n.vertices[b].after[side]
		if b != n.nobody {
			n.vertices[b].after[side], n.vertices[v.after[side]].before[side] = o, o
		}
	}
}

func (n *Network) unlink(o int32) {
	v := &n.vertices[o]
	for side, b := range v.before {
		n.vertices[b].after[side], n.vertices[v.after[side]].before[side] = v.after[side], b
		n.openings[v.holders[side]-n.count].near = b
	}
}

// arrival is the longest path that reaches an operation along the routes.
func (n *Network) arrival(o int32) (length int32) {
	for _, other := range n.earlier[o] {
		length = max(length, n.vertices[other].end+n.vertices[other].wait)
	}
	return length
}

// departure is the longest path that leaves an operation along the routes, after its wait.
func (n *Network) departure(o int32) (length int32) {
	for _, other := range n.later[o] {
		length = max(length, n.vertices[other].rest)
	}
	return length
}

// renew makes the tails right from one place in the list on, and the heads before another.
func (n *Network) renew(from, to int32) {
	vs := n.vertices
	n.env.Work += 4 * int64(max(0, to-n.headsTo)+max(0, n.tailsFrom-from))
	for _, o := range n.list[min(n.headsTo, to):to] {
		v := &vs[o]
		var arrival int32
		if v.previous == several {
			arrival = n.arrival(o)
		} else {
			arrival = vs[v.previous].end + vs[v.previous].wait
		}
		seated := &vs[v.before[1]]
		v.end = max(arrival, v.ready, vs[v.before[0]].end, seated.end-seated.unattended) + v.time
	}
	for _, o := range slices.Backward(n.list[from:max(from, n.tailsFrom)]) {
		v := &vs[o]
		var departure int32
		if v.next == several {
			departure = n.departure(o)
		} else {
			departure = vs[v.next].rest
		}
		v.rest = max(departure+v.wait, vs[v.after[0]].rest, vs[v.after[1]].rest-v.unattended) + v.time
	}
	n.headsTo, n.tailsFrom = max(n.headsTo, to), min(n.tailsFrom, from)
}

func (n *Network) sequence() Sequence {
	s := Sequence{Operations: slices.Clone(n.list), Choices: make([]int32, n.count)}
	for k, o := range n.list {
		s.Choices[k] = n.vertices[o].choice
	}
	return s
}

func (n *Network) noteBest() {
	n.best, n.shortest = n.sequence(), n.makespan
	n.env.Spend(3*len(n.list), 0)
}

// Best returns the shortest order found, which the caller must leave as it is.
func (n *Network) Best() Sequence { return n.best }

// State returns what Resume needs.
func (n *Network) State() State { return State{Current: n.sequence(), Best: n.best} }

// Resume goes on with a search of the network that has just been loaded. It ignores a state that is not of this shop.
func (n *Network) Resume(s State) {
	if s.Best.IsPlanOf(n.shop) && s.Current.IsPlanOf(n.shop) {
		n.arrange(s.Best)
		n.noteBest()
		n.arrange(s.Current)
	}
}

func (n *Network) arrange(s Sequence) {
	copy(n.list, s.Operations)
	for k, o := range n.list {
		n.choose(o, s.choice(k))
	}
	n.lineUp()
}
