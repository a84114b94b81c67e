package replan

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/problem/timing"
	"github.com/cellswarm/cellswarm/shop"
)

// follow runs the earlier plan around the pinned operations, and fixes all that begins in time.
func (h *history) follow() {
	var order []int
	timelines := slices.Repeat([]timeline{{latest: none}}, len(h.Stations))
	for o := range h.events {
		e := &h.events[o]
		switch {
		case e.pinned:
			e.timed, e.fixed, e.Slot = true, true, h.Given(o, e.Option, e.Span)
			for _, holder := range queuesOf(h.Rules, e.Option) {
				if holder != none {
					timelines[holder].ahead = append(timelines[holder].ahead, o)
				}
			}
		case e.Machine != none:
			order = append(order, o)
		}
	}
	byStart := func(a, b int) int { return h.CompareGiven(a, h.events[a].Span, b, h.events[b].Span) }
	slices.SortStableFunc(order, byStart)
	for _, line := range timelines {
		slices.SortStableFunc(line.ahead, byStart)
	}
	for _, o := range order {
		if ready, known := h.readiness(o); known {
			h.book(o, ready, timelines)
		}
	}
	// A setup may begin before its part arrives. All that the part, the machine and the resource must do first is then fixed too.
	for _, o := range slices.Backward(order) {
		if e := &h.events[o]; e.fixed {
			for before := range h.Predecessors(o) {
				h.events[before].fixed = true
			}
			for _, before := range e.behind {
				if before != none {
					h.events[before].fixed = true
				}
			}
		}
	}
}

// timeline is one machine or resource on the way through history.
type timeline struct {
	latest int // the operation that it took last
	free   shop.Number
	ahead  []int // pinned operations still to come
}

// readiness returns the earliest start that an operation's part allows. It is not known behind work that is new.
// What had begun is not held to today's rules, only to the delays of the work before it.
func (h *history) readiness(o int) (ready shop.Number, known bool) {
	e := &h.events[o]
	ready = e.planned.Start
	isAhead := ready >= h.Now && !e.wasFixed
	if e.released {
		ready = max(ready, h.part(o).Release)
	}
	for b := range h.Predecessors(o) {
		before := &h.events[b]
		if !before.timed {
			if e.planned.Start < h.Now && !h.OnlyActual && (h.earlier[b].IsNew() || h.step(o) == 0 && before.planned.End > e.planned.Start) {
				h.faults.Add("%s has begun by the earlier plan, but now comes after %s, which has not: give that its actual times, or put it later", h.name(o), h.name(b))
			}
			return 0, false
		}
		if isAhead || before.End > before.planned.End {
			ready = max(ready, h.Reaches(b, &before.Slot, e.Machine))
		}
	}
	return ready, true
}

// book times an operation on its machine and its resource, behind any pinned work that is in its way.
func (h *history) book(o int, ready shop.Number, timelines []timeline) {
	e := &h.events[o]
	holders, lines := queuesOf(h.Rules, e.Option), [2]*timeline{{latest: none}, {latest: none}}
	for lane, holder := range holders {
		if holder != none {
			lines[lane] = &timelines[holder]
		}
	}
	var setup shop.Number
	for isClear := false; !isClear; {
		setup, isClear = h.timeBehind(o, ready, lines[onMachine], lines[onResource]), true
		for lane, line := range lines {
			if len(line.ahead) > 0 && h.events[line.ahead[0]].Start < h.Leaves(o, &e.Slot, holders[lane]).Free {
				line.latest, line.ahead, isClear = line.ahead[0], line.ahead[1:], false
				line.free = max(line.free, h.Leaves(line.latest, &h.events[line.latest].Slot, holders[lane]).Free)
			}
		}
	}
	e.timed, e.fixed = true, h.SetupStart(e.Machine, e.Start, setup) < h.Now+h.Freeze || e.wasFixed && e.Start == e.planned.Start
	if h.Terms[o].Unbroken && ready == e.planned.Start && ready < h.Now && e.Start >= h.Now && !h.OnlyActual && !h.keepsSpan(o) {
		h.broken = append(h.broken, h.name(o))
	}
	for lane, line := range lines {
		if holders[lane] != none {
			e.behind[lane], line.latest, line.free = line.latest, o, h.Leaves(o, &e.Slot, holders[lane]).Free
		}
	}
}

// timeBehind times an operation as the next on its machine and its resource, and returns its setup.
// The planned setup stands if it had begun, unless the machine has become free later than planned.
func (h *history) timeBehind(o int, ready shop.Number, machine, resource *timeline) (setup shop.Number) {
	e := &h.events[o]
	j, behind := e.Machine, machine.latest
	free, setup := e.planned.SetupStart, e.planned.Setup
	isAhead := !e.wasFixed && (e.planned.SetupStart >= h.Now || h.OnlyActual)
	switch {
	case behind != none && (isAhead || machine.free > free || h.events[behind].End > h.events[behind].planned.End):
		free, setup = machine.free, h.Setup(o, j, h.Leaves(behind, &h.events[behind].Slot, j))
	case isAhead:
		free, setup = 0, h.Setup(o, j, h.Stations[j])
	}
	if isAhead {
		free = max(free, h.Now)
	}
	if h.Uptime(j, free, ready) < setup {
		ready = h.SetUp(j, free, setup)
	}
	if ahead := resource.latest; ahead != none && (!e.wasFixed || h.events[ahead].Span != h.events[ahead].planned.Span) {
		ready = max(ready, resource.free)
	}
	h.timeFrom(o, ready)
	return setup
}

// An operation stands in two queues, its lanes.
const onMachine, onResource = 0, 1

// queuesOf returns by lane the holder in whose queue an option stands, or none.
func queuesOf(r *timing.Rules, option timing.Option) [2]int {
	if r.Unlimited[option.Machine] {
		return [2]int{none, option.Resource}
	}
	return [2]int{option.Machine, option.Resource}
}
