package timing

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cellswarm/cellswarm/shop"
)

// Check holds the slots of a plan, which end within the calendars, to the rules. The error names part, machine and rule.
// Each slot must come from FixedSlot or Soonest; the first is taken as given, and the second keeps the calendars.
func (r *Rules) Check(slots []Slot) error {
	for o := range slots {
		if slot := &slots[o]; !r.Terms[o].Fixed && slot.Start < r.Arrival(slots, o, slot.Machine) {
			return r.tooSoon(slots, o)
		}
	}
	for h, queue := range r.queues(slots) {
		found, ahead := r.Stations[h], None
		for _, entry := range queue {
			o := entry.Operation
			if entry.At < r.Prepared(o, h, found) {
				return r.noRoom(slots, o, h, found, ahead)
			}
			found, ahead = r.Leaves(o, &slots[o], h), o
		}
	}
	return nil
}

// queues lists by holder its open operations with their starts, in order. An unlimited machine has no queue.
func (r *Rules) queues(slots []Slot) [][]Entry {
	holders := func(o int, visit func(h int)) {
		if slot := &slots[o]; !r.Terms[o].Fixed {
			if !r.Unlimited[slot.Machine] {
				visit(slot.Machine)
			}
			if slot.Resource != None {
				visit(slot.Resource)
			}
		}
	}
	lengths, total := make([]int, len(r.Stations)), 0
	for o := range slots {
		holders(o, func(h int) { lengths[h]++; total++ })
	}
	queues, all := make([][]Entry, len(lengths)), make([]Entry, total)
	for h, length := range lengths {
		queues[h], all = all[:0:length], all[length:]
	}
	for o := range slots {
		holders(o, func(h int) { queues[h] = append(queues[h], Entry{slots[o].Start, o}) })
	}
	for _, queue := range queues {
		slices.SortFunc(queue, func(a, b Entry) int { return cmp.Compare(a.At, b.At) })
	}
	return queues
}

// Place returns the slot of an operation that a plan gives a span, or the rule of the calendars that the span breaks.
func (r *Rules) Place(o int, option Option, span shop.Span) (Slot, error) {
	if r.Terms[o].Fixed {
		fixed := r.FixedSlot(o)
		if span != fixed.Span {
			return fixed, r.broken(o, option, "is fixed from %s to %s, but the plan has it from %s to %s", fixed.Start, fixed.End, span.Start, span.End)
		}
		return fixed, nil
	}
	slot, start := r.Soonest(o, option, span.Start), int64(span.Start)
	if slot.Span == span {
		return slot, nil
	}
	if down := r.Calendars[option.Machine].Next(start); down.Start <= start {
		return slot, r.broken(o, option, "starts at %s, in downtime that lasts until %s", span.Start, shop.Number(down.End))
	}
	if option.Resource != None {
		if down := r.Calendars[option.Resource].Next(start); down.Start <= start {
			return slot, r.broken(o, option, "starts at %s, but resource %q is away until %s", span.Start, r.Holder(option.Resource), shop.Number(down.End))
		}
	}
	if slot.Start != span.Start {
		return slot, r.broken(o, option, "may not pause, but its work of %s from %s meets downtime", option.Time, span.Start)
	}
	return slot, r.broken(o, option, "ends at %s, but its work of %s from %s ends at %s", span.End, option.Time, span.Start, slot.End)
}

// tooSoon names what an operation has not waited for.
func (r *Rules) tooSoon(slots []Slot, o int) error {
	slot, i := &slots[o], r.PartOf[o]
	before := func(what string, args ...any) error {
		return r.broken(o, slot.Option, "starts at %s, %s", slot.Start, fmt.Sprintf(what, args...))
	}
	for b := range r.Predecessors(o) {
		end, arrival := slots[b].End, r.Reaches(b, &slots[b], slot.Machine)
		switch done := r.Done(b, end); {
		case slot.Start >= arrival:
		case r.PartOf[b] != i:
			return before("before part %q is complete and has arrived at %s", r.in.Parts[r.PartOf[b]].ID, arrival)
		case slot.Start < end:
			return before("before step %d ends at %s", o-r.FirstOperation[i], end)
		case slot.Start < done:
			return before("before the wait of %s after step %d ends at %s", done-end, o-r.FirstOperation[i], done)
		default:
			return before("before its transfer of %s ends at %s", arrival-done, arrival)
		}
	}
	if release := r.in.Parts[i].Release; slot.Start < release {
		return before("before the part's release at %s", release)
	}
	return before("though it is %s now", r.in.Now)
}

// noRoom names what keeps a holder from an operation.
func (r *Rules) noRoom(slots []Slot, o, holder int, found Station, ahead int) error {
	slot, held := &slots[o], "the machine"
	if holder != slot.Machine {
		held = fmt.Sprintf("resource %q", r.Holder(holder))
	}
	switch {
	case slot.Start >= found.Free:
		return r.broken(o, slot.Option, "starts at %s, which leaves %s of up-time for a setup of %s",
			slot.Start, r.Uptime(holder, found.Free, slot.Start), r.Setup(o, holder, found))
	case ahead == None:
		return r.broken(o, slot.Option, "starts at %s, but fixed steps hold %s until %s", slot.Start, held, found.Free)
	}
	return r.broken(o, slot.Option, "starts at %s, but overlaps part %q, which holds %s until %s", slot.Start, r.in.Parts[r.PartOf[ahead]].ID, held, found.Free)
}

func (r *Rules) broken(o int, option Option, rule string, args ...any) error {
	i := r.PartOf[o]
	return fmt.Errorf("part %q, step %d on machine %q %s", r.in.Parts[i].ID, o-r.FirstOperation[i]+1, r.Holder(option.Machine), fmt.Sprintf(rule, args...))
}
