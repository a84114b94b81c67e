// Package shortlist lists the plans that a result offers, and says which of them to recommend.
package shortlist

import (
	"cmp"
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

// Plans returns the front, followed by a replan's least changed plan if that is not on it.
// A plan's number is its index plus 1.
func Plans(r *result.Result) []shop.Plan {
	if LeastChanged(r) < len(r.Front) {
		return r.Front
	}
	return append(slices.Clip(r.Front), r.Replan.LeastChanged)
}

// LeastChanged returns the index in Plans of the least changed plan, or -1 if the result is no replan.
func LeastChanged(r *result.Result) int {
	if r.Replan == nil {
		return -1
	}
	if k := slices.IndexFunc(r.Front, func(plan shop.Plan) bool { return Compare(plan, r.Replan.LeastChanged) == 0 }); k >= 0 {
		return k
	}
	return len(r.Front)
}

// Recommended is pareto.Recommend for a result's front. After a replan it also passes over the plans that cost
// more than the least changed one: nobody changes a plan in order to pay more.
func Recommended(r *result.Result) int {
	front := r.Front
	least := TotalCost(front[Cheapest(front)])
	ceiling := times(pareto.Tolerance+1, least)
	best := -1
	for k, plan := range front {
		cost := TotalCost(plan)
		needless := r.Replan != nil && cost != least && cost.Compare(TotalCost(r.Replan.LeastChanged)) > 0
		if needless || times(pareto.Tolerance, cost).Compare(ceiling) > 0 {
			continue
		}
		if best < 0 || compareByLength(plan, front[best]) < 0 {
			best = k
		}
	}
	return best
}

// Reason ends the sentence "The recommended plan is ...".
func Reason(r *result.Result) string {
	switch {
	case !slices.ContainsFunc(r.Instance.Parts, func(part shop.Part) bool { return part.Due != nil }):
		return "the shortest found; no part has a due date, so none costs anything"
	case TotalCost(r.Front[Cheapest(r.Front)]) == shop.Cost{}:
		return "the shortest of those that cost nothing"
	case Recommended(r) != Recommended(&result.Result{Front: r.Front}):
		return "the shortest of those within 5% of the least total cost that cost no more than the least changed plan"
	}
	return "the shortest of those within 5% of the least total cost"
}

// TotalCost is earliness plus tardiness.
func TotalCost(plan shop.Plan) shop.Cost { return plan.Earliness.Add(plan.Tardiness) }

// Cheapest returns the index of the first plan of least total cost. There must be a plan.
func Cheapest(plans []shop.Plan) int {
	best := 0
	for k, plan := range plans {
		if TotalCost(plan).Compare(TotalCost(plans[best])) < 0 {
			best = k
		}
	}
	return best
}

// Compare orders plans as a front is sorted: by makespan, earliness and tardiness.
func Compare(a, b shop.Plan) int {
	return cmp.Or(cmp.Compare(a.Makespan, b.Makespan), a.Earliness.Compare(b.Earliness), a.Tardiness.Compare(b.Tardiness))
}

// Covers reports whether a is at least as good as b in every objective.
func Covers(a, b shop.Plan) bool {
	return a.Makespan <= b.Makespan && a.Earliness.Compare(b.Earliness) <= 0 && a.Tardiness.Compare(b.Tardiness) <= 0
}

func compareByLength(a, b shop.Plan) int {
	return cmp.Or(cmp.Compare(a.Makespan, b.Makespan), TotalCost(a).Compare(TotalCost(b)), a.Tardiness.Compare(b.Tardiness))
}

func times(factor int, cost shop.Cost) (product shop.Cost) {
	for range factor {
		product = product.Add(cost)
	}
	return product
}
