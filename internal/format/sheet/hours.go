package sheet

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/shop"
)

var dailyWords = newField("daily")

// dailyUnit returns the hour for "Capacity (h/day)" or "Daily hours", and 0 for a heading that is no time a day.
func (h heading) dailyUnit() (unit time.Duration) {
	var isDaily bool
	for _, word := range words.FindAllString(camelHump.ReplaceAllString(h.text, "$1 $2"), 12) {
		switch named := value.UnitNamed(word); {
		case named == day || dailyWords.spells(keyOf(word)):
			isDaily = true
		case named == time.Hour || named == time.Minute:
			unit = named
		}
	}
	if !isDaily {
		return 0
	}
	return unit
}

// takeDailyHours finds the column of a table of machines that gives their hours a day.
func (v *view) takeDailyHours() {
	for c := range v.headings {
		h := &v.headings[c]
		if !v.has(dailyField) && !v.inUse[c] && h.dailyUnit() != 0 && !h.mentions(stopWords) && v.every(c, isLength) {
			v.take(dailyField, c)
		}
		if c == v.column(dailyField) {
			h.unit = cmp.Or(h.dailyUnit(), time.Hour)
		}
	}
	v.dropUnless(weekField, func() bool { return v.has(dailyField) })
}

var stopWords = newField("Downtime", "setup")

// addDailyHours gives machines without shifts one a day, which begins at the hour of the plan's start.
func (v *view) addDailyHours(row table.Row, column int, ids ...string) {
	if isBlank(row.At(column)) {
		return
	}
	name := value.Quote(v.heading(column).text)
	if v.values.Start.IsZero() || v.values.Unit == 0 {
		v.warn(`%s is not used, but could change the plan: working hours need the plan's start and unit, as in --start "2030-03-25 06:00" --time-unit hours`, name)
		return
	}
	length, days := v.clockLength(row, column), 7
	if !isBlank(row.At(v.column(weekField))) {
		days = int(v.pieces(row, weekField) / shop.Unit)
	} else if length < day {
		v.warn(`%s holds for all seven days, from %s on: for weekends or other hours, add a table %s`, name, clockText(v.startOfDay()), shiftsTable)
	}
	if length <= 0 || length > day || days < 1 || days > 7 {
		v.warn("%s in row %d is not used, but could change the plan: a machine works more than 0 and up to 24 hours, on 1 to 7 days", name, row.Number)
		return
	}
	for _, id := range ids {
		if id == "" && !v.hasShifts || !v.hasShiftsFor(id) {
			v.shifts = append(v.shifts, value.Shift{Machine: id, Days: everyDay(days), Start: v.startOfDay(), End: (v.startOfDay() + length) % day})
		} else {
			v.warn("%s is not used where shifts apply, but could change the plan: give such a machine shifts of its own in the table %s", name, shiftsTable)
		}
	}
}

// closeBetweenDatedShifts is for machines whose shifts all have dates. Elsewhere such a shift is overtime.
func (r *reader) closeBetweenDatedShifts() {
	byOwner, isRoster := map[string][]shop.Overtime{}, map[shop.Overtime]bool{}
	for _, shift := range r.datedShifts {
		if !r.hasShiftsFor(shift.Machine) && (shift.Machine != "" || len(r.shifts) == 0) {
			byOwner[shift.Machine], isRoster[shift] = append(byOwner[shift.Machine], shift), true
		}
	}
	if len(byOwner) == 0 {
		return
	}
	r.in.Overtime = append([]shop.Overtime(nil), slices.DeleteFunc(r.in.Overtime, func(o shop.Overtime) bool { return isRoster[o] })...)
	if common := byOwner[""]; common != nil && len(byOwner) > 1 { // own shifts add to the common ones
		delete(byOwner, "")
		for _, id := range value.Workers(r.in) {
			byOwner[id] = append(byOwner[id], common...)
		}
	}
	var last shop.Number
	for _, owner := range slices.Sorted(maps.Keys(byOwner)) {
		var free shop.Number
		for _, shift := range slices.SortedFunc(slices.Values(byOwner[owner]), func(a, b shop.Overtime) int { return cmp.Compare(a.Start, b.Start) }) {
			if shift.Start > free {
				r.in.Downtime = append(r.in.Downtime, shop.Downtime{Machine: owner, Start: free, End: shift.Start})
			}
			free = max(free, shift.End)
		}
		last = min(cmp.Or(last, free), free)
	}
	r.values.Warn(fmt.Sprintf("shifts that all have dates run out on %s, and all later time counts as working time, which could change the plan: "+
		"add a row for days of the week, such as Mon-Fri", value.FormatMoment(r.in, last)))
}

var calendarNames = newField("Calendar")

// roleOfCalendar tells shifts from a list of working days and holidays. It returns "" for any other calendar.
func (r *reader) roleOfCalendar(t table.Table) string {
	v := r.matchCalendar(t)
	isWeekly := func(cell table.Cell) bool {
		_, err := value.Days(cell.Name())
		return err == nil
	}
	switch {
	case v.has(workingField) && v.has(dateField) && !v.has(startField):
		return downtimeTable
	case v.has(daysField) && v.has(startField) && v.has(endField) && !v.has(dateField) && v.every(v.column(daysField), isWeekly) && len(v.freeHeadings()) == 0:
		return shiftsTable
	}
	return ""
}
