package value

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/input/limits"
	"github.com/cellswarm/cellswarm/internal/problem/calendar"
	"github.com/cellswarm/cellswarm/shop"
)

// Shift is working time that returns every week. One that ends no later than it starts runs into the next day.
type Shift struct {
	Machine    string // empty for every machine that has no shift of its own
	Days       []time.Weekday
	Start, End time.Duration // since midnight
}

var (
	dayRange     = regexp.MustCompile(` *(?:-|–|\.\.| to ) *`)
	daySeparator = regexp.MustCompile(`[,;/+& ]+`)
)

// Days reads days of the week: "Mon-Fri", "Sat, Sun" or "daily".
func Days(s string) ([]time.Weekday, error) {
	plain := strings.ToLower(Digits(s))
	if plain == "daily" || plain == "all" || plain == "every day" {
		plain = "mon-sun"
	}
	var days []time.Weekday
	for _, item := range daySeparator.Split(dayRange.ReplaceAllString(plain, "-"), -1) {
		from, to, isRange := strings.Cut(item, "-")
		if !isRange {
			to = from
		}
		first, last := weekdayNamed(from), weekdayNamed(to)
		if first < 0 || last < 0 {
			return nil, fmt.Errorf("%s are not days of the week: write them as in Mon-Fri or Sat, Sun", Quote(s))
		}
		for offset := range (last-first+7)%7 + 1 {
			if weekday := (first + offset) % 7; !slices.Contains(days, weekday) {
				days = append(days, weekday)
			}
		}
	}
	return days, nil
}

func weekdayNamed(name string) time.Weekday {
	for weekday := range time.Saturday + 1 {
		if len(name) >= 2 && strings.HasPrefix(strings.ToLower(weekday.String()), name) {
			return weekday
		}
	}
	return -1
}

// TimeOfDay reads the start or the end of a shift.
func (r *Reader) TimeOfDay(s string) (time.Duration, error) {
	since, ok := r.timeOfDay(strings.ToLower(Digits(s)))
	if !ok {
		return 0, fmt.Errorf("%s is not a time of day: write one such as 06:00 or 22:30", Quote(s))
	}
	return since, nil
}

// AddShifts gives the instance downtime for all time outside the shifts.
func (r *Reader) AddShifts(in *shop.Instance, shifts []Shift) error {
	if len(shifts) == 0 {
		return nil
	}
	if r.Start.IsZero() || r.Unit == 0 {
		return fault.Input("shifts need %s", r.missingClock())
	}
	working, err := r.workingWeeks(in, shifts)
	if err != nil {
		return err
	}
	weeks := r.weeksNeeded(in, working)
	owners := []string{""}
	if _, common := working[""]; len(working) > 1 || !common {
		owners = nil
		for _, machine := range in.Machines {
			owners = append(owners, machine.ID)
		}
	}
	for _, owner := range owners {
		hours, own := working[owner]
		if !own {
			hours = working[""]
		}
		if err := r.addBreaks(in, owner, hours, weeks); err != nil {
			return err
		}
	}
	return nil
}

// workingWeeks returns by machine the working hours of the plan's first week, as nanoseconds since its start.
func (r *Reader) workingWeeks(in *shop.Instance, shifts []Shift) (map[string][]calendar.Window, error) {
	machines := map[string]bool{}
	for _, machine := range in.Machines {
		machines[machine.ID] = true
	}
	intoWeek := time.Duration(r.Start.Weekday())*day + r.Start.Sub(r.Start.Truncate(day))
	working := map[string][]calendar.Window{}
	for _, shift := range shifts {
		if shift.Machine != "" && !machines[shift.Machine] {
			return nil, fault.Input("a shift names machine %q, which is not listed: %s", shift.Machine, fault.Among(shift.Machine, machines))
		}
		length := shift.End - shift.Start
		if length <= 0 {
			length += day
		}
		for _, weekday := range shift.Days {
			start := (time.Duration(weekday)*day + shift.Start - intoWeek + week) % week
			working[shift.Machine] = append(working[shift.Machine],
				calendar.Window{Start: int64(start), End: int64(min(start+length, week))},
				calendar.Window{End: int64(start + length - week)}) // what runs over; empty windows are dropped
		}
	}
	for machine, hours := range working {
		joined := calendar.New(hours)
		working[machine] = joined.Windows()
	}
	return working, nil
}

// weeksNeeded reaches well past the end of any plan worth having: after the last date that the instance mentions,
// it leaves the shortest working week room for four times the busiest machine's load and the longest route.
func (r *Reader) weeksNeeded(in *shop.Instance, working map[string][]calendar.Window) float64 {
	var setup, transfer shop.Number
	latest := in.Now
	for _, rule := range in.Setups {
		setup = max(setup, rule.Time)
	}
	for _, rule := range in.Transfers {
		transfer = max(transfer, rule.Time)
	}
	for _, window := range in.Downtime {
		latest = max(latest, window.End)
	}
	load := map[string]float64{}
	var busiest, longest, steps, chain, chainSteps float64
	for _, part := range in.Parts {
		for _, span := range part.Fixed {
			latest = max(latest, span.End)
		}
		latest = max(latest, part.Release)
		if part.Due != nil {
			latest = max(latest, *part.Due)
		}
		travel, route := max(transfer, part.MoveTime), 0.0
		for _, move := range part.MoveTimes {
			travel = max(travel, move)
		}
		for _, step := range slices.Concat(part.Route, slices.Concat(part.Alternatives...)) {
			load[step.Machine] += (step.Time + setup).Float64()
			route += (step.Time + setup + travel).Float64()
			busiest = max(busiest, load[step.Machine])
		}
		if len(part.After) > 0 { // at worst, all such parts form one chain
			chain, chainSteps = chain+route, chainSteps+float64(len(part.Route))
			continue
		}
		longest, steps = max(longest, route), max(steps, float64(len(part.Route)))
	}
	longest, steps = longest+chain, steps+chainSteps
	shortest := int64(week)
	for _, hours := range working {
		var sum int64
		for _, window := range hours {
			sum += window.End - window.Start
		}
		shortest = min(shortest, sum)
	}
	weeks := 2 + float64(r.Unit)*(latest.Float64()/float64(week)+4*(busiest+longest)/float64(shortest))
	if len(working) > 1 { // a part may wait a week at each step for the next machine's shift
		weeks += steps
	}
	return weeks
}

func (r *Reader) addBreaks(in *shop.Instance, machine string, hours []calendar.Window, weeks float64) error {
	const mostWeeks = 5200
	if len(hours) == 0 {
		return nil
	}
	if weeks > mostWeeks {
		return fault.Input("the work would take a century of these shifts: check the time unit, which is %s", FormatUnit(r.Unit))
	}
	var free time.Duration // when the previous shift ended
	for w := range time.Duration(weeks) {
		for _, window := range hours {
			if begins := w*week + time.Duration(window.Start); begins > free {
				start, _ := r.times(shop.Unit, free) // in range for any unit of a microsecond or more
				end, _ := r.times(shop.Unit, begins)
				in.Downtime = append(in.Downtime, shop.Downtime{Machine: machine, Start: start, End: end})
			}
			free = w*week + time.Duration(window.End)
		}
		if err := limits.Check("downtime windows, with those between shifts,", len(in.Downtime), limits.Windows); err != nil {
			return err
		}
	}
	return nil
}
