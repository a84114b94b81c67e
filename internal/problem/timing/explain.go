package timing

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/problem/setups"
	"github.com/cellswarm/cellswarm/shop"
)

// Account tells how an operation came by its slot.
type Account struct {
	Slot
	// Setup is the up-time that the machine needs beforehand, and SetupStart the latest moment to begin it.
	// A fixed step has as much of its setup as there was room for.
	Setup, SetupStart shop.Number
	Travel            shop.Number // from the part's previous step, begun when that is Done; 0 for a first step
	Done              shop.Number // its end and its wait
	Arrival           shop.Number // when the part was ready at the machine; the start of a fixed step
	Delay             Delay
	// MachineAhead and ResourceAhead are the open operations that had the two last, or None.
	MachineAhead, ResourceAhead int
}

// Delay splits the time from an operation's arrival to its start by cause. If all are 0, it waited for its part alone.
type Delay struct {
	Machine  shop.Number // the machine was up, but busy with other work or the setup
	Resource shop.Number // the machine was up and ready, but the resource busy or away
	Downtime shop.Number // the machine was down, or not up long enough for unbroken work
	Planned  shop.Number // it could have started, but the plan holds it back
}

// Explain gives an account of each slot of a plan that passes Check.
func (r *Rules) Explain(slots []Slot) []Account {
	accounts := make([]Account, len(slots))
	for o, slot := range slots {
		accounts[o] = Account{Slot: slot, SetupStart: slot.Start, Done: r.Done(o, slot.End), Arrival: slot.Start, MachineAhead: None, ResourceAhead: None}
		if i := r.PartOf[o]; o > r.FirstOperation[i] {
			accounts[o].Travel = r.Travel(i, slots[o-1].Machine, slot.Machine)
		}
	}
	for h, queue := range r.queues(slots) {
		for k := 1; k < len(queue); k++ {
			if a := &accounts[queue[k].Operation]; h == a.Machine {
				a.MachineAhead = queue[k-1].Operation
			} else {
				a.ResourceAhead = queue[k-1].Operation
			}
		}
	}
	for o, setup := range r.FixedSetups() {
		if a := &accounts[o]; r.Terms[o].Fixed {
			a.Setup, a.SetupStart = setup, r.SetupStart(a.Machine, a.Start, setup)
		} else {
			r.explainOpen(slots, o, a)
		}
	}
	return accounts
}

// Found returns a holder as an operation leaves it, or as the open steps find it if that operation is None.
func (r *Rules) Found(slots []Slot, ahead, holder int) Station {
	switch {
	case holder == None:
		return Station{}
	case ahead == None:
		return r.Stations[holder]
	}
	return r.Leaves(ahead, &slots[ahead], holder)
}

func (r *Rules) explainOpen(slots []Slot, o int, a *Account) {
	j := a.Machine
	machine, resource := r.Found(slots, a.MachineAhead, j), r.Found(slots, a.ResourceAhead, a.Resource)
	a.Setup, a.Arrival = r.Setup(o, j, machine), r.Arrival(slots, o, j)
	a.SetupStart = r.SetupStart(j, a.Start, a.Setup)

	prepared := max(a.Arrival, r.Prepared(o, j, machine))
	alone := r.Soonest(o, Option{j, None, a.Time}, prepared).Start
	soonest := r.Behind(o, a.Option, a.Arrival, machine, resource).Start
	a.Delay = Delay{Machine: r.Uptime(j, a.Arrival, prepared), Resource: r.Uptime(j, alone, soonest), Planned: a.Start - soonest}
	a.Delay.Downtime = soonest - a.Arrival - a.Delay.Machine - a.Delay.Resource
}

// FixedSetups returns by operation as much of a fixed step's setup as there was room for, which is the same in every
// plan. That of a frozen step is still to be done. Open steps have 0.
func (r *Rules) FixedSetups() []shop.Number {
	var fixed []int
	for o := range r.Terms {
		if r.Terms[o].Fixed {
			fixed = append(fixed, o)
		}
	}
	slices.SortStableFunc(fixed, func(a, b int) int { return r.CompareGiven(a, r.FixedSlot(a).Span, b, r.FixedSlot(b).Span) })
	times, stations := make([]shop.Number, len(r.Terms)), slices.Repeat([]Station{{Family: setups.Any}}, len(r.cellOf))
	for _, o := range fixed {
		slot := r.FixedSlot(o)
		found := stations[slot.Machine]
		times[o] = max(0, min(r.Setup(o, slot.Machine, found), r.Uptime(slot.Machine, found.Free, slot.Start)))
		stations[slot.Machine] = r.Leaves(o, &slot, slot.Machine)
	}
	return times
}

// OpenSetups returns by operation the setup of each open step, as Explain does at several times the cost. Fixed steps have 0.
func (r *Rules) OpenSetups(slots []Slot) []shop.Number {
	times := make([]shop.Number, len(slots))
	if len(r.in.Setups) == 0 {
		return times
	}
	for j, queue := range r.queues(slots)[:len(r.cellOf)] {
		ahead := None
		for _, entry := range queue {
			times[entry.Operation], ahead = r.Setup(entry.Operation, j, r.Found(slots, ahead, j)), entry.Operation
		}
	}
	return times
}
