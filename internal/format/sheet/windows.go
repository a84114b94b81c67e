package sheet

import (
	"strings"
	"time"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/shop"
)

// dateIn reads a cell that holds a date. For any other, reading it as a time names the fault.
func (v *view) dateIn(row table.Row, column int) (date time.Time, hasHour, isDate bool) {
	text := row.At(column).Name()
	if _, isPlain := value.Plain(text); text == "" || isPlain && (v.heading(column).unit != 0 && !v.heading(column).names(daysField) || !v.holdsCompactDates(column)) || v.values.Start.IsZero() || v.values.Unit == 0 {
		return date, false, false
	}
	date, hasHour, err := v.values.Date(text)
	return date, hasHour, err == nil
}

// readOnce reads a row with a date. An end without an hour includes its day, and a date alone is the whole day.
func (c *calendar) readOnce(row table.Row, dateColumn, hourColumn int) {
	start, hasHour, _ := c.dateIn(row, dateColumn)
	midnight := start.Truncate(day)
	if !isBlank(row.At(hourColumn)) {
		start, hasHour = midnight.Add(c.clock(row, hourColumn)), true
	}
	endColumn := c.column(endField)
	end, endHasHour, endsOnDate := c.dateIn(row, endColumn)
	switch {
	case endsOnDate && !isBlank(row.At(c.endHour)):
		end = end.Truncate(day).Add(c.clock(row, c.endHour))
	case endsOnDate && (!endHasHour || end.Equal(start) && start.Equal(midnight)):
		end = end.Add(day)
	case endsOnDate:
	case !isBlank(row.At(endColumn)) && (hourColumn == c.column(startField) || isClock(row.At(endColumn))):
		if end = midnight.Add(c.clock(row, endColumn)); !end.After(start) {
			end = end.Add(day)
		}
	case !isBlank(row.At(endColumn)):
		c.readTimes(row)
		return
	case !isBlank(row.At(c.column(lengthField))):
		if !hasHour && c.span(row) < day {
			start = midnight.Add(c.startOfDay())
			c.warn(`rows with hours but no start begin at %s, which could change the plan: add a column "start", or for whole days give %s`,
				clockText(c.startOfDay()), ignoreFlag(c.headingOf(lengthField).text))
		}
		end = start.Add(c.span(row))
	case c.kind != value.Break && c.says(row, workingField, false):
		c.addWindow(row, value.Break, c.values.Since(midnight), c.values.Since(midnight.Add(day)), "not on "+start.Format(time.DateOnly))
		return
	case !start.Equal(midnight) || c.kind != value.Break:
		c.fail(row, endColumn, "the row has no end: give its hour, or its date and hour")
	default:
		end = start.Add(day)
	}
	if end.Before(start) && !end.IsZero() {
		c.fail(row, endColumn, "the row ends before it starts: swap the two")
	}
	c.addWindow(row, c.kind, c.values.Since(start), c.values.Since(end), spanText(start, end))
}

func spanText(start, end time.Time) string {
	first, last := start.Format(time.DateOnly), end.Add(-time.Nanosecond).Format(time.DateOnly)
	switch wholeDays := start.Equal(start.Truncate(day)) && end.Equal(end.Truncate(day)); {
	case wholeDays && first == last:
		return first
	case wholeDays:
		return first + " through " + last
	}
	return value.FormatDate(start) + " to " + value.FormatDate(end)
}

// readTimes reads a row whose ends are times since the plan's start.
func (c *calendar) readTimes(row table.Row) {
	hasLength := !isBlank(row.At(c.column(lengthField)))
	if !c.has(startField) || !c.has(endField) && !hasLength {
		c.fail(row, -1, `the row has no date, and no "start" and "end": fill them in, or remove the row`)
		return
	}
	if !c.need(row, startField) || !hasLength && !c.need(row, endField) {
		return
	}
	start := c.number(row, startField)
	end := start
	c.plainStops = append(c.plainStops, start)
	if hasLength {
		end += c.number(row, lengthField)
	} else {
		end = c.number(row, endField)
	}
	if end < start && end > 0 { // an end that could not be read is 0
		c.fail(row, c.column(endField), "the row ends before it starts: swap the two")
	}
	c.addWindow(row, c.kind, start, end, start.String()+" to "+end.String())
}

func (c *calendar) addWindow(row table.Row, kind value.ShiftKind, start, end shop.Number, when string) {
	var every shop.Number
	if !isBlank(row.At(c.column(everyField))) {
		every = c.period(row)
		when += " every " + row.At(c.column(everyField)).Name()
	}
	if every > 0 && kind != value.Break {
		c.fail(row, c.column(everyField), `only downtime repeats at a distance: for every week, give the days in a column "days"`)
	}
	if start == end && start > 0 {
		c.warn("row %d ends when it starts, and has no effect: correct its end", row.Number)
	}
	for _, id := range c.owners(row, when) {
		if kind == value.Break {
			c.in.Downtime = append(c.in.Downtime, shop.Downtime{Machine: id, Start: start, End: end, Every: every})
			continue
		}
		c.in.Overtime = append(c.in.Overtime, shop.Overtime{Machine: id, Start: start, End: end})
		if kind == value.Work {
			c.datedShifts = append(c.datedShifts, c.in.Overtime[len(c.in.Overtime)-1])
		}
	}
}

// period reads a length, or a word such as "week".
func (c *calendar) period(row table.Row) shop.Number {
	column := c.column(everyField)
	word := strings.TrimSuffix(strings.Replace(strings.ToLower(row.At(column).Name()), "daily", "day", 1), "ly")
	if unit := value.UnitNamed(word); unit != 0 {
		return c.round(row, c.values.InOwnUnit(value.AmountOf(shop.Unit), unit))
	}
	return c.number(row, everyField)
}
