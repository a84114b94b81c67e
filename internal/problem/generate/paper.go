package generate

import "github.com/cellswarm/cellswarm/shop"

// largestSmall is the most parts that the paper's small instances have.
const largestSmall = 10

// Paper returns a paper-model instance by the paper's recipe, for sizes that pass CheckSize.
//
// Times are 1 to 40 (small instances) or 1 to 100, move times 0.2 to 0.3 of the mean time, and costs 1 to 20.
// Due dates lie in P × [1 − t − r/2, 1 − t + r/2] with t = 0.4 and r = 0.6. The paper leaves the rest open: here
// P = (parts + machines − 1) × mean time, and a part visits 90% of its own cell's machines and 50% of the others.
func Paper(parts, machines, cells int, seed uint64) *shop.Instance {
	in, d := layOut("paper", shop.PaperModel, parts, machines, cells, seed), newDice(seed)
	longest := 100
	if parts <= largestSmall {
		longest = 40
	}
	twiceMean := longest + 1
	twiceP := (parts + machines - 1) * twiceMean
	for i := range parts {
		part := shop.Part{
			ID:            label("P", i),
			Route:         flowRoute(d, in.Machines, label("C", i*cells/parts), longest),
			Due:           new(d.units(twiceP*3/20, twiceP*9/20)),
			EarlinessCost: d.units(1, 20),
			TardinessCost: d.units(1, 20),
			MoveTimes:     map[string]shop.Number{},
		}
		for c := range cells {
			part.MoveTimes[label("C", c)] = d.units((twiceMean*2+10)/20, (twiceMean*3+10)/20)
		}
		in.Parts = append(in.Parts, part)
	}
	return in
}

func flowRoute(d dice, machines []shop.Machine, home string, longest int) (route []shop.Step) {
	for len(route) == 0 {
		for _, machine := range machines {
			chance := 50
			if machine.Cell == home {
				chance = 90
			}
			if d.percent(chance) {
				route = append(route, shop.Step{Machine: machine.ID, Time: d.units(1, longest)})
			}
		}
	}
	return route
}
