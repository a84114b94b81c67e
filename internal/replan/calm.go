package replan

import (
	"math"
	"math/rand/v2"
	"sort"

	"github.com/cellswarm/cellswarm/internal/problem/timing"
	"github.com/cellswarm/cellswarm/shop"
)

const (
	knownShare   = 12 // of the effort, in percent, for the search from a cheap plan
	attempts     = 2  // from the least changed plan
	plainShare   = 30 // of a round, in percent, for single moves; the rest goes to episodes
	rounds       = 32 // after each, the price changes
	rise, fall   = 1.25, 0.7
	firstMoves   = 4.0     // at first, a change must gain so much that as many would do
	firstPrice   = 200.0   // and at least the allowed cost divided by this
	leastPrice   = 10000.0 // it never falls below the allowed cost divided by this
	heat         = 0.15    // as a share of the price
	strayShare   = 0.2     // of the moves, for operations that have changed already
	patience     = 100     // moves in vain, which end a phase of an episode
	longestPhase = 60_000  // operations timed, after which it ends anyway
	mostFavour   = 7       // doublings of a part's costs in its episode
)

// calmer looks for the fewest changes that bring a plan within an allowance. It anneals the plan's cost plus a price
// for each change. The price falls while the plan costs too much, so that the moves which gain most come first,
// and rises while it does not, so that those which gain least are taken back.
type calmer struct {
	*undoer
	allowed     allowance
	overrunRate float64
	known       []float64 // by part, what it costs in a cheap plan
	price       float64
	random      *rand.Rand

	// In an episode, only what a part costs beyond its par is at stake, and one part may be favoured.
	par      []float64
	favoured int
	favour   float64 // how many times more its costs count

	stakes  []float64 // by operation, the costs that wait on it
	atStake lottery
	moved   []int // the strays

	saved  sequencing // as it was before the episode
	best   []timing.Slot
	fewest int
	least  int64
}

// newCalmer returns a calmer that has no plan yet. The cheapest plan shows what can be gained.
func (b *baseline) newCalmer(cheapest shop.Plan, allowed allowance) *calmer {
	c := &calmer{allowed: allowed, random: rand.New(rand.NewPCG(1, 2)), overrunRate: 1, favoured: none, stakes: make([]float64, b.Operations)}
	for i := range b.Routes {
		_, earliness, tardiness := b.Rates(i)
		c.overrunRate, c.known = max(c.overrunRate, float64(earliness), float64(tardiness)), append(c.known, float64(b.costIn(cheapest, i)))
	}
	return c
}

// calm returns a plan within the allowance that has no more changes than the known one, which is within it.
// It searches from both sides: from the least changed plan, and from the known one.
func (b *baseline) calm(leastChanged, known, cheapest shop.Plan, allowed allowance, effort int) (shop.Plan, error) {
	c := b.newCalmer(cheapest, allowed)
	for k := 0; k <= attempts; k++ {
		plan, share := leastChanged, (100-knownShare)/attempts
		if k == attempts { // if all have failed, there is at least less to change than in the known plan
			plan, share = known, knownShare
		}
		slots, err := b.slotsOf(plan)
		if err != nil {
			return known, err
		}
		c.undoer = b.newUndoer(slots, allowed.makespan)
		c.anneal(effort / 100 * share)
	}
	if c.best == nil {
		return known, nil
	}
	plan, err := b.planOf(c.best)
	if err == nil {
		plan, _, err = b.undo(plan, effort/16)
	}
	return plan, err
}

func (c *calmer) plainScore(of costs) float64 {
	return float64(of.earliness+of.tardiness) + float64(c.overrunRate*float64(of.overrun))
}

// score takes the plan's present costs.
func (c *calmer) score(of costs) float64 {
	if c.favoured == none {
		return c.plainScore(of)
	}
	return c.plainScore(of) + float64(c.favour*max(c.known[c.favoured], c.plainScore(c.costsOf(c.favoured))))
}

func (c *calmer) isWithin() bool {
	return c.costs.overrun == 0 && c.costs.earliness+c.costs.tardiness <= c.allowed.cost
}

func (c *calmer) anneal(effort int) {
	c.review()
	allowed := float64(c.allowed.cost)
	lowest := max(float64(c.Tick)/4, allowed/leastPrice)
	c.price = max(lowest, (c.score(c.costs)-allowed)/firstMoves, allowed/firstPrice)
	for round := 1; round <= rounds && (c.best == nil || c.fewest > 0); round++ {
		wasWithin, end := false, effort/rounds*round
		for c.work < end {
			if c.work < end-effort/rounds*(100-plainShare)/100 || !c.episode() {
				if c.tryMove() {
					c.review()
				}
			}
			wasWithin = wasWithin || c.isWithin()
		}
		if wasWithin {
			c.price *= rise
		} else {
			c.price = max(lowest, c.price*fall)
		}
	}
}

