package problem

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/input/limits"
	"github.com/cellswarm/cellswarm/shop"
)

// booking is one open operation on its machine.
type booking struct {
	shop.Span
	part, step int32
}

// timetable is a plan of the shop model under check.
type timetable struct {
	*Problem
	spans   [][]shop.Span // by part
	choices []int32       // by operation, the index of its option
}

// shopTimes holds a timetable to the rules of the shop model, first along each route and then along each machine.
func (p *Problem) shopTimes(plan shop.Plan, out *Outcome) error {
	t, err := p.readTimetable(plan)
	if err != nil {
		return err
	}
	booked := make([][]booking, len(p.Instance.Machines))
	for i, spans := range t.spans {
		if err := t.checkRoute(i); err != nil {
			return err
		}
		done := &out.Parts[i]
		for s, span := range spans {
			option, travel := t.option(i, s), t.travel(i, s)
			if s >= len(p.Instance.Parts[i].Fixed) {
				booked[option.Machine] = append(booked[option.Machine], booking{span, int32(i), int32(s)})
			}
			done.Travel += travel
			if done.Steps != nil {
				done.Steps[s] = StepOutcome{Span: span, Option: option, SetupStart: span.Start, Travel: travel}
			}
		}
		done.Completion = spans[len(spans)-1].End
		out.Makespan = max(out.Makespan, done.Completion)
	}
	for j, bookings := range booked {
		if err := t.checkMachine(j, bookings, out); err != nil {
			return err
		}
	}
	return nil
}

func (p *Problem) readTimetable(plan shop.Plan) (timetable, error) {
	t := timetable{p, make([][]shop.Span, len(p.Routes)), make([]int32, p.Operations)}
	if err := p.checkListedParts(plan); err != nil {
		return t, err
	}
	for i := range p.Instance.Parts {
		part := &p.Instance.Parts[i]
		t.spans[i] = plan.Operations[part.ID]
		if len(t.spans[i]) != len(part.Route) {
			return t, fmt.Errorf("part %q has %d steps, but the plan times %d: give one [start, end] for each", part.ID, len(part.Route), len(t.spans[i]))
		}
		if err := t.readMachines(i, plan.Machines[part.ID]); err != nil {
			return t, err
		}
	}
	return t, nil
}

// readMachines needs no machines for a part that has no choice.
func (t timetable) readMachines(i int, machines []string) error {
	part, first := &t.Instance.Parts[i], t.FirstOperation[i]
	if len(machines) == 0 && !slices.ContainsFunc(part.Alternatives, func(others []shop.Step) bool { return len(others) > 0 }) {
		return nil
	}
	if len(machines) != len(part.Route) {
		return fmt.Errorf(`part %q has %d steps, but the plan's "machines" names %d: give one machine for each`, part.ID, len(part.Route), len(machines))
	}
	for s, id := range machines {
		choice := slices.IndexFunc(t.Options[first+s], func(option Option) bool { return t.Instance.Machines[option.Machine].ID == id })
		if choice < 0 {
			return fmt.Errorf("part %q, step %d cannot run on machine %q: choose one that the step lists, such as %q", part.ID, s+1, id, part.Route[s].Machine)
		}
		t.choices[first+s] = int32(choice)
	}
	return nil
}

func (t timetable) option(i, s int) Option {
	o := t.FirstOperation[i] + s
	return t.Options[o][t.choices[o]]
}

func (t timetable) travel(i, s int) shop.Number {
	if s == 0 {
		return 0
	}
	return t.Travel(i, t.option(i, s-1).Machine, t.option(i, s).Machine)
}

func (p *Problem) checkListedParts(plan shop.Plan) error {
	if len(plan.Operations) == 0 {
		return errors.New(`the plan has no "operations": a plan of the shop model gives each step a start and an end`)
	}
	if len(plan.Operations) <= len(p.Instance.Parts) {
		return nil // readTimetable finds the part that a stranger has displaced
	}
	for _, id := range slices.Sorted(maps.Keys(plan.Operations)) {
		if _, known := p.partAt[id]; !known {
			return fmt.Errorf("part %q is not in the instance: %s", id, fault.Among(id, p.partAt))
		}
	}
	return nil
}

