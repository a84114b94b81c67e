package sequence

import (
	"cmp"
	"math"
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/island/internal/search"
)

const (
	// longestBeam bounds one beam search, during which an island cannot be saved.
	longestBeam = 3000 * search.Millisecond
	// Instances differ in the weight of idle time that suits them, so each search doubles this up to four times.
	leastIdleWeight = 75
)

// A sequence grows from both ends. The back end runs in reverse, through the machines in reverse.
const (
	front = iota
	back
)

// load is what one end has taken of a machine: the time up to its last part, and how much of that is idle.
type load struct{ taken, idle int64 }

// level holds partial sequences, all with the same number of parts placed.
type level struct {
	ends   [2][]load // by node and machine
	left   []int64   // by node and machine: the work of the parts not placed
	orders []uint16  // by node, all parts: its front, those not placed, and its back
	fronts []int     // by node, the length of its front
}

// branch places one more part of a node.
type branch struct {
	guide  float64
	bound  int64 // no sequence that grows from it has a lower makespan
	node   int32
	offset uint16 // among the parts not placed
	end    uint8
}

type beam struct {
	env         *search.Env
	n, m, width int
	times       [2][]int64 // by part and machine, as either end sees them
	ceiling     int64
	idleWeight  float64 // in the guide

	now, next level
	placed    int
	branches  []branch
	cutOff    float64 // a branch with a greater guide will not be among the best
	options   [2][]branch
	beyond    []int64
}

// beamSearch grows sequences from both ends, and keeps the most promising of each length (Libralesso, Focke, Secardin
// and Jost, 2022). Its width grows with the island's age. It reports whether it has put a new best sequence in hand.
func (s *Space) beamSearch() bool {
	n, m := len(s.parts), s.machines
	b := &beam{
		env: s.env, n: n, m: m, width: int(min(s.env.Work/2, longestBeam) / int64(n*n*m)),
		ceiling: s.env.Archive.At(0).Point[pareto.Makespan] / s.tick, idleWeight: float64(int(leastIdleWeight) << s.env.Rand.IntN(5)),
		now: level{ends: [2][]load{make([]load, m), make([]load, m)}, left: make([]int64, m), fronts: []int{0}}, beyond: make([]int64, m),
	}
	for i, times := range s.times {
		b.now.orders = append(b.now.orders, uint16(i))
		for j, time := range times {
			b.times[front], b.times[back] = append(b.times[front], time), append(b.times[back], times[m-1-j])
			b.now.left[j] += time
		}
	}
	if b.width == 0 || !b.grow() {
		return false
	}
	s.clear()
	for _, i := range b.now.orders[:n] {
		s.append(uint32(i), 0)
	}
	s.evaluate()
	return true
}

func (b *beam) grow() bool {
	for ; b.placed < b.n; b.placed++ {
		if b.placed == b.n-1 {
			b.idleWeight = 0 // the bound is now the makespan
		}
		b.branches, b.cutOff = b.branches[:0], math.Inf(1)
		for node := range b.now.fronts {
			if b.env.Halted() {
				return false
			}
			b.expand(node)
			if len(b.branches) > 3*b.width {
				b.narrow()
			}
		}
		b.narrow()
		if len(b.branches) == 0 {
			return false
		}
		b.advance()
	}
	return true
}

func (b *beam) narrow() {
	slices.SortFunc(b.branches, func(x, y branch) int {
		if x.guide != y.guide {
			return cmp.Compare(x.guide, y.guide)
		}
		return cmp.Or(cmp.Compare(x.node, y.node), cmp.Compare(x.offset, y.offset))
	})
	b.env.Spend(60*len(b.branches), 0)
	if len(b.branches) >= b.width {
		b.branches, b.cutOff = b.branches[:b.width], b.branches[b.width-1].guide
	}
}

func (b *beam) open(l *level, node int) []uint16 {
	return l.orders[node*b.n+l.fronts[node]:][:b.n-b.placed]
}

