package replan

import (
	"cmp"
	"slices"

	"github.com/cellswarm/cellswarm/shop"
)

// follow runs the earlier plan around the pinned operations, and fixes all that begins in time.
func (h *history) follow() {
	var order []int
	pinned := make([][]int, len(h.CellOf))
	for o := range h.events {
		e := &h.events[o]
		switch {
		case e.pinned:
			e.timed, e.fixed, pinned[e.Machine] = true, true, append(pinned[e.Machine], o)
		case e.Machine != none:
			order = append(order, o)
		}
	}
	byStart := func(a, b int) int { // ties fall as they do for problem.Station
		x, y := h.part(a), h.part(b)
		return cmp.Or(cmp.Compare(h.events[a].Start, h.events[b].Start), cmp.Compare(h.events[a].End, h.events[b].End),
			cmp.Compare(cmp.Or(x.Family, x.ID), cmp.Or(y.Family, y.ID)))
	}
	slices.SortStableFunc(order, byStart)
	machines := make([]timeline, len(pinned))
	for j := range machines {
		slices.SortStableFunc(pinned[j], byStart)
		machines[j] = timeline{ahead: pinned[j], latest: none}
	}
	for _, o := range order {
		if ready, known := h.readiness(o); known {
			h.book(o, ready, &machines[h.events[o].Machine])
		}
	}
	// A setup may begin before its part arrives. All that the part and the machine must do first is then fixed too.
	for _, o := range slices.Backward(order) {
		if e := &h.events[o]; e.fixed {
			for before := range h.predecessors(o) {
				h.events[before].fixed = true
			}
			if e.behind != none {
				h.events[e.behind].fixed = true
			}
		}
	}
}

// timeline is one machine on the way through history.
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
	for b := range h.predecessors(o) {
		before := &h.events[b]
		if !before.timed {
			if e.planned.Start < h.Now && !h.OnlyActual && (h.earlier[b].isNew() || h.step(o) == 0 && before.planned.End > e.planned.Start) {
				h.faults.Add("%s has begun by the earlier plan, but now comes after %s, which has not: give that its actual times, or put it later", h.name(o), h.name(b))
			}
			return 0, false
		}
		if isAhead || before.End > before.planned.End {
			ready = max(ready, before.End+h.Travel(h.partOf[b], before.Machine, e.Machine))
		}
	}
	return ready, true
}

// book times an operation on its machine, behind any pinned work that is in its way.
func (h *history) book(o int, ready shop.Number, machine *timeline) {
	e := &h.events[o]
	setup := h.timeBehind(o, ready, machine)
	for len(machine.ahead) > 0 && h.events[machine.ahead[0]].Start < e.End {
		machine.latest, machine.ahead = machine.ahead[0], machine.ahead[1:]
		machine.free = max(machine.free, h.events[machine.latest].End)
		setup = h.timeBehind(o, ready, machine)
	}
	begins := shop.Number(h.Calendars[e.Machine].Start(max(0, h.uptime(e.Machine, e.Start)-setup)))
	e.timed, e.fixed = true, min(begins, e.Start) < h.Now+h.Freeze || e.wasFixed && e.Start == e.planned.Start
	e.behind, machine.latest, machine.free = machine.latest, o, e.End
}

// timeBehind times an operation as the next on its machine, and returns its setup.
// The planned setup stands if it had begun, unless the machine has become free later than planned.
func (h *history) timeBehind(o int, ready shop.Number, machine *timeline) (setup int64) {
	e := &h.events[o]
	j, behind := e.Machine, machine.latest
	free, setup := e.planned.SetupStart, int64(e.planned.Setup)
	isAhead := !e.wasFixed && (e.planned.SetupStart >= h.Now || h.OnlyActual)
	switch {
	case behind != none && (isAhead || machine.free > free || h.events[behind].End > h.events[behind].planned.End):
		free, setup = machine.free, h.Setups.Time(j, h.family(behind), h.family(o))
	case isAhead:
		free, setup = 0, h.Setups.Time(j, h.Stations[j].Family, h.family(o))
	}
	if isAhead {
		free = max(free, h.Now)
	}
	if begin := h.uptime(j, free) + setup; begin > h.uptime(j, ready) {
		ready = h.spanAt(e.Option, begin).Start
	}
	e.Span = h.spanFrom(e, ready)
	return setup
}
