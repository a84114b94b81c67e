package flow

import (
	"cmp"
	"slices"

	"github.com/cellswarm/cellswarm/internal/kernel"
	"github.com/cellswarm/cellswarm/internal/knob"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/search"
)

var (
	particles1 = 2
	particles2 = 8
	particles3 = 16
	kCell      = knob.F("CELL", 0.7)
	kD         = knob.I("D", 3)
	kHeat      = knob.F("HEAT", 1)
	kFar       = knob.F("FAR", 0.3)
	kTour      = knob.I("TOUR", 3)
	kAll       = knob.I("ALL", 64)
	kSwap      = knob.F("SWAP", 0.1)
	kKinds     = knob.I("KINDS", 31)
	kK         = knob.F("K", 8)
	kCC        = knob.F("CC", 0.1)
	kHarv      = knob.I("HARV", 1)
	kSweeps    = knob.F("SWEEPS", 0)
	kExp       = int64(knob.F("EXPEFF", 0.5) * search.Millisecond)
	kTH        = knob.F("TH", 0.08)
	kTD        = knob.I("TD", 4)
	kSide      = knob.I("SIDE", 1)
)

// Construct implements search.Space: the parts go by due date into a random order of cells.
func (s *Space) Construct(_ *pareto.Weights) pareto.Solution {
	order := s.env.Rand.Perm(len(s.parts))
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(s.parts[a].due, s.parts[b].due) })
	cells := s.env.Rand.Perm(s.cells)
	s.clear()
	for position, i := range order {
		s.append(uint32(i), cells[position*s.cells/len(order)])
	}
	s.evaluate()
	return s.finish()
}

// Cross implements search.Space.
func (s *Space) Cross(a, b pareto.Solution, _ *pareto.Weights) pareto.Solution {
	s.loadOrder(search.OrderCrossover(s.env.Rand, s.Order(a), s.Order(b)))
	return s.finish()
}

// Mutate implements search.Space by iterated greedy: some parts leave, and each returns to its best slot.
func (s *Space) Mutate(solution pareto.Solution, aim *pareto.Weights) pareto.Solution {
	s.load(solution)
	if s.cells > 1 && s.env.Chance(kCell) {
		s.shakeCells(aim)
		s.evaluate()
		return s.finish()
	}
	s.rebuild(2+s.env.Rand.IntN(7), s.env.Rand.IntN(len(s.sequence)), aim)
	return s.finish()
}

func (s *Space) rebuild(count, around int, aim *pareto.Weights) {
	var room [32]uint32
	removed := room[:min(count, len(s.parts))]
	for k := range removed {
		n := len(s.sequence)
		position := s.env.Rand.IntN(n)
		if n > kAll {
			position = max(0, min(n-1, around-8+s.env.Rand.IntN(16)))
		}
		removed[k], _ = s.remove(position)
	}
	s.reinsert(removed, around, aim)
}

func (s *Space) window(position int) int { return max(0, min(position-16, len(s.sequence)-31)) }

func (s *Space) reinsert(removed []uint32, around int, aim *pareto.Weights) {
	for k, i := range removed {
		best := newChoice(aim, nowhere)
		switch {
		case len(s.parts) <= kAll:
			s.scanAllInsertions(i, &best)
		case k == 0 && s.env.Chance(kFar):
			s.scanInsertions(i, s.window(s.promising(i, aim)), &best)
		default:
			s.scanInsertions(i, s.window(around), &best)
		}
		s.insert(i, best.slot)
		s.point = best.point
	}
}

func (s *Space) promising(i uint32, aim *pareto.Weights) int {
	if len(s.sequence) == 0 {
		return 0
	}
	pt, best, least := &s.parts[i], 0, 0.0
	span := s.point[0]/s.tick - s.travel
	for k := range kTour {
		position := s.env.Rand.IntN(len(s.sequence))
		travel := pt.travel[s.cellOf[s.sequence[position]]]
		late := span*int64(position+s.machines)/int64(len(s.sequence)+s.machines) + travel - pt.due
		if cost := aim.Of(travel, pt.earliness*max(0, -late), pt.tardiness*max(0, late)); k == 0 || cost < least {
			best, least = position, cost
		}
	}
	return best
}

