package bound

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/shop"
)

// task is an open operation at its best: its earliest start, its shortest time, and the least work left to its part.
type task struct {
	head, time, tail  shop.Number
	operation, family int
}

func (t task) join(other task) task {
	return task{head: min(t.head, other.head), time: t.time + other.time, tail: min(t.tail, other.tail)}
}

// group holds the tasks that have the same machines to choose from.
type group struct {
	machines []int // ascending
	tasks    []task
	sum      task
}

// emptyShop sends each part through the shop as if it were alone there.
type emptyShop struct {
	*problem.Problem
	tasks      []task          // by operation
	ends       [][]shop.Number // by part, the earliest end on each option of its last step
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
			ends = []shop.Number{part.Fixed[step].End}
		} else {
			ends = s.earliestEnds(i, first+step, ends)
		}
	}
	s.ends[i], s.longestWay = ends, max(s.longestWay, slices.Min(ends))
	for o := s.FirstOperation[i+1] - 1; o > first+len(part.Fixed); o-- {
		var travel shop.Number
		if len(s.Options[o-1]) == 1 && len(s.Options[o]) == 1 {
			travel = s.Travel(i, s.Options[o-1][0].Machine, s.Options[o][0].Machine)
		}
		s.tasks[o-1].tail = travel + s.tasks[o].time + s.tasks[o].tail
	}
}

// earliestEnds gives an open operation its task, and returns its earliest end on each option.
func (s *emptyShop) earliestEnds(i, o int, before []shop.Number) (ends []shop.Number) {
	t := task{head: math.MaxInt64, time: math.MaxInt64, operation: o, family: s.Families[i]}
	for _, option := range s.Options[o] {
		j := option.Machine
		start := max(s.Instance.Parts[i].Release, s.Stations[j].Free)
		if o > s.FirstOperation[i] {
			start = max(start, s.arrival(i, o-1, before, j))
		} else {
			for _, component := range s.After[i] {
				start = max(start, s.arrival(component, s.FirstOperation[component+1]-1, s.ends[component], j))
			}
		}
		shifts := &s.Calendars[j]
		ends = append(ends, shop.Number(shifts.End(shifts.Uptime(int64(start))+int64(option.Time))))
		t.head, t.time, s.visitors[j][t.family] = min(t.head, start), min(t.time, option.Time), true
	}
	s.tasks[o] = t
	return ends
}

// arrival is the earliest time at which a part can reach a machine from its operation o, which has the given ends.
func (s *emptyShop) arrival(i, o int, ends []shop.Number, machine int) shop.Number {
	earliest := shop.Number(math.MaxInt64)
	for k, option := range s.Options[o] {
		earliest = min(earliest, ends[k]+s.Travel(i, option.Machine, machine))
	}
	return earliest
}

func (s *emptyShop) groups() (groups []*group) {
	byMachines := map[string]*group{}
	var machines []int
	var key []byte
	for o, t := range s.tasks {
		if t.time == 0 { // it is fixed
			continue
		}
		machines, key = machines[:0], key[:0]
		for _, option := range s.Options[o] {
			machines = append(machines, option.Machine)
		}
		slices.Sort(machines)
		for _, j := range machines {
			key = binary.AppendUvarint(key, uint64(j))
		}
		g := byMachines[string(key)]
		if g == nil {
			g = &group{machines: slices.Clone(machines), sum: task{head: t.head, tail: t.tail}}
			byMachines[string(key)], groups = g, append(groups, g)
		}
		g.tasks, g.sum = append(g.tasks, t), g.sum.join(t)
	}
	return groups
}
