package sequence

import (
	"math"
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/island/internal/kernel"
)

// Lane masks by index k: lane k alone, the lanes above k, and the lanes up to k.
var onlyLane, lanesAbove, lanesUpTo = func() (only, above, upTo [kernel.Lanes]uint32) {
	for k := range kernel.Lanes {
		only[k] = 1 << k
		upTo[k] = only[k] | (only[k] - 1)
		above[k] = ^upTo[k]
	}
	return only, above, upTo
}()

// choice is the best move so far among those scanned.
type choice struct {
	aim   *pareto.Weights // nil when exploring: every neighbour is then offered to the archive, and none is chosen
	skip  slot            // where the part came from
	slot  slot
	point pareto.Point
	cost  float64
}

var nowhere = slot{-1, -1}

func newChoice(aim *pareto.Weights, skip slot) choice {
	return choice{aim: aim, skip: skip, slot: nowhere, cost: math.Inf(1)}
}

// consider takes objectives one by one, since an array would pass through memory.
func (c *choice) consider(at slot, makespan, earliness, tardiness int64) {
	if cost := c.aim.Of(makespan, earliness, tardiness); cost < c.cost && at != c.skip {
		c.slot, c.cost = at, cost
		c.point[0], c.point[1], c.point[2] = makespan, earliness, tardiness
	}
}

// scanInsertions scores a removed part in up to Lanes gaps from the given one on, in every cell that may stand there.
func (s *Space) scanInsertions(i uint32, first int, best *choice) {
	lanes := min(kernel.Lanes, len(s.sequence)+1-first)
	passed := s.sequence[first : first+lanes-1]
	s.kernel.SetTerms(i, 0, 0, 0) // its own costs depend on the cell, and are added below
	mark := s.begin(first)
	s.program.AddEach(passed, lanesAbove[:])
	step := s.program.Len()
	s.program.Add(i, kernel.AllLanes)
	s.program.AddEach(passed, lanesUpTo[:])
	s.run(mark, first+len(passed), lanes)
	s.kernel.Completions(step, &s.completions)

	// Cell by cell, over the gaps from its start to its end. An empty cell may stand at any border.
	last, empty := first+lanes-1, s.emptyCells()
	for gap := first; gap <= last; {
		if s.isBorder(gap) {
			for _, cell := range empty {
				s.scoreInsertions(i, first, slot{gap, cell}, gap, best)
			}
			if gap == first && gap > 0 {
				s.scoreInsertions(i, first, slot{gap, s.cellOf[s.sequence[gap-1]]}, gap, best)
			}
		}
		if gap == len(s.sequence) {
			break
		}
		cell, end := s.cellOf[s.sequence[gap]], gap+1
		for end <= last && !s.isBorder(end) {
			end++
		}
		s.scoreInsertions(i, first, slot{gap, cell}, min(end, last), best)
		gap = end
	}
}

// scoreInsertions adds the part's own costs to the lanes of one cell, from a slot up to and including the gap last.
func (s *Space) scoreInsertions(i uint32, first int, at slot, last int, best *choice) {
	pt, tick := &s.parts[i], s.tick
	travel, due := s.travel+pt.travel[at.cell], pt.due-pt.travel[at.cell]
	for ; at.gap <= last; at.gap++ {
		lane := uint(at.gap-first) % kernel.Lanes
		late := s.completions[lane] - due
		tardy := late &^ (late >> 63) // max(0, late) without a branch
		makespan := (s.scores.Makespan[lane] + travel) * tick
		earliness := (s.scores.Earliness[lane] + pt.earliness*(tardy-late)) * tick
		tardiness := (s.scores.Tardiness[lane] + pt.tardiness*tardy) * tick
		if best.aim != nil {
			best.consider(at, makespan, earliness, tardiness)
		} else if s.env.Archive.Admits(makespan, earliness, tardiness) {
			s.insert(i, at)
			s.offer(pareto.Point{makespan, earliness, tardiness})
			s.remove(at.gap)
		}
	}
}

