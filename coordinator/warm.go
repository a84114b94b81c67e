package coordinator

import (
	"cmp"
	"slices"

	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/replan"
	"github.com/cellswarm/cellswarm/shop"
)

// warmStart re-evaluates the given plans, and retimes those that the instance no longer allows.
func (s *session) warmStart() ([]pareto.Solution, error) {
	var solutions []pareto.Solution
	var outdated []shop.Plan
	for _, plan := range s.WarmStart {
		if solution, err := s.problem.Solution(plan); err == nil {
			solutions = append(solutions, solution)
		} else {
			outdated = append(outdated, plan)
		}
	}
	if len(outdated) == 0 {
		return pareto.Merge(solutions), nil
	}
	retimed, err := s.retime(outdated)
	switch {
	case len(solutions)+len(retimed) == 0:
		return nil, fault.Input("no plan of the warm start fits this instance: use a result of the same shop and model\nthe first: %w", err)
	case err != nil:
		s.log.Warn("leaving out plans of the warm start that do not fit", "first", err)
	default:
		s.log.Info("retimed plans of the warm start, which the instance no longer allows as they were", "count", len(retimed))
	}
	return pareto.Merge(solutions, retimed), nil
}

// retime returns the plans that could be made feasible, and the first reason why one could not.
func (s *session) retime(plans []shop.Plan) (retimed []pareto.Solution, first error) {
	plans = pareto.Pick(plans, replan.Worthwhile(s.problem, plans))
	solutions, failures := make([]pareto.Solution, len(plans)), make([]error, len(plans))
	err := inParallel(len(plans), func(k int) error {
		plan, err := replan.Retime(s.problem, plans[k])
		if err == nil {
			solutions[k], err = s.problem.Solution(plan)
		}
		failures[k] = err
		return nil
	})
	if err != nil {
		return nil, err
	}
	return slices.DeleteFunc(solutions, func(s pareto.Solution) bool { return s.Genes == nil }), cmp.Or(failures...)
}
