package shopswarm

import (
	"math"
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/island/internal/timetable"
)

// scoutsAreDue makes them rarer as the front fills.
func (k *keeper) scoutsAreDue() bool {
	const always = 3 // turns for the other directions
	return k.main != leastMakespan && !k.Rules[0].Swarm.isEmpty() && k.env.Chance(always/float64(k.Sides))
}

// scout offers the front the plans of rules that lean from the best one towards a short makespan, and towards little
// earliness. Annealing is slow to carry a large plan so far.
func (k *keeper) scout() {
	const goldenSection = 0.382 // spreads even the first few leans evenly
	aim, lean := k.firstAim(), math.Mod(float64(goldenSection*float64(k.Sides)), 1)
	rules, delays := k.rulesOf(k.Rules[0].Swarm.Holders, aim)
	if k.shop.Varies[pareto.Earliness] {
		waiting, early := slices.Clone(rules), k.between(1.0/8, 7)
		for zone, rule := range rules {
			waiting[zone][timetable.Early], waiting[zone][timetable.Booking] = min(rule[timetable.Early], early), 0
		}
		k.dispatchBy(waiting, delays, aim)
		k.plan().Offer(2)
	}
	k.leanToShortest(rules, lean)
	aim.Weights[pareto.Earliness] = 0
	k.dispatchBy(rules, delays, aim)
	k.plan().Offer(2)
}

// leanToShortest moves each zone's rule a share of the way to its best for the makespan.
func (k *keeper) leanToShortest(rules []timetable.Rule, share float64) {
	for zone := range rules {
		var shortest trial
		if swarm := k.Rules[1].Swarm; !swarm.isEmpty() {
			shortest = swarm.Holders[zone]
		}
		for w, weight := range shortest.rule(&shortestAim) {
			rules[zone][w] += float64(share * (weight - rules[zone][w]))
		}
	}
}
