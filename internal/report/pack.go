package report

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/timing"
	"github.com/cellswarm/cellswarm/shop"
)

// appendNumbers packs numbers that are not negative, seven bits to a byte.
func appendNumbers[N int | shop.Number](packed []byte, numbers ...N) []byte {
	for _, n := range numbers {
		packed = binary.AppendUvarint(packed, uint64(n))
	}
	return packed
}

// packer reduces plans to the few numbers from which web/timetable.js restores their times.
// It expects feasible plans, and refuses only what it cannot express.
type packer struct {
	partAt, cellAt map[string]int
	problem        *problem.Problem
}

func newPacker(p *problem.Problem) *packer {
	k := &packer{problem: p, partAt: map[string]int{}, cellAt: map[string]int{}}
	for i, part := range p.Instance.Parts {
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
	slots, err := k.problem.Chosen(plan)
	if err != nil {
		return nil, err
	}
	packed := make([]byte, 0, 3*len(slots))
	for o, slot := range slots {
		if options := k.problem.Options[o]; len(options) > 1 {
			packed = appendNumbers(packed, slices.Index(options, slot.Option))
		}
	}
	return k.appendTimes(packed, slots)
}

// packOrders gives for each cell its number, the count of its parts, and those parts.
func (k *packer) packOrders(orders []shop.CellOrder) ([]byte, error) {
	packed := make([]byte, 0, 2*len(k.partAt))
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

// appendTimes adds a unit, and in that unit the time by which each open step starts after the one before ends.
// Then come the steps that pause, each as its distance from the last such, its pause, and how much of that holds its resource.
func (k *packer) appendTimes(packed []byte, slots []timing.Slot) ([]byte, error) {
	p := k.problem
	gaps := make([]shop.Number, 0, len(slots))
	var paused []int
	var unit, last shop.Number
	for o, slot := range slots {
		i := p.PartOf[o]
		if p.Terms[o].Fixed {
			slots[o] = p.FixedSlot(o)
			continue
		}
		gap, pause := slot.Start, slot.End-slot.Start-slot.Time
		if o > p.FirstOperation[i] {
			gap -= slots[o-1].End
		}
		if gap < 0 || pause < 0 {
			return nil, fmt.Errorf("part %q, step %d has no room from %s to %s", p.Instance.Parts[i].ID, o-p.FirstOperation[i]+1, slot.Start, slot.End)
		}
		if gaps, unit = append(gaps, gap), problem.GCD(gap, unit); pause > 0 {
			paused, unit, last = append(paused, o), problem.GCD(pause, unit), max(last, slot.End)
		}
	}
	unit = max(unit, 1)
	packed = appendNumbers(packed, unit)
	for _, gap := range gaps {
		packed = binary.AppendUvarint(packed, uint64(gap/unit))
	}
	rules, err := p.Until(last)
	if err != nil {
		return nil, err
	}
	previous := 0
	for _, o := range paused {
		slot := &slots[o]
		packed, previous = appendNumbers(packed, shop.Number(o-previous), (slot.End-slot.Start-slot.Time)/unit), o
		if attended := p.Terms[o].Attendance(slot.Option); attended < slot.Time {
			packed = appendNumbers(packed, rules.Soonest(o, slot.Option, slot.Start).Released-slot.Start-attended)
		}
	}
	return packed, nil
}
