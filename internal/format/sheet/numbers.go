package sheet

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/shop"
)

var momentFields = []*field{dueField, releaseField, startField, endField, actualStartField, actualEndField}

func (v *view) number(row table.Row, f *field) shop.Number { return v.numberAt(row, v.column(f), f) }

// numberAt reads a cell as the field demands: as a cost, a point in time or a duration.
func (v *view) numberAt(row table.Row, column int, f *field) shop.Number {
	var n shop.Number
	var err error
	switch {
	case f == earlinessField || f == tardinessField:
		n, err = v.cost(row, column)
	case slices.Contains(momentFields, f):
		n, err = v.moment(row, column, f)
	default:
		n, err = v.values.Round(v.length(row, column))
	}
	if err == nil {
		err = value.InRange(n)
	}
	v.report(row, column, err)
	return n
}

// amount reads a cell that holds a plain number.
func (v *view) amount(cell table.Cell) (value.Amount, error) {
	switch cell.Kind {
	case table.Broken:
		return value.Amount{}, brokenCell(cell)
	case table.Number:
		return value.ExactAmount(cell.Text)
	default:
		return v.values.Amount(cell.Name())
	}
}

func (v *view) cost(row table.Row, column int) (shop.Number, error) {
	if h := v.heading(column); h.unit != 0 && h.unit != v.values.Unit {
		v.warn("%s is taken per unit of the instance's time, whatever its heading says: convert it if the two differ", value.Quote(h.text))
	}
	amount, err := v.amount(row.At(column))
	if err != nil {
		return 0, err
	}
	return v.values.Round(amount)
}

// lengthOf reads a field that may be blank, or have no column.
func (v *view) lengthOf(row table.Row, f *field) value.Amount {
	if isBlank(row.At(v.column(f))) && (f != workField || v.mayLackTime(row)) {
		return value.Amount{}
	}
	return v.length(row, v.column(f))
}

// length reads a duration in the instance's unit.
func (v *view) length(row table.Row, column int) value.Amount {
	cell, unit := row.At(column), v.unitAt(row, column)
	var length value.Amount
	var err error
	switch {
	case cell.Kind == table.Number || cell.Kind == table.Broken:
		length, err = v.amount(cell)
		length = v.values.InOwnUnit(length, unit)
	case v.hasMinutesFirst(row, column, unit):
		length, err = v.values.Length(value.MinutesFirst(cell.Name()), unit)
	default:
		length, err = v.values.Length(cell.Name(), unit)
	}
	if err == nil && length.Sign() < 0 {
		err = fmt.Errorf("%s is negative: give a value of 0 or more", cell.Name())
	}
	if err != nil {
		v.report(row, column, err)
		return value.Amount{}
	}
	return length
}

// What a duration such as 2:30 may be.
const (
	hoursFirst   = "hh:mm"
	minutesFirst = "mm:ss"
)

// hasMinutesFirst speaks up where a heading makes minutes and seconds as likely as hours and minutes.
func (v *view) hasMinutesFirst(row table.Row, column int, unit time.Duration) bool {
	cell, h := row.At(column), v.heading(column)
	switch {
	case h.minutesFirst:
		return true
	case strings.Count(cell.Text, ":") != 1 || hoursMinutes.MatchString(h.text):
	case v.Clock != "":
		return v.Clock == minutesFirst
	case h.names(expectedTimeWords) && unit != time.Hour: // Odoo shows minutes and seconds
		v.fail(row, column, "%s may be hours and minutes, or minutes and seconds: say which with --clock %s or --clock %s", value.Quote(cell.Name()), hoursFirst, minutesFirst)
	case unit == time.Minute || unit == time.Second:
		v.warn("values such as 2:30 under %s are read as hours and minutes: for minutes and seconds, give --clock %s", value.Quote(h.text), minutesFirst)
	}
	return false
}

var hoursMinutes = regexp.MustCompile(`(?i)h:m`)

