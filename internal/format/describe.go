package format

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/problem/timing"
	"github.com/cellswarm/cellswarm/shop"
)

// describe sums an instance up in a line, by which a planner can see that it was read as meant.
func describe(in *shop.Instance) string {
	const mostNamed = 50
	var operations, choices, fixed, due, waiting int
	for _, part := range in.Parts {
		operations, fixed, waiting = operations+len(part.Route), fixed+len(part.Fixed), waiting+min(len(part.After), 1)
		for _, others := range part.Alternatives {
			choices += min(len(others), 1)
		}
		if part.Due != nil {
			due++
		}
	}
	var names []string
	for _, m := range in.Machines[:min(len(in.Machines), mostNamed)] {
		names = append(names, plainName(m.ID))
	}
	if len(in.Machines) > mostNamed {
		names = append(names, fmt.Sprintf("and %d more", len(in.Machines)-mostNamed))
	}
	machines := counted(len(in.Machines), "machine")
	if len(in.Resources) > 0 {
		machines = counted(len(in.Resources), "operator") + " or " + strings.Fields(counted(len(in.Resources), "tool"))[1] + ", " + machines
	}
	return fmt.Sprintf("%s%s, %s%s, %s: %s",
		counted(len(in.Parts), "part"), details(share{due, "with a due date"}, share{waiting, "after others"}),
		counted(operations, "operation"), details(share{choices, "with a choice of machines"}, share{fixed, "fixed"}),
		machines, strings.Join(names, ", "))
}

// describeWork sets the open work against the time that there is for it. A step with a choice counts evenly for
// its machines and operators. It says nothing of times without a unit.
func describeWork(in *shop.Instance, unit time.Duration) []string {
	if unit == 0 || in.Model == shop.PaperModel {
		return nil
	}
	until, span := in.Now+shop.Number(float64(7*24*time.Hour)/float64(unit)*float64(shop.Unit)), "in the first week"
	if due, found := lastDue(in); found && due > in.Now {
		until, span = due, "until the last due date, "+value.FormatMoment(in, due)
	}
	rules, err := new(timing.Index(in)).Until(until)
	if err != nil {
		return nil // the search refuses it, with the cause
	}
	work, total := make([]float64, len(rules.Stations)), 0.0
	for o, options := range rules.Options {
		for _, option := range options {
			if terms := &rules.Terms[o]; !terms.Fixed && !rules.Unlimited[option.Machine] {
				work[option.Machine] += option.Time.Float64() / float64(len(options))
				total += option.Time.Float64() / float64(len(options))
				if option.Resource != timing.None {
					work[option.Resource] += terms.Attendance(option).Float64() / float64(len(options))
				}
			}
		}
	}
	up := func(h int) float64 { return rules.Uptime(h, in.Now, until).Float64() }
	busiest, available := 0, 0.0
	for h := range work {
		if work[h]/max(up(h), 1e-9) > work[busiest]/max(up(busiest), 1e-9) {
			busiest = h
		}
		if h < len(in.Machines) && !rules.Unlimited[h] {
			available += up(h)
		}
	}
	hours := func(length float64) string {
		return strconv.FormatFloat(math.Round(length*unit.Hours()*10)/10, 'f', -1, 64) + " h"
	}
	lines := []string{fmt.Sprintf("work: %s against %s available %s; the busiest is %s, with %s against %s",
		hours(total), hours(available), span, plainName(rules.Holder(busiest)), hours(work[busiest]), hours(up(busiest)))}
	if len(in.Downtime) == 0 {
		lines = slices.Insert(lines, 0, "no shifts and no stops: every machine works round the clock")
	}
	return lines
}

// plainName quotes a name only if it would not show as one in a list.
func plainName(name string) string {
	if quoted := value.Quote(name); quoted != `"`+name+`"` || strings.Contains(name, ",") {
		return quoted
	}
	return name
}

func counted(count int, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", count, noun)
}

type share struct {
	count int
	what  string
}

func details(shares ...share) string {
	var said []string
	for _, s := range shares {
		if s.count > 0 {
			said = append(said, fmt.Sprintf("%d %s", s.count, s.what))
		}
	}
	if len(said) == 0 {
		return ""
	}
	return " (" + strings.Join(said, ", ") + ")"
}
