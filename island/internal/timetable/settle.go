package timetable

import (
	"github.com/cellswarm/cellswarm/internal/pareto"
)

// renewalWork is the work of timing one operation.
const renewalWork = 55

const (
	// mostDelays and mostYields bound the operations of a piece that a move may push later and earlier.
	mostDelays = 600
	mostYields = 40
)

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
	if p.pushLater(allowance, firm) && p.pushEarlier() && p.hasRoom() {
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

// hasRoom reports whether all that the move has timed ends within the horizon.
func (p *Plan) hasRoom() bool {
	for _, was := range p.journal.times {
		if end := p.ops[was.op].end; end+p.shop.LongestWait > p.shop.Horizon && was.op < p.count && end+p.shop.Operations[was.op].Wait > p.shop.Horizon {
			return false
		}
	}
	return true
}

func (p *Plan) loss() float64 { return p.aim.change(&p.journal.totals, &p.totals) }

// renewMakespan looks at all machines only if the move has touched the end of the plan.
func (p *Plan) renewMakespan() {
	for _, was := range p.journal.times {
		if max(was.end, p.ops[was.op].end)+p.shop.LongestWait >= p.makespan {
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
	gaining, lost, forecastAt := len(p.ahead), false, p.firstForecast()
	for renewed := 1; len(p.ahead) > 0; renewed++ {
		if lost && gaining == 0 {
			return false
		}
		if renewed == forecastAt && p.shop.IsPiece {
			if forecastAt *= 2; renewed > mostDelays || p.loss()+p.forecast() > allowance {
				return false
			}
		}
		o := p.ahead.take()
		op := &p.ops[o]
		if op.gains {
			gaining--
		}
		p.env.Spend(renewalWork, 0)
		start, end := p.soonest(op, max(p.arrival(o), min(op.start, op.target)))
		if start > op.start && op.target > 0 && (o == p.pinned || firm && op.start <= op.target && op.target < start) {
			p.behind = append(p.behind, entry{op: o})
			continue
		}
		if start == op.start && end == op.end {
			continue
		}
		gains := end < op.end
		p.retime(o, op, start, end)
		if op.last || op.after >= p.count {
			lost = p.loss() > allowance
		}
		gaining += p.passOn(o, op, gains)
	}
	return true
}

// firstForecast returns after how many renewals a move in a piece is judged by a forecast. That is done again each time
// that they have doubled. An early one saves work, but refuses many of the long moves that gain most in a crowded shop.
// Where resources tie the machines together, those hardly ever gain.
func (p *Plan) firstForecast() int {
	const early, late, lateRate = 4, 20, 0.4
	if p.shop.IsPiece && !p.shop.HasResources && p.env.Chance(lateRate) {
		return late
	}
	return early
}

// forecast prices the changes that have yet to be passed on.
func (p *Plan) forecast() (loss float64) {
	for _, e := range p.ahead {
		op := &p.ops[e.op]
		if op.price == 0 {
			continue
		}
		_, end := p.soonest(op, max(p.arrival(e.op), min(op.start, op.target)))
		loss += float64(float64(end-op.end) * float64(op.price))
	}
	p.env.Spend(15*len(p.ahead), 0)
	return loss
}

func (p *Plan) enqueueRelinked() {
	for k := range p.journal.links {
		if o := p.journal.links[k].op; o < p.count && p.ops[o].mark != p.pass {
			p.ops[o].mark, p.ops[o].gains = p.pass, true
			p.ahead.add(p.entryOf(o))
		}
	}
}

// passOn queues what follows an operation that has been retimed, and returns how many of those may newly gain.
func (p *Plan) passOn(o int32, op *operation, gains bool) (gaining int) {
	if op.after < p.count && (!gains || p.isWorthGaining(op.after)) {
		gaining += p.enqueue(op.after, gains)
	}
	if p.isSeated(o) && p.seats[o].after < p.count {
		gaining += p.enqueue(p.seats[o].after, gains)
	}
	if !op.last {
		if next := &p.ops[o+1]; gains && p.isWorthGaining(o+1) || op.end+next.lead > next.start {
			gaining += p.enqueue(o+1, gains)
		}
	} else if p.shop.HasAssemblies {
		p.laterOnRoute(o, func(next int32) { gaining += p.enqueue(next, gains) })
	}
	return gaining
}

// isWorthGaining is false where a gain is left as a gap: in a piece, before work whose time has no price.
func (p *Plan) isWorthGaining(o int32) bool { return !p.shop.IsPiece || p.ops[o].price > 0 }
