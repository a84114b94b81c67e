package shopswarm

import (
	"cmp"
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/island/internal/disjunctive"
	"github.com/cellswarm/cellswarm/island/internal/floor"
	"github.com/cellswarm/cellswarm/island/internal/timetable"
)

// cutWindows cuts pieces for tabu search: stretches of time around the places where the critical path can be shortened.
// Each may use all the time to spare, so they are pasted one by one.
func (k *keeper) cutWindows(t *turn) [][]byte {
	t.Direction, t.Task.Method, t.Task.Aim = leastMakespan, tabu, shortestAim
	k.renewShortest()
	graph := k.wholeGraph()
	graph.Load(k.shop.Placings(k.Shortest.Genes))
	graph.SortByTime()
	places, list := graph.Turns(), graph.Sequence()
	if slices.ContainsFunc(k.Open, func(open turn) bool { return open.Task.Method == tabu }) && len(places) > 1 {
		places = [2][]int{places[:len(places)/2], places[len(places)/2:]}[k.Turn%2] // the other half is still out
	}
	owners := slices.Repeat([]int32{-1}, len(list.Operations))
	for window, stretch := range k.windows(places, len(t.Ranks)) {
		for _, o := range list.Operations[stretch[0]:stretch[1]] {
			owners[o] = int32(window)
		}
		t.Shares++
	}
	k.plan().SetAim(t.Task.Aim)
	k.plan().Schedule(list.Operations, list.Choices)
	k.plan().Survey(true)
	t.Task.Aim.Limit = k.plan().Point()[pareto.Makespan]
	return k.outlines(t, owners, t.Shares, timetable.Leeway{Deadline: 1})
}

// windows returns at most so many stretches of the graph's list, around some of the given places.
func (k *keeper) windows(places []int, most int) (stretches [][2]int) {
	const perMachine, narrowest = 25, 400 // operations
	operations := len(k.shop.Operations)
	width := min(max(perMachine*len(k.shop.Machines), narrowest), disjunctive.Largest)
	if width >= operations {
		return [][2]int{{0, operations}}
	}
	count := min(most, len(places), 1+(places[len(places)-1]-places[0])/(width*4/5))
	offset := k.env.Rand.IntN(len(places))
	centre := func(window int) int { return places[(window*len(places)+offset)/count] }
	for window := range count {
		from, to := max(0, centre(window)-width/2), min(operations, centre(window)+width/2)
		if window > 0 {
			from = max(from, (centre(window-1)+centre(window)+1)/2)
		}
		if window < count-1 {
			to = min(to, (centre(window)+centre(window+1)+1)/2)
		}
		stretches = append(stretches, [2]int{from, to})
	}
	return stretches
}

// takeWindows adopts the windows' new orders, the one that gains most first, unless they lengthen the plan.
func (k *keeper) takeWindows(t *turn) {
	_, outcomes := k.outcomes(t)
	slices.SortStableFunc(outcomes, func(a, b outcome) int { return cmp.Compare(b.gain, a.gain) })
	graph := k.wholeGraph()
	graph.Load(k.shop.Placings(k.Shortest.Genes))
	graph.SortByTime()
	for _, window := range outcomes {
		var order disjunctive.Sequence
		for _, n := range floor.Ascending(nil, len(window.placings), func(n int) int64 { return window.placings[n].Start }) {
			order.Operations, order.Choices = append(order.Operations, window.members[n]), append(order.Choices, window.placings[n].Choice)
		}
		if len(order.Operations) > 0 {
			graph.Adopt(order)
		}
	}
	list := graph.Sequence()
	k.env.Via = k.Shortest.Via
	k.plan().SetAim(t.Task.Aim)
	k.plan().Schedule(list.Operations, list.Choices)
	if k.plan().Point()[pareto.Makespan] <= k.Shortest.Point[pareto.Makespan] { // the graph knows no downtime
		k.Shortest = k.plan().Snapshot()
		k.plan().Offer(1)
	}
}
