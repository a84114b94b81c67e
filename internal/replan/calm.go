package replan

import (
	"math"
	"math/rand/v2"
	"sort"

	"github.com/cellswarm/cellswarm/internal/problem/change"
	"github.com/cellswarm/cellswarm/internal/problem/timing"
	"github.com/cellswarm/cellswarm/shop"
)

const (
	knownShare = 25 // of the effort, in percent, for the search from a cheap plan
	rounds     = 64 // after each, the price changes
	rise, fall = 1.15, 0.87
	firstMoves = 4.0   // at first, a change must gain so much that as many would do
	firstPrice = 200.0 // and at least the allowed cost divided by this
	heat       = 0.15  // as a share of the price
	strayShare = 0.2   // of the moves, for operations that have changed already
)

// calmer looks for the fewest changes that bring a plan within an allowance. It anneals the plan's cost plus a price
// for each change. The price falls while the plan costs too much, so that the moves which gain most come first,
// and rises while it does not, so that those which gain least are taken back.
type calmer struct {
	*undoer
	allowed     allowance
	overrunRate float64
	price       float64
	random      *rand.Rand

	stakes []float64 // by operation, the costs that wait on it
	drawn  []float64 // their running sum
	moved  []int     // the strays

	best   []timing.Slot
	fewest int
	least  int64
}

