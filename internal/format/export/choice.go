package export

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/shop"
)

// Choice picks a plan in at most one way. The zero value picks the recommended plan.
type Choice struct {
	Number    *int   // from 1
	Objective string // makespan, earliness or tardiness
	Weights   string // of those three, as in 1,0,3
}

// Among returns the index of the chosen plan in a front that is not empty.
func (c Choice) Among(front []shop.Plan) (int, error) {
	switch {
	case c.Number != nil && c.Objective+c.Weights != "", c.Objective != "" && c.Weights != "":
		return 0, fault.Input("--plan, --objective and --weights each choose a plan: give one of them")
	case c.Number != nil:
		if *c.Number < 1 || *c.Number > len(front) {
			return 0, fault.Input("there is no plan %d: give --plan a number from 1 to %d", *c.Number, len(front))
		}
		return *c.Number - 1, nil
	case c.Objective != "":
		return bestFor(c.Objective, front)
	case c.Weights != "":
		weights, err := parseWeights(c.Weights)
		if err != nil {
			return 0, err
		}
		return pareto.Choose(Points(front), weights), nil
	}
	return Recommend(front), nil
}

// Recommend is pareto.Recommend for plans as a result states them.
func Recommend(front []shop.Plan) int {
	least := TotalCost(front[Cheapest(front)])
	ceiling := times(pareto.Tolerance+1, least)
	affordable := slices.DeleteFunc(indices(len(front)), func(k int) bool {
		return times(pareto.Tolerance, TotalCost(front[k])).Compare(ceiling) > 0
	})
	return slices.MinFunc(affordable, func(k, l int) int {
		a, b := front[k], front[l]
		return cmp.Or(cmp.Compare(a.Makespan, b.Makespan), TotalCost(a).Compare(TotalCost(b)), a.Tardiness.Compare(b.Tardiness))
	})
}

// TotalCost is earliness plus tardiness.
func TotalCost(plan shop.Plan) shop.Cost { return plan.Earliness.Add(plan.Tardiness) }

// Cheapest returns the index of the first plan of least total cost.
func Cheapest(front []shop.Plan) int {
	return slices.MinFunc(indices(len(front)), func(k, l int) int { return TotalCost(front[k]).Compare(TotalCost(front[l])) })
}

func times(factor int, cost shop.Cost) (product shop.Cost) {
	for range factor {
		product = product.Add(cost)
	}
	return product
}

// bestFor compares exact values, and takes the first plan on a tie.
func bestFor(objective string, front []shop.Plan) (int, error) {
	orders := map[string]func(a, b int) int{
		"makespan":  func(a, b int) int { return cmp.Compare(front[a].Makespan, front[b].Makespan) },
		"earliness": func(a, b int) int { return front[a].Earliness.Compare(front[b].Earliness) },
		"tardiness": func(a, b int) int { return front[a].Tardiness.Compare(front[b].Tardiness) },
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
