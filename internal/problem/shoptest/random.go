// Package shoptest serves the tests of the search: small random instances, and a naive checker of timetables.
package shoptest

import (
	"fmt"
	"math/rand/v2"

	"github.com/cellswarm/cellswarm/shop"
)

// Step is the unit of every random time.
const Step = shop.Unit / 2

func steps(r *rand.Rand, below int) shop.Number { return shop.Number(r.IntN(below)) * Step }

func frame(r *rand.Rand, model shop.Model, parts, machines, cells int) *shop.Instance {
	in := &shop.Instance{Name: "random", Model: model}
	for j := range machines {
		in.Machines = append(in.Machines, shop.Machine{ID: fmt.Sprint("M", j), Cell: fmt.Sprint("C", j%cells)})
	}
	for i := range parts {
		part := shop.Part{ID: fmt.Sprint("P", i), EarlinessCost: steps(r, 6), TardinessCost: steps(r, 8), MoveTimes: map[string]shop.Number{}}
		if r.IntN(8) > 0 {
			part.Due = new(steps(r, 12*(parts+machines)))
		}
		for _, cell := range in.Cells() {
			part.MoveTimes[cell] = steps(r, 5)
		}
		in.Parts = append(in.Parts, part)
	}
	return in
}

// Paper returns an instance of the paper model, in which parts skip machines. It needs no more cells than machines.
func Paper(r *rand.Rand, parts, machines, cells int) *shop.Instance {
	in := frame(r, shop.PaperModel, parts, machines, cells)
	for i := range in.Parts {
		certain := r.IntN(machines)
		for j, machine := range in.Machines {
			if j == certain || r.IntN(3) > 0 {
				in.Parts[i].Route = append(in.Parts[i].Route, shop.Step{Machine: machine.ID, Time: Step + steps(r, 20)})
			}
		}
	}
	return in
}

// Shop returns a small instance of the shop model with every kind of constraint. One in four is a flow shop.
func Shop(r *rand.Rand) *shop.Instance {
	in := frame(r, shop.ShopModel, 1+r.IntN(8), 2+r.IntN(3), 2)
	machine := func() string { return in.Machines[r.IntN(len(in.Machines))].ID }
	family := func() string { return fmt.Sprint("F", r.IntN(3)) }
	orAny := func(name string) string { return []string{name, ""}[r.IntN(2)] }

	isFlow := r.IntN(4) == 0
	for i := range in.Parts {
		part := &in.Parts[i]
		part.Release, part.Family = steps(r, 20), family()
		for k, last := 0, r.IntN(5); isFlow && k < len(in.Machines) || !isFlow && k <= last; k++ {
			part.Route = append(part.Route, shop.Step{Machine: machine(), Time: Step + steps(r, 10)})
			if isFlow {
				part.Route[k].Machine = in.Machines[k].ID
			}
		}
	}
	in.Transfers = []shop.Transfer{{From: "C0", To: "C1", Time: steps(r, 6)}, {From: "C1", To: "C0", Time: steps(r, 6)}}[:r.IntN(3)]
	listed := map[shop.Setup]bool{}
	for range 8 {
		if setup := (shop.Setup{Machine: orAny(machine()), From: orAny(family()), To: family()}); !listed[setup] {
			listed[setup], setup.Time = true, steps(r, 8)
			in.Setups = append(in.Setups, setup)
		}
	}
	for range 5 {
		start := steps(r, 100)
		in.Downtime = append(in.Downtime, shop.Downtime{Machine: orAny(machine()), Start: start, End: start + steps(r, 12)})
	}
	return in
}
