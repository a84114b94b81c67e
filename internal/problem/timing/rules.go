// Package timing is the one home of the shop model's rules for when a step can start and end. Evaluation, bounds,
// replanning and the searches ask it. Its independent twin is the naive checker in shoptest. Times are in thousandths.
package timing

import (
	"math"

	"github.com/cellswarm/cellswarm/internal/problem/calendar"
	"github.com/cellswarm/cellswarm/internal/problem/setups"
	"github.com/cellswarm/cellswarm/shop"
)

// None stands for no resource, machine or operation.
const None = -1

// Rules holds an instance of the shop model in indexed form. Operations are numbered part by part. Resources are
// numbered after the machines, and the two together are the holders. Nothing in it changes after Prepare.
type Rules struct {
	// Options lists by operation each pair of a machine and a resource that can run it, once; there is at least one.
	// A fixed step has only the pair that it runs on.
	Options        [][]Option
	Terms          []Terms // by operation
	PartOf         []int   // by operation
	FirstOperation []int   // by part, and then the number of operations
	Flexible       bool    // some step has more than one option
	After          [][]int // by part, the parts that it waits for
	Families       []int   // by part, as Setups knows them
	Setups         *setups.Table

	Stations  []Station // by holder
	Unlimited []bool    // by holder; true only of machines, which then have no setups and are free from now on
	// Calendars, by holder, are true up to the horizon. Holders with the same downtime share their windows.
	Calendars []calendar.Calendar

	in         *shop.Instance
	cells      []string
	cellOf     []int // by machine
	assemblies [][]int
	transfers  map[[2]int]shop.Number // by the cells left and entered
	downtime   calendars
	settled    int64         // from here on, only repeating downtime is left
	scarce     map[need]bool // work that has no room from then on
	leads      []shop.Number // by part, with which dispatch fits that work in; nil if there is none
}

// Option is a machine that can do an operation, a resource or None, and the time that the two take.
type Option struct {
	Machine, Resource int
	Time              shop.Number
}

// Terms are what holds for an operation on all its options.
type Terms struct {
	Wait     shop.Number // after its end
	Attended shop.Number // 0 if a resource is needed for all the work
	Unbroken bool
	Fixed    bool
}

// Attendance returns how much of an option's work needs its resource. Without one, that is all of it.
func (t *Terms) Attendance(option Option) shop.Number {
	if t.Attended > 0 && option.Resource != None {
		return min(option.Time, t.Attended)
	}
	return option.Time
}

// Station is a holder as the next open step finds it. Those in Rules are after now, and after the fixed steps.
type Station struct {
	Free   shop.Number
	Family int // that it is set up for
}

// Slot is an operation's place in a plan.
type Slot struct {
	Option
	shop.Span
	Released shop.Number // when its resource is free again; its end if it has none
}

// Holder returns the id of a machine or a resource, or "" for None.
func (r *Rules) Holder(h int) string {
	switch machines := len(r.in.Machines); {
	case h == None:
		return ""
	case h < machines:
		return r.in.Machines[h].ID
	default:
		return r.in.Resources[h-machines].ID
	}
}

// Work returns one of an operation's options as the calendars see it. Callers in a hot loop should keep it.
func (r *Rules) Work(o int, option Option) Work {
	w := r.downtime.work(option, &r.Terms[o])
	if w.unbroken && r.scarce[r.downtime.need(option, &r.Terms[o])] {
		w.lastStart = r.settled
	}
	return w
}

// Soonest places an operation at or after a time, as far as the calendars decide.
func (r *Rules) Soonest(o int, option Option, from shop.Number) Slot {
	w := r.Work(o, option)
	start, released, end := w.Soonest(int64(from))
	return Slot{option, shop.Span{Start: shop.Number(start), End: shop.Number(end)}, shop.Number(released)}
}

// Punctual returns the latest start from which an operation and its wait are over by a deadline, or else 0.
func (r *Rules) Punctual(o int, option Option, deadline shop.Number) shop.Number {
	w := r.Work(o, option)
	start, _, _ := w.Latest(int64(deadline-r.Terms[o].Wait), math.MaxInt64)
	return shop.Number(max(0, start))
}

// Given places a step whose span is a fact.
func (r *Rules) Given(o int, option Option, span shop.Span) Slot {
	slot := Slot{option, span, span.End}
	if attended := r.Terms[o].Attended; attended > 0 && option.Resource != None {
		slot.Released = min(span.End, span.Start+attended)
	}
	return slot
}

// FixedSlot places a fixed step.
func (r *Rules) FixedSlot(o int) Slot {
	i := r.PartOf[o]
	return r.Given(o, r.Options[o][0], r.in.Parts[i].Fixed[o-r.FirstOperation[i]])
}

