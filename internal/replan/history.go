package replan

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/change"
	"github.com/cellswarm/cellswarm/internal/problem/timing"
	"github.com/cellswarm/cellswarm/shop"
)

// history works out what has happened by now, and so which steps are fixed. The earlier plan is taken to have been
// followed, except where actual times, new downtime or longer work say that it cannot have been. Then the work behind
// slips, and what slips past now is open again.
type history struct {
	Request
	*timing.Rules                // of open, with calendars that are true up to until
	open          *shop.Instance // today's without its fixed steps
	until         shop.Number
	shares        map[stepOf]float64 // of the steps that are the rest of another, how much of that they are
	earlier       []change.Place     // by operation
	events        []event            // by operation

	faults  fault.List
	retimed []string // steps that are done, though their time has changed
	moved   []string // steps that had begun on a machine that they may no longer use
	broken  []string // unbroken steps that new downtime cuts off
	freed   []string // steps whose rest may move, each with its cause
}

// event is what becomes of one operation.
type event struct {
	timing.Slot                     // with the machine none if the operation has no known place
	planned     problem.StepOutcome // by the earlier plan, whose holders are numbered in its own way
	plannedUp   shop.Number         // the work that the earlier plan had room for
	wasFixed    bool
	released    bool // the part's release has moved to a later time

	row    *Actual
	pinned bool // its span is a fact
	stated bool // and its end too, whatever the calendars say
	timed  bool
	fixed  bool
	behind [2]int // the operations before it on its machine and its resource
}

func (h *history) part(o int) *shop.Part { return &h.open.Parts[h.PartOf[o]] }
func (h *history) step(o int) int        { return o - h.FirstOperation[h.PartOf[o]] }

func (h *history) name(o int) string {
	return fmt.Sprintf("part %q, step %d", h.part(o).ID, h.step(o)+1)
}

// load gives each operation its part in the earlier plan, and pins what had begun before that plan was made.
func (h *history) load(earlier *timing.Rules, times problem.Outcome) {
	partAt := make(map[string]int, len(times.Parts))
	for i, part := range h.Earlier.Parts {
		partAt[part.ID] = i
	}
	h.events = make([]event, len(h.earlier))
	canSlip := frozenWorkIsInOrder(earlier, h.Earlier, times)
	for o, old := range h.earlier {
		e := &h.events[o]
		e.Machine, e.Resource, e.behind = none, none, [2]int{none, none}
		if old.IsNew() {
			continue
		}
		i := partAt[h.part(o).ID]
		e.planned, e.Span = times.Parts[i].Steps[old.Step], old.Span
		e.plannedUp = earlier.Worked(earlier.FirstOperation[i]+old.Step, e.planned.Option, old.Start, old.End)
		e.wasFixed, e.released = old.Step < len(h.Earlier.Parts[i].Fixed), h.part(o).Release > h.Earlier.Parts[i].Release
		if e.wasFixed {
			e.planned.Setup, e.planned.SetupStart = 0, old.Start
		}
		option, found := h.optionOn(o, old.Machine, old.Resource, old.Start < h.Now)
		if !found {
			if old.Start < h.Now {
				h.moved = append(h.moved, h.name(o))
			}
			continue
		}
		if e.Option = option; old.End <= h.Now && option.Resource != old.Resource {
			e.Resource = none // nobody else has done it
		}
		if old.End <= h.Now && e.Time != e.planned.Time {
			h.retimed = append(h.retimed, h.name(o))
		}
		e.pinned = e.wasFixed && (old.Start < h.Earlier.Now || !canSlip)
		if e.pinned && old.End > h.Earlier.Now && !h.keepsSpan(o) {
			e.End = h.Resume(o, e.withWork(), old.Start, 0)
		}
	}
}

// optionOn returns an operation's option with a machine and a resource, or its only one on that machine.
// Where that leaves a choice, work that has begun goes on without a resource, since it is not known who took it over.
func (h *history) optionOn(o, machine, resource int, hasBegun bool) (option timing.Option, found bool) {
	count := 0
	for _, offered := range slices.Backward(h.Options[o]) {
		if offered.Machine == machine && offered.Resource == resource {
			return offered, true
		} else if offered.Machine == machine {
			option, count = offered, count+1
		}
	}
	if count > 1 {
		option.Resource = none
	}
	return option, count == 1 || count > 1 && hasBegun
}

