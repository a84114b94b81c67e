package replan

import (
	"cmp"
	"errors"
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto/shortlist"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/shop"
)

// Retime makes a plan of an instance that has since changed feasible for today's problem. Every operation keeps its
// machine and its place in the queue, and starts when it did or as soon after as it can. New work is put in where it
// costs least among a few trials. A plan that is still feasible comes back as it is.
func Retime(p *problem.Problem, earlier shop.Plan) (shop.Plan, error) {
	if p.IsPaper() {
		return refillCells(p, earlier)
	}
	b := NewBaseline(p, earlier)
	if !slices.ContainsFunc(b.earlier, func(e earlierStep) bool { return !e.isNew() }) {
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
	giveWay                 // it goes first, and the delayed operation takes the machine on which it ends soonest
)

// draft is a plan in the making. Machines take their operations by rank, as far as routes allow, so any ranks
// give a feasible plan.
type draft struct {
	*layout
	slots  []slot
	ranks  []shop.Number
	absent []bool // new operations that have no place yet; they take no time
}

// retimed returns the earlier plan, made feasible and complete. The effort bounds the operations that are timed
// in trials of new work.
func (b *Baseline) retimed(rule policy, effort int) *draft {
	d := &draft{b.layout, make([]slot, b.Operations), make([]shop.Number, b.Operations), make([]bool, b.Operations)}
	for o, earlier := range b.earlier {
		choice := b.choice(o, earlier.machine)
		d.slots[o].Option = b.Options[o][max(0, choice)]
		switch {
		case !b.isOpen(o):
			d.slots[o].Span = b.part(o).Fixed[b.step(o)]
		case choice == none:
			d.absent[o] = true
		default:
			d.slots[o].hold, d.ranks[o] = min(earlier.Start, b.Horizon), earlier.Start
		}
	}
	d.time(rule)
	return d.withNewWork(effort)
}

func (d *draft) clone() *draft {
	return &draft{d.layout, slices.Clone(d.slots), slices.Clone(d.ranks), slices.Clone(d.absent)}
}

// plan spells the draft out. It gives up the earlier starts if they make the plan last longer than any needs to.
func (d *draft) plan() (shop.Plan, error) {
	if slices.ContainsFunc(d.slots, func(s slot) bool { return s.End > d.Horizon }) {
		return d.planOf(d.compacted().slots)
	}
	return d.planOf(d.slots)
}

// compacted returns the same queues with no waiting but for due dates.
func (d *draft) compacted() *draft {
	compact := d.clone()
	for o, s := range compact.slots {
		compact.slots[o].hold = 0
		if d.shunsEarliness(o) {
			compact.slots[o].hold = min(s.Start, d.endingBy(s.Option, *d.part(o).Due).Start)
		}
	}
	compact.time(keepOrder)
	return compact
}

// time gives every open operation its earliest span, and then ranks it by its start.
func (d *draft) time(rule policy) {
	latest := slices.Repeat([]int{none}, len(d.CellOf)) // by machine
	waitsFor := make([]int, d.Operations)
	var ready agenda
	release := func(o int) {
		rank := d.ranks[o]
		if rule == giveWay {
			rank = max(rank, d.arrival(d.slots, o, d.slots[o].Machine))
		}
		ready.push(rank, o)
	}
	for o := range d.slots {
		for before := range d.predecessors(o) {
			if d.isOpen(before) {
				waitsFor[o]++
			}
		}
		if d.isOpen(o) && waitsFor[o] == 0 {
			release(o)
		}
	}
	for len(ready) > 0 {
		o := ready.pop().operation
		d.book(o, latest, rule)
		for next := range d.successors(o) {
			waitsFor[next]--
			if waitsFor[next] == 0 {
				release(next)
			}
		}
	}
}

// book puts an operation behind the latest on its machine.
func (d *draft) book(o int, latest []int, rule policy) {
	s := &d.slots[o]
	if d.absent[o] {
		ready := d.arrival(d.slots, o, s.Machine)
		s.Span = shop.Span{Start: ready, End: ready}
		return
	}
	spanOn := func(option problem.Option) shop.Span {
		return d.earliest(d.slots, o, option, max(s.hold, d.arrival(d.slots, o, option.Machine)), latest[option.Machine])
	}
	s.Span = spanOn(s.Option)
	if rule == giveWay && s.End > s.hold+s.Time {
		other := slices.MinFunc(d.Options[o], func(a, b problem.Option) int { return cmp.Compare(spanOn(a).End, spanOn(b).End) })
		if span := spanOn(other); span.End < s.End {
			s.Option, s.Span = other, span
		}
	}
	latest[s.Machine], d.ranks[o] = o, s.Start
}
