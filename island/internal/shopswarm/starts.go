package shopswarm

import (
	"github.com/cellswarm/cellswarm/island/internal/timetable"
)

// dispatch takes in hand a new plan for a small shop, from a random rule or from the search for flow shops.
func (s *Space) dispatch(aim timetable.Aim) {
	rule := s.drawRule(trial{}, trial{}).rule(&aim)
	rule[timetable.Noise] = s.between(0.5, 4)
	s.plan().SetAim(aim)
	s.plan().Dispatch(rule)
	s.plan().Offer(0)
	if s.flowShop != nil && s.env.Chance(0.5) { // a pool needs other starts too
		dispatched := s.plan().Snapshot()
		s.plan().Schedule(s.flowShop.sequence(s.env, aim.Weights), nil)
		s.plan().Offer(0)
		if aim.Cost(dispatched.Point) <= aim.Cost(s.plan().Point()) {
			s.plan().Load(dispatched.Genes)
		}
	}
}