// Done returns when a part is done with an operation that ends at a given time: it then travels on, or is complete.
func (r *Rules) Done(o int, end shop.Number) shop.Number { return end + r.Terms[o].Wait }

// Reaches returns when the part of an operation, placed as given, can be at a machine.
func (r *Rules) Reaches(o int, slot *Slot, machine int) shop.Number {
	return r.Done(o, slot.End) + r.Travel(r.PartOf[o], slot.Machine, machine)
}

// Opens returns the time before which no open step of an operation's part starts.
func (r *Rules) Opens(o int) shop.Number { return max(r.in.Now, r.in.Parts[r.PartOf[o]].Release) }

// Arrival returns when an open operation's part is ready at a machine. It reads the slots of its predecessors.
func (r *Rules) Arrival(slots []Slot, o, machine int) shop.Number {
	ready := r.Opens(o)
	for before := range r.Predecessors(o) {
		ready = max(ready, r.Reaches(before, &slots[before], machine))
	}
	return ready
}

// Setup returns the up-time that a machine needs before an operation.
func (r *Rules) Setup(o, machine int, found Station) shop.Number {
	return shop.Number(r.Setups.Time(machine, found.Family, r.Families[r.PartOf[o]]))
}

// Prepared returns when a machine can be set up for an operation.
func (r *Rules) Prepared(o, machine int, found Station) shop.Number {
	return r.SetUp(machine, found.Free, r.Setup(o, machine, found))
}

// SetUp returns when a setup ends that may begin at a given time.
func (r *Rules) SetUp(machine int, free, setup shop.Number) shop.Number {
	if setup == 0 {
		return free
	}
	return shop.Number(r.Calendars[machine].Finish(int64(free), int64(setup)))
}

// SetupStart returns the latest moment to begin a setup for work that starts at a given time.
func (r *Rules) SetupStart(machine int, start, setup shop.Number) shop.Number {
	if setup == 0 {
		return start
	}
	shifts := &r.Calendars[machine]
	return shop.Number(shifts.Start(max(0, shifts.Uptime(int64(start))-int64(setup))))
}

// Uptime returns how long a holder is up between two times.
func (r *Rules) Uptime(holder int, from, to shop.Number) shop.Number {
	return shop.Number(r.Calendars[holder].Uptime(int64(to)) - r.Calendars[holder].Uptime(int64(from)))
}

// Leaves returns how an operation, placed as given, leaves its machine or its resource.
func (r *Rules) Leaves(o int, slot *Slot, holder int) Station {
	switch {
	case holder != slot.Machine:
		return Station{slot.Released, setups.Any}
	case r.Unlimited[holder]:
		return Station{r.in.Now, setups.Any}
	}
	return Station{slot.End, r.Families[r.PartOf[o]]}
}

// Behind places an open operation that is ready at some time behind the work that has left its machine and its
// resource as given. Without a resource, the last is ignored.
func (r *Rules) Behind(o int, option Option, ready shop.Number, machine, resource Station) Slot {
	if option.Resource != None {
		ready = max(ready, resource.Free)
	}
	return r.Soonest(o, option, max(ready, r.Prepared(o, option.Machine, machine)))
}

// Precedes reports whether an operation, placed as given, leaves a holder in time for the next one there.
func (r *Rules) Precedes(o int, slot *Slot, holder, next int, nextStart shop.Number) bool {
	return r.Prepared(next, holder, r.Leaves(o, slot, holder)) <= nextStart
}

// LatestStart returns the latest start at which an operation, on its slot's option, is Done by a deadline and delays
// neither its successors nor those that its machine and its resource take next, which may be None. It is negative if there is none.
func (r *Rules) LatestStart(slots []Slot, o int, deadline shop.Number, nextOnMachine, nextOnResource int) shop.Number {
	slot, releasedBy := &slots[o], deadline
	for after := range r.Successors(o) {
		deadline = min(deadline, slots[after].Start-r.Travel(r.PartOf[o], slot.Machine, slots[after].Machine))
	}
	endBy := deadline - r.Terms[o].Wait
	if j := slot.Machine; nextOnMachine != None {
		endBy = min(endBy, r.SetupStart(j, slots[nextOnMachine].Start, r.Setup(nextOnMachine, j, r.Leaves(o, slot, j))))
	}
	if nextOnResource != None {
		releasedBy = slots[nextOnResource].Start
	}
	w := r.Work(o, slot.Option)
	start, _, _ := w.Latest(int64(endBy), int64(releasedBy))
	return shop.Number(start)
}