func (s *Space) shakeCells(aim *pareto.Weights) {
	r := s.env.Rand
	starts := s.cellStarts()
	k := r.IntN(len(starts) - 1)
	from, to := starts[k], starts[k+1]
	kind := r.IntN(5)
	for kKinds>>kind&1 == 0 {
		kind = r.IntN(5)
	}
	members := slices.Clone(s.sequence[from:to])
	switch kind {
	case 3:
		best := newChoice(aim, nowhere)
		s.scanCellMoves(k, &best)
		if best.slot.gap >= 0 {
			s.moveStretch(from, to, best.slot.gap)
		}
	case 4:
		c := s.cellOf[members[0]]
		for range to - from {
			s.remove(from)
		}
		r.Shuffle(len(members), func(a, b int) { members[a], members[b] = members[b], members[a] })
		for k, i := range members {
			if s.parts[i].travel[c]-slices.Min(s.parts[i].travel) < s.parts[members[0]].travel[c]-slices.Min(s.parts[members[0]].travel) {
				members[0], members[k] = i, members[0]
			}
		}
		st := s.cellStarts()
		at := st[r.IntN(len(st))]
		s.insert(members[0], slot{at, c})
		s.reinsert(members[1:], at, aim)
	case 0:
		o := r.IntN(len(starts) - 1)
		target := starts[o]
		if o > k {
			target = starts[o+1] - (to - from)
		}
		s.moveStretch(from, to, target)
	case 1:
		a, b := s.cellOf[s.sequence[from]], r.IntN(s.cells)
		for _, i := range s.sequence {
			if c := s.cellOf[i]; c == a || c == b {
				s.leave(i)
				s.join(i, a+b-c)
			}
		}
		s.changedFrom(0)
	case 2:
		var removed []uint32
		for range to - from {
			i, _ := s.remove(from)
			removed = append(removed, i)
		}
		r.Shuffle(len(removed), func(a, b int) { removed[a], removed[b] = removed[b], removed[a] })
		s.reinsert(removed, from, aim)
	}
}

// Improve implements search.Space.
func (s *Space) Improve(solution pareto.Solution, aim *pareto.Weights, leg search.Leg) pareto.Solution {
	s.load(solution)
	cur := &s.saved
	s.save(cur)
	n := len(s.sequence)
	heat, cursor := kHeat*s.unit(aim), s.env.Rand.IntN(n)
	if kSweeps > 0 {
		heat *= min(1, float64(leg.End-leg.Start)/(kSweeps*float64(n*n*s.stepWork)))
	}
	if s.makespanOnly {
		heat = kTH * s.meanTime * aim[0]
	}
	for s.env.Work < leg.Until && !s.env.Halted() {
		cursor = (cursor + 1) % n
		switch {
		case s.makespanOnly:
			s.taillardStep()
		case s.cells > 1 && !s.env.Without.CellMoves && s.env.Chance(kCC*min(1, 2500/float64(n*n))):
			s.shakeCells(aim)
			s.evaluate()
		case !s.env.Without.Swaps && s.env.Chance(kSwap):
			best := newChoice(aim, nowhere)
			first := cursor + 1
			if rest := n - first; s.cells == 1 && rest > 32 && s.env.Chance(0.5) {
				first += s.env.Rand.IntN(rest - 31)
			}
			s.scanSwaps(cursor, first, &best)
			if best.slot.gap < 0 {
				s.env.Spend(20, 0)
				continue
			}
			s.swap(cursor, best.slot.gap)
			s.point = best.point
		default:
			s.rebuild(1+s.env.Rand.IntN(kD), cursor, aim)
		}
		if kHarv > 0 && s.point != cur.point && s.env.Archive.Admits(s.point[0], s.point[1], s.point[2]) {
			s.offer(s.point)
		}
		if aim.Cost(s.point)-aim.Cost(cur.point) <= heat*leg.Heat(s.env.Work)*s.env.Exponential() {
			s.save(cur)
		} else {
			s.restore(cur)
		}
	}
	return s.finish()
}

