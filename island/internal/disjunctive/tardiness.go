package disjunctive

// dated is the last step of a part that can be late.
type dated struct {
	op   uint16
	due  int32
	rate float64
}

// AimAtTardiness readies a window of the whole plan for Anneal.
func (w *Window) AimAtTardiness() {
	g := w.graph
	w.dated = w.dated[:0]
	for _, part := range g.shop.Parts {
		if part.Tardiness > 0 {
			w.dated = append(w.dated, dated{uint16(part.Last), g.scaled(part.Due), float64(part.Tardiness) * float64(g.unit)})
		}
	}
	w.least = w.tardiness()
}

func (w *Window) tardiness() (sum float64) {
	for _, d := range w.dated {
		sum += float64(d.rate * float64(max(0, w.heads.length[d.op&mask]-d.due)))
	}
	return sum
}

// Anneal lowers the weighted tardiness until the Env has done the given work, by moves on the critical paths of late
// parts. The temperature, which is the mean loss accepted, falls from one value to another. Anneal keeps the heads up
// to date but not the tails, and reports false once no part is late.
func (w *Window) Anneal(until int64, from, to float64) bool {
	began, cost := w.env.Work, w.tardiness()
	heads := w.heads.length[:w.count]
	for cost > 0 && w.env.Work < until && !w.env.Halted() {
		m, found := w.criticalMove()
		if !found {
			continue
		}
		back := move{op: m.op, choice: w.members[m.op].choice, before: w.heads.arcs[m.op].machine, after: w.tails.arcs[m.op].machine}
		w.saved = append(w.saved[:0], heads...)
		first, _ := w.relink(&m)
		w.renewHeads(first)
		w.env.Spend(100+w.count/8+2*len(w.dated), 1)

		if now := w.tardiness(); now-cost <= w.env.Cooled(began, until, from, to)*w.env.Exponential() {
			cost = now
		} else {
			w.relink(&back)
			copy(heads, w.saved)
		}
		if cost < w.least {
			w.best, w.least = w.sequence(w.best), cost
			w.env.Spend(2*w.count, 0)
		}
	}
	return cost > 0
}

// criticalMove draws a late part, and then a place at which the path that holds it up waits for a machine.
func (w *Window) criticalMove() (move, bool) {
	heads, r := &w.heads, w.env.Rand
	part := w.dated[r.IntN(len(w.dated))]
	w.env.Work += 10
	if heads.length[part.op&mask] <= part.due {
		return move{}, false
	}
	waits, draws, options := w.path[:0], r.Uint64(), w.graph.shop.HasOptions
	anyStep := options && draws&3 == 0
	for o := part.op; o != edge; {
		a := &heads.arcs[o&mask]
		next := a.route
		if heads.length[a.machine&mask]+a.machineLag > heads.length[a.route&mask]+a.routeLag {
			next = a.machine
		}
		if anyStep || next != a.route && next != edge {
			waits = append(waits, o)
		}
		o = next
		w.env.Work += 5
	}
	w.path = waits
	if len(waits) == 0 {
		return move{}, false
	}
	o := waits[r.IntN(len(waits))]
	switch {
	case anyStep:
		return w.toAnotherMachine(o)
	case draws&4 == 0:
		return w.earlier(o, draws>>3)
	default:
		return w.later(heads.arcs[o].machine, draws>>3)
	}
}

func (w *Window) start(o uint16) int32 { return w.heads.length[o&mask] - w.heads.arcs[o&mask].time }

// earlier moves an operation ahead of the one before it, and of each further one with a chance of one half.
func (w *Window) earlier(o uint16, coins uint64) (m move, found bool) {
	previous := w.heads.arcs[o].route
	for other := w.heads.arcs[o].machine; other != edge && other != previous && (!found || coins&1 == 0); coins >>= 1 {
		if previous != edge && w.heads.length[other] <= w.start(previous) { // a path may lead from it to there
			break
		}
		m, found = move{op: o, choice: w.members[o].choice, before: w.heads.arcs[other].machine, after: other}, true
		other = m.before
	}
	return m, found
}

// later mirrors earlier.
func (w *Window) later(o uint16, coins uint64) (m move, found bool) {
	next := w.tails.arcs[o].route
	for other := w.tails.arcs[o].machine; other != edge && other != next && (!found || coins&1 == 0); coins >>= 1 {
		if next != edge && w.heads.length[next] <= w.start(other) {
			break
		}
		m, found = move{op: o, choice: w.members[o].choice, before: other, after: w.tails.arcs[other].machine}, true
		other = m.after
	}
	return m, found
}

// toAnotherMachine moves an operation among those that start at about the time that its part arrives, or that it does.
func (w *Window) toAnotherMachine(o uint16) (move, bool) {
	options := w.graph.shop.Operations[o].Options
	if len(options) == 1 {
		return move{}, false
	}
	choice := (w.members[o].choice + 1 + w.env.Rand.Int32N(int32(len(options)-1))) % int32(len(options))
	arrival := w.heads.length[w.heads.arcs[o].route]
	at := arrival + w.env.Rand.Int32N(w.heads.length[o]-arrival)
	m := move{op: o, choice: choice, before: edge, after: w.borders[0][options[choice].Machine].inner}
	for m.after != edge && w.start(m.after) < at {
		m.before, m.after = m.after, w.tails.arcs[m.after].machine
		w.env.Work += 3
	}
	return m, true
}
