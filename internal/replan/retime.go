package replan

import (
	"errors"
	"slices"

	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/pareto/shortlist"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/change"
	"github.com/cellswarm/cellswarm/internal/problem/timing"
	"github.com/cellswarm/cellswarm/shop"
)

// Retime makes a plan of an instance that has since changed feasible for today's problem. Every operation keeps its
// machine, its resource and its place in their queues, and starts when it did or as soon after as it can. New work
// is put in where it costs least among a few trials. A plan that is still feasible comes back as it is.
func Retime(p *problem.Problem, earlier shop.Plan) (shop.Plan, error) {
	if p.IsPaper() {
		return refillCells(p, earlier)
	}
	b := newBaseline(p, earlier)
	if !slices.ContainsFunc(b.Earlier, func(e change.Place) bool { return !e.IsNew() }) {
		return shop.Plan{}, errors.New("it times none of this instance's parts")
	}
	return b.retimed(keepOrder, 0).plan()
}

// Worthwhile thins out the plans of a warm start, if there are too many to retime them all in a moment.
// It keeps the first, the cheapest and an even spread.
func Worthwhile(p *problem.Problem, plans []shop.Plan) (indexes []int) {
	const operations, fewest = 500_000, 3
	stride := 1 + (len(plans)-1)/max(fewest, operations/p.Operations)
	for k := 0; k < len(plans); k += stride {
		indexes = append(indexes, k)
	}
	if len(plans) > 0 && shortlist.Cheapest(plans)%stride != 0 {
		indexes = append(indexes, shortlist.Cheapest(plans))
	}
	return indexes
}

// policy says what becomes of the work behind an operation that is delayed.
type policy int

const (
	keepOrder policy = iota // it waits
	giveWay                 // it goes first, and the delayed operation takes the option on which it ends soonest
)

// draft is a plan in the making. Machines and resources take their operations by rank, as far as routes allow,
// so any ranks give a feasible plan.
type draft struct {
	*baseline
	slots  []timing.Slot
	holds  []shop.Number // no operation starts before its own
	ranks  []shop.Number
	absent []bool // new operations that have no place yet; they take no time
}

// retimed returns the earlier plan, made feasible and complete. The effort bounds the operations that are timed
// in trials of new work.
func (b *baseline) retimed(rule policy, effort int) *draft {
	n := b.Operations
	d := &draft{b, make([]timing.Slot, n), make([]shop.Number, n), make([]shop.Number, n), make([]bool, n)}
	for o, earlier := range b.Earlier {
		option, found := b.earlierOption(o, none)
		if found {
			d.holds[o], d.ranks[o] = min(earlier.Start, b.Horizon), earlier.Start
		} else {
			option, d.absent[o] = b.Options[o][0], b.isOpen(o)
		}
		d.slots[o].Option = option
	}
	d.time(rule)
	return d.withNewWork(effort)
}

func (d *draft) clone() *draft {
	return &draft{d.baseline, slices.Clone(d.slots), slices.Clone(d.holds), slices.Clone(d.ranks), slices.Clone(d.absent)}
}

// overrun returns the first operation that lasts past the horizon, or none.
func (d *draft) overrun() int {
	for o, slot := range d.slots {
		if d.Done(o, slot.End) > d.Horizon {
			return o
		}
	}
	return none
}

// plan spells the draft out. It gives up the earlier starts if they make the plan last longer than any needs to.
func (d *draft) plan() (shop.Plan, error) {
	if d.overrun() != none {
		d = d.compacted()
	}
	if o := d.overrun(); o != none {
		return shop.Plan{}, fault.Input("part %q, step %d no longer finds room behind the work before it: add overtime or a longer shift, or solve the instance afresh",
			d.part(o).ID, o-d.FirstOperation[d.PartOf[o]]+1)
	}
	return d.planOf(d.slots)
}

// compacted returns the same queues with no waiting but for due dates.
func (d *draft) compacted() *draft {
	compact := d.clone()
	for o, slot := range d.slots {
		if d.isOpen(o) {
			compact.holds[o] = min(slot.Start, d.punctual(o, slot.Option))
		}
	}
	compact.time(keepOrder)
	return compact
}

// time gives every open operation its earliest slot, and then ranks it by its start.
func (d *draft) time(rule policy) {
	board := d.NewBoard(d.slots)
	rank := func(o int) shop.Number {
		if rule == giveWay {
			return max(d.ranks[o], d.Arrival(d.slots, o, d.slots[o].Machine))
		}
		return d.ranks[o]
	}
	for o := range d.InOrder(rank) {
		if d.absent[o] {
			ready := d.Arrival(d.slots, o, d.slots[o].Machine)
			d.slots[o].Span = shop.Span{Start: ready, End: ready}
			continue
		}
		slot := board.Soonest(o, d.slots[o].Option, d.holds[o])
		if rule == giveWay && slot.End > d.holds[o]+slot.Time || slot.End > d.Horizon && d.hasNoRoom(board, o) {
			if other := board.Quickest(o, d.holds[o]); other.End < slot.End {
				slot = other
			}
		}
		board.Book(o, slot)
		d.ranks[o] = slot.Start
	}
}

// hasNoRoom reports whether an operation's option lasts past the horizon even if nothing holds it back.
func (d *draft) hasNoRoom(board *timing.Board, o int) bool {
	return board.Soonest(o, d.slots[o].Option, 0).End > d.Horizon
}
