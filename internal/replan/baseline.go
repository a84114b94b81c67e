package replan

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/change"
	"github.com/cellswarm/cellswarm/internal/problem/timing"
	"github.com/cellswarm/cellswarm/shop"
)

// baseline is today's problem with the earlier plan laid over it.
type baseline struct {
	*problem.Problem
	*change.Baseline
}

func newBaseline(p *problem.Problem, earlier shop.Plan) *baseline {
	return &baseline{p, change.NewBaseline(p, earlier)}
}

func (b *baseline) part(o int) *shop.Part { return &b.Instance.Parts[b.PartOf[o]] }
func (b *baseline) isOpen(o int) bool     { return !b.Terms[o].Fixed }
func (b *baseline) last(part int) int     { return b.FirstOperation[part+1] - 1 }
func (b *baseline) isLast(o int) bool     { return o == b.last(b.PartOf[o]) }

// earlierOption returns the option that the earlier plan gave an operation. If that is no longer offered, it returns
// one on the same machine, with the given resource if possible.
func (b *baseline) earlierOption(o, resource int) (option timing.Option, found bool) {
	earlier := &b.Earlier[o]
	for _, offered := range b.Options[o] {
		switch {
		case offered.Machine != earlier.Machine:
		case offered.Resource == earlier.Resource:
			return offered, true
		case !found || offered.Resource == resource:
			option, found = offered, true
		}
	}
	return option, found
}

// shunsEarliness reports whether an operation completes a part that costs something if it is early.
func (b *baseline) shunsEarliness(o int) bool {
	return b.isLast(o) && b.part(o).Due != nil && b.part(o).EarlinessCost > 0
}

// punctual returns the latest start at which an operation that shuns earliness is not late. For any other it is 0.
func (b *baseline) punctual(o int, option timing.Option) shop.Number {
	if !b.shunsEarliness(o) {
		return 0
	}
	return b.Punctual(o, option, *b.part(o).Due)
}

// behind places an operation that is ready at some time behind an operation in each lane, or behind none.
func (b *baseline) behind(slots []timing.Slot, o int, option timing.Option, ready shop.Number, ahead [2]int) timing.Slot {
	return b.Behind(o, option, ready, b.Found(slots, ahead[onMachine], option.Machine), b.Found(slots, ahead[onResource], option.Resource))
}

// costIn returns a part's total cost in a plan, in the units of a point.
func (b *baseline) costIn(plan shop.Plan, part int) int64 {
	spans := plan.Operations[b.Instance.Parts[part].ID]
	earliness, tardiness := b.Costs(part, b.Done(b.last(part), spans[len(spans)-1].End))
	return earliness + tardiness
}

// slotsOf reads a feasible plan.
func (b *baseline) slotsOf(plan shop.Plan) ([]timing.Slot, error) {
	slots, err := b.Chosen(plan)
	for o := 0; o < len(slots) && err == nil; o++ {
		slots[o], err = b.Place(o, slots[o].Option, slots[o].Span)
	}
	return slots, err
}

// planOf spells slots out, with the objectives that they come to.
func (b *baseline) planOf(slots []timing.Slot) (shop.Plan, error) {
	solution, err := b.SolutionOf(slots)
	if err != nil {
		return shop.Plan{}, err
	}
	return b.Plan(solution)
}

func (b *baseline) openByStart(slots []timing.Slot) []int {
	var starts []timing.Entry
	for o := range slots {
		if b.isOpen(o) {
			starts = append(starts, timing.Entry{At: slots[o].Start, Operation: o})
		}
	}
	slices.SortFunc(starts, timing.Entry.Compare)
	order := make([]int, len(starts))
	for k, entry := range starts {
		order[k] = entry.Operation
	}
	return order
}
