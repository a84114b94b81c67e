package timetable

import "slices"

const (
	// An episode draws its heat, in cost units, and its number of moves from these and three doublings of each.
	episodeHeat, shortestEpisode = 0.03, 75
	// leastGain is that for which an episode is kept, in cost units.
	leastGain = 0.05
)

// episode is a short anneal that spreads from one part, and can be taken back whole.
type episode struct {
	journal
	touched []int32
	seen    []bool // by operation
}

// Mend runs episodes until the Env has done the given work: half of them from the costly parts that end in the region,
// and half from any. It keeps those that gain, and returns their changes. They are small, so those of many islands add up.
func (p *Plan) Mend(until int64, unit float64) (gains [][]Change) {
	region, e := p.region, episode{seen: make([]bool, p.count)}
	defer func() { p.region = region }()
	p.region = slices.DeleteFunc(slices.Clone(region), func(o int32) bool { return !p.ops[o].last })
	p.refocus()
	seeds := slices.Clone(p.focus)
	p.region = nil
	p.refocus()
	seeds = append(seeds, p.focus...)
	for p.env.Work < until && !p.env.Halted() {
		seed := p.env.Rand.Int32N(p.count)
		if len(seeds) > 0 {
			seed = seeds[p.env.Rand.IntN(len(seeds))]
		}
		p.runEpisode(&e, p.ops[seed].part, episodeHeat*unit*float64(int(1)<<p.env.Rand.IntN(4)), shortestEpisode<<p.env.Rand.IntN(4))
		if p.aim.change(&p.totals, &e.totals) > leastGain*unit {
			gains = append(gains, p.changesOf(&e))
			continue
		}
		p.journal, e.journal = e.journal, p.journal
		p.undo()
		p.keep()
	}
	return gains
}

// runEpisode cools from the given temperature. Moves start from the part, and then from all that they have touched.
func (p *Plan) runEpisode(e *episode, part int32, temperature float64, moves int) {
	const refocusing = 25 // moves
	for _, o := range e.touched {
		e.seen[o] = false
	}
	e.journal, e.touched = journal{p.totals, e.times[:0], e.links[:0]}, e.touched[:0]
	for o := p.shop.Parts[part].First; o <= p.shop.Parts[part].Last; o++ {
		e.touch(o)
	}
	if p.coin() && p.kick(part) {
		e.add(&p.journal)
	}
	for k := range moves {
		p.region = e.touched
		if k%refocusing == 0 {
			p.refocus()
		}
		left := 1 - float64(float64(k)/float64(moves))
		if p.tryMove(temperature * left * left) {
			e.add(&p.journal)
		}
	}
	p.env.Spend(8*(len(e.times)+len(e.links)), 0)
}

// kick takes a late part to its due date, even if that at first loses as much as the part now costs.
func (p *Plan) kick(i int32) bool {
	const tries = 12
	part, stake := &p.shop.Parts[i], p.blame(i)
	last := &p.ops[part.Last]
	if p.aim.Weights.Of(0, 0, part.Tardiness) == 0 || last.end < part.Due+2*p.shop.MeanTime {
		return false
	}
	p.reach = far
	for range tries {
		key := part.Due - last.time - p.below(p.below(16*p.shop.MeanTime))
		first, work := part.Last, 2*last.time
		for ; first > part.First && p.arrival(first)+work > key; first-- {
			work += 2 * p.ops[first-1].time
		}
		p.begin()
		if !p.placeRun(part.Last, key, first, part.Last) {
			p.undo()
		} else if p.settle(stake, p.coin()) {
			return true
		}
	}
	return false
}

func (e *episode) add(move *journal) {
	e.times, e.links = append(e.times, move.times...), append(e.links, move.links...)
	for _, was := range move.times {
		e.touch(was.op)
	}
	for k := range move.links {
		e.touch(move.links[k].op)
	}
}

func (e *episode) touch(o int32) {
	if int(o) < len(e.seen) && !e.seen[o] { // the rest are the ends of machines' lists
		e.seen[o], e.touched = true, append(e.touched, o)
	}
}

func (p *Plan) changesOf(e *episode) (changes []Change) {
	before := p.placings
	for _, o := range e.touched {
		before[o] = p.placingOf(o)
	}
	for _, was := range slices.Backward(e.times) {
		before[was.op].Start = was.start
	}
	for _, was := range slices.Backward(e.links) {
		if was.op < p.count {
			before[was.op].Choice = was.choice
		}
	}
	slices.Sort(e.touched)
	for _, o := range e.touched {
		if now := p.placingOf(o); now != before[o] {
			changes = append(changes, Change{o, now})
		}
	}
	return changes
}
