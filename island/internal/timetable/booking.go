package timetable

import (
	"slices"
	"sort"

	"github.com/cellswarm/cellswarm/island/internal/floor"
)

// book keeps a last step out of its machine's queue until its target draws near.
func (d *dispatcher) book(o int32) {
	op := &d.ops[o]
	best, least := 0, int64(floor.Never)
	for choice, option := range d.shop.Operations[o].Options {
		clash := option.Time
		for _, other := range d.stations[option.Machine].booked {
			clash += 4 * max(0, min(op.target+op.time, d.ops[other].target+d.ops[other].time)+d.shop.MeanTime-max(op.target, d.ops[other].target))
		}
		if clash < least {
			best, least = choice, clash
		}
	}
	d.assign(o, int32(best))
	at, target := &d.stations[op.machine], d.targetOf(op)
	op.target = target
	at.booked = slices.Insert(at.booked, sort.Search(len(at.booked), func(k int) bool { return d.ops[at.booked[k]].target > target }), o)
	at.lastCall = d.lastCall(op.machine)
	d.setNext(op.machine, min(d.next[d.leaves+int(op.machine)], max(at.lastCall, d.lastOn(op.machine).end)))
}

// lastCall returns when a machine must begin its first booking for that and the next few to be on time, or Never.
func (d *dispatcher) lastCall(machine int32) int64 {
	const horizon = 8 // bookings
	booked := d.stations[machine].booked
	start, family := int64(floor.Never), int32(none)
	for _, o := range slices.Backward(booked[:min(len(booked), horizon)]) {
		op, shifts := &d.ops[o], d.shop.Machines[machine].Calendar
		start, _, op.spell = shifts.Latest(floor.Never, start, d.shop.Setup(machine, op.family, family), op.time, op.spell)
		start, family = max(0, min(start, op.target)), op.family
		d.env.Spend(50, 0)
	}
	return start
}

// dueBooking takes a machine's first booking, unless the given place of its queue can go before it. It returns
// the operation, or none, and the time from which it should start.
func (d *dispatcher) dueBooking(machine int32, c *candidate) (o int32, from int64) {
	at := &d.stations[machine]
	if len(at.booked) == 0 {
		return none, 0
	}
	o, from = at.booked[0], at.lastCall
	if op, shifts := &d.ops[o], d.shop.Machines[machine].Calendar; c != nil {
		last := d.lastOn(machine)
		start, end, spell := shifts.Soonest(c.ready, last.end, d.shop.Setup(machine, last.family, c.family), d.ops[c.op].time, op.spell)
		behind, _, _ := shifts.Soonest(0, end, d.shop.Setup(machine, c.family, op.family), op.time, spell)
		d.env.Spend(30, 0)
		if behind <= max(from, d.arrival(o)) {
			return none, 0
		}
		from = min(from, c.ready-op.time, start)
	}
	at.booked = at.booked[1:]
	at.lastCall = d.lastCall(machine)
	return o, max(from, d.arrival(o))
}
