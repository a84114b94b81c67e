package replan

import (
	"slices"

	"github.com/cellswarm/cellswarm/shop"
)

// WithMachines returns plans of an instance with their machines named even where there was no choice,
// which lets a change.Baseline recognise the steps of a route that has changed. The plans share those names.
func WithMachines(in *shop.Instance, plans ...shop.Plan) []shop.Plan {
	routes := make(map[string][]string, len(in.Parts))
	for _, part := range in.Parts {
		machines := make([]string, len(part.Route))
		for s, step := range part.Route {
			machines[s] = step.Machine
		}
		routes[part.ID] = machines
	}
	named := slices.Clone(plans)
	for k, plan := range named {
		if plan.Machines == nil && plan.Operations != nil {
			named[k].Machines = routes
		}
	}
	return named
}