// expand branches at the end where the ceiling rules out more parts, or failing that where the bounds are higher.
func (b *beam) expand(node int) {
	atFront, atBack := b.bound(node, front), b.bound(node, back)
	end := front
	if cmp.Or(cmp.Compare(len(b.options[back]), len(b.options[front])), cmp.Compare(atFront, atBack)) < 0 {
		end = back
	}
	open, own := b.open(&b.now, node), b.now.ends[end][node*b.m:][:b.m]
	var elsewhere float64
	for _, l := range b.now.ends[1-end][node*b.m:][:b.m] {
		elsewhere += float64(l.idle+1) / float64(l.taken+1)
	}
	for _, option := range b.options[end] {
		// Far below the ceiling the guide goes by idle time, and close to it by the bound.
		bound, room := float64(option.bound), float64(b.ceiling-option.bound)/float64(b.ceiling)
		guide := func(waste float64) float64 { return bound/room + float64(b.idleWeight*room*bound*waste) }
		if guide(elsewhere) > b.cutOff {
			continue
		}
		waste, done := elsewhere, int64(0)
		for j, time := range b.times[end][int(open[option.offset])*b.m:][:len(own)] {
			start := max(done, own[j].taken)
			done = start + time
			waste += float64(own[j].idle+start-own[j].taken+1) / float64(done+1)
		}
		b.env.Spend(b.m, 0)
		option.guide = guide(waste)
		if option.guide <= b.cutOff {
			b.branches = append(b.branches, option)
		}
	}
}

// bound lists the parts that can go next at one end and stay below the ceiling, and returns the sum of their bounds.
func (b *beam) bound(node, end int) (sum int64) {
	own, other, left := b.now.ends[end][node*b.m:][:b.m], b.now.ends[1-end][node*b.m:][:b.m], b.now.left[node*b.m:][:b.m]
	beyond, options, open := b.beyond[:len(own)], b.options[end][:0], b.open(&b.now, node)
	for j := range beyond {
		beyond[j] = left[[2]int{j, b.m - 1 - j}[end]] + other[b.m-1-j].taken
	}
	for offset, i := range open {
		if bound := boundAfter(b.times[end][int(i)*b.m:][:len(own)], own, beyond); bound < b.ceiling {
			options, sum = append(options, branch{bound: bound, node: int32(node), offset: uint16(offset), end: uint8(end)}), sum+bound
		}
	}
	b.options[end] = options
	b.env.Spend(50+len(open)*b.m*2/3, 0)
	return sum
}

// boundAfter is the longest that any machine needs from the start of a part, given what lies beyond that start.
func boundAfter(times []int64, own []load, beyond []int64) (bound int64) {
	own, beyond = own[:len(times)], beyond[:len(times)]
	var done int64
	for j, time := range times {
		start := max(done, own[j].taken)
		done, bound = start+time, max(bound, start+beyond[j])
	}
	return bound
}

// advance makes the branches the nodes of the next level.
func (b *beam) advance() {
	now, m := &b.now, b.m
	next := level{[2][]load{b.next.ends[front][:0], b.next.ends[back][:0]}, b.next.left[:0], b.next.orders[:0], b.next.fronts[:0]}
	for child, taken := range b.branches {
		node := int(taken.node)
		for end := range next.ends {
			next.ends[end] = append(next.ends[end], now.ends[end][node*m:][:m]...)
		}
		next.left, next.orders = append(next.left, now.left[node*m:][:m]...), append(next.orders, now.orders[node*b.n:][:b.n]...)
		next.fronts = append(next.fronts, now.fronts[node])

		open := b.open(&next, child)
		i, edge := open[taken.offset], int(taken.end)*(len(open)-1)
		open[taken.offset], open[edge] = open[edge], i
		next.fronts[child] += 1 - int(taken.end)
		own, done := next.ends[taken.end][child*m:][:m], int64(0)
		for j, time := range b.times[taken.end][int(i)*m:][:m] {
			start := max(done, own[j].taken)
			done = start + time
			own[j] = load{done, own[j].idle + start - own[j].taken}
			next.left[child*m+j] -= b.times[front][int(i)*m+j]
		}
	}
	b.env.Spend(len(b.branches)*(50+4*m), 0)
	b.now, b.next = next, b.now
}
