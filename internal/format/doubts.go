package format

import (
	"fmt"
	"time"

	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/pareto/shortlist"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

// Doubts returns warnings about what the recommended plan shows of its input.
func Doubts(r *result.Result) (warnings []string) {
	const year = 365 * 24 * time.Hour
	in := r.Instance
	if len(r.Front) == 0 || in.TimeUnit == 0 {
		return nil
	}
	plan := shortlist.Plans(r)[shortlist.Recommended(r)]
	due, hasDue := lastDue(in)
	if from := max(due, in.Now); hasDue && (plan.Makespan-from).Float64()*float64(in.TimeUnit) > float64(year) {
		warnings = append(warnings, fmt.Sprintf("the plan ends at %s, over a year after its last due date of %s: check the time unit, the shifts, and whether times are per piece",
			value.FormatMoment(in, plan.Makespan), value.FormatMoment(in, due)))
	}
	if warning := doubtOfClocks(in, plan); warning != "" {
		warnings = append(warnings, warning)
	}
	return warnings
}

func lastDue(in *shop.Instance) (last shop.Number, found bool) {
	for _, part := range in.Parts {
		if part.Due != nil {
			last, found = max(last, *part.Due), true
		}
	}
	return last, found
}

// clockChange is a Sunday on which daylight saving begins or ends, at about 02:00.
type clockChange struct {
	where string
	month time.Month
	from  int // it is the first Sunday from this day on
}

var clockChanges = []clockChange{{"North America", time.March, 8}, {"Europe", time.March, 25}, {"Europe", time.October, 25}, {"North America", time.November, 1}}

// doubtOfClocks names the first night in which clocks may change while a machine works.
func doubtOfClocks(in *shop.Instance, plan shop.Plan) string {
	const mostYears = 3
	if !value.Dated(in) || in.Model == shop.PaperModel {
		return ""
	}
	start := value.DateAt(in, 0)
	for year := start.Year(); year <= start.Year()+mostYears; year++ {
		for _, change := range clockChanges {
			night := time.Date(year, change.month, change.from, 2, 0, 0, 0, time.UTC)
			night = night.AddDate(0, 0, (7-int(night.Weekday()))%7)
			at := float64(night.Sub(start)) / float64(in.TimeUnit) * float64(shop.Unit)
			if at <= float64(in.Now) || at >= float64(plan.Makespan) {
				continue
			}
			if part := workingAt(in, plan, shop.Number(at)); part != "" {
				return fmt.Sprintf("%s is worked on through the night to %s, when clocks change in %s. Plans know no daylight saving: "+
					"if the shop has it, that work ends an hour off the time shown", value.Quote(part), night.Format(time.DateOnly), change.where)
			}
		}
	}
	return ""
}

// workingAt names a part on which one of the shop's own machines works at a time, if there is one.
func workingAt(in *shop.Instance, plan shop.Plan, at shop.Number) string {
	p, err := problem.New(in)
	if err != nil {
		return ""
	}
	slots, _ := p.Chosen(plan) // a plan that does not fit has no slots
	for o, slot := range slots {
		if slot.Start < at && at < slot.End && !p.Unlimited[slot.Machine] && p.Uptime(slot.Machine, at, at+1) > 0 {
			return in.Parts[p.PartOf[o]].ID
		}
	}
	return ""
}
