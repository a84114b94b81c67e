package disjunctive

import (
	"math"
	"slices"
)

const (
	// A reversed pair, or a change of machine, stays tabu for the least tenure and up to the spread more steps.
	leastTenure, tenureSpread = 6, 8
	// longestShift bounds how many operations a move passes, since large shops have long blocks.
	longestShift = 30
)

// tabuEntries fits the 12 bits that the hash of a pair leaves.
const tabuEntries = 1 << 12

// memory is what the search has learnt of its window.
type memory struct {
	// until holds, for pairs of operations, the step before which the first may not return to ahead of the second.
	// Pairs that share an entry only make the search a little stricter.
	until    [tabuEntries]int32
	step     int32
	best     Sequence
	shortest int32
}

func (m *memory) entry(before, after uint16) *int32 {
	return &m.until[(uint32(before)*0x9e3779b1+uint32(after)*0x85ebca6b)>>20]
}

func (m *memory) forbids(before, after uint16) bool { return *m.entry(before, after) > m.step }

// move takes an operation to between two others.
type move struct {
	op, before, after uint16
	choice            int32
	// passed is the stretch of the critical path whose order with the operation it turns round.
	passed []uint16
	later  bool
}

// selection is the best move so far.
type selection struct {
	move
	estimate int32
	ties     int
	// forbidden is a random tabu move, for when there is no other.
	forbidden move
	refusals  int
}

// Search takes steps until the Env has done the given work. It reports false if no move is left.
func (w *Window) Search(until int64) bool {
	for w.env.Work < until && !w.env.Halted() {
		chosen, found := w.bestMove()
		if !found || w.step == math.MaxInt32/2 {
			return false
		}
		w.forbidReturn(&chosen)
		w.renew(w.relink(&chosen))
		w.step++
		if w.makespan < w.shortest {
			w.noteBest()
		}
	}
	return true
}

func (w *Window) noteBest() {
	w.best, w.shortest = w.sequence(w.best), w.makespan
	w.env.Spend(2*w.count, 0)
}

// Best returns the shortest order found.
func (w *Window) Best() Sequence {
	return Sequence{slices.Clone(w.best.Operations), slices.Clone(w.best.Choices)}
}

func (w *Window) forbidReturn(m *move) {
	tenure := leastTenure + w.env.Rand.Int32N(tenureSpread)
	if m.choice != w.members[m.op].choice {
		*w.entry(m.op, m.op) = w.step + tenure + w.env.Rand.Int32N(int32(1+len(w.path)/4))
	}
	for _, other := range m.passed {
		if m.later {
			*w.entry(m.op, other) = w.step + tenure
		} else {
			*w.entry(other, m.op) = w.step + tenure
		}
	}
}

// bestMove returns the move of least estimate that is not tabu or promises a record, or failing that a random one.
// Its neighbourhood is N7 of Zhang, Li, Guan and Rao (2007): in a block of the critical path, an operation moves to
// either end, or one at an end moves inside. An operation may also change machine (Mastrolilli and Gambardella, 2000).
func (w *Window) bestMove() (move, bool) {
	w.findCriticalPath()
	s := selection{estimate: math.MaxInt32}
	first := 0
	for last, o := range w.path {
		if last+1 < len(w.path) && w.tails.arcs[o].machine == w.path[last+1] {
			continue
		}
		if last > first {
			w.scanBlock(&s, w.path[first:last+1], first == 0, last == len(w.path)-1)
		}
		first = last + 1
	}
	if w.graph.shop.HasOptions {
		for _, o := range w.path {
			w.scanMachines(&s, o)
		}
	}
	if s.ties == 0 {
		return s.forbidden, s.refusals > 0
	}
	return s.move, true
}

