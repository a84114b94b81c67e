package disjunctive

import (
	"math"

	"github.com/cellswarm/cellswarm/island/internal/floor"
)

const (
	// reach bounds how many places of the list an operation moves.
	reach = 40
	// Paths that are so many mean operations shorter than the best plan all count alike.
	margin = 2
	// A place costs pathWeight times the longest path through it, plus the operation's time, which others have to wait.
	pathWeight = 4
)

// opening is what a holder offers the operation that is being moved.
type opening struct {
	near  int32 // a vertex of its ring
	visit int64 // for which the rest holds
	first int32 // the earliest vertex that the operation may follow
	least int32 // no path through the operation is shorter there, without its own time
}

// stretch is where in the list an operation may go, with the longest paths to and from it along the routes.
type stretch struct {
	behind, before     int32 // places
	arrival, departure int32
}

// Anneal sweeps the list until the Env has done the given work, and reinserts each operation in turn. The temperature,
// which is the mean loss accepted, falls from one value to another.
func (n *Network) Anneal(until int64, from, to float64) {
	for began := n.env.Work; n.env.Work < until && !n.env.Halted(); {
		temperature := pathWeight * n.env.Cooled(began, until, from, to) / float64(n.unit)
		goal := min(n.shortest, n.makespan) - 1 - margin*int32(n.shop.MeanTime/n.unit)
		n.resort()
		for k := range n.count {
			n.reinsert(n.list[k], goal, int64(min(temperature*n.env.Exponential(), 1<<28)))
		}
		if n.measure(); n.makespan <= n.shortest {
			n.noteBest()
		}
	}
}

// resort sorts the list by a random timetable between the earliest and the latest. That keeps the plan, and lets each
// operation reach other places.
func (n *Network) resort() {
	const whole = 8
	share := n.env.Rand.Int64N(whole + 1)
	n.list = floor.Ascending(n.list, len(n.list), func(o int) int64 {
		v := &n.vertices[o]
		return (share*int64(v.end-v.time) + (whole-share)*int64(n.makespan-v.rest)) / whole
	})
	n.env.Spend(floor.SortWork*len(n.list), 0)
	n.lineUp()
}

// takeOut takes an operation off its holders, and returns its stretch, in which all paths are then right.
func (n *Network) takeOut(o int32) stretch {
	vs, v := n.vertices, &n.vertices[o]
	s := stretch{behind: max(-1, v.place-reach), before: min(n.count, v.place+reach)}
	for _, other := range n.earlier[o] {
		s.behind = max(s.behind, vs[other].place)
	}
	for _, other := range n.later[o] {
		s.before = min(s.before, vs[other].place)
	}
	n.unlink(o)
	n.headsTo, n.tailsFrom = min(n.headsTo, v.place), max(n.tailsFrom, v.place+1)
	n.renew(s.behind+1, s.before)
	s.arrival, s.departure = n.arrival(o), n.departure(o)+v.wait
	n.visit++
	return s
}

// opening returns what a machine (side 0) or a resource (side 1) offers within the stretch.
func (n *Network) opening(ring int32, side int, s *stretch) *opening {
	vs, at := n.vertices, &n.openings[ring-n.count]
	if at.visit == n.visit {
		return at
	}
	b := at.near
	for b != ring && vs[b].place > s.behind {
		b = vs[b].before[side]
	}
	for vs[vs[b].after[side]].place <= s.behind {
		b = vs[b].after[side]
	}
	at.visit, at.near, at.first, at.least = n.visit, b, b, math.MaxInt32
	for {
		a := vs[b].after[side]
		at.least = min(at.least, max(s.arrival, vs[b].end-int32(side)*vs[b].unattended)+max(s.departure, vs[a].rest))
		n.env.Work += 10
		if vs[a].place >= s.before {
			return at
		}
		b = a
	}
}

// through is the longest path through an operation that has been taken out, were it to follow the given vertices.
func (n *Network) through(s *stretch, w *way, before [2]int32) int32 {
	vs := n.vertices
	machine, resource := &vs[before[0]], &vs[before[1]]
	return max(s.arrival, w.ready, machine.end, resource.end-resource.unattended) + w.time +
		max(s.departure, vs[machine.after[0]].rest, vs[resource.after[1]].rest-w.unattended)
}

// advance moves on to the next pair of vertices that an operation may follow, and reports whether there is one.
func (n *Network) advance(s *stretch, before *[2]int32) bool {
	vs := n.vertices
	machine, resource := vs[before[0]].after[0], vs[before[1]].after[1]
	place := min(vs[machine].place, vs[resource].place)
	if vs[machine].place == place {
		before[0] = machine
	}
	if vs[resource].place == place {
		before[1] = resource
	}
	return place < s.before
}

// reinsert draws an option and a place for an operation, among all that cost at most the allowance more than its own.
// This is slice sampling.
func (n *Network) reinsert(o, goal int32, allowance int64) {
	v, s := &n.vertices[o], n.takeOut(o)
	limit := pathWeight*int64(max(goal, n.through(&s, &v.way, v.before))) + int64(v.time) + allowance
	choice, chosen, found := v.choice, v.before, 0
	for k := range n.ways[o] {
		w := &n.ways[o][k]
		longest := int32((limit - int64(w.time)) / pathWeight)
		if max(goal, s.arrival+w.time+s.departure) > longest {
			continue
		}
		machine := n.opening(w.holders[0], 0, &s)
		if machine.least+w.time > longest {
			continue
		}
		resource := n.opening(w.holders[1], 1, &s)
		if resource.least+w.time-w.unattended > longest {
			continue
		}
		for before, more := [2]int32{machine.first, resource.first}, true; more; more = n.advance(&s, &before) {
			n.env.Work += 12
			if n.through(&s, w, before) <= longest {
				n.env.Work += 12
				if found++; found == 1 || n.env.Rand.IntN(found) == 0 {
					choice, chosen = int32(k), before
				}
			}
		}
	}
	n.env.Spend(90+5*len(n.ways[o]), 1)
	n.putBack(o, choice, chosen)
}

// putBack links an operation, and moves it in the list no further than it must.
func (n *Network) putBack(o, choice int32, before [2]int32) {
	vs, v := n.vertices, &n.vertices[o]
	n.choose(o, choice)
	n.link(o, before)
	from, to := v.place, v.place
	for side, b := range before {
		if b < n.count {
			to = max(to, vs[b].place)
		}
		to = min(to, vs[v.after[side]].place)
	}
	for ; v.place < to; v.place++ {
		n.list[v.place] = n.list[v.place+1]
		vs[n.list[v.place]].place--
	}
	for ; v.place > to; v.place-- {
		n.list[v.place] = n.list[v.place-1]
		vs[n.list[v.place]].place++
	}
	n.list[to] = o
	n.headsTo, n.tailsFrom = min(n.headsTo, from, to), max(n.tailsFrom, from+1, to+1)
}
