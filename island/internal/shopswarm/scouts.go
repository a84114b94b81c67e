package shopswarm

import (
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/island/internal/timetable"
)

// scoutIsDue makes scouts rarer as the front fills.
func (k *keeper) scoutIsDue() bool {
	const halfway = 8 // turns for the other directions, after which every second has a scout
	return k.main != leastMakespan && !k.Rules[0].Swarm.isEmpty() && k.env.Chance(halfway/float64(halfway+k.Sides))
}

// scout offers the front the plan of a rule that leans from the best one towards little earliness or a short makespan.
// Annealing is slow to carry a large plan so far.
func (k *keeper) scout() {
	aim := k.firstAim()
	rules, delays := k.rulesOf(k.Rules[0].Swarm.Holders, aim)
	if k.shop.Varies[pareto.Earliness] && k.env.Chance(0.5) {
		early := k.between(1.0/8, 7)
		for zone := range rules {
			rules[zone][timetable.Early], rules[zone][timetable.Booking] = min(rules[zone][timetable.Early], early), 0
		}
	} else {
		k.leanToShortest(rules, k.env.Rand.Float64())
		aim.Weights[pareto.Earliness] = 0
	}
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
