package problem

import (
	"cmp"
	"fmt"
	"slices"
	"sync"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem/timing"
	"github.com/cellswarm/cellswarm/shop"
)

// unpacked is room for a plan of the shop model on its way from genes. Every migrant passes here, so it is reused.
type unpacked struct {
	open  []Placing
	slots []timing.Slot
	fault error // of the first step that cannot start when the genes say
}

var spareRoom = sync.Pool{New: func() any { return new(unpacked) }}

// unpack turns genes into slots, feasible or not.
func (p *Problem) unpack(genes []byte, u *unpacked) (err error) {
	if u.open, err = p.DecodePlacings(slices.Grow(u.open[:0], p.Operations), genes); err != nil {
		return err
	}
	u.slots, u.fault = slices.Grow(u.slots[:0], p.Operations), nil
	open := u.open
	for o, options := range p.Options {
		if p.Terms[o].Fixed {
			u.slots = append(u.slots, p.FixedSlot(o))
			continue
		}
		start := shop.Number(open[0].Start)
		slot := p.Soonest(o, options[open[0].Choice], start)
		if slot.Start != start && u.fault == nil {
			_, u.fault = p.Place(o, slot.Option, shop.Span{Start: start, End: slot.End})
		}
		slot.Start = start
		u.slots, open = append(u.slots, slot), open[1:]
	}
	return nil
}

// shopPoint checks and scores genes without spelling the plan out.
func (p *Problem) shopPoint(genes []byte) (pareto.Point, error) {
	u := spareRoom.Get().(*unpacked)
	defer spareRoom.Put(u)
	if err := p.unpack(genes, u); err != nil || u.fault != nil {
		return pareto.Point{}, cmp.Or(err, u.fault)
	}
	return p.checkedPoint(u.slots)
}

func (p *Problem) checkedPoint(slots []timing.Slot) (pareto.Point, error) {
	if err := p.Check(slots); err != nil {
		return pareto.Point{}, err
	}
	point := p.PointOf(slots)
	return point, p.checkLength(shop.Number(point[pareto.Makespan]))
}

// Completion returns when a part is complete in a plan of the shop model.
func (p *Problem) Completion(slots []timing.Slot, part int) shop.Number {
	last := p.FirstOperation[part+1] - 1
	return p.Done(last, slots[last].End)
}

// Costs returns what a part that is complete at a given time adds to a point's earliness and tardiness.
func (p *Problem) Costs(part int, completion shop.Number) (earliness, tardiness int64) {
	due, early, late := p.Rates(part)
	return early * max(0, due-int64(completion)), late * max(0, int64(completion)-due)
}

// PointOf returns the objectives of a plan of the shop model. Its costs hold only if it ends by the horizon.
func (p *Problem) PointOf(slots []timing.Slot) (point pareto.Point) {
	for i := range p.Routes {
		completion := p.Completion(slots, i)
		earliness, tardiness := p.Costs(i, completion)
		point = pareto.Point{max(point[0], int64(completion)), point[1] + earliness, point[2] + tardiness}
	}
	return point
}

// SolutionOf checks slots that the rules have placed, and returns them in the search's form.
func (p *Problem) SolutionOf(slots []timing.Slot) (pareto.Solution, error) {
	point, err := p.checkedPoint(slots)
	if err != nil {
		return pareto.Solution{}, err
	}
	open := make([]Placing, 0, len(slots))
	for o, slot := range slots {
		if p.Terms[o].Fixed {
			continue
		}
		choice := slices.Index(p.Options[o], slot.Option)
		if choice < 0 {
			return pareto.Solution{}, fmt.Errorf("operation %d is on none of its options", o+1)
		}
		open = append(open, Placing{int64(slot.Start), int32(choice)})
	}
	return pareto.Solution{Point: point, Genes: p.EncodePlacings(open)}, nil
}

func (p *Problem) decodeOperations(genes []byte, plan *shop.Plan) error {
	u := spareRoom.Get().(*unpacked)
	defer spareRoom.Put(u)
	if err := p.unpack(genes, u); err != nil {
		return err
	}
	hasResources := len(p.Instance.Resources) > 0
	plan.Operations = byPart(p, func(o int) shop.Span { return u.slots[o].Span })
	if hasResources || slices.ContainsFunc(p.Instance.Parts, hasAlternatives) {
		plan.Machines = byPart(p, func(o int) string { return p.Holder(u.slots[o].Machine) })
	}
	if hasResources {
		plan.With = byPart(p, func(o int) string { return p.Holder(u.slots[o].Resource) })
	}
	return nil
}

func hasAlternatives(part shop.Part) bool {
	return slices.ContainsFunc(part.Alternatives, func(others []shop.Step) bool { return len(others) > 0 })
}

// byPart lists a value for each operation under the id of its part.
func byPart[T any](p *Problem, value func(o int) T) map[string][]T {
	lists, all := make(map[string][]T, len(p.Routes)), make([]T, p.Operations)
	for o := range all {
		all[o] = value(o)
	}
	for i := range p.Routes {
		first, end := p.FirstOperation[i], p.FirstOperation[i+1]
		lists[p.Instance.Parts[i].ID] = all[first:end:end]
	}
	return lists
}
