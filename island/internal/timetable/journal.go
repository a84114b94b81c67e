package timetable

// journal holds what the move in progress has overwritten.
type journal struct {
	totals
	times []timeWas
	links []linkWas
	seats []seatWas
}

type timeWas struct {
	span
	op int32
}

type linkWas struct {
	link
	key, target int64
	op          int32
}

// begin opens a move.
func (p *Plan) begin() {
	p.exits = 0
	p.journal.totals, p.journal.times, p.journal.links = p.totals, p.journal.times[:0], p.journal.links[:0]
	p.journal.seats = p.journal.seats[:0]
	p.ahead, p.behind, p.pinned = p.ahead[:0], p.behind[:0], none
	p.nextPass()
}

func (p *Plan) nextPass() {
	p.pass++
	if p.pass == 0 {
		for o := range p.ops {
			p.ops[o].mark = 0
		}
		p.pass = 1
	}
}

// relink returns an operation whose link may then be changed.
func (p *Plan) relink(o int32) *operation {
	op := &p.ops[o]
	p.journal.links = append(p.journal.links, linkWas{op.link, op.key, op.target, o})
	return op
}

// retime sets an operation's times, and keeps the totals up to date.
func (p *Plan) retime(o int32, op *operation, start, end int64) {
	p.journal.times = append(p.journal.times, timeWas{span{op.start, op.end}, o})
	if op.last {
		part := &p.shop.Parts[op.part]
		wasEarly, wasTardy := part.Costs(op.end)
		early, tardy := part.Costs(end)
		p.earliness += early - wasEarly
		p.tardiness += tardy - wasTardy
		p.overtime += p.overtimeOf(part, end) - p.overtimeOf(part, op.end)
		if part.Deadline > 0 {
			p.exits += p.exitCost(&part.Exit, end) - p.exitCost(&part.Exit, op.end)
		}
	}
	op.start, op.end = start, end
	if op.after >= p.count {
		p.retimeTail(op.after)
	}
	if p.isSeated(o) && p.seats[o].after >= p.count {
		p.retimeTail(p.seats[o].after)
	}
}

// retimeTail renews the time at which a piece hands a machine over, which is the end of the machine's tail.
func (p *Plan) retimeTail(o int32) {
	tail := &p.ops[o]
	if exit := &p.shop.Machines[tail.machine].Exit; exit.Deadline > 0 {
		p.journal.times = append(p.journal.times, timeWas{span{tail.start, tail.end}, o})
		end := p.handedOver(tail)
		p.exits += p.exitCost(exit, end) - p.exitCost(exit, tail.end)
		tail.end = end
	}
}

func (p *Plan) keep() {
	for _, was := range p.journal.times {
		if was.op < p.count {
			p.ops[was.op].key = p.ops[was.op].start
		}
	}
	for k := range p.journal.links {
		if o := p.journal.links[k].op; o < p.count {
			p.ops[o].key = p.ops[o].start
		}
	}
}

func (p *Plan) undo() {
	for k := len(p.journal.times) - 1; k >= 0; k-- {
		was := &p.journal.times[k]
		p.ops[was.op].start, p.ops[was.op].end = was.start, was.end
	}
	for k := len(p.journal.links) - 1; k >= 0; k-- {
		was := &p.journal.links[k]
		op := &p.ops[was.op]
		changed := op.choice != was.choice
		if op.link, op.key, op.target = was.link, was.key, was.target; changed {
			p.renewCaches(op)
		}
	}
	for k := len(p.journal.seats) - 1; k >= 0; k-- {
		p.seats[p.journal.seats[k].op] = p.journal.seats[k].seat
	}
	p.totals = p.journal.totals
}
