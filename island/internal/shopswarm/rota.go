package shopswarm

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/island/internal/timetable"
)

// ruleShare is the most of a run with a known end that goes to dispatch rules before the main plan is begun.
const ruleShare = 0.25

// choose says what a turn is for, and returns its pieces. The run opens with the search for a dispatch rule. From then
// on every second turn anneals the main plan, and those between serve the rest of the front.
func (k *keeper) choose(t *turn) (outlines [][]byte) {
	t.Direction = k.main
	switch {
	case k.isOpening() && k.Turn%4 == 2 && k.Rules[0].isSlow(): // a run that stops in a long opening still has a fair plan
		return k.cutSide(t)
	case k.isOpening():
		return k.askForRules(t, k.firstAim())
	case k.mainIsDue():
		return k.cutMain(t)
	case k.rulesAreDue():
		return k.askForRules(t, k.firstAim())
	}
	return k.chooseSide(t)
}

// onlyTabu reports whether tabu search serves the main direction, which then needs neither an opening nor annealing.
func (k *keeper) onlyTabu() bool { return k.main == leastMakespan && k.shop.IsPlain() }

func (k *keeper) isOpening() bool {
	left, most := k.env.IterationsLeft, max(mostTries, zoneTries*k.shop.Zones)
	return !k.onlyTabu() && k.Plan.Genes == nil && k.Rules[0].isOpen(most) && (left == 0 || float64(k.Clock) < ruleShare*float64(k.Clock+left))
}

func (k *keeper) mainIsDue() bool {
	isOut := slices.ContainsFunc(k.Open, func(open turn) bool { return open.Task.Method == anneal })
	return !k.onlyTabu() && !isOut && (k.Plan.Genes == nil || k.Cycle.Turn < k.Turn-1)
}

// rulesAreDue gives them one turn in four after the opening, as long as a better rule may still give the best plan. It
// waits for the first turn of a side, by when annealing has shown what it adds.
func (k *keeper) rulesAreDue() bool {
	rules := &k.Rules[0]
	if k.Sides == 0 || k.Turn%4 > 1 || k.onlyTabu() && (k.Turn%4 > 0 || !rules.isOpen(mostTries)) {
		return false
	}
	return rules.Swarm.isEmpty() || rules.Swarm.Record > 0 && k.leastBy(promise(k.firstAim())) > closeBehind*rules.Swarm.Record
}

// chooseSide goes round the other directions. The makespan has a rule of its own, and tabu search where that applies.
func (k *keeper) chooseSide(t *turn) (outlines [][]byte) {
	t.Direction = k.sides[k.Sides%len(k.sides)]
	if k.Sides++; k.scoutsAreDue() {
		k.scout()
	}
	switch rules := &k.Rules[1]; {
	case t.Direction != leastMakespan:
	case k.main != leastMakespan && (rules.Swarm.isEmpty() || rules.isOpen(mostTries) && k.env.Chance(0.5)):
		return k.askForRules(t, shortestAim)
	case k.shop.IsPlain() || k.shop.SuitsGraph() && k.env.Chance(0.5):
		return k.cutWindows(t)
	}
	return k.cutSide(t)
}

func (k *keeper) rulesFor(d direction) *RuleSearch {
	if d == k.main {
		return &k.Rules[0]
	}
	return &k.Rules[1]
}

func (k *keeper) askForRules(t *turn, aim timetable.Aim) (outlines [][]byte) {
	t.Task.Method, t.Task.Aim, t.Task.Rules = tryRules, aim, k.rulesFor(t.Direction).Swarm
	return nil
}

// leastBy returns the cost of the front's best plan for some weights.
func (k *keeper) leastBy(weights *pareto.Weights) float64 {
	return weights.Cost(k.env.Archive.Best(weights).Point)
}
