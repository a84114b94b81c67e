package export

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/pareto/shortlist"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

// LeastChanged is the name by which a replan's least changed plan can be chosen.
const LeastChanged = "least-changed"

// Choice picks a plan in at most one way. The zero value picks the recommended plan.
type Choice struct {
	Plan      string // a number from 1, or LeastChanged
	Objective string // makespan, earliness, tardiness or cost
	Weights   string // of the first three, as in 1,0,3
}

// Among returns the index of the chosen plan in shortlist.Plans. The front must not be empty.
func (c Choice) Among(r *result.Result) (int, error) {
	switch {
	case c.Plan != "" && c.Objective+c.Weights != "", c.Objective != "" && c.Weights != "":
		return 0, fault.Input("--plan, --objective and --weights each choose a plan: give one of them")
	case c.Plan != "":
		return named(c.Plan, r)
	case c.Objective != "":
		return bestFor(c.Objective, r.Front)
	case c.Weights != "":
		weights, err := parseWeights(c.Weights)
		if err != nil {
			return 0, err
		}
		return pareto.Choose(Points(r.Front), weights), nil
	}
	return shortlist.Recommended(r), nil
}

func named(plan string, r *result.Result) (int, error) {
	if plan == LeastChanged && r.Replan != nil {
		return shortlist.LeastChanged(r), nil
	}
	number, err := strconv.Atoi(plan)
	count := len(shortlist.Plans(r))
	switch {
	case err == nil && number >= 1 && number <= count:
		return number - 1, nil
	case r.Replan != nil:
		return 0, fault.Input("there is no plan %s: give --plan a number from 1 to %d, or %s", plan, count, LeastChanged)
	}
	return 0, fault.Input("there is no plan %s: give --plan a number from 1 to %d", plan, count)
}

// bestFor compares exact values, and takes the first plan on a tie.
func bestFor(objective string, front []shop.Plan) (int, error) {
	orders := map[string]func(a, b int) int{
		"makespan":  func(a, b int) int { return cmp.Compare(front[a].Makespan, front[b].Makespan) },
		"earliness": func(a, b int) int { return front[a].Earliness.Compare(front[b].Earliness) },
		"tardiness": func(a, b int) int { return front[a].Tardiness.Compare(front[b].Tardiness) },
		"cost":      func(a, b int) int { return shortlist.TotalCost(front[a]).Compare(shortlist.TotalCost(front[b])) },
	}
	order, known := orders[strings.ToLower(objective)]
	if !known {
		return 0, fault.Input("unknown --objective %q: %s", objective, fault.Among(objective, orders))
	}
	return slices.MinFunc(indices(len(front)), order), nil
}

func parseWeights(s string) (weights pareto.Vector, err error) {
	fields := strings.Split(s, ",")
	valid := len(fields) == len(weights)
	for o := 0; valid && o < len(weights); o++ {
		weights[o], err = strconv.ParseFloat(strings.TrimSpace(fields[o]), 64)
		valid = err == nil && weights[o] >= 0 && !math.IsInf(weights[o], 0)
	}
	if !valid || weights == (pareto.Vector{}) {
		return weights, fault.Input("--weights is %q: give three numbers of 0 or more, not all 0, for makespan, earliness and tardiness, as in 1,0,3", s)
	}
	return weights, nil
}
