package shoptest

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cellswarm/cellswarm/shop"
)

// CheckTimetable holds a plan for an instance of Shop or Plant to the rules, and to the objectives that it states.
// It shares no code with the product: it walks the clock a Step at a time.
func CheckTimetable(in *shop.Instance, plan shop.Plan) error {
	for _, part := range in.Parts {
		named := len(plan.Machines[part.ID])
		if len(plan.Operations[part.ID]) != len(part.Route) || named != len(part.Route) && named+len(slices.Concat(part.Alternatives...)) > 0 {
			return fmt.Errorf("%s lacks a span or a machine for each step", part.ID)
		}
	}
	booked := map[string][]booking{}
	for _, part := range in.Parts {
		for s, span := range plan.Operations[part.ID] {
			machine := machineOf(plan, part, s)
			if !mayRun(in, plan, part, s) {
				return fmt.Errorf("%s, step %d cannot run on %s over %v", part.ID, s+1, machine, span)
			}
			booked[machine] = append(booked[machine], booking{span, cmp.Or(part.Family, part.ID), s >= len(part.Fixed)})
		}
	}
	for machine, bookings := range booked {
		free, family := in.Now, ""
		for _, b := range inOrder(bookings) {
			if b.isOpen && (b.Start < free || uptime(in, machine, free, b.Start) < setup(in, machine, family, b.family)) {
				return fmt.Errorf("%s has no room for %v after %v", machine, b, free)
			}
			free, family = max(free, b.End), b.family
		}
	}
	if found := Scored(in, plan); found.Makespan != plan.Makespan || found.Earliness != plan.Earliness || found.Tardiness != plan.Tardiness {
		return fmt.Errorf("the plan states %v, %v, %v but has %v, %v, %v",
			plan.Makespan, plan.Earliness, plan.Tardiness, found.Makespan, found.Earliness, found.Tardiness)
	}
	return nil
}

// Scored returns the plan with the objectives that its times give, feasible or not.
func Scored(in *shop.Instance, plan shop.Plan) shop.Plan {
	scored := shop.Plan{Operations: plan.Operations, Machines: plan.Machines}
	for _, part := range in.Parts {
		completion := plan.Operations[part.ID][len(part.Route)-1].End
		scored.Makespan = max(scored.Makespan, completion)
		if part.Due != nil {
			scored.Earliness = scored.Earliness.Add(shop.CostOf(max(0, *part.Due-completion), part.EarlinessCost))
			scored.Tardiness = scored.Tardiness.Add(shop.CostOf(max(0, completion-*part.Due), part.TardinessCost))
		}
	}
	return scored
}

// mayRun holds one step to every rule but those between the steps of a machine.
func mayRun(in *shop.Instance, plan shop.Plan, part shop.Part, s int) bool {
	span, machine, choices := plan.Operations[part.ID][s], machineOf(plan, part, s), options(part, s)
	chosen := slices.IndexFunc(choices, func(option shop.Step) bool { return option.Machine == machine })
	if chosen < 0 {
		return false
	}
	if s < len(part.Fixed) {
		return span == part.Fixed[s]
	}
	worked := func(from, to shop.Number) shop.Number { return uptime(in, machine, from, to) }
	return span.Start >= arrival(in, plan, part, s, machine) && span.Start%Step == 0 && span.End%Step == 0 &&
		worked(span.Start, span.End) == choices[chosen].Time && worked(span.Start, span.Start+Step) > 0 && worked(span.End-Step, span.End) > 0
}

// arrival returns the time from which step s of the part could run on the machine, were that free.
func arrival(in *shop.Instance, plan shop.Plan, part shop.Part, s int, machine string) shop.Number {
	from := func(moved shop.Part, step int) shop.Number {
		return plan.Operations[moved.ID][step].End + transfer(in, moved, machineOf(plan, moved, step), machine)
	}
	ready := max(in.Now, part.Release)
	if s > 0 {
		return max(ready, from(part, s-1))
	}
	for _, id := range part.After {
		component := partNamed(in, id)
		ready = max(ready, from(component, len(component.Route)-1))
	}
	return ready
}

func partNamed(in *shop.Instance, id string) shop.Part {
	return in.Parts[slices.IndexFunc(in.Parts, func(part shop.Part) bool { return part.ID == id })]
}

func options(part shop.Part, s int) []shop.Step {
	if s < len(part.Alternatives) {
		return append([]shop.Step{part.Route[s]}, part.Alternatives[s]...)
	}
	return part.Route[s : s+1]
}

func machineOf(plan shop.Plan, part shop.Part, s int) string {
	if machines := plan.Machines[part.ID]; len(machines) > 0 {
		return machines[s]
	}
	return part.Route[s].Machine
}

type booking struct {
	shop.Span
	family string
	isOpen bool
}

// inOrder returns a machine's fixed steps by their times, and then its open ones.
func inOrder(bookings []booking) []booking {
	rank := map[bool]int{false: 0, true: 1}
	return slices.SortedFunc(slices.Values(bookings), func(a, b booking) int {
		return cmp.Or(rank[a.isOpen]-rank[b.isOpen], cmp.Compare(a.Start, b.Start), cmp.Compare(a.End, b.End), cmp.Compare(a.family, b.family))
	})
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
		for _, machine := range in.Machines {
			if machine.ID == id {
				return machine.CellName()
			}
		}
		return ""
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
	return part.MoveTime + part.MoveTimes[cell(to)]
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