// isBorder reports whether a gap lies between two cells, or at an end.
func (s *Space) isBorder(gap int) bool {
	return gap == 0 || gap == len(s.sequence) || s.cellOf[s.sequence[gap-1]] != s.cellOf[s.sequence[gap]]
}

func (s *Space) emptyCells() []int {
	s.scratch.cells = s.scratch.cells[:0]
	for cell, size := range s.sizes {
		if size == 0 {
			s.scratch.cells = append(s.scratch.cells, cell)
		}
	}
	s.env.Spend(s.cells+20*len(s.scratch.cells), 0)
	return s.scratch.cells
}

// offer gives the archive a neighbour that is in hand for the moment.
func (s *Space) offer(point pareto.Point) {
	neighbour := s.solution()
	neighbour.Point = point
	s.env.Offer(neighbour)
}

// scanSwaps scores the exchange of the part at a position with each of up to Lanes later ones in its cell,
// from the position first on. The slot chosen has the partner's position as its gap.
func (s *Space) scanSwaps(position, first int, best *choice) {
	i, end := s.sequence[position], first
	for end < min(len(s.sequence), first+kernel.Lanes) && s.cellOf[s.sequence[end]] == s.cellOf[i] {
		end++
	}
	if end == first {
		return
	}
	partners := s.sequence[first:end]
	mark := s.begin(position)
	s.program.AddEach(partners, onlyLane[:])
	s.program.AddAll(s.sequence[position+1 : first])
	s.program.AddEach(partners, lanesAbove[:])
	s.program.Add(i, kernel.AllLanes)
	s.program.AddEach(partners[1:], lanesUpTo[:])
	s.run(mark, end, len(partners))

	for lane := range partners {
		if point := s.pointOf(lane); best.aim != nil {
			best.consider(slot{gap: first + lane}, point[0], point[1], point[2])
		} else if s.env.Archive.Admits(point[0], point[1], point[2]) {
			s.swap(position, first+lane)
			s.offer(point)
			s.swap(position, first+lane)
		}
	}
}

func (s *Space) swap(earlier, later int) {
	s.sequence[earlier], s.sequence[later] = s.sequence[later], s.sequence[earlier]
	s.changedFrom(earlier)
}

// scanCellMoves scores the k-th cell in use at each of up to Lanes places in the cell order.
// The slot chosen has as its gap the position at which the cell then begins.
func (s *Space) scanCellMoves(k int, best *choice) {
	starts := s.cellStarts()
	from, to := starts[k], starts[k+1]
	first := max(0, min(k-kernel.Lanes/2, len(starts)-1-kernel.Lanes))
	last := min(first+kernel.Lanes, len(starts)-1)
	addOthers := func(masks *[kernel.Lanes]uint32) {
		for other, lane := first, 0; other < last; other++ {
			if other != k {
				for _, i := range s.sequence[starts[other]:starts[other+1]] {
					s.program.Add(i, masks[lane])
				}
				lane++
			}
		}
	}
	mark := s.begin(starts[first])
	addOthers(&lanesAbove)
	s.program.AddAll(s.sequence[from:to])
	addOthers(&lanesUpTo)
	s.run(mark, starts[last], last-first)

	for place := first; place < last; place++ {
		target := cellTarget(starts, k, place)
		if point := s.pointOf(place - first); best.aim != nil && place != k {
			best.consider(slot{gap: target}, point[0], point[1], point[2])
		} else if best.aim == nil && s.env.Archive.Admits(point[0], point[1], point[2]) {
			s.moveStretch(from, to, target)
			s.offer(point)
			s.moveStretch(target, target+to-from, from)
		}
	}
}

// moveStretch makes sequence[from:to] begin at target.
func (s *Space) moveStretch(from, to, target int) {
	s.scratch.stretch = append(s.scratch.stretch[:0], s.sequence[from:to]...)
	s.sequence = slices.Insert(slices.Delete(s.sequence, from, to), target, s.scratch.stretch...)
	s.changedFrom(min(from, target))
}
