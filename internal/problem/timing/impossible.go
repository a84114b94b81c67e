package timing

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/shop"
)

// dropImpossible leaves out the options that have no room even if their part has the shop to itself.
func (r *Rules) dropImpossible() error {
	if len(r.scarce) == 0 {
		return nil
	}
	var faults fault.List
	done := make([]shop.Number, len(r.Options)) // at the soonest, and without travel
	for o, terms := range r.Terms {
		if terms.Fixed {
			done[o] = r.Done(o, r.FixedSlot(o).End)
		}
	}
	r.Flexible = false
	for o := range r.InOrder(func(int) shop.Number { return 0 }) {
		ready, first := r.Opens(o), r.Options[o][0]
		for before := range r.Predecessors(o) {
			ready = max(ready, done[before])
		}
		done[o] = math.MaxInt64
		r.Options[o] = slices.DeleteFunc(r.Options[o], func(option Option) bool {
			slot := r.Soonest(o, option, r.Unopposed(option, ready))
			if r.scarce[r.downtime.need(option, &r.Terms[o])] && int64(slot.End) > r.downtime.until {
				return true
			}
			done[o] = min(done[o], r.Done(o, slot.End))
			return false
		})
		if len(r.Options[o]) == 0 {
			i := r.PartOf[o]
			faults.Add("part %q, step %d can never run: %s", r.in.Parts[i].ID, o-r.FirstOperation[i]+1, r.whyNot(o, first, ready))
			done[o] = ready
		}
		r.Flexible = r.Flexible || len(r.Options[o]) > 1
	}
	return faults.Err()
}

// SimplePlan returns a plan in which every step has room, where a search's own rules may leave one without.
func (r *Rules) SimplePlan() []Slot {
	if r.leads == nil {
		return r.dispatch(make([]shop.Number, len(r.in.Parts)))
	}
	return r.dispatch(r.leads)
}

// checkCrowding refuses steps that have room only until some time, if no plan is found that fits them all in.
// Each trial lets a part that was left out go further ahead.
func (r *Rules) checkCrowding() error {
	isScarce := func(o int) bool {
		return !r.Terms[o].Fixed && !slices.ContainsFunc(r.Options[o], func(option Option) bool { return !r.scarce[r.downtime.need(option, &r.Terms[o])] })
	}
	var scarce []int
	for o := 0; len(r.scarce) > 0 && o < len(r.Options); o++ {
		if isScarce(o) {
			scarce = append(scarce, o)
		}
	}
	if len(scarce) == 0 {
		return nil
	}
	const effort, fewest, most = 300_000, 4, 500 // operations booked; trials
	leads, random := make([]shop.Number, len(r.in.Parts)), rand.New(rand.NewPCG(1, 1))
	var left []int
	for range min(max(effort/len(r.Options), fewest), most) {
		slots := r.dispatch(leads)
		if left = slices.DeleteFunc(slices.Clone(scarce), func(o int) bool { return int64(slots[o].End) <= r.downtime.until }); len(left) == 0 {
			r.leads = leads
			return nil
		}
		for _, o := range left {
			i := r.PartOf[o]
			r.giveLead(leads, i, leads[i]+shop.Number(1+random.Int64N(min(r.settled, math.MaxInt64/most/2)+1)))
		}
	}
	o, i := left[0], r.PartOf[left[0]]
	return fault.Input("part %q, step %d fits into no shift that returns, and no plan was found that leaves it room beside the other work: "+
		"add overtime or a longer shift for machine %q", r.in.Parts[i].ID, o-r.FirstOperation[i]+1, r.Holder(r.Options[o][0].Machine))
}

// giveLead raises the lead of a part, and those of the parts that it waits for.
func (r *Rules) giveLead(leads []shop.Number, part int, lead shop.Number) {
	if lead > leads[part] {
		leads[part] = lead
		for _, component := range r.After[part] {
			r.giveLead(leads, component, lead)
		}
	}
}

// Unopposed returns when an option could begin for a part that is ready at some time, if no other step were open.
func (r *Rules) Unopposed(option Option, ready shop.Number) shop.Number {
	if option.Resource != None {
		ready = max(ready, r.Stations[option.Resource].Free)
	}
	return max(ready, r.Stations[option.Machine].Free)
}

// whyNot gives the cause and the next step for an option that has no room.
func (r *Rules) whyNot(o int, option Option, ready shop.Number) string {
	from, until := int64(r.Unopposed(option, ready)), r.downtime.until
	w, machine, since := r.Work(o, option), r.Holder(option.Machine), ""
	if from > 0 {
		since = fmt.Sprintf(" from %s on", shop.Number(from))
	}
	var longest int64
	for clock := from; clock < until; clock = w.machine.Next(clock).End {
		longest = max(longest, min(w.machine.Next(clock).Start, until)-clock)
	}
	switch {
	case w.machine.Finish(from, w.time) > until:
		return fmt.Sprintf("machine %q is not up for its work of %s%s: give it a shift, or the step another machine", machine, option.Time, since)
	case w.unbroken && longest < w.time:
		return fmt.Sprintf("its work of %s may not pause, but machine %q is never up for longer than %s%s: add overtime or a longer shift, or let it pause",
			option.Time, machine, shop.Number(longest), since)
	case w.joint.Uptime(until) == w.joint.Uptime(from):
		return fmt.Sprintf("machine %q and resource %q are never up together%s: give them a shift in common, or the step another resource",
			machine, r.Holder(option.Resource), since)
	case w.unbroken:
		return fmt.Sprintf("its work of %s may not pause, but machine %q and resource %q are never up for it in one stretch%s: add overtime or a longer shift, or let it pause",
			option.Time, machine, r.Holder(option.Resource), since)
	}
	return fmt.Sprintf("machine %q and resource %q are not up together for long enough%s: give them a shift in common, or the step another resource",
		machine, r.Holder(option.Resource), since)
}
