package timetable

import "github.com/cellswarm/cellswarm/island/internal/floor"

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
	option := p.option(o)
	if op.end-op.start == op.time || option.Attended == op.time {
		return op.end - op.time + option.Attended
	}
	_, released, _ := option.Work.Soonest(op.start)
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
		before := p.seatBefore(p.entryOf(o), resource)
		p.seats[o].resource, *p.finger(resource, p.ops[o].key) = resource, o
		p.joinSeats(o, p.seats[before].after)
		p.joinSeats(before, o)
		p.env.Spend(80, 0)
	}
}

// seatBefore returns the last of a resource's other operations that precedes an entry.
func (p *Plan) seatBefore(e entry, resource int32) int32 {
	o, near := e.op, *p.finger(resource, e.key)
	if p.seats[near].resource != resource {
		near = p.head(resource)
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

// freestOption returns the option, on the machine of a given one, whose resource has the most room for an operation
// that is to start at about the given time.
func (p *Plan) freestOption(o, choice int32, start int64) int32 {
	options := p.shop.Operations[o].Options
	best, least := choice, int64(floor.Never)
	for k := range options {
		option := &options[k]
		if option.Machine != options[choice].Machine || option.Resource == none {
			continue
		}
		p.env.Work += 15
		if _, _, end := option.Work.Soonest(start); end >= least {
			continue
		}
		before := p.seatBefore(entry{start, o}, option.Resource)
		after := p.seats[before].after
		if after == o {
			after = p.seats[o].after
		}
		_, released, end := option.Work.Soonest(max(start, p.released(before)))
		if lack := end + max(0, released-p.ops[after].start) + p.below(p.shop.MeanTime/8); lack < least {
			best, least = int32(k), lack
		}
		p.env.Work += 50
	}
	return best
}
