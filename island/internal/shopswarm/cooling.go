package shopswarm

import "cmp"

// The main plan cools over a cycle of turns, and is then heated again. Cycles lengthen with the run, but never depend
// on its budget: a run that is extended goes on as the longer one would have. A team's are as many times shorter as it has
// members. Where that leaves one turn, each piece is kept only if it has gained, so that one piece's loss cannot undo another's gain.
const (
	// cycleShare is the length of one island's cycle, as a share of the run so far.
	cycleShare = 0.2
	// catchUp is that of a first cycle whose plan has to overtake one that was annealed during the opening.
	catchUp = 0.7
	// firstHeat is the temperature at which the first cycle starts, in units of DelayCost.
	firstHeat        = 0.12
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

// beginCycle goes on from the front's best plan, which another turn or another team may have found. But the first
// starts anew if there is a better rule than the one from which that plan stems.
func (k *keeper) beginCycle(members int) {
	weights, length := k.firstAim().Weights, int(cycleShare*float64(k.Clock))/members
	if rules := &k.Rules[0]; k.Plan.Genes == nil && rules.Swarm.Record < clearGain*rules.Rival {
		k.follow(rules.Swarm.Holders, k.firstAim())
		if k.Plan = k.plan().Snapshot(); rules.isSlow() {
			length = int(catchUp * float64(k.Clock))
		}
	} else {
		k.Plan = k.env.Archive.Best(&weights).Solution
	}
	if left := k.env.IterationsLeft - 2*k.length(); k.env.IterationsLeft > 0 && left < length*3/2 { // it is the last
		length = left
	}
	heat := min(max(cmp.Or(k.Cycle.Heat, firstHeat), coldest), hottest)
	k.Cycle = cycle{From: k.Clock, To: k.Clock + max(1, length), Heat: heat, Cost: weights.Cost(k.Plan.Point)}
}

// cool sets the heat of the main plan's turn that begins now.
func (k *keeper) cool(t *task, unit float64) {
	c, round := &k.Cycle, 2*k.length()
	isLast := k.Clock+round*3/2 > c.To
	if isLast {
		c.To = k.Clock + round
	}
	at := func(clock int) float64 {
		left := float64(c.To-clock) / float64(c.To-c.From)
		return unit * c.Heat * left * left
	}
	t.Hot, t.Cold, t.Strict, c.Turn = at(k.Clock), at(k.Clock+round), isLast && k.Clock == c.From, k.Turn
	if isLast {
		c.To = k.Clock
	}
}

// endCycle makes the next warmer if most of the plan has gained, and colder if not. Kept is the share of its pieces that have.
func (k *keeper) endCycle(kept float64) {
	if k.Cycle.From < k.Cycle.To { // it has had several turns, and counts as one piece
		if kept = 0; new(k.firstAim().Weights).Cost(k.Plan.Point) < k.Cycle.Cost {
			kept = 1
		}
	}
	k.Cycle.Heat *= min(0.6+float64(0.8*kept), 0.9+float64(0.2*kept))
}
