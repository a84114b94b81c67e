package shoptest

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cellswarm/cellswarm/shop"
)

// CheckTimetable holds a plan for an instance of this package to the rules, and to the objectives that it states.
// It shares no code with the product: it walks the clock a Step at a time.
func CheckTimetable(in *shop.Instance, plan shop.Plan) error {
	for _, part := range in.Parts {
		named, with := len(plan.Machines[part.ID]), len(plan.With[part.ID])
		if len(plan.Operations[part.ID]) != len(part.Route) || named != len(part.Route) && named+len(slices.Concat(part.Alternatives...)) > 0 ||
			with != 0 && with != len(part.Route) {
			return fmt.Errorf("%s lacks a span, a machine or a resource for each step", part.ID)
		}
	}
	booked := ledger{}
	for _, part := range in.Parts {
		for s, span := range plan.Operations[part.ID] {
			way, released, allowed := mayRun(in, plan, part, s)
			if !allowed {
				return fmt.Errorf("%s, step %d cannot run on %s with %q over %v", part.ID, s+1, machineOf(plan, part, s), resourceOf(plan, part, s), span)
			}
			booked.add(in, part, s, way, span, released)
		}
	}
	for holder, bookings := range booked {
		free, family := in.Now, ""
		for _, b := range inOrder(bookings) {
			if b.isOpen && (b.Start < free || uptime(in, holder, free, b.Start) < setup(in, holder, family, b.family)) {
				return fmt.Errorf("%s has no room for %v after %v", holder, b, free)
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
	scored := shop.Plan{Operations: plan.Operations, Machines: plan.Machines, With: plan.With}
	for _, part := range in.Parts {
		completion := plan.Operations[part.ID][len(part.Route)-1].End + detail(part, len(part.Route)-1).Wait
		scored.Makespan = max(scored.Makespan, completion)
		if part.Due != nil {
			scored.Earliness = scored.Earliness.Add(shop.CostOf(max(0, *part.Due-completion), part.EarlinessCost))
			scored.Tardiness = scored.Tardiness.Add(shop.CostOf(max(0, completion-*part.Due), part.TardinessCost))
		}
	}
	return scored
}

// mayRun holds one step to every rule but those between the steps of a machine or a resource.
func mayRun(in *shop.Instance, plan shop.Plan, part shop.Part, s int) (chosen way, released shop.Number, allowed bool) {
	span, choices := plan.Operations[part.ID][s], ways(part, s)
	k := slices.IndexFunc(choices, func(w way) bool {
		return w.Machine == machineOf(plan, part, s) && w.resource == resourceOf(plan, part, s)
	})
	if k < 0 {
		return way{}, 0, false
	}
	chosen = choices[k]
	if s < len(part.Fixed) {
		return chosen, fixedRelease(part, s), span == part.Fixed[s]
	}
	released, end, starts := run(in, detail(part, s), chosen, span.Start, span.End)
	return chosen, released, starts && end == span.End && span.Start >= arrival(in, plan, part, s, chosen.Machine) && span.Start%Step == 0
}

// run works through a step from a start. It fails if the step cannot start then, or does not end by a limit.
func run(in *shop.Instance, d shop.Detail, w way, start, limit shop.Number) (released, end shop.Number, ok bool) {
	attended := min(cmp.Or(d.Attended, w.Time), w.Time)
	end = start
	for worked := shop.Number(0); worked < w.Time; end += Step {
		isManned := w.resource == "" || worked >= attended || isUp(in, w.resource, end)
		switch {
		case end >= limit:
			return 0, 0, false
		case isManned && isUp(in, w.Machine, end):
			if worked += Step; worked == attended {
				released = end + Step
			}
		case end == start || d.Unbroken:
			return 0, 0, false
		}
	}
	return released, end, true
}

func fixedRelease(part shop.Part, s int) shop.Number {
	span := part.Fixed[s]
	return min(span.End, span.Start+cmp.Or(detail(part, s).Attended, span.End))
}

// arrival returns the time from which step s of the part could run on the machine, were that free.
func arrival(in *shop.Instance, plan shop.Plan, part shop.Part, s int, machine string) shop.Number {
	from := func(moved shop.Part, step int) shop.Number {
		return plan.Operations[moved.ID][step].End + detail(moved, step).Wait + transfer(in, moved, machineOf(plan, moved, step), machine)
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

func detail(part shop.Part, s int) shop.Detail {
	if s < len(part.Details) {
		return part.Details[s]
	}
	return shop.Detail{}
}

// way is a machine with a resource, or with "".
type way struct {
	shop.Step
	resource string
}

// ways lists those of a step, each with the time of the first option that has it.
func ways(part shop.Part, s int) (all []way) {
	options, d := part.Route[s:s+1:s+1], detail(part, s)
	if s < len(part.Alternatives) {
		options = append(options, part.Alternatives[s]...)
	}
	for k, option := range options {
		with := []string{""}
		if k < len(d.OptionWith) && len(d.OptionWith[k]) > 0 {
			with = d.OptionWith[k]
		} else if len(d.With) > 0 {
			with = d.With
		}
		for _, resource := range with {
			if !slices.ContainsFunc(all, func(w way) bool { return w.Machine == option.Machine && w.resource == resource }) {
				all = append(all, way{option, resource})
			}
		}
	}
	if s < len(part.Fixed) {
		return all[:1]
	}
	return all
}

func resourceOf(plan shop.Plan, part shop.Part, s int) string {
	if with := plan.With[part.ID]; len(with) > 0 {
		return with[s]
	}
	return ""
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

// ledger holds the bookings of each machine and resource.
type ledger map[string][]booking

func (l ledger) add(in *shop.Instance, part shop.Part, s int, w way, span shop.Span, released shop.Number) {
	if !isUnlimited(in, w.Machine) {
		l[w.Machine] = append(l[w.Machine], booking{span, familyOf(part), s >= len(part.Fixed)})
	}
	if w.resource != "" {
		l[w.resource] = append(l[w.resource], booking{shop.Span{Start: span.Start, End: released}, "", s >= len(part.Fixed)})
	}
}

// inOrder returns a machine's fixed steps by their times, and then its open ones.
func inOrder(bookings []booking) []booking {
	rank := map[bool]int{false: 0, true: 1}
	return slices.SortedFunc(slices.Values(bookings), func(a, b booking) int {
		return cmp.Or(rank[a.isOpen]-rank[b.isOpen], cmp.Compare(a.Start, b.Start), cmp.Compare(a.End, b.End), cmp.Compare(a.family, b.family))
	})
}

func uptime(in *shop.Instance, holder string, from, to shop.Number) (up shop.Number) {
	for clock := from; clock < to; clock += Step {
		if isUp(in, holder, clock) {
			up += Step
		}
	}
	return up
}

func isUp(in *shop.Instance, holder string, clock shop.Number) bool {
	unlimited := isUnlimited(in, holder)
	applies := func(named string) bool { return named == holder || named == "" && !unlimited }
	isOvertime := slices.ContainsFunc(in.Overtime, func(o shop.Overtime) bool { return applies(o.Machine) && o.Start <= clock && clock < o.End })
	return !slices.ContainsFunc(in.Downtime, func(d shop.Downtime) bool {
		if !applies(d.Machine) || clock < d.Start {
			return false
		}
		if d.Every > 0 {
			return !isOvertime && (clock-d.Start)%d.Every < d.End-d.Start
		}
		return clock < d.End
	})
}

func isUnlimited(in *shop.Instance, id string) bool {
	return slices.ContainsFunc(in.Machines, func(m shop.Machine) bool { return m.Unlimited && m.ID == id })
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
	if isUnlimited(in, machine) {
		return 0
	}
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

func familyOf(part shop.Part) string { return cmp.Or(part.Family, part.ID) }
