package shopswarm

import (
	"cmp"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/island/internal/timetable"
)

// The main plan cools over a cycle of turns, and is then heated again. Cycles lengthen with the run, but never depend
// on its budget: a run that is extended goes on as the longer one would have. A team's are as many times shorter as it has members.
const (
	// cycleShare is the length of one island's cycle, as a share of the run so far.
	cycleShare = 0.2
	// catchUp is that of a first cycle whose plan has to overtake one that was annealed during the opening.
	catchUp = 0.7
	// firstHeat is the temperature at which the first cycle starts, in units of DelayCost.
	firstHeat        = 0.08
	coldest, hottest = 0.005, 2
	// The next cycle is warmer if one has gained, and colder if not.
	warmer, colder = 1.1, 0.6
)

// oscillation scales the weight of earliness from turn to turn. A part that waits for its due date has no slack, and
// stops every gain that comes down its machine. While earliness is free none waits, and tardiness falls faster.
// The later turns win the earliness back.
var oscillation = [...]float64{0, 0, 0.3, 2, 1}

// cycle is a number of the main plan's turns. The broker stores it, so its keys are part of the format.
type cycle struct {
	Turns int `msgpack:"turns"`
	Done  int `msgpack:"done"`
	// Heat is the temperature at its start, and Cost that of the plan then.
	Heat float64 `msgpack:"heat"`
	Cost float64 `msgpack:"cost"`
	// Relaxes says that earliness may count less than it costs. That pays only where it is the smaller cost.
	Relaxes bool `msgpack:"relaxes"`
	// Turn is the latest in which the plan was given out.
	Turn int `msgpack:"turn"`
}

// turnsIn returns how many the main plan gets in so many iterations.
func (k *keeper) turnsIn(iterations int) int { return max(1, (iterations+k.length())/(2*k.length())) }

// turnsLeft returns how many of them can still be pasted, if the run's end is known.
func (k *keeper) turnsLeft() (turns int, known bool) {
	return k.turnsIn(k.env.IterationsLeft - 2*k.length()), k.env.IterationsLeft > 0
}

// advanceCycle begins a cycle if none is under way, and hurries one that would outlast the run.
func (k *keeper) advanceCycle(members int) {
	if k.Plan.Genes == nil || k.Cycle.Done >= k.Cycle.Turns {
		k.beginCycle(members)
	} else if left, known := k.turnsLeft(); known {
		k.Cycle.Done = max(k.Cycle.Done, k.Cycle.Turns-left)
	}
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
	period, point := len(oscillation), k.Plan.Point
	turns := max(1, (k.turnsIn(length)+period/2)/period) * period
	if left, known := k.turnsLeft(); known && left < turns*3/2 { // it is the last
		turns = left
	}
	k.Cycle = cycle{
		Turns: turns, Heat: min(max(cmp.Or(k.Cycle.Heat, firstHeat), coldest), hottest), Cost: weights.Cost(point),
		Relaxes: weights.Of(0, point[pareto.Earliness], 0) < weights.Of(0, 0, point[pareto.Tardiness]),
	}
}

// oscillate returns the aim of the cycle's next turn. That of its last is the given one.
func (c *cycle) oscillate(aim timetable.Aim) timetable.Aim {
	scale := oscillation[len(oscillation)-1-(c.Turns-1-c.Done)%len(oscillation)]
	if c.Relaxes || scale > 1 {
		aim.Weights[pareto.Earliness] *= scale
	}
	return aim
}

// cool sets the heat of the cycle's next turn, and counts that turn.
func (c *cycle) cool(t *task, unit float64) {
	after := func(done int) float64 {
		left := float64(c.Turns-done) / float64(c.Turns)
		return unit * c.Heat * left * left
	}
	t.Hot, t.Cold = after(c.Done), after(c.Done+1)
	c.Done, c.Turn = c.Done+1, t.Turn
}

// endCycle sets the heat of the next.
func (k *keeper) endCycle() {
	if new(k.firstAim().Weights).Cost(k.Plan.Point) < k.Cycle.Cost {
		k.Cycle.Heat *= warmer
	} else {
		k.Cycle.Heat *= colder
	}
}
