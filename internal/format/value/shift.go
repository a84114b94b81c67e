package value

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/input/limits"
	"github.com/cellswarm/cellswarm/shop"
)

// ShiftKind says what the hours of a Shift are.
type ShiftKind int

// The kinds of Shift.
const (
	Work  ShiftKind = iota // all other time is downtime
	Extra                  // is added to those, where there are any
	Break                  // is downtime
)

// Shift is time that returns every week. One that ends no later than it starts runs into the next day.
type Shift struct {
	Machine    string // or resource; empty for all, which in the case of Work means those that have none of their own
	Days       []time.Weekday
	Start, End time.Duration // since midnight
	Kind       ShiftKind
}

// stretch is a part of the plan's first week.
type stretch struct{ start, end time.Duration }

// Workers returns the machines and resources that the common shifts are for: all but unlimited machines.
func Workers(in *shop.Instance) (ids []string) {
	for _, machine := range in.Machines {
		if !machine.Unlimited {
			ids = append(ids, machine.ID)
		}
	}
	for _, resource := range in.Resources {
		ids = append(ids, resource.ID)
	}
	return ids
}

// AddShifts gives the instance downtime that returns every week, for all time outside the shifts.
func (r *Reader) AddShifts(in *shop.Instance, shifts []Shift) error {
	if len(shifts) == 0 {
		return nil
	}
	if r.Start.IsZero() || r.Unit == 0 {
		return fault.Input("shifts need %s", r.missingClock())
	}
	hours, err := r.hoursOf(in, shifts)
	if err != nil {
		return err
	}
	work, extra, workers := hours[Work], hours[Extra], Workers(in)
	for _, id := range workers {
		if len(work[id]) > 0 && len(work[""]) > 0 && !overlap(work[id], work[""]) {
			r.Warn(fmt.Sprintf("%s works only its own shifts, and none of the common ones: if it works those too, list them for it as well, "+
				"or move its own to a sheet's table Overtime", Quote(id)))
		}
	}
	owners := []string{""}
	if slices.ContainsFunc(workers, func(id string) bool { return len(work[id])+len(extra[id]) > 0 }) {
		owners = workers
	}
	for _, id := range owners {
		own := work[id]
		if len(own) == 0 {
			own = work[""]
		}
		if len(own) > 0 {
			r.repeat(in, id, gaps(slices.Concat(own, extra[""], extra[id])))
		}
		if err := limits.Check("downtime windows, with those between shifts,", len(in.Downtime), limits.Windows); err != nil {
			return err
		}
	}
	for _, machine := range in.Machines {
		if machine.Unlimited && len(work[machine.ID]) > 0 {
			r.repeat(in, machine.ID, gaps(slices.Concat(work[machine.ID], extra[machine.ID])))
		}
	}
	for _, id := range slices.Sorted(maps.Keys(hours[Break])) {
		r.repeat(in, id, gaps(gaps(hours[Break][id])))
	}
	return nil
}

// hoursOf returns, by kind and by owner, the stretches that the shifts cover.
func (r *Reader) hoursOf(in *shop.Instance, shifts []Shift) (hours [3]map[string][]stretch, err error) {
	owners := map[string]bool{}
	for _, machine := range in.Machines {
		owners[machine.ID] = true
	}
	for _, resource := range in.Resources {
		owners[resource.ID] = true
	}
	hours = [3]map[string][]stretch{{}, {}, {}}
	intoWeek := time.Duration(r.Start.Weekday())*day + r.Start.Sub(r.Start.Truncate(day))
	for _, shift := range shifts {
		if shift.Machine != "" && !owners[shift.Machine] {
			return hours, fault.Input("a shift names machine %q, which is not listed: %s", shift.Machine, fault.Among(shift.Machine, owners))
		}
		length, ofKind := shift.End-shift.Start, hours[shift.Kind]
		if length <= 0 {
			length += day
		}
		for _, weekday := range shift.Days {
			start := (time.Duration(weekday)*day + shift.Start - intoWeek + week) % week
			ofKind[shift.Machine] = append(ofKind[shift.Machine], stretch{start, min(start+length, week)})
			if start+length > week {
				ofKind[shift.Machine] = append(ofKind[shift.Machine], stretch{0, start + length - week})
			}
		}
	}
	return hours, nil
}

// gaps returns the rest of the week, in order.
func gaps(stretches []stretch) (rest []stretch) {
	slices.SortFunc(stretches, func(a, b stretch) int { return cmp.Compare(a.start, b.start) })
	var free time.Duration
	for _, s := range append(stretches, stretch{week, week}) {
		if s.start > free {
			rest = append(rest, stretch{free, s.start})
		}
		free = max(free, s.end)
	}
	return rest
}

func overlap(some, others []stretch) bool {
	return slices.ContainsFunc(some, func(a stretch) bool {
		return slices.ContainsFunc(others, func(b stretch) bool { return a.start < b.end && b.start < a.end })
	})
}

func (r *Reader) repeat(in *shop.Instance, owner string, stops []stretch) {
	own := func(length time.Duration) shop.Number { return r.Since(r.Start.Add(length)) }
	for _, stop := range stops {
		in.Downtime = append(in.Downtime, shop.Downtime{Machine: owner, Start: own(stop.start), End: own(stop.end), Every: own(week)})
	}
}
