package floor

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
)

// findBounds takes each part alone in the shop, and each machine's unavoidable work with the least before and after it.
func (s *Shop) findBounds() {
	type load struct{ head, work, tail int64 }
	loads := slices.Repeat([]load{{head: s.Horizon, tail: s.Horizon}}, len(s.Machines))
	soonest := make([]int64, len(s.Parts))
	var allWork int64
	s.Bound, s.Varies[pareto.Makespan] = s.Done, true
	for _, i := range s.ComponentsFirst() {
		part := &s.Parts[i]
		clock := slices.MinFunc(s.Operations[part.First].Options, func(a, b Option) int { return int(min(max(a.Ready-b.Ready, -1), 1)) }).Ready
		for _, component := range part.Components {
			clock = max(clock, soonest[component])
		}
		soonest[i] = clock
		for o := part.First; o <= part.Last; o++ {
			soonest[i] += s.leastTravel(o) + s.Operations[o].Quickest().Time
		}
		for o := part.First; o <= part.Last; o++ {
			option := s.Operations[o].Quickest()
			clock += s.leastTravel(o) + option.Time
			if l := &loads[option.Machine]; len(s.Operations[o].Options) == 1 {
				l.head, l.work, l.tail = min(l.head, clock-option.Time), l.work+option.Time, min(l.tail, soonest[i]-clock)
			}
		}
		allWork += part.Work
		_, tardiness := part.Costs(soonest[i])
		s.Bound[pareto.Makespan] = max(s.Bound[pareto.Makespan], soonest[i])
		s.Bound[pareto.Tardiness] += tardiness
		s.Varies[pareto.Tardiness] = s.Varies[pareto.Tardiness] || part.Tardiness > 0
		if part.Earliness > 0 && part.Due > soonest[i] {
			s.Varies[pareto.Earliness], s.LastDue = true, max(s.LastDue, part.Due)
		}
	}
	for j, l := range loads {
		if machine := &s.Machines[j]; l.work > 0 {
			end := machine.Calendar.Finish(max(l.head, machine.Free), l.work)
			s.Bound[pareto.Makespan] = max(s.Bound[pareto.Makespan], end+l.tail)
		}
	}
	evenly := (allWork/s.Tick + int64(len(loads)) - 1) / int64(len(loads)) * s.Tick
	s.Bound[pareto.Makespan] = max(s.Bound[pareto.Makespan], evenly)
}

// leastTravel is the travel before an operation, where no choice of machine can spare it.
func (s *Shop) leastTravel(o int32) int64 {
	operation := &s.Operations[o]
	if o == s.Parts[operation.Part].First || len(operation.Options)+len(s.Operations[o-1].Options) > 2 {
		return 0
	}
	return s.Travel(operation.Part, s.Operations[o-1].Options[0].Machine, operation.Options[0].Machine)
}

// ComponentsFirst lists the parts so that each follows all that it waits for.
func (s *Shop) ComponentsFirst() []int32 {
	order, waiting := make([]int32, 0, len(s.Parts)), make([]int, len(s.Parts))
	for i := range s.Parts {
		waiting[i] = len(s.Parts[i].Components)
		if waiting[i] == 0 {
			order = append(order, int32(i))
		}
	}
	for k := 0; k < len(order); k++ {
		for _, assembly := range s.Parts[order[k]].Assemblies {
			waiting[assembly]--
			if waiting[assembly] == 0 {
				order = append(order, assembly)
			}
		}
	}
	return order
}
