package problem

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/input/limits"
	"github.com/cellswarm/cellswarm/internal/problem/setups"
	"github.com/cellswarm/cellswarm/shop"
)

// booking is one operation on its machine.
type booking struct {
	shop.Span
	part, step int32
}

// shopTimes holds a timetable to the rules of the shop model, first along each route and then along each machine.
func (p *Problem) shopTimes(plan shop.Plan, out *Outcome) error {
	if err := p.checkListedParts(plan); err != nil {
		return err
	}
	booked := make([][]booking, len(p.Instance.Machines))
	for i := range p.Instance.Parts {
		spans, done := plan.Operations[p.Instance.Parts[i].ID], &out.Parts[i]
		if err := p.checkRoute(i, spans); err != nil {
			return err
		}
		for s, span := range spans {
			j := p.Routes[i][s]
			booked[j] = append(booked[j], booking{span, int32(i), int32(s)})
			done.Travel += p.Travel[i][s]
			if done.Steps != nil {
				done.Steps[s] = StepOutcome{Span: span, Travel: p.Travel[i][s]}
			}
		}
		done.Completion = spans[len(spans)-1].End
		out.Makespan = max(out.Makespan, done.Completion)
	}
	for j, bookings := range booked {
		if err := p.checkMachine(j, bookings, out); err != nil {
			return err
		}
	}
	return nil
}

func (p *Problem) checkListedParts(plan shop.Plan) error {
	if len(plan.Operations) == 0 {
		return errors.New(`the plan has no "operations": a plan of the shop model gives each step a start and an end`)
	}
	if len(plan.Operations) <= len(p.Instance.Parts) {
		return nil // checkRoute finds the part that a stranger has displaced
	}
	for _, id := range slices.Sorted(maps.Keys(plan.Operations)) {
		if _, known := p.partAt[id]; !known {
			return fmt.Errorf("part %q is not in the instance: %s", id, fault.Among(id, p.partAt))
		}
	}
	return nil
}

func (p *Problem) checkRoute(i int, spans []shop.Span) error {
	part := &p.Instance.Parts[i]
	if len(spans) != len(part.Route) {
		return fmt.Errorf("part %q has %d steps, but the plan times %d: give one [start, end] for each", part.ID, len(part.Route), len(spans))
	}
	ready := part.Release
	for s, span := range spans {
		shifts, travel := &p.Calendars[p.Routes[i][s]], p.Travel[i][s]
		if span.Start > limits.Horizon*shop.Unit {
			return p.broken(i, s, "starts at %s, past the limit of %d", span.Start, int64(limits.Horizon))
		}
		uptime := shifts.Uptime(int64(span.Start))
		up, end := shop.Number(shifts.Start(uptime)), shop.Number(shifts.End(uptime+int64(part.Route[s].Time)))
		switch {
		case span.Start < ready && s == 0:
			return p.broken(i, s, "starts at %s, before the part's release at %s", span.Start, ready)
		case span.Start < ready:
			return p.broken(i, s, "starts at %s, before step %d ends at %s", span.Start, s, ready)
		case span.Start < ready+travel:
			return p.broken(i, s, "starts at %s, before its transfer of %s ends at %s", span.Start, travel, ready+travel)
		case span.Start != up:
			return p.broken(i, s, "starts at %s, in downtime that lasts until %s", span.Start, up)
		case span.End != end:
			return p.broken(i, s, "ends at %s, but its work of %s from %s ends at %s", span.End, part.Route[s].Time, span.Start, end)
		}
		ready = span.End
	}
	return nil
}

func (p *Problem) checkMachine(j int, bookings []booking, out *Outcome) error {
	slices.SortFunc(bookings, func(a, b booking) int { return cmp.Compare(a.Start, b.Start) })
	shifts, family := &p.Calendars[j], setups.Any
	var previous booking
	for _, b := range bookings {
		i, s := int(b.part), int(b.step)
		if b.Start < previous.End {
			return p.broken(i, s, "starts at %s, but overlaps part %q, which holds the machine until %s",
				b.Start, p.Instance.Parts[previous.part].ID, previous.End)
		}
		setup := p.Setups.Time(j, family, p.Families[i])
		uptime := shifts.Uptime(int64(b.Start))
		if room := uptime - shifts.Uptime(int64(previous.End)); room < setup {
			return p.broken(i, s, "starts at %s, which leaves %s of up-time for a setup of %s", b.Start, shop.Number(room), shop.Number(setup))
		}
		if steps := out.Parts[i].Steps; steps != nil {
			steps[s].Setup, steps[s].SetupStart = shop.Number(setup), shop.Number(shifts.Start(uptime-setup))
		}
		previous, family = b, p.Families[i]
	}
	return nil
}

func (p *Problem) broken(i, s int, rule string, args ...any) error {
	part := &p.Instance.Parts[i]
	return fmt.Errorf("part %q, step %d on machine %q %s", part.ID, s+1, part.Route[s].Machine, fmt.Sprintf(rule, args...))
}
