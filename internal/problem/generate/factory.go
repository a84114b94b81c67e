package generate

import "github.com/cellswarm/cellswarm/shop"

// A factory's times are minutes. It works two shifts a day and rests for the third.
const (
	minutesPerDay = 24 * 60
	workingDay    = 16 * 60
	meanWork      = 6 * (50 + 10) // of a part: six steps, with their share of setups
)

// Factory returns a shop-model instance, for sizes that pass CheckSize. Each cell has two families of parts, whose
// routes of 3 to 9 steps stay mostly at home. Releases, due dates and nights stretch with the load, so that at any
// size some parts must be late and others can be early.
func Factory(parts, machines, cells int, seed uint64) *shop.Instance {
	in, d := layOut("factory", shop.ShopModel, parts, machines, cells, seed), newDice(seed)
	inCell := make([][]shop.Machine, cells)
	for j, machine := range in.Machines {
		inCell[j*cells/machines] = append(inCell[j*cells/machines], machine)
	}
	span := (parts*meanWork/machines + meanWork) * minutesPerDay / workingDay // of a plan with even loads
	for i := range parts {
		family := d.between(0, 2*cells-1)
		part := shop.Part{
			ID:            label("WO-", 1000+i),
			Family:        label("F", family),
			Route:         jobRoute(d, inCell[family/2], in.Machines),
			EarlinessCost: d.units(1, 8) / 4,
			TardinessCost: d.units(1, 20),
			MoveTime:      d.units(5, 15),
		}
		if d.percent(33) {
			part.Release = d.units(0, span/4)
		}
		part.Due = new(part.Release + d.units(span*3/10, span*12/10))
		in.Parts = append(in.Parts, part)
	}
	addRules(d, in, cells)
	addDowntime(d, in, span)
	return in
}

func jobRoute(d dice, home, all []shop.Machine) []shop.Step {
	route := make([]shop.Step, d.between(3, 9))
	for s := range route {
		choices := all
		if d.percent(80) {
			choices = home
		}
		route[s] = shop.Step{Machine: choices[d.between(0, len(choices)-1)].ID, Time: d.units(10, 190) / 2}
	}
	return route
}

// addRules links neighbouring cells, and makes the change between a cell's two families quicker than any other.
func addRules(d dice, in *shop.Instance, cells int) {
	for c := range cells {
		if c > 0 {
			in.Transfers = append(in.Transfers, shop.Transfer{From: label("C", c-1), To: label("C", c), Time: d.units(3, 10)})
		}
		first, second := label("F", 2*c), label("F", 2*c+1)
		in.Setups = append(in.Setups,
			shop.Setup{To: first, Time: d.units(10, 30)},
			shop.Setup{To: second, Time: d.units(10, 30)},
			shop.Setup{From: first, To: second, Time: d.units(3, 8)})
	}
	in.Setups = append(in.Setups, shop.Setup{Machine: in.Machines[0].ID, From: "F2", To: "F1", Time: 45 * shop.Unit})
}

// addDowntime adds the nights of three times the span, and maintenance for one machine in ten.
func addDowntime(d dice, in *shop.Instance, span int) {
	for day := range 3*span/minutesPerDay + 1 {
		midnight := shop.Number(day*minutesPerDay) * shop.Unit
		in.Downtime = append(in.Downtime, shop.Downtime{Start: midnight + workingDay*shop.Unit, End: midnight + minutesPerDay*shop.Unit})
	}
	for j := 1; j < len(in.Machines); j += 10 {
		start := d.units(0, span)
		in.Downtime = append(in.Downtime, shop.Downtime{Machine: in.Machines[j].ID, Start: start, End: start + d.units(60, 240)})
	}
}
