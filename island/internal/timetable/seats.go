package timetable

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/problem/timing"
	"github.com/cellswarm/cellswarm/island/internal/floor"
)

// seat is an operation's place in the order of its resource. A resource has a head and a tail, as a machine has.
type seat struct{ resource, before, after int32 }

var noSeat = seat{none, none, none}

type seatWas struct {
	seat
	op int32
}

func (p *Plan) option(o int32) *floor.Option { return &p.shop.Operations[o].Options[p.ops[o].choice] }

// isSeated reports whether an operation has a resource.
func (p *Plan) isSeated(o int32) bool { return p.ops[o].special && p.seats[o].resource != none }

// released returns when a seated operation, or the head of a resource, leaves the resource free.
func (p *Plan) released(o int32) int64 {
	op := &p.ops[o]
	if o >= p.count {
		return op.end
	}
	if attended := p.works[o].Attended(); op.end-op.start == op.time || attended == op.time {
		return op.end - op.time + attended
	}
	_, released, _ := p.works[o].Soonest(op.start)
	return released
}

func (p *Plan) appendToResource(o int32) {
	if resource := p.option(o).Resource; resource == none {
		p.seats[o] = noSeat
	} else {
		tail := p.tail(resource)
		p.seats[o] = seat{resource, p.seats[tail].before, tail}
		p.seats[p.seats[tail].before].after, p.seats[tail].before = o, o
	}
}

// reseat puts an operation that has been placed where its key falls in the order of its resource.
func (p *Plan) reseat(o int32) {
	if own := p.seats[o]; own.resource != none {
		p.joinSeats(own.before, own.after)
	}
	p.journal.seats = append(p.journal.seats, seatWas{p.seats[o], o})
	p.seats[o] = noSeat
	if resource := p.option(o).Resource; resource != none {
		p.seatBehind(p.seatBefore(p.entryOf(o), resource), o)
	}
}

// seatBehind puts an operation that has its key into the order of a resource.
func (p *Plan) seatBehind(before, o int32) {
	resource := p.seats[before].resource
	p.seats[o].resource, *p.finger(resource, p.ops[o].key) = resource, o
	p.joinSeats(o, p.seats[before].after)
	p.joinSeats(before, o)
	p.env.Spend(120, 0)
}

// seatBefore returns the last of a resource's other operations that precedes an entry.
func (p *Plan) seatBefore(e entry, resource int32) int32 {
	o, near := e.op, p.head(resource)
	for _, finger := range slices.Backward(p.fingersUpTo(resource, e.key)) {
		if p.seats[finger].resource == resource {
			near = finger
			break
		}
	}
	for near == o || e.precedes(p.entryOf(near)) {
		near = p.seats[near].before
	}
	for next := p.seats[near].after; next == o || p.entryOf(next).precedes(e); next = p.seats[next].after {
		if next != o {
			near = next
		}
	}
	return near
}

func (p *Plan) joinSeats(before, after int32) {
	p.journal.seats = append(p.journal.seats, seatWas{p.seats[before], before}, seatWas{p.seats[after], after})
	p.seats[before].after, p.seats[after].before = after, before
	if p.relink(after); after >= p.count {
		p.retimeTail(after)
	}
}

// freestOption returns an option, on the machine of a given one, whose resource has room for an operation that is to
// start at about the given time. Failing that, it returns the one that lacks least of the few that it has tried.
func (p *Plan) freestOption(o, choice int32, from int64) int32 {
	const mostTries = 3 // of resources that are up
	options := p.shop.Operations[o].Options
	best, least, tries := choice, int64(floor.Never), mostTries
	var work *timing.Work
	var start, released int64
	for n, first := 0, p.env.Rand.IntN(len(options)); n < len(options) && tries > 0 && least > 0; n++ {
		k := first + n
		if k >= len(options) {
			k -= len(options)
		}
		option := &options[k]
		if option.Machine != options[choice].Machine || option.Resource == none {
			continue
		}
		if option.Work != work {
			work = option.Work
			start, released, _ = work.Soonest(from)
			p.env.Work += 50
		}
		if start-from >= least {
			continue
		}
		before := p.seatBefore(entry{from, o}, option.Resource)
		after := p.seats[before].after
		if after == o {
			after = p.seats[o].after
		}
		wait := max(0, p.released(before)-start)
		if lack := start - from + wait + max(0, released+wait-p.ops[after].start); lack < least {
			best, least = int32(k), lack
		}
		if start == from {
			tries--
		}
		p.env.Work += 80
	}
	return best
}
