package generate

import (
	"slices"

	"github.com/cellswarm/cellswarm/shop"
)

// Plant returns the Factory of the same arguments, with choices and assemblies. Of the steps, the given percentage can
// also run on one or two other machines; of the parts, the given percentage waits for one to three components.
func Plant(parts, machines, cells int, seed uint64, options, assemblies int) *shop.Instance {
	in := Factory(parts, machines, cells, seed)
	in.Name = nameOf("plant", parts, machines, cells, seed)
	addOptions(newDice(seed^0x6f7074), in, options)
	addAssemblies(newDice(seed^0x61736d), in, assemblies)
	return in
}

// addOptions mostly takes machines of the step's own cell, with times of 80 to 150% of its own.
func addOptions(d dice, in *shop.Instance, percent int) {
	inCell, cellOf := map[string][]shop.Machine{}, map[string]string{}
	for _, machine := range in.Machines {
		inCell[machine.Cell], cellOf[machine.ID] = append(inCell[machine.Cell], machine), machine.Cell
	}
	for i := range in.Parts {
		part := &in.Parts[i]
		for s, step := range part.Route {
			if !d.percent(percent) {
				continue
			}
			options := []shop.Step{step}
			for wanted := min(d.between(2, 3), len(in.Machines)); len(options) < wanted; {
				choices := in.Machines
				if d.percent(80) {
					choices = inCell[cellOf[step.Machine]]
				}
				id := choices[d.between(0, len(choices)-1)].ID
				if !slices.ContainsFunc(options, func(option shop.Step) bool { return option.Machine == id }) {
					const half = shop.Unit / 2
					options = append(options, shop.Step{Machine: id, Time: step.Time * shop.Number(d.between(80, 150)) / 100 / half * half})
				}
			}
			if len(options) > 1 {
				part.Alternatives = append(part.Alternatives, make([][]shop.Step, s-len(part.Alternatives))...)
				part.Alternatives = append(part.Alternatives, options[1:])
			}
		}
	}
}

// addAssemblies takes components from the parts listed earlier, each at most once. A component has no due date
// of its own, and its assembly is due no sooner than it was.
func addAssemblies(d dice, in *shop.Instance, percent int) {
	var unused []*shop.Part
	for i := range in.Parts {
		part := &in.Parts[i]
		if d.percent(percent) {
			for range min(d.between(1, 3), len(unused)) {
				k := d.between(0, len(unused)-1)
				component := unused[k]
				unused[k], unused = unused[len(unused)-1], unused[:len(unused)-1]
				part.After = append(part.After, component.ID)
				part.Due, component.Due = new(max(*part.Due, *component.Due)), nil
			}
		}
		unused = append(unused, part)
	}
}
