package shopswarm

import (
	"cmp"
	"math"
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/island/internal/timetable"
)

// The weights of the dispatch rule are searched by a swarm without velocities: a new position lies between the best so
// far and another good one, and chance moves a few of its weights. Moving all at once was far slower to gain.

const (
	bestRules = 6
	// scatterRate is the share of the weights that chance moves in a new position, each by about a doubling.
	scatterRate = 0.25
	// The swarm makes the fewest tries and turns. It then goes on while a third of its turns gains clearly.
	fewestTries = 200
	fewestTurns = 3
	clearGain   = 0.9
)

// trial is a rule that has been tried. The broker stores it, so its keys are part of the format.
type trial struct {
	// Position holds for each weight by how many doublings it differs from the usual one.
	Position [timetable.Weights]float32 `msgpack:"position"`
	// Triaged says that the rule follows a triage, and differs from triagedRule instead.
	Triaged bool    `msgpack:"triaged,omitempty"`
	Cost    float64 `msgpack:"cost"`
}

const farthest = 8 // doublings

func (t trial) isFalse() bool {
	return !(t.Cost >= 0) || slices.ContainsFunc(t.Position[:], func(x float32) bool { return !(x >= -farthest && x <= farthest) })
}

// usualRule is where the search for an aim's rule begins.
func usualRule(aim *timetable.Aim) timetable.Rule {
	if aim.Weights[pareto.Earliness]+aim.Weights[pareto.Tardiness] == 0 {
		return timetable.Rule{
			timetable.Short: 0.25, timetable.Remaining: 0.25, timetable.Setup: 8, timetable.Batch: 1, timetable.Idle: 12, timetable.Fit: 1,
		}
	}
	return timetable.Rule{
		timetable.Worth: 1, timetable.Short: 0.4, timetable.Little: 0.2, timetable.Slack: 0.25, timetable.Flow: 1.3, timetable.Steps: 0.7,
		timetable.Scarce: 0.2, timetable.Setup: 2.2, timetable.Batch: 0.9, timetable.Idle: 8, timetable.Fit: 0.8, timetable.Early: 48, timetable.Booking: 0.45,
	}
}

// triagedRule can afford to save setups and to book time, since a triage has said which parts may wait.
var triagedRule = timetable.Rule{
	timetable.Worth: 0.5, timetable.Short: 0.4, timetable.Little: 0.03, timetable.Slack: 0.18, timetable.Flow: 2.5, timetable.Steps: 0.2,
	timetable.Scarce: 0.03, timetable.Setup: 6, timetable.Batch: 0.1, timetable.Idle: 7, timetable.Fit: 0.8, timetable.Early: 2, timetable.Booking: 4,
}

var firstRule = usualRule(&timetable.Aim{Weights: pareto.Weights{0, 1, 1}})

func (t trial) rule(aim *timetable.Aim) timetable.Rule {
	rule := usualRule(aim)
	if t.Triaged {
		rule = triagedRule
	}
	for k, doublings := range t.Position {
		whole := math.Floor(float64(doublings))
		rule[k] *= math.Ldexp(1+float64(doublings)-whole, int(whole))
	}
	return rule
}

// keepBest returns the best of some trials, by rising cost.
func keepBest(trials ...[]trial) []trial {
	all := slices.Concat(trials...)
	slices.SortStableFunc(all, func(a, b trial) int { return cmp.Compare(a.Cost, b.Cost) })
	all = slices.Compact(all)
	return all[:min(len(all), bestRules)]
}

// drawRule returns a new position, or one near the usual rule if none has been tried.
func (s *Space) drawRule(best []trial) (next trial) {
	r := s.env.Rand
	bell := func() float64 { return 2 * (float64(r.Float64()) + float64(r.Float64()) + float64(r.Float64()) - 1.5) }
	if len(best) == 0 {
		best = []trial{{}}
	}
	guide := best[r.IntN(len(best))]
	next.Triaged = best[0].Triaged
	width := s.between(0.25, 3) // the best rules lie near a cliff, so some steps are short
	for k := range next.Position {
		x := float64(best[0].Position[k])
		x += float64(r.Float64() * (float64(guide.Position[k]) - x))
		if s.env.Chance(scatterRate) {
			x += float64(width * bell())
		}
		next.Position[k] = float32(min(max(x, -farthest), farthest))
	}
	return next
}

// follow takes in hand the plan that a rule gives.
func (s *Space) follow(t trial, aim timetable.Aim) {
	s.env.Via = pareto.Via{}
	var delays []int64
	if t.Triaged {
		delays = s.triage()
	}
	s.plan().SetAim(aim)
	s.plan().Dispatch(t.rule(&aim), delays...)
	if s.shop.Varies[pareto.Earliness] && aim.Weights[pareto.Earliness] > 0 {
		s.plan().Compress(s.shop.Horizon)
	}
}

const setupShare = 0.6 // of a dispatched plan's, that a triage expects to remain

// triage returns how late each part should be. Its work counts only the first time, also across a restore.
func (s *Space) triage() []int64 {
	work := func() {
		s.plan().SetAim(timetable.Aim{Weights: pareto.Weights{0, 1, 1}})
		s.plan().Dispatch(triagedRule)
		s.delays = s.plan().Triage(setupShare)
	}
	switch {
	case !*s.triaged:
		work()
		*s.triaged = true
	case s.delays == nil:
		s.uncounted(work)
	}
	return s.delays
}

// tryRule tries a new position of the swarm. The keeper begins with the two usual rules.
func (m *member) tryRule() {
	var next trial
	switch m.Tries++; {
	case m.env.Team.Rank > 0 || m.Tries > 2:
		next = m.drawRule(keepBest(m.Task.Rules, m.Answer.Rules))
	case m.Tries == 2:
		next.Triaged = m.Task.Aim.Weights[pareto.Tardiness] > 0
	}
	m.follow(next, m.Task.Aim)
	next.Cost = m.Task.Aim.Weights.Cost(m.plan().Point())
	m.Answer.Rules = keepBest(m.Answer.Rules, []trial{next})
	m.Answer.Tries++
}

// RuleSearch is the swarm for one direction. The broker stores it, so its keys are part of the format.
type RuleSearch struct {
	Best  []trial `msgpack:"best"`
	Tries int     `msgpack:"tries"`
	// Records holds the best cost after each turn.
	Records []float64 `msgpack:"records"`
}

// add takes in a turn's trials, and reports whether one of them is the best so far.
func (s *RuleSearch) add(trials []trial, tries int) bool {
	earlier := s.Best
	if s.Best, s.Tries = keepBest(s.Best, trials), s.Tries+tries; len(s.Best) == 0 {
		return false
	}
	s.Records = append(slices.Clip(s.Records), s.Best[0].Cost)
	return len(earlier) == 0 || s.Best[0].Cost < earlier[0].Cost
}

// isOpen reports whether the search is young, or has gained clearly in the last third of its turns.
func (s *RuleSearch) isOpen() bool {
	turns := len(s.Records)
	if turns > 0 && s.Records[turns-1] == 0 {
		return false
	}
	return s.Tries < fewestTries || turns < fewestTurns || s.Records[turns-1] < clearGain*s.Records[turns*2/3-1]
}

// isSlow reports whether the fewest tries will take many turns.
func (s *RuleSearch) isSlow() bool {
	const many = 10
	return s.Tries*many < fewestTries*len(s.Records)
}
