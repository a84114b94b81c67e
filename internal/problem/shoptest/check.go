package shoptest

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cellswarm/cellswarm/shop"
)

// CheckTimetable holds a plan for an instance of Shop to the rules, and to the objectives that it states.
// It shares no code with the product: it walks the clock a Step at a time.
func CheckTimetable(in *shop.Instance, plan shop.Plan) error {
	var found shop.Plan
	booked := map[string][]booking{}
	for _, part := range in.Parts {
		ready := part.Release
		for k, step := range part.Route {
			span := plan.Operations[part.ID][k]
			if k > 0 {
				ready += transfer(in, part, part.Route[k-1].Machine, step.Machine)
			}
			worked := func(from, to shop.Number) shop.Number { return uptime(in, step.Machine, from, to) }
			if span.Start < ready || span.Start%Step != 0 || worked(span.Start, span.End) != step.Time ||
				worked(span.Start, span.Start+Step) == 0 || worked(span.End-Step, span.End) == 0 {
				return fmt.Errorf("%s, step %d cannot run over %v", part.ID, k+1, span)
			}
			booked[step.Machine], ready = append(booked[step.Machine], booking{span, part.Family}), span.End
		}
		found.Makespan = max(found.Makespan, ready)
		if part.Due != nil {
			found.Earliness = found.Earliness.Add(shop.CostOf(max(0, *part.Due-ready), part.EarlinessCost))
			found.Tardiness = found.Tardiness.Add(shop.CostOf(max(0, ready-*part.Due), part.TardinessCost))
		}
	}
	for machine, bookings := range booked {
		slices.SortFunc(bookings, func(a, b booking) int { return cmp.Compare(a.Start, b.Start) })
		var previous booking
		for _, b := range bookings {
			if b.Start < previous.End || uptime(in, machine, previous.End, b.Start) < setup(in, machine, previous.family, b.family) {
				return fmt.Errorf("%s has no room for %v after %v", machine, b, previous)
			}
			previous = b
		}
	}
	if found.Makespan != plan.Makespan || found.Earliness != plan.Earliness || found.Tardiness != plan.Tardiness {
		return fmt.Errorf("the plan states %v, %v, %v but has %v, %v, %v",
			plan.Makespan, plan.Earliness, plan.Tardiness, found.Makespan, found.Earliness, found.Tardiness)
	}
	return nil
}

type booking struct {
	shop.Span
	family string
}

func uptime(in *shop.Instance, machine string, from, to shop.Number) (up shop.Number) {
	for clock := from; clock < to; clock += Step {
		if !slices.ContainsFunc(in.Downtime, func(d shop.Downtime) bool {
			return cmp.Or(d.Machine, machine) == machine && d.Start <= clock && clock < d.End
		}) {
			up += Step
		}
	}
	return up
}

func transfer(in *shop.Instance, part shop.Part, from, to string) shop.Number {
	cell := func(id string) string {
		return in.Machines[slices.IndexFunc(in.Machines, func(m shop.Machine) bool { return m.ID == id })].Cell
	}
	if cell(from) == cell(to) {
		return 0
	}
	for _, way := range [][2]string{{cell(from), cell(to)}, {cell(to), cell(from)}} {
		for _, listed := range in.Transfers {
			if listed.From == way[0] && listed.To == way[1] {
				return listed.Time
			}
		}
	}
	return part.MoveTimes[cell(to)]
}

func setup(in *shop.Instance, machine, from, to string) shop.Number {
	keys := [][2]string{{machine, from}, {"", from}}
	if from != to {
		keys = append(keys, [2]string{machine, ""}, [2]string{"", ""})
	}
	for _, key := range keys {
		for _, listed := range in.Setups {
			if listed.Machine == key[0] && listed.From == key[1] && listed.To == to {
				return listed.Time
			}
		}
	}
	return 0
}
