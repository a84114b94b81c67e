package shopswarm

import (
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/island/internal/timetable"
)

// dispatch takes in hand the best plan that random rules give until the Env has done the given work.
func (s *Space) dispatch(d direction, aim timetable.Aim, until int64) {
	var best pareto.Solution
	try := func() {
		s.plan.Offer(0)
		if best.Genes == nil || aim.Cost(s.plan.Point()) < aim.Cost(best.Point) {
			best = s.plan.Snapshot()
		}
	}
	s.plan.SetAim(aim)
	triages := len(s.shop.Operations) > large && d != leastMakespan
	if triages {
		s.plan.Dispatch(s.randomRule(d))
	}
	for best.Genes == nil || s.env.Work < until && !s.env.Halted() {
		rule := s.randomRule(d)
		if triages {
			rule.Delays = s.plan.Triage(s.setupShare())
		}
		s.plan.Dispatch(rule)
		try()
	}
	if s.flowShop != nil && (until > 0 || s.env.Chance(0.5)) { // a pool needs other starts too
		s.plan.Schedule(s.flowShop.sequence(s.env, aim.Weights), nil)
		try()
	}
	s.plan.Load(best.Genes)
}

// setupShare draws how much of a dispatched plan's setup time a triage should expect to remain. A low share gives the
// best plans but fails more often, which a crew can afford, since it keeps the best of all its members' tries.
func (s *Space) setupShare() float64 {
	least, spread := 0.55, 0.2
	if s.inCrew {
		least, spread = 0.45, 0.15
	}
	return least + float64(spread*s.env.Rand.Float64())
}

// randomRule draws from a narrow range for a large shop, which has time for few plans. It can afford to save setups
// there, since a triage has said which parts may wait.
func (s *Space) randomRule(d direction) timetable.Rule {
	if len(s.shop.Operations) > large && d != leastMakespan {
		return timetable.Rule{
			Worth: 0.5, Slack: s.between(1.0/8, 1), Flow: s.between(2, 1), Setup: s.between(4, 1), Idle: s.between(3, 2),
			Books: true, Inherits: true,
		}
	}
	r := s.env.Rand
	rule := timetable.Rule{Worth: 1, Slack: s.between(1.0/8, 1), Flow: s.between(4, 1), Setup: s.between(1, 1), Idle: s.between(8, 2)}
	if d == leastMakespan {
		rule = timetable.Rule{Worth: r.Float64(), Setup: s.between(2, 4), Idle: s.between(4, 2), Remaining: s.between(1.0/8, 4)}
	}
	if len(s.shop.Operations) <= large {
		rule.Noise = s.between(0.5, 4)
	}
	return rule
}
