package timetable

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
)

// renewalWork is the work of timing one operation. A large plan does not fit the nearest cache.
func (p *Plan) renewalWork() int {
	if p.count <= small {
		return 55
	}
	return 80
}

// reach bounds the operations that one move may renew.
type reach struct {
	gains  int // after which a gain is no longer passed on, and leaves a gap
	delays int // after which the move is given up
	yields int // that may give way to one that stands firm
	// eager passes a gain along the route of a part that is on time too.
	eager bool
}

// entry is an operation at its place in the order of keys. Its number settles ties.
type entry struct {
	key int64
	op  int32
}

func (e entry) precedes(other entry) bool {
	return e.key < other.key || e.key == other.key && e.op < other.op
}

func compareEntries(a, b entry) int {
	if a.precedes(b) {
		return -1
	}
	return 1
}

func (p *Plan) entryOf(o int32) entry { return entry{p.ops[o].key, o} }

// queue is sorted so that the next to be taken is last. It is short, and most entries come in near that end.
type queue []entry

func (q *queue) add(e entry) {
	list := append(*q, e)
	k := len(list) - 1
	for ; k > 0 && list[k-1].precedes(e); k-- {
		list[k] = list[k-1]
	}
	list[k], *q = e, list
}

func (q *queue) take() int32 {
	last := len(*q) - 1
	o := (*q)[last].op
	*q = (*q)[:last]
	return o
}

// settle makes the timetable feasible again after operations have been placed, and keeps the move unless it costs
// more than the allowance. Delays are passed on to later work. If firm, a part that was on time stays so instead,
// and the work before it gives way.
func (p *Plan) settle(allowance float64, firm bool) bool {
	p.env.Spend(0, 1)
	if p.pushLater(allowance, firm) && p.pushEarlier() {
		if p.aim.Weights[pareto.Makespan] > 0 {
			p.renewMakespan()
		}
		if p.loss() <= allowance {
			p.keep()
			return true
		}
	}
	p.undo()
	return false
}

func (p *Plan) loss() float64 { return p.aim.change(&p.journal.totals, &p.totals) }

// renewMakespan looks at all machines only if the move has touched the end of the plan.
func (p *Plan) renewMakespan() {
	for _, was := range p.journal.times {
		if max(was.end, p.ops[was.op].end) >= p.makespan {
			p.makespan = p.latestEnd()
			p.env.Spend(2*len(p.shop.Machines), 0)
			return
		}
	}
}

// enqueue has pushLater look at an operation, and returns 1 if that adds one which may gain.
func (p *Plan) enqueue(o int32, gains bool) int {
	op := &p.ops[o]
	if op.mark != p.pass {
		op.mark, op.gains = p.pass, false
		p.ahead.add(entry{op.key, o})
	}
	if !gains || op.gains {
		return 0
	}
	op.gains = true
	return 1
}

// pushLater renews times in the order of keys. Each operation that it reaches starts as soon as it can, but a last
// step no sooner than its target. It gives up once the loss is past the allowance and only delays are left.
// Operations that stand firm are left in p.behind.
func (p *Plan) pushLater(allowance float64, firm bool) bool {
	p.enqueueRelinked()
	gaining, lost, work := len(p.ahead), false, p.renewalWork()
	for renewed := 1; len(p.ahead) > 0; renewed++ {
		if lost && gaining == 0 || renewed > p.reach.delays {
			return false
		}
		o := p.ahead.take()
		op := &p.ops[o]
		if op.gains {
			gaining--
		}
		p.env.Spend(work, 0)
		start, end := p.soonest(op, max(p.arrival(o), min(op.start, op.target)))
		if start > op.start && (op.frozen || o == p.pinned || firm && op.target > 0 && op.start <= op.target && op.target < start) {
			p.behind = append(p.behind, entry{op: o})
			continue
		}
		if start == op.start && end == op.end || op.frozen {
			continue
		}
		if end > p.shop.Horizon {
			return false
		}
		gains := end < op.end
		p.retime(o, op, start, end)
		if op.last {
			lost = p.loss() > allowance
		}
		if !gains || renewed <= p.reach.gains {
			gaining += p.passOn(o, op, gains)
		}
	}
	return true
}

