package shoptest

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/cellswarm/cellswarm/shop"
)

// Plant returns an instance of Shop with options and assemblies. Every second one is also under way:
// it has a "now", and fixed steps that need not keep any rule.
func Plant(r *rand.Rand) *shop.Instance { return extend(r, Shop(r)) }

// TinyPlant is Plant with at most the given number of operations, few enough for an exhaustive search.
func TinyPlant(r *rand.Rand, operations int) *shop.Instance {
	in := Shop(r)
	for i := range in.Parts {
		if operations == 0 {
			in.Parts = in.Parts[:i]
			break
		}
		part := &in.Parts[i]
		part.Route = part.Route[:min(len(part.Route), 1+r.IntN(3), operations)]
		operations -= len(part.Route)
	}
	return extend(r, in)
}

func extend(r *rand.Rand, in *shop.Instance) *shop.Instance {
	isUnderWay := r.IntN(2) == 0
	if isUnderWay {
		in.Now = steps(r, 30)
	}
	order := r.Perm(len(in.Parts)) // a part waits only for those before it here, so there is no cycle
	for k, i := range order {
		part, mayHaveBegun := &in.Parts[i], isUnderWay
		for _, other := range order[:k] {
			if r.IntN(k+2) == 0 {
				component := in.Parts[other]
				part.After = append(part.After, component.ID)
				mayHaveBegun = mayHaveBegun && len(component.Fixed) == len(component.Route)
			}
		}
		if mayHaveBegun && r.IntN(2) == 0 {
			for range 1 + r.IntN(len(part.Route)) {
				start := steps(r, 30)
				part.Fixed = append(part.Fixed, shop.Span{Start: start, End: start + steps(r, 10)})
			}
		}
		addOptions(r, in, part)
	}
	return in
}

func addOptions(r *rand.Rand, in *shop.Instance, part *shop.Part) {
	for s := len(part.Fixed); s < len(part.Route); s++ {
		var others []shop.Step
		for _, j := range r.Perm(len(in.Machines)) {
			if id := in.Machines[j].ID; id != part.Route[s].Machine && r.IntN(4) == 0 {
				others = append(others, shop.Step{Machine: id, Time: Step + steps(r, 10)})
			}
		}
		if len(others) > 0 {
			part.Alternatives = append(part.Alternatives, make([][]shop.Step, s-len(part.Alternatives))...)
			part.Alternatives = append(part.Alternatives, others)
		}
	}
}

// Dispatch returns a feasible plan, with its objectives, for an instance of Shop or Plant. It places the open steps in
// a random order on random options, each as early as the rules allow.
func Dispatch(r *rand.Rand, in *shop.Instance) shop.Plan {
	plan := shop.Plan{Operations: map[string][]shop.Span{}, Machines: map[string][]string{}}
	booked := map[string][]booking{}
	place := func(part shop.Part, machine string, span shop.Span, isOpen bool) {
		plan.Operations[part.ID] = append(plan.Operations[part.ID], span)
		plan.Machines[part.ID] = append(plan.Machines[part.ID], machine)
		booked[machine] = append(booked[machine], booking{span, cmp.Or(part.Family, part.ID), isOpen})
	}
	for _, part := range in.Parts {
		for s, span := range part.Fixed {
			place(part, part.Route[s].Machine, span, false)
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
		choices := options(part, s)
		step := choices[r.IntN(len(choices))]
		place(part, step.Machine, earliestSpan(in, part, step, arrival(in, plan, part, s, step.Machine), booked[step.Machine]), true)
	}
	if !slices.ContainsFunc(in.Parts, func(part shop.Part) bool { return len(part.Alternatives) > 0 }) {
		plan.Machines = nil
	}
	return Scored(in, plan)
}

// earliestSpan places a step that has arrived behind all that its machine has booked.
func earliestSpan(in *shop.Instance, part shop.Part, step shop.Step, arrived shop.Number, booked []booking) shop.Span {
	free, family := in.Now, ""
	for _, b := range inOrder(booked) {
		free, family = max(free, b.End), b.family
	}
	needed, start := setup(in, step.Machine, family, cmp.Or(part.Family, part.ID)), max(free, arrived)
	for uptime(in, step.Machine, free, start) < needed || uptime(in, step.Machine, start, start+Step) == 0 {
		start += Step
	}
	end := start
	for worked := shop.Number(0); worked < step.Time; end += Step {
		worked += uptime(in, step.Machine, end, end+Step)
	}
	return shop.Span{Start: start, End: end}
}
