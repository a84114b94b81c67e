package shoptest

import (
	"math/rand/v2"
	"slices"

	"github.com/cellswarm/cellswarm/shop"
)

// Dispatch returns a feasible plan, with its objectives, for an instance of this package. It places the open steps in
// a random order on random options, each as early as the rules allow.
func Dispatch(r *rand.Rand, in *shop.Instance) shop.Plan {
	plan := shop.Plan{Operations: map[string][]shop.Span{}, Machines: map[string][]string{}, With: map[string][]string{}}
	booked := ledger{}
	place := func(part shop.Part, w way, span shop.Span, released shop.Number) {
		booked.add(in, part, len(plan.Operations[part.ID]), w, span, released)
		plan.Operations[part.ID] = append(plan.Operations[part.ID], span)
		plan.Machines[part.ID] = append(plan.Machines[part.ID], w.Machine)
		plan.With[part.ID] = append(plan.With[part.ID], w.resource)
	}
	for _, part := range in.Parts {
		for s, span := range part.Fixed {
			place(part, ways(part, s)[0], span, fixedRelease(part, s))
		}
	}
	isOpen := func(id string) bool { return len(plan.Operations[id]) < len(partNamed(in, id).Route) }
	for {
		ready := slices.DeleteFunc(slices.Clone(in.Parts), func(part shop.Part) bool { return !isOpen(part.ID) || slices.ContainsFunc(part.After, isOpen) })
		if len(ready) == 0 {
			break
		}
		part := ready[r.IntN(len(ready))]
		s := len(plan.Operations[part.ID])
		for choices := ways(part, s); len(plan.Operations[part.ID]) == s; {
			w := choices[r.IntN(len(choices))]
			if span, released, fits := firstRun(in, detail(part, s), w, booked.soonest(in, part, w, arrival(in, plan, part, s, w.Machine))); fits {
				place(part, w, span, released)
			}
		}
	}
	if len(in.Resources) == 0 {
		plan.With = nil
		if !slices.ContainsFunc(in.Parts, func(part shop.Part) bool { return len(part.Alternatives) > 0 }) {
			plan.Machines = nil
		}
	}
	return Scored(in, plan)
}

// soonest returns when a step that has arrived finds its machine set up and its resource free, behind all that they have booked.
func (l ledger) soonest(in *shop.Instance, part shop.Part, w way, arrived shop.Number) shop.Number {
	free, family := in.Now, ""
	for _, b := range inOrder(l[w.Machine]) {
		free, family = max(free, b.End), b.family
	}
	needed, giveUp := setup(in, w.Machine, family, familyOf(part)), free+patience
	for ; needed > 0 && free < giveUp; free += Step {
		needed -= uptime(in, w.Machine, free, free+Step)
	}
	for _, b := range l[w.resource] {
		free = max(free, b.End)
	}
	return max(free, arrived)
}

// patience is longer than any work or setup of this package takes, if it ever finds room.
const patience = settled + 14*longestPeriod

// firstRun tries every start from a time on.
func firstRun(in *shop.Instance, d shop.Detail, w way, from shop.Number) (span shop.Span, released shop.Number, fits bool) {
	for start := from; start <= max(from, settled)+3*longestPeriod; start += Step {
		if released, end, ok := run(in, d, w, start, start+patience); ok {
			return shop.Span{Start: start, End: end}, released, true
		}
	}
	return shop.Span{}, 0, false
}