func (p *Plan) enqueueRelinked() {
	for k := range p.journal.links {
		if o := p.journal.links[k].op; o < p.count && p.ops[o].mark != p.pass {
			p.ops[o].mark, p.ops[o].gains = p.pass, true
			p.ahead = append(p.ahead, p.entryOf(o))
		}
	}
	slices.SortFunc(p.ahead, func(a, b entry) int { return compareEntries(b, a) })
}

// passOn queues what follows an operation that has been retimed, and returns how many of those may newly gain.
func (p *Plan) passOn(o int32, op *operation, gains bool) (gaining int) {
	if op.after < p.count {
		gaining += p.enqueue(op.after, gains)
	}
	if !op.last {
		if next := &p.ops[o+1]; gains && (p.reach.eager || p.isLate(op.part)) || op.end+next.lead > next.start {
			gaining += p.enqueue(o+1, gains)
		}
	} else if p.shop.HasAssemblies {
		p.laterOnRoute(o, func(next int32) { gaining += p.enqueue(next, gains) })
	}
	return gaining
}

func (p *Plan) isLate(i int32) bool {
	last := &p.ops[p.shop.Parts[i].Last]
	return last.start > last.target
}

// enqueueBehind has pushEarlier look at an operation. Its entry is negated, to turn the queue's order round.
func (p *Plan) enqueueBehind(o int32) {
	if op := &p.ops[o]; o < p.count && op.mark != p.pass {
		op.mark = p.pass
		p.behind.add(entry{-op.key, -o})
	}
}

// pushEarlier goes against the order of keys. It moves earlier what is in the way of operations that have stood firm,
// and later the early last steps that have been given room. It fails where work cannot give way.
func (p *Plan) pushEarlier() bool {
	if len(p.behind) == 0 && p.aim.Weights[pareto.Earliness] == 0 {
		return true
	}
	p.nextPass()
	p.ahead, p.behind = p.behind, p.ahead[:0]
	for _, firm := range p.ahead {
		if !p.makeWayFor(firm.op) {
			return false
		}
	}
	for k := range p.journal.links {
		p.enqueueIfEarly(p.journal.links[k].op)
	}
	for _, was := range p.journal.times {
		if op := &p.ops[was.op]; op.start > was.start {
			p.enqueueIfEarly(op.before)
		}
	}
	for renewed := 0; len(p.behind) > 0; renewed++ {
		o := -p.behind.take()
		op := &p.ops[o]
		p.env.Spend(p.renewalWork(), 0)
		start, end := p.latest(op, p.departure(o))
		if start < op.start {
			if op.frozen || start < 0 || renewed > p.reach.yields {
				return false
			}
			p.retime(o, op, start, end)
			if !p.makeWayFor(o) {
				return false
			}
		} else if start > op.start && op.start < op.target && !op.frozen {
			p.holdBack(o, start, end)
		}
	}
	return true
}

// holdBack moves an early last step as far towards its target as the given latest times allow.
func (p *Plan) holdBack(o int32, start, end int64) {
	op := &p.ops[o]
	if start > op.target {
		start, end = p.soonest(op, op.target)
	}
	if start > op.start && start <= op.target {
		p.retime(o, op, start, end)
		p.enqueueIfEarly(op.before)
		p.earlierOnRoute(o, p.enqueueIfEarly)
	}
}

func (p *Plan) enqueueIfEarly(o int32) {
	if op := &p.ops[o]; op.start < op.target {
		p.enqueueBehind(o)
	}
}

// makeWayFor queues what comes just before an operation. It fails if the operation is too soon for its part or machine.
func (p *Plan) makeWayFor(o int32) bool {
	op := &p.ops[o]
	if op.first && op.start < op.lead {
		return false
	}
	if op.before >= p.count {
		if start, _ := p.soonest(op, 0); start > op.start {
			return false
		}
	}
	p.enqueueBehind(op.before)
	if !op.first {
		if p.ops[o-1].end+op.lead > op.start {
			p.enqueueBehind(o - 1)
		}
	} else if p.shop.HasAssemblies {
		p.earlierOnRoute(o, p.enqueueBehind)
	}
	return true
}
