package problem

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/input/limits"
	"github.com/cellswarm/cellswarm/internal/problem/timing"
	"github.com/cellswarm/cellswarm/shop"
)

// shopTimes holds a timetable to the rules of the shop model.
func (p *Problem) shopTimes(plan shop.Plan, out *Outcome) error {
	slots, rules, err := p.slotsOf(plan)
	if err != nil {
		return err
	}
	if err := rules.Check(slots); err != nil {
		return err
	}
	var accounts []timing.Account
	if out.Parts[0].Steps != nil {
		accounts = rules.Explain(slots)
	}
	for i := range out.Parts {
		done, first := &out.Parts[i], p.FirstOperation[i]
		for o := first + 1; o < p.FirstOperation[i+1]; o++ {
			done.Travel += p.Travel(i, slots[o-1].Machine, slots[o].Machine)
		}
		if accounts != nil {
			copy(done.Steps, accounts[first:])
		}
		done.Completion = p.Completion(slots, i)
		out.Makespan = max(out.Makespan, done.Completion)
	}
	return nil
}

// slotsOf reads a timetable and holds it to the calendars. The rules that it returns reach as far as the plan does,
// which if edited by hand may be past the horizon.
func (p *Problem) slotsOf(plan shop.Plan) ([]timing.Slot, *timing.Rules, error) {
	slots, err := p.Chosen(plan)
	if err != nil {
		return nil, nil, err
	}
	var last shop.Number
	for o, slot := range slots {
		if i := p.PartOf[o]; slot.Start > limits.Horizon*shop.Unit {
			return nil, nil, fmt.Errorf("part %q, step %d starts at %s, past the limit of %d", p.Instance.Parts[i].ID, o-p.FirstOperation[i]+1, slot.Start, int64(limits.Horizon))
		}
		if !p.Terms[o].Fixed {
			last = max(last, slot.Start, slot.End)
		}
	}
	rules, err := p.Until(last)
	if err != nil {
		return nil, nil, err
	}
	for o, slot := range slots {
		if slots[o], err = rules.Place(o, slot.Option, slot.Span); err != nil {
			return nil, nil, err
		}
	}
	return slots, rules, nil
}

// Chosen returns the option and the span that a timetable gives each operation. It checks no time.
func (p *Problem) Chosen(plan shop.Plan) ([]timing.Slot, error) {
	if err := p.checkListedParts(plan); err != nil {
		return nil, err
	}
	slots := make([]timing.Slot, 0, p.Operations)
	for i := range p.Instance.Parts {
		part := &p.Instance.Parts[i]
		spans, machines, with := plan.Operations[part.ID], plan.Machines[part.ID], plan.With[part.ID]
		switch steps := len(part.Route); {
		case len(spans) != steps:
			return nil, fmt.Errorf("part %q has %d steps, but the plan times %d: give one [start, end] for each", part.ID, steps, len(spans))
		case len(machines) != steps && (len(machines) > 0 || hasAlternatives(*part)):
			return nil, fmt.Errorf(`part %q has %d steps, but the plan's "machines" names %d: give one machine for each`, part.ID, steps, len(machines))
		case len(with) != steps && len(with) > 0:
			return nil, fmt.Errorf(`part %q has %d steps, but the plan's "with" names %d: give a resource or null for each`, part.ID, steps, len(with))
		}
		for s, span := range spans {
			machine, resource := part.Route[s].Machine, ""
			if len(machines) > 0 {
				machine = machines[s]
			}
			if len(with) > 0 {
				resource = with[s]
			}
			option, err := p.option(len(slots), machine, resource)
			if err != nil {
				return nil, fmt.Errorf("part %q, step %d %w", part.ID, s+1, err)
			}
			slots = append(slots, timing.Slot{Option: option, Span: span})
		}
	}
	return slots, nil
}

func (p *Problem) option(o int, machine, resource string) (Option, error) {
	near := timing.None
	for k, option := range p.Options[o] {
		if p.Holder(option.Machine) != machine {
			continue
		}
		if p.Holder(option.Resource) == resource {
			return option, nil
		}
		near = k
	}
	switch {
	case near == timing.None:
		return Option{}, fmt.Errorf("cannot run on machine %q: choose one that the step lists, such as %q", machine, p.Holder(p.Options[o][0].Machine))
	case p.Options[o][near].Resource == timing.None:
		return Option{}, fmt.Errorf(`needs no resource on machine %q, but the plan names %q: write null in its "with"`, machine, resource)
	case resource == "":
		return Option{}, fmt.Errorf(`needs a resource on machine %q: name one in the plan's "with", such as %q`, machine, p.Holder(p.Options[o][near].Resource))
	}
	return Option{}, fmt.Errorf("cannot run on machine %q with %q: choose a resource that can do it there, such as %q", machine, resource, p.Holder(p.Options[o][near].Resource))
}

func (p *Problem) checkListedParts(plan shop.Plan) error {
	if len(plan.Operations) == 0 {
		return errors.New(`the plan has no "operations": a plan of the shop model gives each step a start and an end`)
	}
	if len(plan.Operations) <= len(p.Instance.Parts) {
		return nil // Chosen finds the part that a stranger has displaced
	}
	for _, id := range slices.Sorted(maps.Keys(plan.Operations)) {
		if _, known := p.partAt[id]; !known {
			return fmt.Errorf("part %q is not in the instance: %s", id, fault.Among(id, p.partAt))
		}
	}
	return nil
}
