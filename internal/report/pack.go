package report

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/shop"
)

// appendNumbers packs numbers that are not negative, seven bits to a byte.
func appendNumbers[N int | shop.Number](packed []byte, numbers ...N) []byte {
	for _, n := range numbers {
		packed = binary.AppendUvarint(packed, uint64(n))
	}
	return packed
}

// packer reduces plans to the few numbers from which web/timetable.js works out the rest.
// It expects feasible plans, and refuses only what it cannot express.
type packer struct {
	parts          []shop.Part
	partAt, cellAt map[string]int
	problem        *problem.Problem
}

func newPacker(p *problem.Problem) *packer {
	k := &packer{parts: p.Instance.Parts, problem: p, partAt: map[string]int{}, cellAt: map[string]int{}}
	for i, part := range k.parts {
		k.partAt[part.ID] = i
	}
	for c, cell := range p.Cells {
		k.cellAt[cell] = c
	}
	return k
}

func (k *packer) pack(plan shop.Plan) ([]byte, error) {
	if k.problem.IsPaper() {
		return k.packOrders(plan.Cells)
	}
	packed, err := k.packGaps(plan.Operations)
	if err != nil || !k.problem.Flexible {
		return packed, err
	}
	return k.appendChoices(packed, plan.Machines)
}

// packOrders gives for each cell its number, the count of its parts, and those parts.
func (k *packer) packOrders(orders []shop.CellOrder) ([]byte, error) {
	packed := make([]byte, 0, 2*len(k.parts))
	for _, order := range orders {
		c, known := k.cellAt[order.Cell]
		if !known {
			return nil, fmt.Errorf("cell %q is not in the instance", order.Cell)
		}
		packed = appendNumbers(packed, c, len(order.Parts))
		for _, id := range order.Parts {
			i, known := k.partAt[id]
			if !known {
				return nil, fmt.Errorf("part %q is not in the instance", id)
			}
			packed = appendNumbers(packed, i)
		}
	}
	return packed, nil
}

// packGaps gives a unit, and then in that unit the time by which each open step starts after the one before ends.
func (k *packer) packGaps(operations map[string][]shop.Span) ([]byte, error) {
	gaps := make([]shop.Number, 0, k.problem.Operations)
	var unit shop.Number
	for i := range k.parts {
		part := &k.parts[i]
		spans := operations[part.ID]
		if len(spans) != len(part.Route) {
			return nil, fmt.Errorf("part %q has %d steps, but the plan times %d", part.ID, len(part.Route), len(spans))
		}
		var end shop.Number
		for s, span := range spans {
			if s < len(part.Fixed) {
				end = part.Fixed[s].End
				continue
			}
			if span.Start < end {
				return nil, fmt.Errorf("part %q, step %d starts at %s, before %s", part.ID, s+1, span.Start, end)
			}
			gaps = append(gaps, span.Start-end)
			unit, end = problem.GCD(span.Start-end, unit), span.End
		}
	}
	unit = max(unit, 1)
	packed := appendNumbers(make([]byte, 0, 2*len(gaps)), unit)
	for _, gap := range gaps {
		packed = binary.AppendUvarint(packed, uint64(gap/unit))
	}
	return packed, nil
}

// appendChoices adds, for each operation with several options, the index of the one that the plan takes.
func (k *packer) appendChoices(packed []byte, machines map[string][]string) ([]byte, error) {
	p := k.problem
	for i := range k.parts {
		chosen := machines[k.parts[i].ID]
		for s, options := range p.Options[p.FirstOperation[i]:p.FirstOperation[i+1]] {
			if len(options) == 1 {
				continue
			}
			choice := slices.IndexFunc(options, func(option problem.Option) bool {
				return s < len(chosen) && p.Instance.Machines[option.Machine].ID == chosen[s]
			})
			if choice < 0 {
				return nil, fmt.Errorf("part %q, step %d has none of its machines", k.parts[i].ID, s+1)
			}
			packed = appendNumbers(packed, choice)
		}
	}
	return packed, nil
}
