package floor

import (
	"cmp"
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem/bound"
)

// findBounds bounds the costs by each part's way through an empty shop.
func (s *Shop) findBounds() {
	soonest := make([]int64, len(s.Parts))
	s.Bound, s.Varies[pareto.Makespan] = s.Done, true
	s.Bound[pareto.Makespan] = int64(bound.Makespan(s.Problem))
	for _, i := range s.ComponentsFirst {
		part := &s.Parts[i]
		soonest[i] = slices.MinFunc(s.Operations[part.First].Options, func(a, b Option) int { return cmp.Compare(a.Ready, b.Ready) }).Ready
		for _, component := range part.Components {
			soonest[i] = max(soonest[i], soonest[component]+s.Parts[component].Wait)
		}
		for o := part.First; o <= part.Last; o++ {
			soonest[i] += s.leastTravel(o) + s.Operations[o].Quickest().Time + s.Operations[o].Wait
		}
		soonest[i] -= part.Wait
		_, tardiness := part.Costs(soonest[i])
		s.Bound[pareto.Tardiness] += tardiness
		s.Varies[pareto.Tardiness] = s.Varies[pareto.Tardiness] || part.Tardiness > 0
		if part.Earliness > 0 && part.Due > soonest[i] {
			s.Varies[pareto.Earliness], s.LastDue = true, max(s.LastDue, part.Due+part.Wait)
		}
	}
}

// leastTravel is the travel before an operation, where no choice of machine can spare it.
func (s *Shop) leastTravel(o int32) int64 {
	operation := &s.Operations[o]
	if o == s.Parts[operation.Part].First || len(operation.Options)+len(s.Operations[o-1].Options) > 2 {
		return 0
	}
	return s.Travel(operation.Part, s.Operations[o-1].Options[0].Machine, operation.Options[0].Machine)
}

// componentsFirst lists the parts so that each follows all that it waits for.
func (s *Shop) componentsFirst() []int32 {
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

// passDueDatesDown sets each part's Wanted and Urgency.
func (s *Shop) passDueDatesDown() {
	const flowFactor = 4 // how many times its work an assembly is expected to take
	for _, i := range slices.Backward(s.ComponentsFirst) {
		part := &s.Parts[i]
		part.Wanted, part.Urgency = part.Due, part.Tardiness
		for _, a := range part.Assemblies {
			assembly := &s.Parts[a]
			if needed := assembly.Wanted - flowFactor*assembly.Work; assembly.Urgency > 0 && (part.Urgency == 0 || needed < part.Wanted) {
				part.Wanted = needed
			}
			part.Urgency = max(part.Urgency, assembly.Urgency)
		}
	}
}