// episode finds gains that take several moves, such as getting a part done before the night. It favours a part that
// costs more than in the cheap plan, mends what that has spoilt, and keeps all or nothing.
// It reports whether there was such a part.
func (c *calmer) episode() bool {
	var dear lottery
	par := make([]float64, len(c.Routes))
	for i := range par {
		if par[i] = c.plainScore(c.costsOf(i)); par[i]-c.known[i] > c.price && c.isOpen(c.last(i)) {
			dear.add(i, par[i]-c.known[i])
		}
	}
	c.work += len(par) / 4
	if len(dear.items) == 0 {
		c.work += longestTrial
		return false
	}
	priced := func() float64 { return c.plainScore(c.costs) + float64(c.price*float64(c.count)) }
	was, part := priced(), dear.draw(c.random)
	c.saved.copyPlan(c.sequencing)
	c.par, c.favoured, c.favour = par, part, float64(int(2)<<c.random.IntN(mostFavour))
	c.descend()
	c.favoured = none
	if par[part]-c.plainScore(c.costsOf(part)) > c.price {
		c.descend()
	}
	if c.par = nil; priced() > was {
		c.copyPlan(&c.saved)
	}
	c.review()
	return true
}

// descend makes moves until they stop gaining. A move and its undoing can take turns for ever, so its work is bounded too.
func (c *calmer) descend() {
	c.weigh()
	for tried, end := 0, c.work+longestPhase; tried < patience && c.work < end && len(c.atStake.items)+len(c.moved) > 0; tried++ {
		if was := c.score(c.costs); c.tryMove() {
			if c.review(); c.score(c.costs) < was {
				tried /= 2
			}
		}
	}
}

// review counts the changes, and keeps the plan if it is the best so far.
func (c *calmer) review() {
	c.recount()
	cost := c.costs.earliness + c.costs.tardiness
	if c.isWithin() && (c.best == nil || c.count < c.fewest || c.count == c.fewest && cost < c.least) {
		c.best, c.fewest, c.least = append(c.best[:0], c.slots...), c.count, cost
	}
	c.weigh()
}

// weigh works out what is at stake for each operation, and which strays may go back.
func (c *calmer) weigh() {
	clear(c.stakes)
	for i := range c.Routes {
		own := c.costsOf(i)
		switch stake := c.plainScore(own); {
		case !c.isOpen(c.last(i)), c.favoured != none && c.favoured != i:
		case c.favoured == i:
			c.stake(i, own, float64((1+c.favour)*(stake-c.known[i])))
		case c.par != nil:
			c.stake(i, own, stake-c.par[i])
		default:
			c.stake(i, own, stake-c.leastCost(i))
		}
	}
	c.atStake, c.moved = lottery{c.atStake.items[:0], c.atStake.sums[:0]}, c.moved[:0]
	for o, stake := range c.stakes {
		if stake > 0 {
			c.atStake.add(o, math.Sqrt(stake))
		}
		if c.isStray(o) && (c.par == nil || c.favoured == none && c.slots[o] != c.saved.slots[o]) {
			c.moved = append(c.moved, o)
		}
	}
}

// leastCost is what a part costs if it is as punctual as the calendars allow.
func (c *calmer) leastCost(part int) float64 {
	o := c.last(part)
	if !c.shunsEarliness(o) {
		return 0
	}
	earliness, _ := c.Costs(part, c.Done(o, c.Soonest(o, c.slots[o].Option, c.punctual(o, c.slots[o].Option)).End))
	return float64(earliness)
}

// stake lays a part's costs on its last step, and if it is late on all that this waits for.
func (c *calmer) stake(part int, own costs, stake float64) {
	for o := c.last(part); stake > 0 && o != none; o = c.waitsFor(o) {
		c.stakes[o] += stake
		c.work++
		if own.tardiness+own.overrun == 0 {
			return
		}
	}
}

// waitsFor returns the open operation that decides when another starts, or none.
func (c *calmer) waitsFor(o int) int {
	cause, latest := none, c.holds[o]
	consider := func(other int, until shop.Number) {
		if until >= latest {
			cause, latest = other, until
		}
	}
	for lane, holder := range c.holders(o) {
		if holder != none {
			consider(c.before[o][lane], c.Prepared(o, holder, c.Found(c.slots, c.before[o][lane], holder)))
		}
	}
	for before := range c.Predecessors(o) {
		consider(before, c.Reaches(before, &c.slots[before], c.slots[o].Machine))
	}
	if cause == none || !c.isOpen(cause) || latest < c.Opens(o) {
		return none
	}
	return cause
}

// lottery draws items in proportion to their weights.
type lottery struct {
	items []int
	sums  []float64
}

func (l *lottery) add(item int, weight float64) {
	if len(l.sums) > 0 {
		weight += l.sums[len(l.sums)-1]
	}
	l.items, l.sums = append(l.items, item), append(l.sums, weight)
}

func (l *lottery) draw(random *rand.Rand) int {
	return l.items[sort.SearchFloat64s(l.sums, l.sums[len(l.sums)-1]*random.Float64())]
}
