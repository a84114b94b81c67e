package replan

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/shop"
)

// history works out what has happened by now, and so which steps are fixed. The earlier plan is taken to have been
// followed, except where actual times, new downtime or longer work say that it cannot have been. Then the work behind
// slips, and what slips past now is open again.
type history struct {
	*Baseline // of today's instance without its fixed steps
	Request
	events  []event // by operation
	faults  fault.List
	retimed []string // steps that are done, though their time has changed
	moved   []string // steps that had begun on a machine that they may no longer use
}

// event is what becomes of one operation.
type event struct {
	problem.Option // with the machine none if the operation has no known place
	shop.Span
	planned   problem.StepOutcome // by the earlier plan, whose machines are numbered in its own way
	plannedUp int64               // the up-time that the earlier plan gave it
	wasFixed  bool
	released  bool // the part's release has moved to a later time

	row    *Actual
	pinned bool // its span is a fact
	timed  bool
	fixed  bool
	behind int // the operation before it on its machine
}

func (h *history) name(o int) string {
	return fmt.Sprintf("part %q, step %d", h.part(o).ID, h.step(o)+1)
}

// load gives each operation its part in the earlier plan, and pins what had begun before that plan was made.
func (h *history) load(earlier *problem.Problem, times problem.Outcome) {
	partAt := make(map[string]int, len(times.Parts))
	for i, part := range earlier.Instance.Parts {
		partAt[part.ID] = i
	}
	h.events = make([]event, h.Operations)
	canSlip := frozenWorkIsInOrder(earlier, times)
	for o, old := range h.earlier {
		e := &h.events[o]
		e.Machine, e.behind = none, none
		if old.isNew() {
			continue
		}
		i := partAt[h.part(o).ID]
		e.planned, e.Span = times.Parts[i].Steps[old.step], old.Span
		shifts := &earlier.Calendars[e.planned.Machine]
		e.plannedUp = shifts.Uptime(int64(old.End)) - shifts.Uptime(int64(old.Start))
		e.wasFixed, e.released = old.step < len(earlier.Instance.Parts[i].Fixed), h.part(o).Release > earlier.Instance.Parts[i].Release
		choice := h.choice(o, old.machine)
		if choice == none {
			if old.Start < h.Now {
				h.moved = append(h.moved, h.name(o))
			}
			continue
		}
		e.Option = h.Options[o][choice]
		if old.End <= h.Now && e.Time != e.planned.Time {
			h.retimed = append(h.retimed, h.name(o))
		}
		e.pinned = e.wasFixed && (old.Start < earlier.Instance.Now || !canSlip)
		if e.pinned && old.End > earlier.Instance.Now {
			e.End = h.spanFrom(e, old.Start).End
		}
	}
}

// frozenWorkIsInOrder reports whether the fixed steps that had not begun when a plan was made follow their predecessors
// and overlap nothing. Only then can a delay be passed along them. Those written by hand need not.
func frozenWorkIsInOrder(p *problem.Problem, times problem.Outcome) bool {
	now := p.Instance.Now
	byMachine := make([][]shop.Span, len(p.CellOf))
	for i, part := range p.Instance.Parts {
		var before shop.Span
		for _, component := range p.After[i] {
			steps := times.Parts[component].Steps
			before = shop.Span{Start: max(before.Start, steps[len(steps)-1].Start), End: max(before.End, times.Parts[component].Completion)}
		}
		for s, span := range part.Fixed {
			if max(span.Start, before.Start) >= now && (span.Start < before.End || span.Start == span.End) {
				return false
			}
			before, byMachine[p.Routes[i][s]] = span, append(byMachine[p.Routes[i][s]], span)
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

// spanFrom times an operation that starts at a given moment, or once its machine is up after that.
func (h *history) spanFrom(e *event, start shop.Number) shop.Span {
	begin := h.uptime(e.Machine, start)
	work := e.plannedUp + int64(e.Time-e.planned.Time)
	if work <= 0 {
		work = int64(e.Time)
	}
	if start == e.planned.Start {
		up := h.uptime(e.Machine, e.planned.End) - begin
		isDone, isSame := e.planned.End <= h.Now, e.Time == e.planned.Time
		if isDone && up >= e.plannedUp || isSame && up == e.plannedUp {
			return e.planned.Span
		}
	}
	return h.spanAt(problem.Option{Machine: e.Machine, Time: shop.Number(work)}, begin)
}

// instance returns today's instance with now and the fixed steps. A fixed step keeps only the machine that it runs on.
func (h *history) instance(today *shop.Instance) *shop.Instance {
	in := *today
	in.Now, in.Machines, in.Parts = h.Now, h.Instance.Machines, slices.Clone(today.Parts)
	for i := range in.Parts {
		part := &in.Parts[i]
		part.Fixed = nil
		for s, e := range h.events[h.FirstOperation[i]:h.FirstOperation[i+1]] {
			if !e.fixed {
				break
			}
			confine(part, s, shop.Step{Machine: in.Machines[e.Machine].ID, Time: e.Time})
			part.Fixed = append(part.Fixed, e.Span)
		}
	}
	return &in
}

// confine leaves a step of a part one machine. It changes no slice that the part shares with another.
func confine(part *shop.Part, s int, step shop.Step) {
	if part.Route[s] != step {
		part.Route = slices.Clone(part.Route)
		part.Route[s] = step
	}
	if s < len(part.Alternatives) && part.Alternatives[s] != nil {
		part.Alternatives = slices.Clone(part.Alternatives)
		part.Alternatives[s] = nil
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
	return warnings
}
