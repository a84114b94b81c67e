package report

import (
	"github.com/cellswarm/cellswarm/internal/format/export"
	"github.com/cellswarm/cellswarm/internal/pareto/shortlist"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/change"
	"github.com/cellswarm/cellswarm/result"
)

// replanView is the plan that a replan went on from.
type replanView struct {
	Key string `json:"key"`
	// Steps packs machine, start and end for each operation. The machine is 0 for a new operation,
	// 1 for one that the shop no longer has, and else its number plus 2.
	Steps      []byte   `json:"steps"`
	LateBefore []string `json:"lateBefore"`
}

func viewReplan(p *problem.Problem, r *result.Replan) *replanView {
	if r == nil || p.IsPaper() {
		return nil
	}
	codes := map[string]int{"": -1}
	for j, machine := range p.Instance.Machines {
		codes[machine.ID] = j + 1
	}
	v := &replanView{Key: keyOf(r.Previous), LateBefore: append([]string{}, r.LateBefore...)}
	for _, part := range p.Instance.Parts {
		spans, machines := r.Previous.Operations[part.ID], r.Previous.Machines[part.ID]
		for s := range part.Route {
			if s >= min(len(spans), len(machines)) {
				v.Steps = appendNumbers(v.Steps, 0, 0, 0)
				continue
			}
			v.Steps = appendNumbers(appendNumbers(v.Steps, codes[machines[s]]+1), spans[s].Start, spans[s].End)
		}
	}
	return v
}

// addChanges says what a replan has changed in its plan with the given index.
func (v *planView) addChanges(review *export.Review, r *result.Result, k int) {
	each, count := review.Baseline.Compare(review.Plans[k])
	v.Changes = &changesView{
		Machine: count.Machine, Order: count.Order, Resource: count.Resource,
		Least: k == shortlist.LeastChanged(r), Beside: k >= len(r.Front),
	}
	if r.Replan.Recommended != nil && k == shortlist.Recommended(r) {
		v.Changes.Advice, v.Changes.Gains = shortlist.Reason(r), review.FurtherGains()
	}
	v.Changes.Reordered, v.Changes.Restaffed = packKind(each, change.OtherOrder), packKind(each, change.OtherResource)
}

// packKind packs the operations with one kind of change, each as the difference from the one before.
func packKind(each []change.Kind, wanted change.Kind) []byte {
	packed, previous := []byte{}, 0
	for o, kind := range each {
		if kind == wanted {
			packed, previous = appendNumbers(packed, o-previous), o
		}
	}
	return packed
}

type changesView struct {
	Machine  int `json:"machine"`
	Order    int `json:"order"`
	Resource int `json:"resource"`
	// Reordered packs the operations that have changed order, and Restaffed those that have changed only their resource.
	Reordered []byte `json:"reordered"`
	Restaffed []byte `json:"restaffed"`
	// Least marks the least changed plan, and Beside a plan that is not on the front.
	Least  bool `json:"least"`
	Beside bool `json:"beside"`
	// Advice says of the recommended plan why it is that, and Gains what further changes would bring.
	Advice string `json:"advice,omitempty"`
	Gains  string `json:"gains,omitempty"`
}