func (s *Space) taillardStep() {
	var parts [kernel.Lanes]uint32
	var positions [kernel.Lanes]int
	var least [kernel.Lanes]int64
	r := s.env.Rand
	d := min(len(s.parts), 2+r.IntN(kTD))
	for k := range d {
		parts[k], _ = s.remove(r.IntN(len(s.sequence)))
		positions[k] = -1
	}
	slots := func(parts []uint32) {
		s.kernel.Slots(s.sequence, parts, positions[:], &least)
		s.env.Spend(60+len(s.sequence)*(s.machines+3)+len(parts)*s.machines/3, len(parts)*len(s.sequence))
	}
	gap := func(lane int) int {
		s.scratch.gaps = s.kernel.Gaps(lane, s.scratch.gaps[:0])
		return s.scratch.gaps[r.IntN(len(s.scratch.gaps))]
	}
	var span int64
	for k := range d {
		slots(parts[k : k+1])
		s.insert(parts[k], slot{gap(0), 0})
		span = least[0]
	}
	n := len(s.sequence)
	lanes, next := min(n, kernel.Lanes), r.IntN(n)
	for idle := 0; idle < n*kSide && !s.env.Halted(); {
		for l := range lanes {
			positions[l], parts[l] = next, s.sequence[next]
			next++
			if next == n {
				next = 0
			}
		}
		slots(parts[:lanes])
		best := r.IntN(lanes)
		for l := range lanes {
			if least[l] < least[best] {
				best = l
			}
		}
		idle += lanes
		if least[best] <= span {
			if least[best] < span {
				idle = 0
			}
			span = least[best]
			to := gap(best)
			if to > positions[best] {
				to--
			}
			search.Shift(s.sequence, positions[best], to)
		}
	}
	s.changedFrom(0)
	s.point[0] = span * s.tick
}

// Explore implements search.Space.
func (s *Space) Explore(solution pareto.Solution) {
	s.load(solution)
	all, n, limit := newChoice(nil, nowhere), len(s.sequence), s.env.Work+kExp
	start := s.env.Rand.IntN(n)
	for k := 0; k < n && s.env.Work < limit && !s.env.Halted(); k++ {
		position := (start + k) % n
		if !s.env.Without.Swaps {
			s.scanSwaps(position, position+1, &all)
		}
		i, from := s.remove(position)
		if n <= kAll {
			s.scanAllInsertions(i, &all)
		} else {
			s.scanInsertions(i, s.window(position), &all)
		}
		s.insert(i, from)
	}
	for k := range min(kernel.Lanes, len(s.cellStarts())-1) {
		if n <= kAll {
			s.scanCellMoves(k, &all)
		}
	}
}

type snapshot struct {
	sequence []uint32
	cellOf   []int
	point    pareto.Point
}

func (s *Space) save(to *snapshot) {
	to.sequence = append(to.sequence[:0], s.sequence...)
	to.cellOf = append(to.cellOf[:0], s.cellOf...)
	to.point = s.point
}
func (s *Space) restore(from *snapshot) {
	same := 0
	for same < len(s.sequence) && s.sequence[same] == from.sequence[same] && s.cellOf[s.sequence[same]] == from.cellOf[s.sequence[same]] {
		same++
	}
	s.changedFrom(same)
	copy(s.sequence, from.sequence)
	for i, c := range from.cellOf {
		if c != s.cellOf[i] {
			s.leave(uint32(i))
			s.join(uint32(i), c)
		}
	}
	s.point = from.point
	s.env.Spend(20+len(s.sequence), 0)
}

func (s *Space) unit(aim *pareto.Weights) float64 {
	var e, t float64
	for i := range s.parts {
		e += float64(s.parts[i].earliness)
		t += float64(s.parts[i].tardiness)
	}
	return s.meanTime * (aim[0] + (aim[1]*e+aim[2]*t)/kK)
}
