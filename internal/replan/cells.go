package replan

import (
	"errors"
	"slices"

	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/shop"
)

// refillCells is Retime for the paper model. It drops the parts and cells that are gone, and puts each new part into
// the cell where it travels least, before the first part there that is due later.
func refillCells(p *problem.Problem, earlier shop.Plan) (shop.Plan, error) {
	parts := map[string]*shop.Part{}
	for i := range p.Instance.Parts {
		parts[p.Instance.Parts[i].ID] = &p.Instance.Parts[i]
	}
	var plan shop.Plan
	orderOf := func(cell string) *shop.CellOrder {
		k := slices.IndexFunc(plan.Cells, func(order shop.CellOrder) bool { return order.Cell == cell })
		if k == none {
			k, plan.Cells = len(plan.Cells), append(plan.Cells, shop.CellOrder{Cell: cell})
		}
		return &plan.Cells[k]
	}
	placed := map[string]bool{}
	for _, old := range earlier.Cells {
		if !slices.Contains(p.Cells, old.Cell) {
			continue
		}
		order := orderOf(old.Cell)
		for _, id := range old.Parts {
			if parts[id] != nil && !placed[id] {
				order.Parts, placed[id] = append(order.Parts, id), true
			}
		}
	}
	if len(placed) == 0 {
		return shop.Plan{}, errors.New("it puts none of this instance's parts into one of its cells")
	}
	for i, part := range p.Instance.Parts {
		if placed[part.ID] {
			continue
		}
		order := orderOf(p.Cells[nearestCell(p, i)])
		position := slices.IndexFunc(order.Parts, func(id string) bool {
			return part.Due != nil && (parts[id].Due == nil || *parts[id].Due > *part.Due)
		})
		if position == none {
			position = len(order.Parts)
		}
		order.Parts = slices.Insert(order.Parts, position, part.ID)
	}
	outcome, err := p.Evaluate(plan)
	plan.Makespan, plan.Earliness, plan.Tardiness = outcome.Makespan, outcome.Earliness, outcome.Tardiness
	return plan, err
}

func nearestCell(p *problem.Problem, part int) (nearest int) {
	for c := range p.Cells {
		if p.PaperTravel(part, c) < p.PaperTravel(part, nearest) {
			nearest = c
		}
	}
	return nearest
}
