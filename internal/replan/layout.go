package replan

import (
	"iter"
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/shop"
)

// layout adds to a problem of the shop model the links between its operations, and the rules that time one of them.
type layout struct {
	*problem.Problem
	partOf     []int   // by operation
	open       []bool  // by operation
	assemblies [][]int // by part, those that wait for it
	machineAt  map[string]int
}

// slot is an operation's machine and time in a plan under construction.
type slot struct {
	problem.Option
	shop.Span
	hold shop.Number // it starts no earlier
}

func newLayout(p *problem.Problem) *layout {
	l := &layout{Problem: p, partOf: make([]int, 0, p.Operations), assemblies: make([][]int, len(p.Routes)), machineAt: map[string]int{}}
	for i, route := range p.Routes {
		for s := range route {
			l.partOf, l.open = append(l.partOf, i), append(l.open, s >= len(p.Instance.Parts[i].Fixed))
		}
		for _, component := range p.After[i] {
			l.assemblies[component] = append(l.assemblies[component], i)
		}
	}
	for j, machine := range p.Instance.Machines {
		l.machineAt[machine.ID] = j
	}
	return l
}

func (l *layout) machineNamed(id string) int {
	if j, listed := l.machineAt[id]; listed {
		return j
	}
	return none
}

func (l *layout) part(o int) *shop.Part { return &l.Instance.Parts[l.partOf[o]] }
func (l *layout) step(o int) int        { return o - l.FirstOperation[l.partOf[o]] }
func (l *layout) family(o int) int      { return l.Families[l.partOf[o]] }
func (l *layout) isOpen(o int) bool     { return l.open[o] }
func (l *layout) last(part int) int     { return l.FirstOperation[part+1] - 1 }
func (l *layout) isLast(o int) bool     { return o == l.last(l.partOf[o]) }

// choice returns the index among an operation's options of a machine, or none.
func (l *layout) choice(o, machine int) int {
	return slices.IndexFunc(l.Options[o], func(option problem.Option) bool { return option.Machine == machine })
}

// predecessors yields what an operation waits for besides its machine: the step before, or its components' last steps.
func (l *layout) predecessors(o int) iter.Seq[int] {
	return func(yield func(int) bool) {
		if l.step(o) > 0 {
			yield(o - 1)
			return
		}
		for _, component := range l.After[l.partOf[o]] {
			if !yield(l.last(component)) {
				return
			}
		}
	}
}

// successors yields the operations that have o among their predecessors.
func (l *layout) successors(o int) iter.Seq[int] {
	return func(yield func(int) bool) {
		if !l.isLast(o) {
			yield(o + 1)
			return
		}
		for _, assembly := range l.assemblies[l.partOf[o]] {
			if !yield(l.FirstOperation[assembly]) {
				return
			}
		}
	}
}

// arrival is when an open operation's part is ready at a machine.
func (l *layout) arrival(slots []slot, o, machine int) shop.Number {
	ready := max(l.Instance.Now, l.part(o).Release)
	for before := range l.predecessors(o) {
		ready = max(ready, slots[before].End+l.Travel(l.partOf[before], slots[before].Machine, machine))
	}
	return ready
}

// earliest times an open operation that is ready at some time, behind another on its machine or behind none.
func (l *layout) earliest(slots []slot, o int, option problem.Option, ready shop.Number, behind int) shop.Span {
	j := option.Machine
	station := l.Stations[j]
	if behind != none {
		station = problem.Station{Free: slots[behind].End, Family: l.family(behind)}
	}
	return l.spanAt(option, max(l.uptime(j, ready), l.uptime(j, station.Free)+l.Setups.Time(j, station.Family, l.family(o))))
}

func (l *layout) uptime(machine int, clock shop.Number) int64 {
	return l.Calendars[machine].Uptime(int64(clock))
}

// spanAt times work that begins after the given up-time.
func (l *layout) spanAt(option problem.Option, uptime int64) shop.Span {
	shifts := &l.Calendars[option.Machine]
	return shop.Span{Start: shop.Number(shifts.Start(uptime)), End: shop.Number(shifts.End(uptime + int64(option.Time)))}
}

// endingBy times work as late as it can run without ending after a deadline, but not before 0.
func (l *layout) endingBy(option problem.Option, deadline shop.Number) shop.Span {
	return l.spanAt(option, max(0, l.uptime(option.Machine, deadline)-int64(option.Time)))
}

// shunsEarliness reports whether an operation completes a part that costs something if it is early.
func (l *layout) shunsEarliness(o int) bool {
	return l.isLast(o) && l.part(o).Due != nil && l.part(o).EarlinessCost > 0
}

// costs returns what a part adds to a point's earliness and tardiness.
func (l *layout) costs(part int, completion shop.Number) (earliness, tardiness int64) {
	due, early, late := l.Rates(part)
	return early * max(0, due-int64(completion)), late * max(0, int64(completion)-due)
}

func (l *layout) point(slots []slot) (point pareto.Point) {
	for i := range l.Routes {
		completion := slots[l.last(i)].End
		earliness, tardiness := l.costs(i, completion)
		point = pareto.Point{max(point[0], int64(completion)), point[1] + earliness, point[2] + tardiness}
	}
	return point
}

// slotsOf reads a feasible plan.
func (l *layout) slotsOf(plan shop.Plan) []slot {
	slots := make([]slot, 0, l.Operations)
	for i := range l.Instance.Parts {
		id := l.Instance.Parts[i].ID
		machines := plan.Machines[id]
		for s, span := range plan.Operations[id] {
			options, choice := l.Options[len(slots)], 0
			if len(options) > 1 {
				choice = l.choice(len(slots), l.machineAt[machines[s]])
			}
			slots = append(slots, slot{Option: options[choice], Span: span})
		}
	}
	return slots
}

// planOf spells slots out, with the objectives that they come to.
func (l *layout) planOf(slots []slot) (shop.Plan, error) {
	open := make([]problem.Placing, 0, len(slots))
	for o, s := range slots {
		if l.isOpen(o) {
			open = append(open, problem.Placing{Start: int64(s.Start), Choice: int32(l.choice(o, s.Machine))})
		}
	}
	solution := pareto.Solution{Point: l.point(slots), Genes: l.EncodePlacings(open)}
	if err := l.Verify(solution); err != nil {
		return shop.Plan{}, err
	}
	return l.Plan(solution)
}
