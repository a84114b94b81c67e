package shoptest

import (
	"fmt"
	"math/rand/v2"

	"github.com/cellswarm/cellswarm/shop"
)

// Stages returns a shop whose stages have so many like machines. Every part passes through all stages in their order,
// for 1 to 99 units each.
func Stages(r *rand.Rand, parts int, sizes ...int) *shop.Instance {
	in := &shop.Instance{Parts: make([]shop.Part, parts)}
	for stage, size := range sizes {
		for k := range size {
			in.Machines = append(in.Machines, shop.Machine{ID: fmt.Sprint("S", stage, "M", k)})
		}
		for i := range in.Parts {
			part, time := &in.Parts[i], shop.Number(1+r.IntN(99))*shop.Unit
			var options []shop.Step
			for _, machine := range in.Machines[len(in.Machines)-size:] {
				options = append(options, shop.Step{Machine: machine.ID, Time: time})
			}
			part.ID, part.Route, part.Alternatives = fmt.Sprint("P", i), append(part.Route, options[0]), append(part.Alternatives, options[1:])
		}
	}
	return in
}

// WithOperators makes every step of an instance need one of so many like operators.
func WithOperators(in *shop.Instance, count int) *shop.Instance {
	var ids []string
	for k := range count {
		ids = append(ids, fmt.Sprint("Operator ", k))
		in.Resources = append(in.Resources, shop.Resource{ID: ids[k]})
	}
	for i := range in.Parts {
		for s := range in.Parts[i].Route {
			in.Parts[i].SetDetail(s, shop.Detail{With: ids})
		}
	}
	return in
}
