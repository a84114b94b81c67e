package shopswarm

import (
	"math"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/island/internal/timetable"
)

// perDoubling is the number of steps of a position that double a weight.
const perDoubling = 16

// trial is a dispatch rule for a zone, and what that costs by it. The broker stores it, so the order of its fields is
// part of the format.
type trial struct {
	_msgpack struct{} `msgpack:",as_array"` //nolint:unused // the encoder reads it
	// Position holds for each weight by how many steps it differs from the usual one.
	Position [timetable.Weights]int8
	// Triaged says that the rule follows a triage, and differs from triagedRule instead.
	Triaged bool
	Cost    float32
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
	timetable.Delay: 1,
}

var firstRule = usualRule(&timetable.Aim{Weights: pareto.Weights{0, 1, 1}})

func (t trial) rule(aim *timetable.Aim) timetable.Rule {
	rule := usualRule(aim)
	if t.Triaged {
		rule = triagedRule
	}
	for k, steps := range t.Position {
		doublings := float64(float64(steps) / perDoubling)
		whole := math.Floor(doublings)
		rule[k] *= math.Ldexp(1+doublings-whole, int(whole))
	}
	return rule
}

// follow takes in hand the plan that a rule for each zone gives.
func (s *Space) follow(trials []trial, aim timetable.Aim) {
	rules, delays := s.rulesOf(trials, aim)
	s.dispatchBy(rules, delays, aim)
}

// rulesOf returns the rule of each trial, and the triage's delays if one of them needs those.
func (s *Space) rulesOf(trials []trial, aim timetable.Aim) (rules []timetable.Rule, delays []int64) {
	for _, t := range trials {
		if rules = append(rules, t.rule(&aim)); t.Triaged {
			delays = s.triage()
		}
	}
	return rules, delays
}

func (s *Space) dispatchBy(rules []timetable.Rule, delays []int64, aim timetable.Aim) {
	s.env.Via = pareto.Via{}
	s.plan().SetAim(aim)
	s.plan().DispatchByZone(rules, delays)
	if s.shop.Varies[pareto.Earliness] && aim.Weights[pareto.Earliness] > 0 {
		s.plan().Compress(s.shop.Horizon)
	}
}

// promise returns the weights by which a first plan is judged. Annealing mends its earliness more easily than the rest.
func promise(aim timetable.Aim) *pareto.Weights {
	aim.Weights[pareto.Earliness] *= 0.3
	return &aim.Weights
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
