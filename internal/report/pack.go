package report

import (
	"encoding/binary"
	"fmt"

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
	paper          bool
	partAt, cellAt map[string]int
	operations     int
}

func newPacker(p *problem.Problem) *packer {
	k := &packer{parts: p.Instance.Parts, paper: p.IsPaper(), operations: p.Operations, partAt: map[string]int{}, cellAt: map[string]int{}}
	for i, part := range k.parts {
		k.partAt[part.ID] = i
	}
	for c, cell := range p.Cells {
		k.cellAt[cell] = c
	}
	return k
}

func (k *packer) pack(plan shop.Plan) ([]byte, error) {
	if k.paper {
		return k.packOrders(plan.Cells)
	}
	return k.packGaps(plan.Operations)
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

// packGaps gives a unit, and then in that unit the time from the end of each step to the start of the next.
func (k *packer) packGaps(operations map[string][]shop.Span) ([]byte, error) {
	gaps := make([]shop.Number, 0, k.operations)
	var unit shop.Number
	for i := range k.parts {
		part := &k.parts[i]
		spans := operations[part.ID]
		if len(spans) != len(part.Route) {
			return nil, fmt.Errorf("part %q has %d steps, but the plan times %d", part.ID, len(part.Route), len(spans))
		}
		var end shop.Number
		for s, span := range spans {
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
