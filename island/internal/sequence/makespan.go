package sequence

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/island/internal/kernel"
	"github.com/cellswarm/cellswarm/island/internal/search"
)

// lanes is the scratch space of the kernel's Slots.
type lanes struct {
	parts     [kernel.Lanes]uint32
	positions [kernel.Lanes]int
	least     [kernel.Lanes]int64
	gaps      []int
}

// rebuildForMakespan is iterated greedy with a descent, on Taillard's acceleration.
func (s *Space) rebuildForMakespan() {
	removed := s.scratch.removed[:0]
	for range min(len(s.parts), 2+s.env.Rand.IntN(3)) {
		i, _ := s.remove(s.env.Rand.IntN(len(s.sequence)))
		removed = append(removed, i)
	}
	s.scratch.removed = removed
	var makespan int64
	for _, i := range removed {
		s.lanes.parts[0], s.lanes.positions[0] = i, -1
		s.findSlots(1)
		s.insert(i, slot{gap: s.randomBestGap(0)})
		makespan = s.lanes.least[0]
	}
	s.point[pareto.Makespan] = s.descend(makespan) * s.tick
}

// descend looks at Lanes parts at once and makes the best of their moves, a level one too, until a round of all parts
// has brought no gain. It returns the new makespan.
func (s *Space) descend(makespan int64) int64 {
	n, l := len(s.sequence), &s.lanes
	count, next := min(n, kernel.Lanes), s.env.Rand.IntN(n)
	for idle := 0; idle < n && !s.env.Halted(); {
		for lane := range count {
			l.parts[lane], l.positions[lane] = s.sequence[next], next
			next++
			if next == n {
				next = 0
			}
		}
		s.findSlots(count)
		best := s.env.Rand.IntN(count)
		if least := slices.Min(l.least[:count]); least < l.least[best] {
			best = slices.Index(l.least[:], least)
		}
		idle += count
		if l.least[best] > makespan {
			continue
		}
		if l.least[best] < makespan {
			makespan, idle = l.least[best], 0
		}
		from, to := l.positions[best], s.randomBestGap(best)
		if to > from {
			to--
		}
		search.Shift(s.sequence, from, to)
		s.changedFrom(min(from, to))
	}
	return makespan
}

func (s *Space) findSlots(count int) {
	s.kernel.Slots(s.sequence, s.lanes.parts[:count], s.lanes.positions[:], &s.lanes.least)
	s.env.Spend(100+4*len(s.sequence)*s.stepWork+count*s.machines/2, count*len(s.sequence))
}

func (s *Space) randomBestGap(lane int) int {
	s.lanes.gaps = s.kernel.Gaps(lane, s.lanes.gaps[:0])
	return s.lanes.gaps[s.env.Rand.IntN(len(s.lanes.gaps))]
}
