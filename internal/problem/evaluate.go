package problem

import (
	"github.com/cellswarm/cellswarm/internal/problem/timing"
	"github.com/cellswarm/cellswarm/shop"
)

// Outcome is what a plan comes to under its instance's model.
type Outcome struct {
	Makespan  shop.Number
	Earliness shop.Cost
	Tardiness shop.Cost
	Parts     []PartOutcome // in the order of Instance.Parts
}

// PartOutcome is one part's way through the shop.
type PartOutcome struct {
	Cell       string        // the cell that the paper model gave it
	Steps      []StepOutcome // in route order; only Problem.Timetable fills them in
	Travel     shop.Number   // in all; the paper model adds it after the last machine
	Completion shop.Number
	Earliness  shop.Cost
	Tardiness  shop.Cost
}

// StepOutcome places one operation in time. In the paper model it has only its option and its span.
type StepOutcome = timing.Account

// Evaluate returns the plan's true objectives, whatever values it states.
// For an infeasible plan, the error names part, machine and rule.
func (p *Problem) Evaluate(plan shop.Plan) (Outcome, error) { return p.evaluate(plan, false) }

// Timetable is Evaluate with the times of every step.
func (p *Problem) Timetable(plan shop.Plan) (Outcome, error) { return p.evaluate(plan, true) }

func (p *Problem) evaluate(plan shop.Plan, withSteps bool) (Outcome, error) {
	out := Outcome{Parts: make([]PartOutcome, len(p.Instance.Parts))}
	if withSteps {
		for i, part := range p.Instance.Parts {
			out.Parts[i].Steps = make([]StepOutcome, len(part.Route))
		}
	}
	model := p.shopTimes
	if p.Instance.Model == shop.PaperModel {
		model = p.paperTimes
	}
	if err := model(plan, &out); err != nil {
		return Outcome{}, err
	}
	for i := range p.Instance.Parts {
		part, done := &p.Instance.Parts[i], &out.Parts[i]
		if part.Due != nil {
			done.Earliness = shop.CostOf(max(0, *part.Due-done.Completion), part.EarlinessCost)
			done.Tardiness = shop.CostOf(max(0, done.Completion-*part.Due), part.TardinessCost)
			out.Earliness = out.Earliness.Add(done.Earliness)
			out.Tardiness = out.Tardiness.Add(done.Tardiness)
		}
	}
	return out, nil
}
