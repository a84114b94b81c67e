package sequence

import (
	"cmp"
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/island/internal/kernel"
)

// blend is a child of two parents in the making. The kernel scores Lanes variants of it at once: it goes through the
// seats of both parents, and masks say which lanes take each. A donor's seat is taken by the part's twin, since the
// part's terms depend on its cell.
type blend struct {
	seats  []seat
	travel int64 // of the base
	// These are by part.
	extra []int64  // the travel that the donor's seat adds
	taken []bool   // whether the child has the donor's seat
	lanes []uint32 // the lanes that have it
}

// A piece is some parts that change over together: to the donor's seats, or back if they all have those.
type piece []uint32

// Cross implements search.Space by optimal mixing. The base takes over the donor's
// differences piece by piece, from long stretches down to single parts, and keeps each piece that helps.
func (s *Space) Cross(base, donor pareto.Solution, aim *pareto.Weights) pareto.Solution {
	s.load(base)
	s.startBlend(s.align(base, donor))
	// Pieces are first cut by where the parts stand in the base, and then by where they stand in either parent.
	var leaving, differing []uint32
	for _, at := range s.blend.seats {
		if at.origin == inBase {
			leaving = append(leaving, at.part)
		}
		if at.origin != inBoth {
			differing = append(differing, at.part)
		}
	}
	for _, parts := range [][]uint32{leaving, differing} {
		for pieces := range slices.Chunk(s.cut(parts), kernel.Lanes) {
			if s.env.Halted() {
				break
			}
			s.tryPieces(pieces, aim)
		}
	}
	if s.point == base.Point {
		return base
	}
	return s.finishBlend()
}

func (s *Space) startBlend(seats []seat) {
	n := len(s.parts)
	s.blend = blend{seats: seats, travel: s.travel, extra: make([]int64, n), taken: make([]bool, n), lanes: make([]uint32, n)}
	for _, at := range seats {
		if pt := &s.parts[at.part]; at.origin == inDonor {
			s.blend.extra[at.part] = pt.travel[at.cell] - pt.travel[s.cellOf[at.part]]
			s.kernel.SetTerms(s.twin(at.part), pt.due-pt.travel[at.cell], pt.earliness, pt.tardiness)
		}
	}
}

func (s *Space) twin(i uint32) uint32 { return i + uint32(len(s.parts)) }

// cut divides a list into pieces several times over, each time a third as long, and from a random offset.
func (s *Space) cut(parts []uint32) (pieces []piece) {
	for length := len(parts); length > 0; length = (length + 1) / 3 {
		for from := -s.env.Rand.IntN(length); from < len(parts); from += length {
			pieces = append(pieces, parts[max(0, from):min(from+length, len(parts))])
		}
	}
	return pieces
}

// tryPieces scores each piece on its own. Of those that help it then scores the best one, the best two and so on,
// and keeps the best of these sets.
func (s *Space) tryPieces(pieces []piece, aim *pareto.Weights) {
	b := &s.blend
	b.resetLanes()
	for lane, p := range pieces {
		b.change(p, onlyLane[lane])
	}
	points := s.scoreBlend(len(pieces))
	var helpful []int
	for lane := range pieces {
		if aim.Cost(points[lane]) < aim.Cost(s.point) {
			helpful = append(helpful, lane)
		}
	}
	if len(helpful) == 0 {
		return
	}
	slices.SortStableFunc(helpful, func(x, y int) int { return cmp.Compare(aim.Cost(points[x]), aim.Cost(points[y])) })
	best := helpful[0]
	if len(helpful) > 1 {
		b.resetLanes()
		for k, lane := range helpful {
			b.change(pieces[lane], onlyLane[k]|lanesAbove[k])
		}
		points, best = s.scoreBlend(len(helpful)), 0
		for k := range helpful {
			if aim.Cost(points[k]) < aim.Cost(points[best]) {
				best = k
			}
		}
	}
	for i, lanes := range b.lanes {
		b.taken[i] = lanes&onlyLane[best] != 0
	}
	s.point = points[best]
}

// resetLanes gives every lane the child as it is.
func (b *blend) resetLanes() {
	for i, taken := range b.taken {
		b.lanes[i] = 0
		if taken {
			b.lanes[i] = kernel.AllLanes
		}
	}
}

func (b *blend) change(p piece, lanes uint32) {
	back := !slices.ContainsFunc(p, func(i uint32) bool { return !b.taken[i] })
	for _, i := range p {
		if back {
			b.lanes[i] &^= lanes
		} else {
			b.lanes[i] |= lanes
		}
	}
}

func (s *Space) scoreBlend(lanes int) (points [kernel.Lanes]pareto.Point) {
	b := &s.blend
	s.program.Reset()
	var extra [kernel.Lanes]int64
	s.travel = b.travel
	for _, at := range b.seats {
		switch mask := b.lanes[at.part]; {
		case at.origin != inDonor && mask != kernel.AllLanes:
			s.program.Add(at.part, ^mask)
		case at.origin == inDonor && mask == kernel.AllLanes:
			s.program.Add(s.twin(at.part), mask)
			s.travel += b.extra[at.part]
		case at.origin == inDonor && mask != 0:
			s.program.Add(s.twin(at.part), mask)
			for lane := range extra {
				extra[lane] += b.extra[at.part] * int64(mask>>lane&1)
			}
		}
	}
	s.run(0, len(s.sequence), lanes)
	s.env.Spend(600+8*len(b.seats), 0)
	for lane := range lanes {
		points[lane] = s.pointOf(lane)
		points[lane][pareto.Makespan] += extra[lane] * s.tick
	}
	return points
}

// finishBlend takes the child in hand, offers it to the archive and returns it.
func (s *Space) finishBlend() pareto.Solution {
	s.clear()
	for _, at := range s.blend.seats {
		if s.blend.taken[at.part] == (at.origin == inDonor) {
			s.append(at.part, at.cell)
		}
	}
	return s.finish()
}
