package sheet

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/shop"
)

// calendar reads a table of shifts, overtime or downtime. In each, a row holds for days of the week, or once.
type calendar struct {
	*view
	kind value.ShiftKind
	// Where a date and its hour stand apart, these are the columns of the hours.
	startHour, endHour int
	dayColumns         []int    // each headed by a day of the week, and ticked in the rows that hold on it
	dayNames           []string // some of those in the table, which show its language
	said               []string // its rows, for the summary
}

var calendarFields = []*field{startField, endField, dateField, daysField, ownerField, lengthField, everyField, workingField}

func (r *reader) readCalendar(t table.Table, kind value.ShiftKind) {
	c := &calendar{view: r.matchCalendar(t), kind: kind}
	c.settleAnswers(workingField)
	c.startHour, c.endHour = c.takeHours(startField), c.takeHours(endField)
	if c.has(daysField) && !c.has(lengthField) && c.kind == value.Break && !c.isEmpty(c.column(daysField)) && c.every(c.column(daysField), isNumber) && (c.has(startField) || c.has(dateField)) {
		c.take(lengthField, c.column(daysField))
		delete(c.columns, daysField)
	}
	if c.has(endField) && !c.isEmpty(c.column(endField)) && c.has(lengthField) { // it only repeats what the two ends say
		delete(c.columns, lengthField)
	}
	for _, row := range c.rows()[:min(len(c.rows()), 7)] {
		c.dayNames = append(c.dayNames, row.At(c.column(daysField)).Name())
	}
	c.takeDayColumns()
	for _, row := range c.open() {
		if c.kind != value.Break || !c.says(row, workingField, true) {
			c.readRow(row)
		}
	}
	if len(c.said) > 0 {
		const most = 8
		what := map[value.ShiftKind]string{value.Work: "shifts", value.Extra: "overtime", value.Break: "closed"}[kind]
		if len(c.said) > most {
			c.said = append(c.said[:most], "and "+counted(len(c.said)-most, "more row"))
		}
		r.values.Note(what + ": " + strings.Join(c.said, "; "))
	}
}

// matchCalendar also takes a list of dates under any heading, or under none.
func (r *reader) matchCalendar(t table.Table) *view {
	v := r.match(t, schema{required: []*field{whenField}})
	if v.has(whenField) {
		v = r.viewAt(t, len(t.Rows)-len(v.body)-1, schema{optional: calendarFields})
	} else {
		v = r.listOfDates(t)
	}
	for c, h := range v.headings {
		v.inUse[c] = v.inUse[c] || h.names(idWords, stopWords, shiftWords) && !v.some(c, isLength)
	}
	return v
}

var shiftWords = newField(shiftsTable)

func (r *reader) listOfDates(t table.Table) *view {
	v := r.viewAt(t, 0, schema{optional: calendarFields})
	isDate := func(cell table.Cell) bool { return value.IsDate(cell.Name()) }
	if slices.ContainsFunc(v.header.Cells, isDate) {
		v.header, v.headings, v.body = table.Row{Cells: make([]table.Cell, len(v.header.Cells))}, make([]heading, len(v.headings)), t.Rows
	}
	var dated []int
	for c := range v.headings {
		if v.some(c, isDate) {
			dated = append(dated, c)
		}
	}
	if len(dated) == 1 && !v.has(endField) && (v.header.Number > 0 || !slices.ContainsFunc(t.Rows[0].Cells, func(cell table.Cell) bool { return r.isListed(cell.Name()) || isLength(cell) && !isDate(cell) })) {
		v.take(dateField, dated[0])
	} else {
		v.missing = []*field{startField, endField}
	}
	return v
}

// takeHours pairs "Start date" with "Start time". It leaves the field the dates, and returns the column of hours, or -1.
func (c *calendar) takeHours(f *field) int {
	first, others := c.column(f), c.candidates(f)
	if first < 0 || len(others) == 0 || c.every(first, isClock) == c.every(others[0], isClock) {
		return -1
	}
	hours := others[0]
	if c.every(first, isClock) {
		hours = first
		c.take(f, others[0])
	}
	c.inUse[hours] = true
	return hours
}

func (c *calendar) readRow(row table.Row) {
	dayColumn := c.column(dateField)
	if isBlank(row.At(dayColumn)) {
		dayColumn = c.column(daysField)
	}
	days, notDays := value.Days(c.nameAt(row, dayColumn), c.dayNames...)
	_, _, startsOnDate := c.dateIn(row, c.column(startField))
	_, _, isDated := c.dateIn(row, dayColumn)
	switch {
	case startsOnDate:
		c.readOnce(row, c.column(startField), c.startHour)
	case len(c.dayColumns) > 0:
		c.readTicked(row)
	case notDays == nil:
		c.readWeekly(row, days, c.nameAt(row, dayColumn))
	case isDated:
		c.readOnce(row, dayColumn, c.column(startField))
	case !isBlank(row.At(dayColumn)) && (dayColumn == c.column(dateField) || hasDigits(table.Row{Cells: []table.Cell{row.At(dayColumn)}})):
		if c.numberAt(row, dayColumn, startField); c.faults.Err() == nil {
			c.fail(row, dayColumn, "%s is no date and no day of the week: write one such as 2030-03-25 or Mon-Fri, or format the cell as a date", value.Quote(row.At(dayColumn).Name()))
		}
	case !isBlank(row.At(dayColumn)):
		c.report(row, dayColumn, notDays)
	case c.kind != value.Work:
		c.readTimes(row)
	case c.has(daysField) || c.has(dateField):
		c.fail(row, dayColumn, "the shift has no days: write them as in Mon-Fri, or give its date")
	default:
		c.warn(`no column gives the days, so the shifts hold for all seven, which could change the plan: add a column "days", as in Mon-Fri`)
		c.readWeekly(row, everyDay(7), "daily")
	}
}

