package shopswarm

import (
	"cmp"
	"math"
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
)

const (
	bestRules = 6 // that a swarm remembers at least; each particle remembers at least two
	// scatterRate is the share of the weights that chance moves in a new position. Moving all was far slower to gain.
	scatterRate = 0.25
	// retryEvery says how often a try is of the best positions again. A zone's cost depends a little on the other zones,
	// so its best position owes some of its lead to luck.
	retryEvery = 3
)

// swarm searches the weights of the dispatch rule. It has a particle for each zone of the shop, and no velocities. One
// simulation tries a position of all of them. The broker stores it, so its keys are part of the format.
type swarm struct {
	// Bests holds each particle's best trials, by rising cost. It is empty until a rule has been tried.
	Bests [][]trial `msgpack:"bests,omitempty"`
	// Holders are the trials that have given the best plan together, and Record is its cost.
	Holders []trial `msgpack:"holders,omitempty"`
	Record  float64 `msgpack:"record"`
}

func (s swarm) isEmpty() bool { return len(s.Bests) == 0 }

// fits is false for a swarm that no search of so many zones can have left.
func (s swarm) fits(zones int) bool {
	return s.isEmpty() || len(s.Bests) == zones && len(s.Holders) == zones && s.Record >= 0 && !slices.ContainsFunc(s.Bests, func(bests []trial) bool {
		return len(bests) == 0 || slices.ContainsFunc(bests, func(t trial) bool { return !(t.Cost >= 0) })
	})
}

// with returns the best of two swarms. A position that both know gets the mean of its costs.
func (s swarm) with(other swarm) swarm {
	if s.isEmpty() {
		return other
	} else if other.isEmpty() {
		return s
	}
	if s.Bests = slices.Clone(s.Bests); other.Record < s.Record {
		s.Holders, s.Record = other.Holders, other.Record
	}
	for zone, others := range other.Bests {
		all := slices.Clone(others)
		for _, t := range s.Bests[zone] {
			if again := slices.IndexFunc(others, func(o trial) bool { return o.Position == t.Position && o.Triaged == t.Triaged }); again >= 0 {
				all[again].Cost = (all[again].Cost + t.Cost) / 2
			} else {
				all = append(all, t)
			}
		}
		slices.SortStableFunc(all, func(a, b trial) int { return cmp.Compare(a.Cost, b.Cost) })
		s.Bests[zone] = all[:min(len(all), max(2, bestRules/len(s.Bests)))]
	}
	return s
}

// drawRule returns a new position near one, on the way to a guide, with a few weights moved by about a doubling.
func (s *Space) drawRule(own, guide trial) trial {
	r, next := s.env.Rand, trial{Triaged: own.Triaged}
	bell := func() float64 { return 2 * (float64(r.Float64()) + float64(r.Float64()) + float64(r.Float64()) - 1.5) }
	width := perDoubling * s.between(0.25, 3) // the best rules lie near a cliff, so some steps are short
	for k, steps := range own.Position {
		x := float64(steps)
		x += float64(r.Float64() * (float64(guide.Position[k]) - x))
		if s.env.Chance(scatterRate) {
			x += float64(width * bell())
		}
		next.Position[k] = int8(math.Round(min(max(x, math.MinInt8), math.MaxInt8)))
	}
	return next
}

// tryRule tries a position of each particle.
func (m *member) tryRule() {
	m.Tries++
	next := make([]trial, m.shop.Zones)
	for zone := range next {
		next[zone] = m.nextRule(zone)
	}
	m.follow(next, m.Task.Aim)
	tried := swarm{Holders: next, Record: promise(m.Task.Aim).Cost(m.plan().Point())}
	for zone, cost := range m.plan().ZoneCosts(promise(m.Task.Aim)) {
		next[zone].Cost = float32(cost)
		tried.Bests = append(tried.Bests, []trial{next[zone]})
	}
	m.Answer.Rules, m.Answer.Tries = m.Answer.Rules.with(tried), m.Answer.Tries+1
}

// nextRule is guided by one of a particle's own bests, or by another's. The keeper begins with the two usual rules.
func (m *member) nextRule(zone int) trial {
	bests, rank := m.Answer.Rules.Bests, m.env.Team.Rank
	switch {
	case rank == 0 && m.Tries <= 2:
		return trial{Triaged: m.Tries == 2 && m.Task.Aim.Weights[pareto.Tardiness] > 0}
	case len(bests) == 0:
		return m.drawRule(trial{}, trial{})
	case len(bests) > 1 && (m.Tries+rank)%retryEvery == 0:
		return bests[zone][0]
	}
	guides := bests[zone]
	if other := bests[m.env.Rand.IntN(len(bests))]; m.env.Chance(0.5) && other[0].Triaged == guides[0].Triaged {
		guides = other
	}
	return m.drawRule(bests[zone][0], guides[m.env.Rand.IntN(len(guides))])
}