func (w *Window) findCriticalPath() {
	heads, tails := &w.heads, &w.tails
	o, ties := uint16(edge), 0
	begin := func(first uint16, lag int32) {
		if first != edge && lag+tails.length[first] == w.makespan {
			ties++
			if ties == 1 || w.env.Rand.IntN(ties) == 0 {
				o = first
			}
		}
	}
	for _, first := range w.entries {
		begin(first, heads.arcs[first].routeLag)
	}
	for j := range w.borders[0] {
		first := w.borders[0][j].inner
		begin(first, heads.arcs[first].machineLag)
	}
	path, coins := w.path[:0], w.env.Rand.Uint64()
	for o != edge {
		path = append(path, o)
		a := &tails.arcs[o&mask]
		// The coin settles a tie, and nothing else.
		byRoute, byMachine := 2*(tails.length[a.route&mask]+a.routeLag), 2*(tails.length[a.machine&mask]+a.machineLag)
		o = a.machine
		if byRoute+int32(coins>>(len(path)&63)&1) > byMachine {
			o = a.route
		}
	}
	w.path = path
	w.env.Spend(100+len(w.entries)+len(w.borders[0])+12*len(path), 0)
}

// scanBlock leaves out the moves at an end of the path that cannot shorten it.
func (w *Window) scanBlock(s *selection, block []uint16, opensPath, closesPath bool) {
	last, setups := len(block)-1, w.graph.shop.HasSetups
	in, out := &w.heads.arcs[block[0]], &w.tails.arcs[block[last]]
	atStart := setups || !opensPath || in.machine != edge || in.routeLag > in.machineLag
	atEnd := setups || !closesPath || out.machine != edge || out.routeLag > out.machineLag
	if atStart {
		w.scanLater(s, block[:min(last, longestShift)+1], 1)
		for k := 2; k <= min(last, longestShift); k++ {
			w.scanEarlier(s, block[:k+1], k)
		}
	}
	if atEnd && (last > 1 || !atStart) {
		w.scanEarlier(s, block[max(0, last-longestShift):], 1)
		for k := last - 2; k >= max(0, last-longestShift); k-- {
			w.scanLater(s, block[k:], last-k)
		}
	}
	if setups && last > 2 { // then a move inside the block can shorten it too
		k := 1 + w.env.Rand.IntN(last-1)
		w.scanLater(s, block[k:min(last, k+longestShift)+1], 1)
		w.scanEarlier(s, block[max(0, k-longestShift):k+1], 1)
	}
}

// scanLater estimates moving the first operation of a run past the given number of the others, or more. An estimate
// times only the reordered operations (Balas and Vazacopoulos, 1998).
func (w *Window) scanLater(s *selection, run []uint16, fewest int) {
	heads, tails, o := &w.heads, &w.tails, run[0]
	machine, next := w.members[o].machine, tails.arcs[o].route
	// A path from the next step on its route to an operation would leave at least that one's tail.
	beyondNext := tails.length[next&mask] - tails.arcs[next&mask].time
	if next == edge {
		beyondNext = 0
	}
	if tails.length[run[fewest]&mask] <= beyondNext {
		return
	}
	previous := heads.arcs[o].machine
	free, longest, isTabu := heads.length[previous&mask]+w.lag(machine, previous, run[1]), int32(0), false
	for k := 1; k < len(run); k++ {
		other := run[k]
		w.env.Work += 8
		if other == next || tails.length[other&mask] <= beyondNext {
			return
		}
		end := max(free, heads.byRoute(other)) + heads.arcs[other&mask].time
		longest, isTabu = max(longest, end+tails.byRoute(other)), isTabu || w.forbids(other, o)
		if longest > s.estimate {
			return
		}
		out := &tails.arcs[other&mask]
		free = end + out.machineLag
		if k >= fewest {
			own := max(end+w.lag(machine, other, o), heads.byRoute(o)) + heads.arcs[o&mask].time +
				max(tails.byRoute(o), tails.length[out.machine&mask]+w.lag(machine, o, out.machine))
			if estimate := max(longest, own); estimate <= s.estimate {
				w.consider(s, move{o, other, out.machine, w.members[o].choice, run[1 : k+1], true}, estimate, isTabu)
			}
		}
	}
}