func (v *view) moment(row table.Row, column int, f *field) (shop.Number, error) {
	cell, h := row.At(column), v.heading(column)
	read := v.values.Moment
	if f == dueField {
		read = v.values.Due
	}
	if date := value.SpreadDate(cell.Text); date != "" && h.unit == 0 && v.holdsCompactDates(column) {
		n, err := read(date, 0)
		if err != nil {
			err = fmt.Errorf("%w; if it is a time since the start, put its unit in the heading", err)
		}
		return n, err
	}
	if _, plain := value.Plain(cell.Text); plain && h.unit == 0 && v.mixedUnits {
		v.warn("plain numbers under %s count in units of %s, like the instance's other times: if they do not, put their unit in the heading",
			value.Quote(h.text), value.FormatUnit(v.ownUnit()))
	}
	if cell.Kind == table.Number || cell.Kind == table.Broken || h.minutesFirst {
		return v.values.Round(v.length(row, column))
	}
	return read(cell.Name(), h.unit)
}

// holdsCompactDates tells dates such as 20300326 from large times, of which most do not end in a month and a day.
func (v *view) holdsCompactDates(column int) bool {
	holds, known := v.compactDates[column]
	if !known {
		holds = !slices.ContainsFunc(v.body, func(row table.Row) bool {
			n, isNumber := value.Plain(row.At(column).Text)
			return isNumber && n/shop.Unit%10000 > 1231
		})
		if v.compactDates == nil {
			v.compactDates = map[int]bool{}
		}
		v.compactDates[column] = holds
	}
	return holds
}

// isNumber and isLength judge what a cell could be, whatever its decimal mark.
func isNumber(cell table.Cell) bool {
	_, err := new(value.Reader).Amount(strings.ReplaceAll(cell.Name(), ",", ""))
	return err == nil
}

func isLength(cell table.Cell) bool {
	_, err := new(value.Reader).Length(strings.ReplaceAll(cell.Name(), ",", ""), 0)
	return err == nil || cell.Kind == table.Broken
}

func isClock(cell table.Cell) bool { return cell.Kind == table.Date || value.IsClock(cell.Name()) }

// warnOfDayNumbers notices dates that have lost their format, and show as the spreadsheet's count of days.
func (r *reader) warnOfDayNumbers() {
	const daysTo1970, before, after = 25569, 90, 730
	today := shop.Number(r.in.Start.Unix()/86400 + daysTo1970)
	var dues, releases, starts []shop.Number
	for _, part := range r.order {
		if part.Due != nil {
			dues = append(dues, *part.Due)
		}
		if part.Release != 0 {
			releases = append(releases, part.Release)
		}
		for _, o := range part.options {
			if o.actual != nil && cmp.Or(o.actual.start, o.actual.end) != nil {
				starts = append(starts, *cmp.Or(o.actual.start, o.actual.end))
			}
		}
	}
	warn := func(what string, moments []shop.Number) {
		if len(moments) > 0 && slices.Min(moments)/shop.Unit >= today-before && slices.Max(moments)/shop.Unit <= today+after {
			r.values.Warn("the " + what + " were read as times since the start, but look like a spreadsheet's day numbers: if they are, format their cells as dates")
		}
	}
	warn("due dates", dues)
	warn("releases", releases)
	warn("actual times", starts)
	warn("dates of the calendar", r.plainStops)
}

// doubtTimes names the step that is a hundred times as long as most, which a wrong unit or quantity would explain.
func (r *reader) doubtTimes() {
	const absurd = 100
	var times []shop.Number
	var longest option
	var of *draft
	for _, part := range r.order {
		for _, o := range part.options {
			if o.Time > 0 && !r.machines[o.Machine].Unlimited {
				if times = append(times, o.Time); o.Time > longest.Time {
					longest, of = o, part
				}
			}
		}
	}
	if len(times) < 3 {
		return
	}
	slices.Sort(times)
	if usual := times[(len(times)*2+2)/3-1]; longest.Time/absurd >= usual {
		longest.view.warn("row %d gives %s a time of %s on %s, where most steps take %s or less: check its unit and its quantity",
			longest.row.Number, value.Quote(of.ID), longest.Time, value.Quote(longest.Machine), usual)
	}
}