// calm returns a plan within the allowance that has no more changes than the known one, which is within it.
// It searches from both sides: from the least changed plan, and from the known one.
func (b *baseline) calm(leastChanged, known shop.Plan, allowed allowance, effort int) (shop.Plan, error) {
	c := &calmer{allowed: allowed, random: rand.New(rand.NewPCG(1, 2)), overrunRate: 1}
	for i := range b.Routes {
		_, earliness, tardiness := b.Rates(i)
		c.overrunRate = max(c.overrunRate, float64(earliness), float64(tardiness))
	}
	effort = min(effort, 50*b.Operations*b.Operations)
	for k, plan := range []shop.Plan{known, leastChanged} {
		slots, err := b.slotsOf(plan)
		if err != nil {
			return known, err
		}
		c.undoer = b.newUndoer(slots, allowed.makespan)
		c.anneal([]int{effort * knownShare / 100, effort - effort*knownShare/100}[k])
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

func (c *calmer) score(of costs) float64 {
	return float64(of.earliness+of.tardiness) + float64(c.overrunRate*float64(of.overrun))
}

func (c *calmer) isWithin() bool {
	return c.costs.overrun == 0 && c.costs.earliness+c.costs.tardiness <= c.allowed.cost
}

func (c *calmer) anneal(effort int) {
	c.review()
	lowest := float64(c.Tick) / 4
	c.price = max(lowest, (c.score(c.costs)-float64(c.allowed.cost))/firstMoves, float64(c.allowed.cost)/firstPrice)
	for round := 1; round <= rounds && (c.best == nil || c.fewest > 0); round++ {
		wasWithin := false
		for c.work < effort/rounds*round {
			c.work++
			if c.tryMove() {
				c.review()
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

// review counts the changes, keeps the plan if it is the best so far, and works out what is at stake.
func (c *calmer) review() {
	c.recount()
	cost := c.costs.earliness + c.costs.tardiness
	if c.isWithin() && (c.best == nil || c.count < c.fewest || c.count == c.fewest && cost < c.least) {
		c.best, c.fewest, c.least = append(c.best[:0], c.slots...), c.count, cost
	}
	c.stakes, c.drawn, c.moved = append(c.stakes[:0], make([]float64, len(c.slots))...), c.drawn[:0], c.moved[:0]
	for i := range c.Routes {
		o, own := c.last(i), c.costsOf(i)
		if !c.isOpen(o) {
			continue
		}
		if own.earliness > 0 {
			least, _ := c.Costs(i, c.Done(o, c.Soonest(o, c.slots[o].Option, c.punctual(o, c.slots[o].Option)).End))
			c.stakes[o] += float64(own.earliness - least)
		}
		own.earliness = 0
		for stake := c.score(own); stake > 0 && o != none; o = c.waitsFor(o) {
			c.stakes[o] += stake
			c.work++
		}
	}
	var sum float64
	for o, stake := range c.stakes {
		sum += math.Sqrt(stake)
		c.drawn = append(c.drawn, sum)
		if c.isStray(o) {
			c.moved = append(c.moved, o)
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

// tryMove reports whether it has changed the plan.
func (c *calmer) tryMove() bool {
	was := c.score(c.costs)
	slack := heat * c.price * c.random.ExpFloat64()
	settle := func(changes int, hope float64) bool {
		limit := was + slack - float64(c.price*float64(changes))
		return c.settle(func(of costs) bool { return c.score(of) < limit && (changes != 0 || c.score(of) != was) }, func(of costs) bool { return c.score(of) > limit+hope })
	}
	total := c.drawn[len(c.drawn)-1]
	isStray := len(c.moved) > 0 && (total == 0 || c.random.Float64() < strayShare)
	var o int
	switch {
	case isStray:
		o = c.moved[c.random.IntN(len(c.moved))]
	case total > 0:
		o = sort.SearchFloat64s(c.drawn, total*(1-c.random.Float64()))
	default:
		return false
	}
	if isStray && c.random.IntN(2) == 0 {
		group := []int{o}
		if c.random.IntN(2) == 0 {
			group = c.strays(c.PartOf[o])
		}
		if rival := c.rival(o); rival != none && c.random.IntN(2) == 0 {
			group = append(group, rival)
		}
		return c.restore(group, func() bool { return settle(-len(group), 0) })
	}
	hope := c.stakes[o]
	if c.shunsEarliness(o) && c.random.IntN(2) == 0 {
		slack = 0
		c.retime(o)
		return settle(0, hope)
	}
	changes := 0
	if c.changes[o] == change.Unchanged {
		changes = 1
	}
	if hope+slack < c.price*float64(changes) {
		return false
	}
	return c.relocate(o) && settle(changes, hope)
}

// retime gives a part's last step another hold, which changes nothing that counts as a change.
func (c *calmer) retime(o int) {
	slot := c.slots[o]
	hold := c.punctual(o, slot.Option)
	shift := c.Tick * (1 + shop.Number(c.random.Int64N(int64(slot.Time/c.Tick>>c.random.IntN(4))+1)))
	switch c.random.IntN(5) {
	case 0:
	case 1:
		hold += c.Tick
	case 2:
		hold = min(hold, slot.Start+shift)
	default:
		hold = max(0, min(hold, slot.Start-shift))
	}
	c.move(o, slot.Option, slot.Start, hold, c.before[o])
}

// relocate moves an operation onto any of its options, near its arrival, its present start or the time that it is needed.
// It reports whether that is another place.
func (c *calmer) relocate(o int) bool {
	option := c.Options[o][c.random.IntN(len(c.Options[o]))]
	arrival, hold := c.Arrival(c.slots, o, option.Machine), c.punctual(o, option)
	needed := max(hold, c.slots[o].End)
	for after := range c.Successors(o) {
		needed = max(needed, c.slots[after].Start)
	}
	start := []shop.Number{arrival, c.slots[o].Start, max(arrival, hold), arrival + shop.Number(c.random.Int64N(int64(max(0, needed-arrival))+1))}[c.random.IntN(4)]
	holders := queuesOf(&c.Rules, option)
	behind := [2]int{c.lastBefore(o, onMachine, holders[onMachine], start), none}
	if j := holders[onMachine]; j != none {
		behind[onMachine] = c.nearby(o, behind[onMachine], j)
		if next := c.nextBut(o, behind[onMachine], j); next != none {
			start = min(start, c.slots[next].Start-1)
		}
		if behind[onMachine] != none {
			start = max(start, c.slots[behind[onMachine]].End)
		}
	}
	start = max(start, arrival)
	behind[onResource] = c.lastBefore(o, onResource, option.Resource, start)
	if option == c.slots[o].Option && behind == c.before[o] {
		return false
	}
	c.move(o, option, start, hold, behind)
	if hold > 0 && c.random.IntN(2) == 0 { // early rather than in the way
		c.holds[o] = max(0, c.LatestStart(c.slots, o, *c.part(o).Due, c.after[o][onMachine], c.after[o][onResource]))
	}
	return true
}

// nearby goes a few places forwards or backwards in a machine's queue, in which it passes over o.
func (c *calmer) nearby(o, behind, machine int) int {
	steps := []int{-2, -1, -1, 0, 0, 0, 1, 1, 2, 3}[c.random.IntN(10)]
	for ; steps < 0 && behind != none; steps++ {
		if behind = c.before[behind][onMachine]; behind == o {
			behind = c.before[o][onMachine]
		}
	}
	for ; steps > 0 && c.nextBut(o, behind, machine) != none; steps-- {
		behind = c.nextBut(o, behind, machine)
	}
	return behind
}

func (c *calmer) nextBut(o, behind, machine int) int {
	if next := c.next(behind, onMachine, machine); next != o {
		return next
	}
	return c.after[o][onMachine]
}
