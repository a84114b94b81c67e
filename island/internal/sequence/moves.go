package sequence

import (
	"cmp"
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/island/internal/kernel"
	"github.com/cellswarm/cellswarm/island/internal/search"
)

const (
	beamRate = 0.06 // of mutations; beam search then takes about half of the time
	farRate  = 0.85 // of relocations
)

// Construct implements search.Space: the parts go by due date into a random order of cells.
func (s *Space) Construct(*pareto.Weights) pareto.Solution {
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

// Mutate implements search.Space. It upsets a cell, or rebuilds more parts than a step of Improve does.
// Where makespan is all that counts, it now and then builds a new sequence by beam search.
func (s *Space) Mutate(solution pareto.Solution, aim *pareto.Weights) pareto.Solution {
	if s.makespanOnly && s.env.Chance(beamRate) && s.beamSearch() {
		return s.finish()
	}
	s.load(solution)
	if s.env.Chance(10 * s.cellMoveRate()) {
		s.moveCell(aim)
	} else {
		s.rebuild(2+s.env.Rand.IntN(7), s.widest(s.env.Rand.IntN(len(s.sequence))), aim)
	}
	return s.finish()
}

// Explore implements search.Space. One visit covers all neighbours of a short sequence, so later visits go a random
// step or two further first: some plans of a front are next to no other.
func (s *Space) Explore(solution pareto.Solution, visits int) {
	const effort = search.Millisecond / 2
	if order := s.Order(solution); visits > 0 && s.isShort() {
		for range 1 + s.env.Rand.IntN(2) {
			search.Shift(order, s.env.Rand.IntN(len(order)), s.env.Rand.IntN(len(order)))
		}
		s.loadOrder(order)
	} else {
		s.load(solution)
	}
	all, n, until := newChoice(nil, nowhere), len(s.sequence), s.env.Work+effort
	start := s.env.Rand.IntN(n)
	for k := 0; k < n && s.env.Work < until && !s.env.Halted(); k++ {
		position := (start + k) % n
		if !s.env.Without.Swaps {
			s.scanSwaps(position, position+1, &all)
		}
		i, from := s.remove(position)
		s.scanAround(i, s.widest(position), &all)
		s.insert(i, from)
	}
	for k := 0; s.isShort() && !s.env.Without.CellMoves && k < len(s.cellStarts())-1; k++ {
		s.scanCellMoves(k, &all)
	}
}

// isShort reports whether two scans cover the sequence. In a longer one, moves look at one window of it.
func (s *Space) isShort() bool { return len(s.parts) <= 2*kernel.Lanes }

// anywhere stands for no position in particular. It is for short sequences only.
const anywhere = -1

// scanAround scores a removed part in the window around a position, or in all gaps.
func (s *Space) scanAround(i uint32, position int, best *choice) {
	if position != anywhere {
		s.scanInsertions(i, max(0, min(position-kernel.Lanes/2, len(s.sequence)+1-kernel.Lanes)), best)
		return
	}
	for first := 0; first <= len(s.sequence); first += kernel.Lanes {
		s.scanInsertions(i, first, best)
	}
}

// widest returns anywhere for a short sequence, and otherwise the position.
func (s *Space) widest(position int) int {
	if s.isShort() {
		return anywhere
	}
	return position
}

// rebuild is a step of iterated greedy (Ruiz and Stützle, 2007): some parts leave, and each returns to its best slot.
func (s *Space) rebuild(count, around int, aim *pareto.Weights) {
	const reach = 4
	s.scratch.removed = s.scratch.removed[:0]
	for range min(count, len(s.parts)) {
		position := s.env.Rand.IntN(len(s.sequence))
		if around != anywhere {
			position = max(0, min(around-reach+s.env.Rand.IntN(2*reach), len(s.sequence)-1))
		}
		i, _ := s.remove(position)
		s.scratch.removed = append(s.scratch.removed, i)
	}
	s.reinsert(s.scratch.removed, around, aim)
}

func (s *Space) reinsert(removed []uint32, around int, aim *pareto.Weights) {
	for _, i := range removed {
		best := newChoice(aim, nowhere)
		s.scanAround(i, around, &best)
		s.insert(i, best.slot)
		s.point = best.point
	}
}

// relocate takes one part of a long sequence to its best other slot in a window, which is mostly far away.
func (s *Space) relocate(position int, aim *pareto.Weights) {
	i, from := s.remove(position)
	if s.env.Chance(farRate) {
		position = s.promisingPosition(i, aim)
	}
	best := newChoice(aim, from)
	s.scanAround(i, position, &best)
	s.insert(i, best.slot)
	s.point = best.point
}

// exchange swaps the part at a position with the best partner in a window of its cell, if there is one.
func (s *Space) exchange(position int, aim *pareto.Weights) {
	first := position + 1
	if rest := len(s.sequence) - first; s.cells == 1 && rest > kernel.Lanes && s.env.Chance(0.5) {
		first += s.env.Rand.IntN(rest + 1 - kernel.Lanes)
	}
	best := newChoice(aim, nowhere)
	s.scanSwaps(position, first, &best)
	if best.slot != nowhere {
		s.swap(position, best.slot.gap)
		s.point = best.point
	}
}
