package shopswarm

import (
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/island/internal/disjunctive"
	"github.com/cellswarm/cellswarm/island/internal/floor"
	"github.com/cellswarm/cellswarm/island/internal/pooled"
	"github.com/cellswarm/cellswarm/island/internal/search"
)

// shortener anneals the orders of a whole shop for the makespan, where tabu search cannot or would stall.
type shortener interface {
	Load([]problem.Placing)
	Anneal(until int64, from, to float64)
	Best() disjunctive.Sequence
	State() disjunctive.State
	Resume(disjunctive.State)
}

// shorteners holds, by stage, those that suit a shop.
type shorteners [stages]shortener

func newShorteners(shop *floor.Shop, env *search.Env) (s shorteners) {
	if !shop.IsTimedByOrders() {
		return s
	}
	switch pools := pooled.New(shop); {
	case pools != nil && pools.IsLine():
		s[lineAnnealing], s[mirroredAnnealing] = pooled.NewLine(pools, false, env), pooled.NewLine(pools, true, env)
		s[listAnnealing] = pooled.NewList(pools, env)
	case shop.SuitsGraph():
	case pools != nil && shop.HasResources:
		s[listAnnealing] = pooled.NewList(pools, env)
	default:
		s[networkAnnealing] = disjunctive.NewNetwork(shop, env)
	}
	return s
}

func (s *shorteners) exist() bool { return s[listAnnealing] != nil || s[networkAnnealing] != nil }

// isOnlyShortened reports whether shorteners do all the work in a shop. They then keep up with a few thousand operations.
func isOnlyShortened(shop *floor.Shop) bool {
	if len(shop.Operations) > 4*large || shop.Varies[pareto.Earliness] || shop.Varies[pareto.Tardiness] {
		return false
	}
	s := newShorteners(shop, nil)
	return s.exist()
}

// chooseShortener sets the stage, length and temperature of a descent. On a line it begins with the order of the parts.
func (s *descents) chooseShortener(sweep, spent int64) {
	switch {
	case s.shorteners[networkAnnealing] != nil:
		s.Stage, s.Length, s.Temperature = networkAnnealing, 40*sweep+spent/10, s.between(0.06, 2)
	case s.shorteners[lineAnnealing] != nil:
		s.Stage, s.Length, s.Temperature = lineAnnealing+stage(s.env.Rand.IntN(2)), 120*sweep+spent/4, s.between(0.04, 1)
	default:
		s.Stage, s.Length, s.Temperature = listAnnealing, 120*sweep+spent/15, s.between(0.005, 1)
	}
	s.Temperature *= float64(s.shop.MeanTime)
}

// polish follows the search for the order of a line's parts with one for the orders at its stages.
func (s *descents) polish() {
	s.Stage, s.Length, s.Temperature = listAnnealing, 2*s.Length, s.between(0.002, 1)*float64(s.shop.MeanTime)
	s.begin()
}