func (t timetable) checkRoute(i int) error {
	fixed := t.Instance.Parts[i].Fixed
	for s, span := range t.spans[i] {
		if s < len(fixed) {
			if span != fixed[s] {
				return t.broken(i, s, "is fixed from %s to %s, but the plan has it from %s to %s", fixed[s].Start, fixed[s].End, span.Start, span.End)
			}
			continue
		}
		if span.Start > limits.Horizon*shop.Unit {
			return t.broken(i, s, "starts at %s, past the limit of %d", span.Start, int64(limits.Horizon))
		}
		if err := t.checkArrival(i, s); err != nil {
			return err
		}
		option := t.option(i, s)
		shifts := &t.Calendars[option.Machine]
		uptime := shifts.Uptime(int64(span.Start))
		if up := shop.Number(shifts.Start(uptime)); span.Start != up {
			return t.broken(i, s, "starts at %s, in downtime that lasts until %s", span.Start, up)
		}
		if end := shop.Number(shifts.End(uptime + int64(option.Time))); span.End != end {
			return t.broken(i, s, "ends at %s, but its work of %s from %s ends at %s", span.End, option.Time, span.Start, end)
		}
	}
	return nil
}

// checkArrival holds an open step to all that it must wait for besides its machine.
func (t timetable) checkArrival(i, s int) error {
	start, release := t.spans[i][s].Start, t.Instance.Parts[i].Release
	if s > 0 {
		ready, travel := t.spans[i][s-1].End, t.travel(i, s)
		if start < ready {
			return t.broken(i, s, "starts at %s, before step %d ends at %s", start, s, ready)
		}
		if start < ready+travel {
			return t.broken(i, s, "starts at %s, before its transfer of %s ends at %s", start, travel, ready+travel)
		}
	}
	if start < release {
		return t.broken(i, s, "starts at %s, before the part's release at %s", start, release)
	}
	if start < t.Instance.Now {
		return t.broken(i, s, "starts at %s, though it is %s now", start, t.Instance.Now)
	}
	if s > 0 {
		return nil
	}
	for _, other := range t.After[i] {
		last := len(t.spans[other]) - 1
		arrival := t.spans[other][last].End + t.Travel(other, t.option(other, last).Machine, t.option(i, 0).Machine)
		if start < arrival {
			return t.broken(i, s, "starts at %s, before part %q is complete and has arrived at %s", start, t.Instance.Parts[other].ID, arrival)
		}
	}
	return nil
}

func (t timetable) checkMachine(j int, bookings []booking, out *Outcome) error {
	slices.SortFunc(bookings, func(a, b booking) int { return cmp.Compare(a.Start, b.Start) })
	shifts, free, family := &t.Calendars[j], t.Stations[j].Free, t.Stations[j].Family
	for k, b := range bookings {
		i, s := int(b.part), int(b.step)
		if b.Start < free && k == 0 {
			return t.broken(i, s, "starts at %s, but fixed steps hold the machine until %s", b.Start, free)
		}
		if b.Start < free {
			return t.broken(i, s, "starts at %s, but overlaps part %q, which holds the machine until %s",
				b.Start, t.Instance.Parts[bookings[k-1].part].ID, free)
		}
		setup := t.Setups.Time(j, family, t.Families[i])
		uptime := shifts.Uptime(int64(b.Start))
		if room := uptime - shifts.Uptime(int64(free)); room < setup {
			return t.broken(i, s, "starts at %s, which leaves %s of up-time for a setup of %s", b.Start, shop.Number(room), shop.Number(setup))
		}
		if steps := out.Parts[i].Steps; steps != nil {
			steps[s].Setup, steps[s].SetupStart = shop.Number(setup), shop.Number(shifts.Start(uptime-setup))
		}
		free, family = b.End, t.Families[i]
	}
	return nil
}

func (t timetable) broken(i, s int, rule string, args ...any) error {
	machine := t.Instance.Machines[t.option(i, s).Machine].ID
	return fmt.Errorf("part %q, step %d on machine %q %s", t.Instance.Parts[i].ID, s+1, machine, fmt.Sprintf(rule, args...))
}
