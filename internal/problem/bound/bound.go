// Package bound gives a makespan that no plan can beat, so that people can judge the one that they have.
package bound

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/shop"
)

// Past these sizes a part of the bound, which takes quadratic time, is left out.
const (
	mostGroups   = 500
	mostFamilies = 200
)

// Makespan returns the greatest of several lower bounds: each part's own way through an empty shop, and the work
// that each machine or resource, or group of alternative ones, must do, with the least time before and after it.
func Makespan(p *problem.Problem) shop.Number {
	if p.IsPaper() {
		return paper(p)
	}
	s := newShop(p)
	bound := s.longestWay
	machines := s.groups(s.machineUse)
	for _, g := range machines {
		if len(g.holders) == 1 {
			bound = max(bound, s.machineBound(g))
		}
	}
	bound = max(bound, s.sharedBounds(machines, 2))
	if len(p.Instance.Resources) > 0 {
		bound = max(bound, s.sharedBounds(s.groups(s.resourceUse), 1))
	}
	// Some shortest plan waits for nothing, and so ends on a tick.
	return (bound + p.Tick - 1) / p.Tick * p.Tick
}

// paper is Taillard's bound for the flow shop, plus the least travel of every part.
func paper(p *problem.Problem) shop.Number {
	machines := len(p.CellOf)
	load := make([]shop.Number, machines)
	head, tail := slices.Repeat([]shop.Number{math.MaxInt64}, machines), slices.Repeat([]shop.Number{math.MaxInt64}, machines)
	var bound, travel shop.Number
	for i, part := range p.Instance.Parts {
		var whole, before shop.Number
		for _, step := range part.Route {
			whole += step.Time
		}
		for s, step := range part.Route {
			j := p.Routes[i][s]
			load[j], head[j], tail[j] = load[j]+step.Time, min(head[j], before), min(tail[j], whole-before-step.Time)
			before += step.Time
		}
		least := p.PaperTravel(i, 0)
		for c := range p.Cells {
			least = min(least, p.PaperTravel(i, c))
		}
		bound, travel = max(bound, whole), travel+least
	}
	for j := range load {
		if load[j] > 0 {
			bound = max(bound, head[j]+load[j]+tail[j])
		}
	}
	return bound + travel
}

// machineBound takes the work that only one machine can do: all with its setups, and all that cannot arrive before some time.
func (s *emptyShop) machineBound(g *group) shop.Number {
	j := g.holders[0]
	endOf := func(from shop.Number, work int64) shop.Number {
		return shop.Number(s.Calendars[j].Finish(int64(from), work))
	}
	slices.SortFunc(g.tasks, func(a, b task) int { return cmp.Compare(b.head, a.head) })
	var tightest []task
	var end, rough shop.Number
	latest := task{head: math.MaxInt64, tail: math.MaxInt64}
	for k, t := range g.tasks {
		latest = latest.join(t)
		if done := endOf(latest.head, int64(latest.time)); done+latest.tail > rough {
			tightest, end, rough = g.tasks[:k+1], done, done+latest.tail
		}
	}
	whole := endOf(s.Stations[j].Free, int64(latest.time)+s.leastSetups(j, g.tasks))
	return max(s.finishAfter(tightest, end), s.finishAfter(g.tasks, max(whole, endOf(latest.head, int64(latest.time)))))
}

// finishAfter bounds the makespan if one of the tasks ends no earlier than the given time: its part must still be completed.
func (s *emptyShop) finishAfter(tasks []task, end shop.Number) shop.Number {
	const farthest = 16 // steps that are followed through their machines' downtime
	earliest := shop.Number(math.MaxInt64)
	for _, t := range tasks {
		clock, o := end, t.operation
		last := min(s.FirstOperation[s.PartOf[o]+1]-1, o+farthest)
		for ; o < last && clock+s.tasks[o].tail < earliest; o++ {
			ready := clock + s.tasks[o].tail - s.tasks[o+1].time - s.tasks[o+1].tail // after its wait and its travel
			clock = math.MaxInt64
			for _, option := range s.Options[o+1] {
				clock = min(clock, s.Soonest(o+1, option, ready).End)
			}
		}
		earliest = min(earliest, clock+s.tasks[o].tail)
	}
	return earliest
}

// leastSetups sums the quickest change into each family that the machine must run and is not set up for.
func (s *emptyShop) leastSetups(j int, tasks []task) (sum int64) {
	if len(s.visitors[j]) > mostFamilies {
		return 0
	}
	present := s.Stations[j].Family
	counted := map[int]bool{present: true}
	for _, t := range tasks {
		if counted[t.family] {
			continue
		}
		counted[t.family] = true
		least := s.Setups.Time(j, present, t.family)
		for from := range s.visitors[j] {
			if from != t.family {
				least = min(least, s.Setups.Time(j, from, t.family))
			}
		}
		sum += least
	}
	return sum
}

// sharedBounds takes each group that has at least so many holders, and then all holders together.
func (s *emptyShop) sharedBounds(groups []*group, fewest int) (bound shop.Number) {
	var every []int
	for k, g := range groups {
		if len(g.holders) >= fewest && k < mostGroups {
			bound = max(bound, s.sharedBound(g.holders, groups))
		}
		every = append(every, g.holders...)
	}
	slices.Sort(every)
	return max(bound, s.sharedBound(slices.Compact(every), groups))
}

// sharedBound spreads evenly over some holders all the work that can run nowhere else.
func (s *emptyShop) sharedBound(holders []int, groups []*group) shop.Number {
	all := task{head: math.MaxInt64, tail: math.MaxInt64}
	isOutside := func(j int) bool {
		_, found := slices.BinarySearch(holders, j)
		return !found
	}
	for _, g := range groups {
		if !slices.ContainsFunc(g.holders, isOutside) {
			all = all.join(g.sum)
		}
	}
	if all.time == 0 {
		return 0
	}
	end := sort.Search(int(min(s.Horizon, math.MaxInt)), func(end int) bool {
		left := all.time
		for _, j := range holders {
			left -= max(0, s.Uptime(j, max(all.head, s.Stations[j].Free), shop.Number(end)))
			if left <= 0 {
				return true
			}
		}
		return false
	})
	return shop.Number(end) + all.tail
}
