package shoptest

import (
	"math/rand/v2"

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
