package export

import (
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/pareto/shortlist"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/change"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

// Points returns the objectives that the plans state.
func Points(front []shop.Plan) []pareto.Vector {
	points := make([]pareto.Vector, len(front))
	for k, plan := range front {
		points[k] = pareto.Vector{plan.Makespan.Float64(), plan.Earliness.Float64(), plan.Tardiness.Float64()}
	}
	return points
}

// Review works out what people ask about a result's plans besides their objectives. It is safe for concurrent use.
type Review struct {
	Problem *problem.Problem
	// Plans are those of shortlist.Plans.
	Plans []shop.Plan
	// Baseline is nil unless the result is a replan.
	Baseline *change.Baseline

	result *result.Result
}

// NewReview takes a result with the problem of its instance.
func NewReview(p *problem.Problem, r *result.Result) *Review {
	v := &Review{Problem: p, Plans: shortlist.Plans(r), result: r}
	if r.Replan != nil && !p.IsPaper() {
		v.Baseline = change.NewBaseline(p, r.Replan.Previous)
	}
	return v
}

// Figures sum up one plan.
type Figures struct {
	Late    int // parts
	Changed change.Count
}

// Figures returns those of a feasible plan.
func (v *Review) Figures(plan shop.Plan) Figures {
	figures := Figures{Late: len(v.LateParts(plan))}
	if v.Baseline != nil {
		_, figures.Changed = v.Baseline.Compare(plan)
	}
	return figures
}

// BecameLate names the parts that are late in a feasible plan of a replan, and were not in the plan before.
func (v *Review) BecameLate(plan shop.Plan) []string {
	wasLate := map[string]bool{}
	for _, id := range v.result.Replan.LateBefore {
		wasLate[id] = true
	}
	return slices.DeleteFunc(v.LateParts(plan), func(id string) bool { return wasLate[id] })
}

// LateParts names the parts that a feasible plan completes after their due dates.
func (v *Review) LateParts(plan shop.Plan) (late []string) {
	parts := v.Problem.Instance.Parts
	completion := func(i int) shop.Number {
		spans := plan.Operations[parts[i].ID]
		if len(spans) == 0 {
			return 0
		}
		return v.Problem.Done(v.Problem.FirstOperation[i+1]-1, spans[len(spans)-1].End)
	}
	if v.Problem.IsPaper() {
		outcome, err := v.Problem.Evaluate(plan)
		if err != nil {
			return nil
		}
		completion = func(i int) shop.Number { return outcome.Parts[i].Completion }
	}
	for i := range parts {
		if parts[i].Due != nil && completion(i) > *parts[i].Due {
			late = append(late, parts[i].ID)
		}
	}
	return late
}

// Front lists the plans of the front, and the recommended one if that stands beside it, with their objectives and figures.
// They must be feasible.
func (v *Review) Front() table.Table {
	type col = column[int]
	in, front, recommended := v.Problem.Instance, v.Plans, shortlist.Recommended(v.result)
	figures := make([]Figures, len(front))
	var counting errgroup.Group
	counting.SetLimit(runtime.GOMAXPROCS(0))
	for k, plan := range front {
		counting.Go(func() error {
			figures[k] = v.Figures(plan)
			return nil
		})
	}
	_ = counting.Wait() // none fails
	columns := slices.Concat(
		[]col{
			{"plan", func(k int) table.Cell { return whole(k + 1) }},
			{"makespan", func(k int) table.Cell { return table.Decimal(front[k].Makespan) }},
			{"earliness", func(k int) table.Cell { return table.Decimal(front[k].Earliness) }},
			{"tardiness", func(k int) table.Cell { return table.Decimal(front[k].Tardiness) }},
			{"recommended", func(k int) table.Cell {
				if k == recommended {
					return table.Name("yes")
				}
				return table.Cell{}
			}},
		},
		when(value.Dated(in), col{"end_date", func(k int) table.Cell { return table.When(value.DateAt(in, front[k].Makespan)) }}),
		[]col{
			{"total_cost", func(k int) table.Cell { return table.Decimal(shortlist.TotalCost(front[k])) }},
			{"late_parts", func(k int) table.Cell { return whole(figures[k].Late) }},
		},
		when(v.Baseline != nil,
			col{"changed_machine", func(k int) table.Cell { return whole(figures[k].Changed.Machine) }},
			col{"changed_order", func(k int) table.Cell { return whole(figures[k].Changed.Order) }}),
		when(v.Baseline != nil && len(in.Resources) > 0, col{"changed_resource", func(k int) table.Cell { return whole(figures[k].Changed.Resource) }}),
	)
	rows := indices(len(v.result.Front))
	if recommended >= len(rows) {
		rows = append(rows, recommended)
	}
	return tabulate("Front", columns, rows)
}

// Timetable is New for the plan with the given index, and also marks what a replan has changed in it.
func (v *Review) Timetable(k int) (*Timetable, error) {
	t, err := New(v.Problem, v.Plans[k])
	if err == nil && v.Baseline != nil {
		t.changes, t.changed = v.Baseline.Compare(v.Plans[k])
	}
	return t, err
}
