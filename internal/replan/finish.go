package replan

import (
	"slices"
	"time"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/pareto/shortlist"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

// FitInto keeps the search for few changes to about a quarter of each budget that is not 0.
// It returns about how long Finish will then take.
func (j *Job) FitInto(budgets ...time.Duration) time.Duration {
	const timing = 150 * time.Nanosecond // of one operation
	for _, budget := range budgets {
		if budget > 0 {
			j.effort = int(min(int64(j.effort), int64(budget/4/timing)))
		}
	}
	return time.Duration(undoEffort+j.effort) * timing
}

// Finish turns the result of a search on Instance into that of the replan. It takes back needless changes, beginning
// with the plans that are likeliest to be chosen, lets the least changed plan win a tie, and recommends a plan.
func (j *Job) Finish(r *result.Result) error {
	record := j.record
	r.Replan = &record
	done := make([]bool, len(r.Front))
	const firstPlans, loading = 4, 8 // the first few plans share the effort; loading one costs as much as timing it so often
	for left := undoEffort; left > 0 && slices.Contains(done, false); {
		k := nextToUndo(r, done)
		tidied, work, err := j.baseline.undo(r.Front[k], undoEffort/firstPlans)
		if err != nil {
			return err
		}
		r.Front[k], done[k] = tidied, true
		left -= work + loading*j.baseline.Operations
	}
	r.Front = j.fewestChanges(append([]shop.Plan{record.LeastChanged}, r.Front...))

	calm := j.leastChangedWithin(r)
	if j.changes(calm) > 0 {
		calmer, err := j.baseline.calm(record.LeastChanged, calm, r.Front[shortlist.Cheapest(r.Front)], j.allowanceOf(r), j.effort)
		if err != nil {
			return err
		}
		record.Recommended = &calmer
		r.Front = j.fewestChanges(append(r.Front, calmer))
		calm = j.leastChangedWithin(r) // the calmer plan may be cheaper than all, and so have moved the bar
	}
	record.Recommended = &calm
	return nil
}

func nextToUndo(r *result.Result, done []bool) int {
	next := shortlist.ShortestCheap(r)
	if !done[next] {
		return next
	}
	for k, plan := range r.Front {
		if !done[k] && (done[next] || shortlist.TotalCost(plan).Compare(shortlist.TotalCost(r.Front[next])) < 0) {
			next = k
		}
	}
	return next
}

func (j *Job) changes(plan shop.Plan) int {
	_, count := j.baseline.Compare(plan)
	return count.Total()
}

// fewestChanges returns the front of the plans. Of several with the same objectives it keeps the first with the fewest changes.
func (j *Job) fewestChanges(plans []shop.Plan) (front []shop.Plan) {
	slices.SortStableFunc(plans, shortlist.Compare)
	for _, plan := range plans {
		rival := slices.IndexFunc(front, func(other shop.Plan) bool { return shortlist.Covers(other, plan) })
		switch {
		case rival == none:
			front = append(front, plan)
		case shortlist.Compare(front[rival], plan) == 0 && j.changes(plan) < j.changes(front[rival]):
			front[rival] = plan
		}
	}
	return front
}

// allowance is what a recommended plan may come to. Its cost is in the units of a point.
type allowance struct {
	cost     int64
	makespan shop.Number
}

// allowanceOf grants 5% more than the least total cost, but no more than the least changed plan costs: nobody changes
// a plan in order to pay more. From now on, it may last 5% longer than the plan before or the shortest that is as cheap.
func (j *Job) allowanceOf(r *result.Result) allowance {
	least, now := j.costOf(r.Front[shortlist.Cheapest(r.Front)]), j.Instance.Now
	length := max(r.Front[shortlist.ShortestCheap(r)].Makespan, j.record.Previous.Makespan)
	return allowance{min(least+least/pareto.Tolerance, j.costOf(j.record.LeastChanged)), length + max(0, length-now)/pareto.Tolerance}
}

func (j *Job) costOf(plan shop.Plan) (total int64) {
	for i := range j.Instance.Parts {
		total += j.baseline.costIn(plan, i)
	}
	return total
}

// leastChangedWithin returns the least changed of a result's plans that keep to its allowance, and of those the cheapest.
func (j *Job) leastChangedWithin(r *result.Result) shop.Plan {
	allowed, best := j.allowanceOf(r), r.Front[shortlist.ShortestCheap(r)]
	fewest := j.changes(best)
	for _, plan := range slices.Backward(shortlist.Plans(r)) {
		if plan.Makespan > allowed.makespan || j.costOf(plan) > allowed.cost {
			continue
		}
		if shortlist.Compare(plan, j.record.LeastChanged) == 0 {
			return plan
		}
		if count := j.changes(plan); count < fewest || count == fewest && shortlist.TotalCost(plan).Compare(shortlist.TotalCost(best)) < 0 {
			best, fewest = plan, count
		}
	}
	return best
}
