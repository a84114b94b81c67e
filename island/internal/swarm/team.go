package swarm

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/wire"
)

// mostNews is the number of plans that one message holds.
const mostNews = 4

// news is what a member tells its team. The broker stores it, so its keys are part of the format.
type news struct {
	Plans []pareto.Solution `msgpack:"plans"`
}

// announce keeps a plan for the team's next message, in place of the oldest if that is full.
func (s *Swarm) announce(plan pareto.Solution) {
	if s.env.Team.Size > 1 {
		plan.Via = pareto.Via{}
		s.News = slices.Concat(s.News[max(0, len(s.News)+1-mostNews):], []pareto.Solution{plan})
	}
}

// Share implements search.Teamwork. It sends the plans with which this island has bettered the global best of an aim.
func (s *Swarm) Share(int) []byte {
	if len(s.News) == 0 {
		return nil
	}
	data, _ := wire.Encode(news{s.News}) // numbers and bytes always encode
	s.News = nil
	return data
}

// Combine implements search.Teamwork. A teammate's plans join the archive, where they serve as global bests and as
// donors of the crossover. What is damaged or false is dropped.
func (s *Swarm) Combine(_, _ int, data []byte) {
	arrived, err := wire.Decode[news](data)
	if err != nil || len(arrived.Plans) > mostNews {
		return
	}
	for _, plan := range arrived.Plans {
		point := plan.Point
		if slices.Min(point[:]) < 0 || !s.env.Archive.Admits(point[0], point[1], point[2]) {
			continue
		}
		s.env.Spend(s.options.VerifyWork, 1)
		if s.options.Verify(plan) == nil {
			s.env.Offer(pareto.Solution{Point: point, Genes: plan.Genes})
		}
	}
}
