package bound

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/timing"
	"github.com/cellswarm/cellswarm/shop"
)

// task is an open operation at its best: its earliest start, its shortest time, and the least time left to its part.
type task struct {
	head, time, tail  shop.Number
	operation, family int
}

func (t task) join(other task) task {
	return task{head: min(t.head, other.head), time: t.time + other.time, tail: min(t.tail, other.tail)}
}

// group holds the tasks that have the same machines, or the same resources, to choose from.
type group struct {
	holders []int // ascending
	tasks   []task
	sum     task
}

// emptyShop sends each part through the shop as if it were alone there.
type emptyShop struct {
	*problem.Problem
	tasks      []task          // by operation
	ends       [][]shop.Number // by part, when it is complete at the earliest, on each option of its last step
	visitors   []map[int]bool  // by machine, the families that may come
	longestWay shop.Number
}

func newShop(p *problem.Problem) *emptyShop {
	s := &emptyShop{Problem: p, tasks: make([]task, p.Operations), ends: make([][]shop.Number, len(p.Routes))}
	for range p.CellOf {
		s.visitors = append(s.visitors, map[int]bool{})
	}
	for i := range p.Routes {
		s.send(i)
	}
	return s
}

// send works out a part's tasks, after those of the parts that it waits for.
func (s *emptyShop) send(i int) {
	if s.ends[i] != nil {
		return
	}
	for _, component := range s.After[i] {
		s.send(component)
	}
	part, first := &s.Instance.Parts[i], s.FirstOperation[i]
	var ends []shop.Number
	for step := range part.Route {
		if step < len(part.Fixed) {
			ends = []shop.Number{s.Done(first+step, part.Fixed[step].End)}
		} else {
			ends = s.earliestEnds(i, first+step, ends)
		}
	}
	s.ends[i], s.longestWay = ends, max(s.longestWay, slices.Min(ends))
	last := s.FirstOperation[i+1] - 1
	s.tasks[last].tail = s.Terms[last].Wait
	for o := last; o > first+len(part.Fixed); o-- {
		var travel shop.Number
		if len(s.Options[o-1]) == 1 && len(s.Options[o]) == 1 {
			travel = s.Travel(i, s.Options[o-1][0].Machine, s.Options[o][0].Machine)
		}
		s.tasks[o-1].tail = s.Terms[o-1].Wait + travel + s.tasks[o].time + s.tasks[o].tail
	}
}

// earliestEnds gives an open operation its task, and returns when it is done at the earliest on each option.
func (s *emptyShop) earliestEnds(i, o int, before []shop.Number) (ends []shop.Number) {
	t := task{head: math.MaxInt64, time: math.MaxInt64, operation: o, family: s.Families[i]}
	for _, option := range s.Options[o] {
		j := option.Machine
		start := s.Unopposed(option, s.Opens(o))
		if o > s.FirstOperation[i] {
			start = max(start, s.arrival(i, o-1, before, j))
		} else {
			for _, component := range s.After[i] {
				start = max(start, s.arrival(component, s.FirstOperation[component+1]-1, s.ends[component], j))
			}
		}
		ends = append(ends, s.Done(o, s.Soonest(o, option, start).End))
		t.head, t.time, s.visitors[j][t.family] = min(t.head, start), min(t.time, option.Time), true
	}
	s.tasks[o] = t
	return ends
}

// arrival is the earliest time at which a part can reach a machine from its operation o, which is done at the given times.
func (s *emptyShop) arrival(i, o int, ends []shop.Number, machine int) shop.Number {
	earliest := shop.Number(math.MaxInt64)
	for k, option := range s.Options[o] {
		earliest = min(earliest, ends[k]+s.Travel(i, option.Machine, machine))
	}
	return earliest
}

// groups sorts the open operations by the holders that they can choose from. Of an option, use returns the holder and
// for how long it is held. It returns None if it holds none, and such an operation is then in no group.
func (s *emptyShop) groups(use func(o int, option problem.Option) (int, shop.Number)) (groups []*group) {
	byHolders := map[string]*group{}
	var holders []int
	var key []byte
	for o, t := range s.tasks {
		holders, key = holders[:0], key[:0]
		least, rest := shop.Number(math.MaxInt64), shop.Number(math.MaxInt64)
		for _, option := range s.Options[o] {
			holder, time := use(o, option)
			holders, least, rest = append(holders, holder), min(least, time), min(rest, option.Time-time)
		}
		slices.Sort(holders)
		if holders = slices.Compact(holders); s.Terms[o].Fixed || holders[0] == timing.None {
			continue
		}
		t.time, t.tail = least, t.tail+rest
		for _, h := range holders {
			key = binary.AppendUvarint(key, uint64(h))
		}
		g := byHolders[string(key)]
		if g == nil {
			g = &group{holders: slices.Clone(holders), sum: task{head: t.head, tail: t.tail}}
			byHolders[string(key)], groups = g, append(groups, g)
		}
		g.tasks, g.sum = append(g.tasks, t), g.sum.join(t)
	}
	return groups
}

func (s *emptyShop) machineUse(_ int, option problem.Option) (int, shop.Number) {
	if s.Unlimited[option.Machine] {
		return timing.None, option.Time
	}
	return option.Machine, option.Time
}

func (s *emptyShop) resourceUse(o int, option problem.Option) (int, shop.Number) {
	return option.Resource, s.Terms[o].Attendance(option)
}
