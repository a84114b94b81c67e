package floor

import (
	"math/rand/v2"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem/timing"
	"github.com/cellswarm/cellswarm/shop"
)

// FindRoom looks for any plan at all, where some steps fit only into time that does not return, such as overtime.
// The parts that have found no room go first in the next try. If it fails, it returns the id of such a part.
func (s *Shop) FindRoom(r *rand.Rand) (plan pareto.Solution, crowdedOut string) {
	p := s.Problem
	ranks := make([]shop.Number, len(p.Routes))
	var hurry func(part int, rank shop.Number)
	hurry = func(part int, rank shop.Number) {
		if ranks[part] > rank {
			ranks[part] = rank
			for _, component := range p.After[part] {
				hurry(component, rank)
			}
		}
	}
	tries := min(max(20, 1_000_000/s.optionCount), 2000)
	for try := range tries {
		board := p.NewBoard(make([]timing.Slot, p.Operations))
		troubled := -1
		for o := range p.InOrder(func(o int) shop.Number { return ranks[p.PartOf[o]] }) {
			slot := board.Quickest(o, 0)
			if other := board.Soonest(o, p.Options[o][r.IntN(len(p.Options[o]))], 0); try > tries/4 && other.End <= p.Horizon && r.IntN(4) == 0 {
				slot = other
			}
			if board.Book(o, slot); p.Done(o, slot.End) > p.Horizon && troubled < 0 {
				troubled = p.PartOf[o]
			}
		}
		if troubled < 0 {
			plan, _ = p.SolutionOf(board.Slots) // the rules have placed them
			return plan, ""
		}
		hurry(troubled, -shop.Number(1+try))
		crowdedOut = p.Instance.Parts[troubled].ID
	}
	return plan, crowdedOut
}
