package replan

import (
	"github.com/cellswarm/cellswarm/internal/problem/change"
	"github.com/cellswarm/cellswarm/shop"
)

// tryMove draws an operation that costs wait on, or one that has changed, and tries another place or time for it.
// It reports whether it has changed the plan.
func (c *calmer) tryMove() bool {
	c.work++
	was, slack := c.score(c.costs), heat*c.price*c.random.ExpFloat64()
	settle := func(changes int, hope float64) bool {
		limit := was + slack - float64(c.price*float64(changes))
		isGood := func(of costs) bool { return c.score(of) < limit && (changes != 0 || c.score(of) != was) }
		return c.settle(isGood, func(of costs) bool { return c.score(of) > limit+hope })
	}
	var o int
	switch isStray := len(c.moved) > 0 && (len(c.atStake.items) == 0 || c.random.Float64() < strayShare); {
	case isStray:
		if o = c.moved[c.random.IntN(len(c.moved))]; c.random.IntN(2) == 0 {
			group := c.groupOf(o)
			return c.restore(group, func() bool { return settle(-len(group), 0) })
		}
	case len(c.atStake.items) > 0:
		o = c.atStake.draw(c.random)
	default:
		return false
	}
	if c.shunsEarliness(o) && c.random.IntN(2) == 0 {
		slack = 0
		c.retime(o)
		return settle(0, c.stakes[o])
	}
	if c.changes[o] != change.Unchanged {
		return c.relocate(o) && settle(0, c.stakes[o])
	}
	return c.stakes[o]+slack > c.price && c.relocate(o) && settle(1, c.stakes[o])
}

// groupOf returns strays to take back together: the one, or all of its part, and perhaps the one that has taken its place.
func (c *calmer) groupOf(o int) []int {
	group := []int{o}
	if c.random.IntN(2) == 0 {
		group = c.strays(c.PartOf[o])
	}
	if rival := c.rival(o); rival != none && c.random.IntN(2) == 0 {
		group = append(group, rival)
	}
	return group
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