func (c *calendar) takeDayColumns() {
	texts := c.freeHeadings()
	texts = texts[:min(len(texts), 10)]
	for k, h := range c.headings {
		if _, err := value.Days(h.text, texts...); err == nil && !c.inUse[k] && !c.has(daysField) && !c.has(dateField) && c.kind == value.Work {
			c.inUse[k], c.dayColumns, c.dayNames = true, append(c.dayColumns, k), texts
		}
	}
}

func (c *calendar) readTicked(row table.Row) {
	var days []time.Weekday
	var names []string
	for _, k := range c.dayColumns {
		yes, known := answer(row.At(k))
		if !known && !isBlank(row.At(k)) {
			c.fail(row, k, `%s is neither yes nor no: tick the shift's days with an x, or list them in one column "days"`, value.Quote(row.At(k).Name()))
		}
		if yes {
			named, _ := value.Days(c.headings[k].text, c.dayNames...) // takeDayColumns has read it
			days, names = append(days, named...), append(names, c.headings[k].text)
		}
	}
	if len(days) > 0 {
		c.readWeekly(row, days, strings.Join(names, ", "))
	}
}

// everyDay returns so many days from Monday on.
func everyDay(count int) (days []time.Weekday) {
	for k := range count {
		days = append(days, time.Weekday(k+1)%7)
	}
	return days
}

func (c *calendar) clock(row table.Row, column int) time.Duration {
	since, err := c.values.TimeOfDay(c.nameAt(row, column))
	c.report(row, column, err)
	return since
}

// span reads the length of a row that has no end. A plain number counts in hours, unless its heading has a unit.
func (c *calendar) span(row table.Row) time.Duration {
	column := c.column(lengthField)
	c.headings[column].unit = cmp.Or(c.headings[column].dailyUnit(), c.headings[column].unit, time.Hour)
	return c.clockLength(row, column)
}

func (v *view) clockLength(row table.Row, column int) time.Duration {
	const longest = 100 * 365 * day
	seconds := v.length(row, column).Scaled(int64(v.ownUnit()), int64(time.Second))
	n, err := v.values.Round(seconds)
	v.report(row, column, err)
	return time.Duration(min(n, shop.Number(longest/time.Millisecond))) * time.Millisecond
}

func (c *calendar) readWeekly(row table.Row, days []time.Weekday, written string) {
	shift := value.Shift{Days: days, Kind: c.kind}
	hasStart, hasLength := !isBlank(row.At(c.column(startField))), !isBlank(row.At(c.column(lengthField)))
	switch {
	case hasLength:
		shift.Start = c.startOfDay()
		if hasStart {
			shift.Start = c.clock(row, c.column(startField))
		}
		length := min(c.span(row), day)
		if shift.End = (shift.Start + length) % day; length == 0 {
			return
		}
	case !hasStart && isBlank(row.At(c.column(endField))) && c.kind == value.Break: // the whole day
	case !c.has(startField) || !c.has(endField):
		c.fail(row, -1, `the row has no hours: give them in columns "start" and "end", or "hours"`)
	case c.need(row, startField, endField):
		shift.Start, shift.End = c.clock(row, c.column(startField)), c.clock(row, c.column(endField))
	}
	for _, id := range c.owners(row, written+" "+clockText(shift.Start)+"-"+clockText(cmp.Or(shift.End, day))) {
		shift.Machine = id
		c.shifts = append(c.shifts, shift)
	}
}

// startOfDay is the hour at which work begins, where only its length is given: that of the plan's start.
func (r *reader) startOfDay() time.Duration { return r.values.Start.Sub(r.values.Start.Truncate(day)) }

func clockText(since time.Duration) string {
	if since == day {
		return "24:00"
	}
	return time.Time{}.Add(since).Format("15:04")
}

// owners returns the machines or operators of a row, and notes the row for the summary.
func (c *calendar) owners(row table.Row, when string) []string {
	text := c.nameAt(row, c.column(ownerField))
	c.said = append(c.said, strings.TrimSpace(text+" "+when))
	if c.crew.isListed(text) && c.headingOf(ownerField).names(operatorField) {
		return c.namedIn(row, c.column(ownerField), c.crew)
	}
	return c.namedIn(row, c.column(ownerField), c.roster, c.crew)
}

// hasShiftsFor reports whether shifts of every week govern a machine, or with "" those that have none of their own.
func (r *reader) hasShiftsFor(id string) bool {
	return slices.ContainsFunc(r.shifts, func(s value.Shift) bool { return s.Kind == value.Work && (s.Machine == "" || s.Machine == id) })
}
