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

// appendDifferences packs a list for a reader who knows its usual values; without any, those are 0. First comes a unit,
// or 0 if nothing differs. Then each seven values have a bit each that says whether they differ, and those that do follow.
func appendDifferences(packed []byte, values, usual []shop.Number) []byte {
	const group = 7 // so that the bits take one byte
	differs := func(k int) bool { return usual == nil && values[k] != 0 || usual != nil && values[k] != usual[k] }
	var unit shop.Number
	var anyDiffers bool
	for k, value := range values {
		if differs(k) {
			unit, anyDiffers = timing.GCD(value, unit), true
		}
	}
	if !anyDiffers {
		return append(packed, 0)
	}
	unit = max(unit, 1)
	packed = appendNumbers(packed, unit)
	for first := 0; first < len(values); first += group {
		bits := len(packed)
		packed = append(packed, 0)
		for k := first; k < min(first+group, len(values)); k++ {
			if differs(k) {
				packed[bits] |= 1 << (k - first)
				packed = appendNumbers(packed, values[k]/unit)
			}
		}
	}
	return packed
}

// travelTimes lists, for each operation on the given machines, the travel from each of its predecessors.
func travelTimes(p *problem.Problem, machineOf func(o int) int) []shop.Number {
	times := make([]shop.Number, 0, p.Operations)
	for o := range p.Operations {
		for before := range p.Predecessors(o) {
			times = append(times, p.Travel(p.PartOf[before], machineOf(before), machineOf(o)))
		}
	}
	return times
}

// usualTravel is the travel between first options. The page gets it once, and of each plan only what differs.
func usualTravel(p *problem.Problem) []shop.Number {
	if p.IsPaper() {
		return nil
	}
	return travelTimes(p, func(o int) int { return p.Options[o][0].Machine })
}

// packer reduces plans to the few numbers from which web/timetable.js restores their times.
// It expects feasible plans, and refuses only what it cannot express.
type packer struct {
	partAt, cellAt map[string]int
	problem        *problem.Problem
	travel         []shop.Number // the usual
}

func newPacker(p *problem.Problem) *packer {
	k := &packer{problem: p, partAt: map[string]int{}, cellAt: map[string]int{}, travel: usualTravel(p)}
	for i, part := range p.Instance.Parts {
		k.partAt[part.ID] = i
	}
	for c, cell := range p.Cells {
		k.cellAt[cell] = c
	}
	return k
}

// pack gives for the shop model the chosen options, the setups, the travel and the times.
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
	travel := k.travel
	if k.problem.Flexible {
		travel = travelTimes(k.problem, func(o int) int { return slots[o].Machine })
	}
	packed = appendDifferences(packed, k.problem.OpenSetups(slots), nil)
	return k.appendTimes(appendDifferences(packed, travel, k.travel), slots)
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
		if gaps, unit = append(gaps, gap), timing.GCD(gap, unit); pause > 0 {
			paused, unit, last = append(paused, o), timing.GCD(pause, unit), max(last, slot.End)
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
