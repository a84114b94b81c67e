package shopswarm

import (
	"slices"

	"github.com/cellswarm/cellswarm/island/internal/search"
)

const (
	// A search for rules makes the fewest tries and turns. Up to the most tries, it goes on for as many turns again, since
	// several in a row may gain nothing by chance, and then while a third of its turns gains clearly.
	fewestTries = 150
	fewestTurns = 4
	mostTries   = 500
	clearGain   = 0.97
	// zoneTries raises the opening's most in a shop of many zones, whose rules go on gaining for longer.
	zoneTries = 10
	// closeBehind is the share of the best rule's cost that a plan must keep for rules to have a chance against it.
	closeBehind = 0.85
)

// RuleSearch is the keeper's account of the rules for one direction. Its costs are by promise. The broker stores it, so its
// keys are part of the format.
type RuleSearch struct {
	Swarm swarm `msgpack:"swarm"`
	Tries int   `msgpack:"tries"`
	// Records holds the swarm's after each turn.
	Records []float64 `msgpack:"records"`
	// Rival is the cost of the front's best plan after the first turn: an early rule's, or a warm start's.
	Rival float64 `msgpack:"rival"`
}

// takeRules takes in a turn's trials, and offers the archive the plan of a new record.
func (k *keeper) takeRules(t *turn) {
	s := k.rulesFor(t.Direction)
	for _, a := range t.Answers {
		if a != nil && a.Rules.fits(k.shop.Zones) {
			s.Swarm, s.Tries = s.Swarm.with(a.Rules), s.Tries+min(max(a.Tries, 0), int(search.Millisecond))
		}
	}
	if s.Swarm.isEmpty() {
		return
	}
	if len(s.Records) == 0 || s.Swarm.Record < s.Records[len(s.Records)-1] {
		k.follow(s.Swarm.Holders, t.Task.Aim)
		k.plan().Offer(1)
	}
	if s.Records = append(slices.Clip(s.Records), s.Swarm.Record); len(s.Records) == 1 {
		s.Rival = k.leastBy(promise(t.Task.Aim))
	}
}

// isOpen reports whether the search is young, or still gains. It gives up sooner against a rival that stays far ahead.
func (s *RuleSearch) isOpen(most int) bool {
	turns, record := len(s.Records), s.Swarm.Record
	if turns > 0 && (record == 0 || s.Tries > fewestTries/3 && s.Rival < closeBehind*record) {
		return false
	}
	return s.Tries < fewestTries || turns < fewestTurns || s.Tries < most && (turns < 2*fewestTurns || record < clearGain*s.Records[turns*2/3-1])
}

// isSlow reports whether the fewest tries will take many turns.
func (s *RuleSearch) isSlow() bool {
	const many = 10
	return s.Tries*many < fewestTries*len(s.Records)
}