// scanEarlier mirrors scanLater for the last operation of a run.
func (w *Window) scanEarlier(s *selection, run []uint16, fewest int) {
	last := len(run) - 1
	heads, tails, o := &w.heads, &w.tails, run[last]
	machine, previous := w.members[o].machine, heads.arcs[o].route
	beforePrevious := heads.length[previous&mask] - heads.arcs[previous&mask].time
	if previous == edge {
		beforePrevious = 0
	}
	if heads.length[run[last-fewest]&mask] <= beforePrevious {
		return
	}
	next := tails.arcs[o].machine
	needed, longest, isTabu := tails.length[next&mask]+w.lag(machine, run[last-1], next), int32(0), false
	for k := last - 1; k >= 0; k-- {
		other := run[k]
		w.env.Work += 8
		if other == previous || heads.length[other&mask] <= beforePrevious {
			return
		}
		rest := max(needed, tails.byRoute(other)) + tails.arcs[other&mask].time
		longest, isTabu = max(longest, rest+heads.byRoute(other)), isTabu || w.forbids(o, other)
		if longest > s.estimate {
			return
		}
		in := &heads.arcs[other&mask]
		needed = rest + in.machineLag
		if last-k >= fewest {
			own := max(rest+w.lag(machine, o, other), tails.byRoute(o)) + tails.arcs[o&mask].time +
				max(heads.byRoute(o), heads.length[in.machine&mask]+w.lag(machine, in.machine, o))
			if estimate := max(longest, own); estimate <= s.estimate {
				w.consider(s, move{o, in.machine, other, w.members[o].choice, run[k:last], false}, estimate, isTabu)
			}
		}
	}
}

// scanMachines estimates an operation at each place on its other machines that is sure to form no cycle.
func (w *Window) scanMachines(s *selection, o uint16) {
	heads, tails, m := &w.heads, &w.tails, &w.members[o]
	options := w.graph.shop.Operations[o].Options
	if len(options) == 1 {
		return
	}
	previous, next, isTabu := heads.arcs[o].route, tails.arcs[o].route, w.forbids(o, o)
	for choice := range int32(len(options)) {
		if choice == m.choice {
			continue
		}
		machine, time := options[choice].Machine, w.graph.scaled(options[choice].Time)
		arrival, departure := w.routeLags(o, choice)
		arrival, departure = arrival+heads.length[previous], departure+tails.length[next]
		w.env.Work += 25
		for before, after := uint16(edge), w.borders[0][machine].inner; ; before, after = after, tails.arcs[after&mask].machine {
			w.env.Work += 4
			if after != edge && heads.length[after&mask] <= arrival && !w.graph.shop.HasSetups {
				continue // a later place is no worse
			}
			start := max(arrival, heads.length[before&mask]+w.lag(machine, before, o))
			if start+time+departure > s.estimate && !w.graph.shop.HasSetups || w.mayLead(next, before) {
				break
			}
			rest := max(departure, tails.length[after&mask]+w.lag(machine, o, after))
			if estimate := start + time + rest; estimate <= s.estimate && !w.mayLead(after, previous) {
				w.consider(s, move{op: o, before: before, after: after, choice: choice}, estimate, isTabu)
			}
			if after == edge || rest == departure && !w.graph.shop.HasSetups {
				break
			}
		}
	}
}

// mayLead is false if no path can lead from one operation to another.
func (w *Window) mayLead(from, to uint16) bool {
	if from == edge || to == edge {
		return false
	}
	return from == to || w.heads.length[from&mask] <= w.heads.length[to&mask]-w.heads.arcs[to&mask].time &&
		w.tails.length[to&mask] <= w.tails.length[from&mask]-w.tails.arcs[from&mask].time
}

// consider keeps the lesser estimate, and of equals a random one.
func (w *Window) consider(s *selection, m move, estimate int32, isTabu bool) {
	w.env.Work += 15
	if isTabu && estimate >= w.shortest {
		s.refusals++
		if s.ties == 0 && w.env.Rand.IntN(s.refusals) == 0 {
			s.forbidden = m
		}
		return
	}
	if estimate < s.estimate {
		s.estimate, s.ties = estimate, 0
	}
	s.ties++
	if s.ties == 1 || w.env.Rand.IntN(s.ties) == 0 {
		s.move = m
	}
}

// Shortest returns the length of the longest path through the best order, in the graph's units.
func (w *Window) Shortest() float64 { return float64(w.shortest) }
