// Package shortlist lists the plans that a result offers, and says which of them to recommend.
package shortlist

import (
	"cmp"
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

// Plans returns the front, followed by a replan's least changed plan and its recommended one, if they are not on it.
// A plan's number is its index plus 1.
func Plans(r *result.Result) []shop.Plan {
	plans := slices.Clip(r.Front)
	if r.Replan == nil {
		return plans
	}
	for _, plan := range []*shop.Plan{&r.Replan.LeastChanged, r.Replan.Recommended} {
		if plan != nil && indexOf(plans, plan) < 0 {
			plans = append(plans, *plan)
		}
	}
	return plans
}

func indexOf(plans []shop.Plan, plan *shop.Plan) int {
	return slices.IndexFunc(plans, func(other shop.Plan) bool { return Compare(other, *plan) == 0 })
}

// LeastChanged returns the index in Plans of the least changed plan, or -1 if the result is no replan.
func LeastChanged(r *result.Result) int {
	if r.Replan == nil {
		return -1
	}
	return indexOf(Plans(r), &r.Replan.LeastChanged)
}

// Recommended returns the index in Plans of the plan that a replan recommends, or else of ShortestCheap.
func Recommended(r *result.Result) int {
	if r.Replan != nil && r.Replan.Recommended != nil {
		return indexOf(Plans(r), r.Replan.Recommended)
	}
	return ShortestCheap(r)
}

// CostsAbout reports whether a total cost is within 5% of the least.
func CostsAbout(cost, least shop.Cost) bool {
	return times(pareto.Tolerance, cost).Compare(times(pareto.Tolerance+1, least)) <= 0
}

// ShortestCheap is pareto.Recommend for a result's front. After a replan it also passes over the plans that cost
// more than the least changed one: nobody changes a plan in order to pay more.
func ShortestCheap(r *result.Result) int {
	front := r.Front
	least := TotalCost(front[Cheapest(front)])
	best := -1
	for k, plan := range front {
		cost := TotalCost(plan)
		needless := r.Replan != nil && cost != least && cost.Compare(TotalCost(r.Replan.LeastChanged)) > 0
		if needless || !CostsAbout(cost, least) {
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
	case r.Replan != nil && r.Replan.Recommended != nil:
		return "the least changed of those within 5% of the least total cost that do not end much later"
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
