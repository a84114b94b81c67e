package shopswarm

// The main plan cools over a cycle of turns, and is then heated again. Cycles lengthen with the run, but never depend
// on its budget: a run that is extended goes on as the longer one would have.
const (
	// cycleShare is the length of a cycle, as a share of the run so far.
	cycleShare = 0.2
	// firstHeat is the temperature at which the first cycle starts, in units of DelayCost.
	firstHeat = 0.05
	// A cycle that ends better than it began makes the next warmer, and any other makes it colder.
	warmer           = 1.1
	colder           = 0.6
	coldest, hottest = 0.005, 2
)

// cycle is a stretch of the keeper's clock. The broker stores it, so its keys are part of the format.
type cycle struct {
	From int `msgpack:"from"`
	To   int `msgpack:"to"`
	// Heat is the temperature at its start, and Cost that of the plan then.
	Heat float64 `msgpack:"heat"`
	Cost float64 `msgpack:"cost"`
	// Turn is the latest in which the plan was given out.
	Turn int `msgpack:"turn"`
}

// beginCycle goes on from the front's best plan, which another turn or another team may have found.
func (k *keeper) beginCycle() {
	weights, heat := k.firstAim().Weights, k.Cycle.Heat*colder
	best, least := k.best()
	switch rules := k.Rules[0].Best; {
	case k.Plan.Genes == nil:
		if heat = firstHeat; len(rules) > 0 && least > closeBehind*rules[0].Cost { // the best is an earlier rule's, with a head start
			k.follow(rules[0], k.firstAim())
			best = k.plan().Snapshot()
		}
	case weights.Cost(k.Plan.Point) < k.Cycle.Cost:
		heat = k.Cycle.Heat * warmer
	}
	k.Plan = best
	length := int(cycleShare * float64(k.Clock))
	if left := k.env.IterationsLeft - 2*k.length(); k.env.IterationsLeft > 0 && left < length*3/2 { // it is the last
		length = left
	}
	k.Cycle = cycle{From: k.Clock, To: k.Clock + max(1, length), Heat: min(max(heat, coldest), hottest), Cost: weights.Cost(k.Plan.Point)}
}

// cool returns the heat at the start and at the end of the main plan's turn that begins now.
func (k *keeper) cool() (hot, cold float64) {
	c, round := &k.Cycle, 2*k.length()
	isLast := k.Clock+round*3/2 > c.To
	if isLast {
		c.To = k.Clock + round
	}
	at := func(clock int) float64 {
		left := float64(c.To-clock) / float64(c.To-c.From)
		return c.Heat * left * left
	}
	hot, cold, c.Turn = at(k.Clock), at(k.Clock+round), k.Turn
	if isLast {
		c.To = k.Clock
	}
	return hot, cold
}