// frozenWorkIsInOrder reports whether the fixed steps that had not begun when a plan was made follow their predecessors
// and overlap nothing. Only then can a delay be passed along them. Those written by hand need not.
func frozenWorkIsInOrder(p *timing.Rules, in *shop.Instance, times problem.Outcome) bool {
	now := in.Now
	byMachine := make([][]shop.Span, len(in.Machines))
	for i, part := range in.Parts {
		var before shop.Span
		for _, component := range p.After[i] {
			steps := times.Parts[component].Steps
			before = shop.Span{Start: max(before.Start, steps[len(steps)-1].Start), End: max(before.End, times.Parts[component].Completion)}
		}
		for s, span := range part.Fixed {
			if max(span.Start, before.Start) >= now && (span.Start < before.End || span.Start == span.End) {
				return false
			}
			if j := times.Parts[i].Steps[s].Machine; !p.Unlimited[j] {
				byMachine[j] = append(byMachine[j], span)
			}
			before = span
		}
	}
	for _, spans := range byMachine {
		slices.SortFunc(spans, func(a, b shop.Span) int { return cmp.Compare(a.Start, b.Start) })
		var free shop.Number
		for _, span := range spans {
			if span.Start >= now && span.Start < free {
				return false
			}
			free = max(free, span.End)
		}
	}
	return true
}

// withWork returns the event's option with the work that the earlier plan gave it, and any that it has gained since.
func (e *event) withWork() timing.Option {
	option := e.Option
	if work := e.plannedUp + e.Time - e.planned.Time; work > 0 {
		option.Time = work
	}
	return option
}

// keepsSpan reports whether an operation that starts as planned also ends so.
func (h *history) keepsSpan(o int) bool {
	e := &h.events[o]
	up := h.Worked(o, e.Option, e.planned.Start, e.planned.End)
	return e.planned.End <= h.Now && up >= e.plannedUp || e.Time == e.planned.Time && up == e.plannedUp
}

// timeFrom times an operation that starts at a given moment, or as soon after as the calendars allow.
func (h *history) timeFrom(o int, start shop.Number) {
	e := &h.events[o]
	if start == e.planned.Start && h.keepsSpan(o) {
		e.Span, e.Released = e.planned.Span, e.planned.Released
		return
	}
	slot := h.Soonest(o, e.withWork(), start)
	e.Span, e.Released = slot.Span, slot.Released
}

// instance returns today's instance with now and the fixed steps. A fixed step keeps only the machine and the resource that it has.
func (h *history) instance() *shop.Instance {
	in := *h.Today
	in.Now, in.Machines, in.Parts = h.Now, h.open.Machines, slices.Clone(in.Parts)
	for i := range in.Parts {
		part := &in.Parts[i]
		part.Fixed = nil
		for s, e := range h.events[h.FirstOperation[i]:h.FirstOperation[i+1]] {
			if !e.fixed {
				break
			}
			h.confine(part, s, e.Option)
			part.Fixed = append(part.Fixed, e.Span)
		}
	}
	return &in
}

// confine leaves a step of a part one option. It changes no slice that the part shares with another.
func (h *history) confine(part *shop.Part, s int, option timing.Option) {
	if step := (shop.Step{Machine: h.Holder(option.Machine), Time: option.Time}); part.Route[s] != step {
		part.Route = slices.Clone(part.Route)
		part.Route[s] = step
	}
	if s < len(part.Alternatives) && part.Alternatives[s] != nil {
		part.Alternatives = slices.Clone(part.Alternatives)
		part.Alternatives[s] = nil
	}
	if detail := part.Detail(s); len(detail.With)+len(detail.OptionWith) > 0 {
		detail.With, detail.OptionWith = nil, nil
		if option.Resource != none {
			detail.With = []string{h.Holder(option.Resource)}
		}
		part.Details = slices.Clone(part.Details)
		part.Details[s] = detail
	}
}

// warnings tell of the changes to the instance that come too late, or that undo work.
func (h *history) warnings() (warnings []string) {
	tell := func(steps []string, what string) {
		if len(steps) > 1 {
			what += fmt.Sprintf(" (and so for %d more)", len(steps)-1)
		}
		if len(steps) > 0 {
			warnings = append(warnings, steps[0]+" "+what)
		}
	}
	tell(h.retimed, "has another time, but is done by the earlier plan: give it an actual start or end if it ran longer")
	tell(h.moved, "had begun on a machine that it may no longer use, so it starts afresh")
	tell(h.broken, "had begun, but may not pause and now meets downtime, so it starts afresh")
	return append(warnings, h.freed...)
}
