package shoptest

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/cellswarm/cellswarm/shop"
)

const (
	// settled is past all that happens once in a random instance.
	settled = 120 * Step
	// longestPeriod is a multiple of every distance at which its downtime returns.
	longestPeriod = 48 * Step
)

// Workshop returns an instance of Plant with the keys of format 3: resources, waits, unbroken steps, unlimited
// machines, repeating downtime and overtime. Some options can never run, or only early on, but each step has one that
// always finds room.
func Workshop(r *rand.Rand) *shop.Instance { return staff(r, Plant(r)) }

// TinyWorkshop is Workshop with at most the given number of operations, few enough for an exhaustive search.
func TinyWorkshop(r *rand.Rand, operations int) *shop.Instance {
	return staff(r, TinyPlant(r, operations))
}

func staff(r *rand.Rand, in *shop.Instance) *shop.Instance {
	for j := range in.Machines {
		in.Machines[j].Unlimited = r.IntN(6) == 0
	}
	for k := range 1 + r.IntN(3) {
		in.Resources = append(in.Resources, shop.Resource{ID: fmt.Sprint("R", k)})
	}
	addShifts(r, in)
	for i := range in.Parts {
		for s := range in.Parts[i].Route {
			addDetail(r, in, &in.Parts[i], s)
		}
	}
	return MakeRoom(in)
}

// MakeRoom takes repeating downtime out of an instance until every step, fixed or not, has an option that always finds room.
func MakeRoom(in *shop.Instance) *shop.Instance {
	for k := len(in.Downtime) - 1; k >= 0; k-- {
		if in.Downtime[k].Every > 0 && hasStepWithoutRoom(in) {
			in.Downtime = slices.Concat(in.Downtime[:k], in.Downtime[k+1:])
		}
	}
	return in
}

func addShifts(r *rand.Rand, in *shop.Instance) {
	holder := func() string {
		return []string{"", in.Machines[r.IntN(len(in.Machines))].ID, in.Resources[r.IntN(len(in.Resources))].ID}[r.IntN(3)]
	}
	away := steps(r, 60)
	in.Downtime = append(in.Downtime, shop.Downtime{Machine: in.Resources[0].ID, Start: away, End: away + steps(r, 12)})
	for range r.IntN(6) {
		every := longestPeriod / shop.Number(1+r.IntN(4))
		start, length := steps(r, 30), steps(r, int(every/Step)*2/3)
		if r.IntN(12) == 0 {
			length = every
		}
		in.Downtime = append(in.Downtime, shop.Downtime{Machine: holder(), Start: start, End: start + length, Every: every})
	}
	for range r.IntN(3) {
		start := steps(r, 80)
		in.Overtime = append(in.Overtime, shop.Overtime{Machine: holder(), Start: start, End: start + steps(r, 30)})
	}
}

func addDetail(r *rand.Rand, in *shop.Instance, part *shop.Part, s int) {
	some := func() (ids []string) {
		for _, k := range r.Perm(len(in.Resources))[:1+r.IntN(len(in.Resources))] {
			ids = append(ids, in.Resources[k].ID)
		}
		return ids
	}
	d, isFixed := shop.Detail{Unbroken: r.IntN(4) == 0}, s < len(part.Fixed)
	if r.IntN(3) > 0 {
		d.With = some()
	}
	if r.IntN(2) == 0 {
		d.Attended = Step + steps(r, 6)
	}
	if r.IntN(4) == 0 {
		d.Wait = steps(r, 12)
	}
	if isFixed && d.With != nil {
		d.With = d.With[:1]
	}
	if !isFixed && r.IntN(4) == 0 { // the machine recurs, with resources and a time of its own
		part.Alternatives = append(part.Alternatives, make([][]shop.Step, max(0, s+1-len(part.Alternatives)))...)
		part.Alternatives[s] = append(part.Alternatives[s], shop.Step{Machine: part.Route[s].Machine, Time: Step + steps(r, 10)})
		d.OptionWith = append(make([][]string, len(part.Alternatives[s])), some())
	}
	part.SetDetail(s, d)
}

func hasStepWithoutRoom(in *shop.Instance) bool {
	for _, part := range in.Parts {
		for s := range part.Route {
			recurs := func(w way) bool {
				_, _, fits := firstRun(in, detail(part, s), w, settled)
				return fits
			}
			if !slices.ContainsFunc(ways(part, s), recurs) {
				return true
			}
		}
	}
	return false
}
