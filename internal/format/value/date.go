package value

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/cellswarm/cellswarm/shop"
)

// The two orders of a date that ends in its year.
const (
	dayFirst   = "dmy"
	monthFirst = "mdy"
)

var (
	numericDate = regexp.MustCompile(`^(\d{1,4})([-/.]) ?(\d{1,2})[-/.] ?(\d{1,4})(?:(?:t|,? +)(.+))?$`)
	dayMonth    = regexp.MustCompile(`^(\d{1,2})(?:st|nd|rd|th|\.)?[- /]*([a-z]{3,9})[-., /]+(\d{4}|\d\d)(?:,? +(.+))?$`)
	monthDay    = regexp.MustCompile(`^([a-z]{3,9})\.? +(\d{1,2})(?:st|nd|rd|th)?,? +(\d{4})(?:,? +(.+))?$`)
	weekdayName = regexp.MustCompile(`^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +`)
	timeOfDay   = regexp.MustCompile(`^(?:at )?(\d{1,2})(?:[:.]([0-5]\d)(?::([0-5]\d(?:\.\d{1,9})?))?)? *(?:([ap])\.?m\.?)? *(z|utc|[+-]\d\d:?\d\d)?$`)

	errNoDate = errors.New("write a date such as 2030-03-25 16:00")
)

// Moment reads a point in time: a date, or a Duration since the plan's start.
func (r *Reader) Moment(s string, unit time.Duration) (shop.Number, error) {
	return r.moment(s, unit, false)
}

// Due is Moment for a due date, which falls due at the set hour if it has none of its own.
func (r *Reader) Due(s string, unit time.Duration) (shop.Number, error) {
	return r.moment(s, unit, true)
}

func (r *Reader) moment(s string, unit time.Duration, isDue bool) (shop.Number, error) {
	n, notDuration := r.Duration(s, unit)
	if notDuration == nil {
		return n, nil
	}
	date, hasHour, err := r.Date(s)
	if isDue && !hasHour && err == nil {
		if r.dueHour == nil {
			r.Warn("a due date without an hour falls due at 00:00, so work that ends on that day is late: " +
				"--due-hour 24:00, or due_hour in a sheet's settings, moves that to the day's end or to any other hour")
		} else {
			date = date.Add(*r.dueHour)
		}
	}
	switch {
	case errors.Is(err, errNoDate) && errors.Is(notDuration, errNoNumber):
		return 0, fmt.Errorf("%s is neither a number nor a date: write one such as 480 or 2030-03-25 16:00", Quote(s))
	case errors.Is(err, errNoDate):
		return 0, notDuration
	case err != nil:
		return 0, err
	case r.Start.IsZero() || r.Unit == 0:
		return 0, fmt.Errorf("%s is a date, which needs %s", Quote(s), r.missingClock())
	case date.Before(r.Start):
		r.Warn("dates before the plan's start count as its start, so lateness is measured from there")
		return 0, nil
	case date.Sub(r.Start) == math.MaxInt64:
		return 0, fmt.Errorf("%s lies centuries after the plan's start: correct it, or leave it out", Quote(s))
	}
	return r.times(shop.Unit, date.Sub(r.Start))
}

func (r *Reader) missingClock() string {
	const start, unit = `your own, as in --start "2030-03-25 06:00"`, "--time-unit minutes"
	switch {
	case r.Unit != 0:
		return "the plan's start: set start in the file's settings, or give " + start
	case !r.Start.IsZero():
		return "the unit of the times: set time_unit in the file's settings, or give " + unit
	}
	return "the plan's start and the unit of the times: set start and time_unit in the file's settings, or give " + start + " " + unit
}

// Since returns the time from the plan's start to a date, or 0 for an earlier date.
func (r *Reader) Since(date time.Time) shop.Number {
	n, _ := r.times(shop.Unit, max(0, date.Sub(r.Start))) // in range for any unit of a microsecond or more
	return n
}

// date reads a date with or without a time of day. The result is the wall clock's reading, held as UTC.
func (r *Reader) date(s string) (time.Time, error) {
	date, _, err := r.Date(s)
	return date, err
}

// Date is date, and also reports whether an hour was written.
func (r *Reader) Date(s string) (date time.Time, hasHour bool, err error) {
	plain := cmp.Or(SpreadDate(s), weekdayName.ReplaceAllString(strings.ToLower(Digits(chineseMarks.Replace(s))), ""))
	var year, month, dayOfMonth int
	var clock string
	if p := numericDate.FindStringSubmatch(plain); p != nil {
		year, month, dayOfMonth, err = r.orderFields(p[1], p[3], p[4], p[2])
		if err != nil {
			return time.Time{}, false, fmt.Errorf("%s %w", Quote(s), err)
		}
		clock = p[5]
	} else if p := dayMonth.FindStringSubmatch(plain); p != nil {
		year, month, dayOfMonth, clock = fullYear(p[3]), monthNamed(p[2]), whole(p[1]), p[4]
	} else if p := monthDay.FindStringSubmatch(plain); p != nil {
		year, month, dayOfMonth, clock = fullYear(p[3]), monthNamed(p[1]), whole(p[2]), p[4]
	} else {
		return time.Time{}, false, fmt.Errorf("%s is not a date: %w", Quote(s), errNoDate)
	}
	if year < 1970 && !isSolarHijri(year) {
		return time.Time{}, false, fmt.Errorf("%s has the year %d: write dates in the Gregorian or the Solar Hijri calendar, as in 2030-03-25 or 1409/01/05", Quote(s), year)
	}
	date, exists := midnightOf(year, month, dayOfMonth)
	sinceMidnight, ok := r.timeOfDay(clock)
	if !ok && clock != "" || !exists {
		return time.Time{}, false, fmt.Errorf("%s names a day or an hour that does not exist: write it as in 2030-03-25 16:00", Quote(s))
	}
	return date.Add(sinceMidnight), clock != "", nil
}

// IsDate reports whether s has the form of a date, in any order of day and month.
func IsDate(s string) bool {
	_, _, err := new(Reader).Date(s)
	return !errors.Is(err, errNoDate)
}

// orderFields tells year, month and day apart. Dates with dots, and Solar Hijri ones, always have the day first.
func (r *Reader) orderFields(first, second, third, separator string) (year, month, dayOfMonth int, err error) {
	a, b := whole(first), whole(second)
	if len(first) > 2 {
		return a, b, whole(third), nil
	}
	order := r.options.DateOrder
	switch {
	case order != "":
	case separator == "." || a == b || isSolarHijri(whole(third)):
		order = dayFirst
	case a > 12:
		order = dayFirst
		r.order.observe(order)
	case b > 12:
		order = monthFirst
		r.order.observe(order)
	default:
		order = r.order.choose()
	}
	switch order {
	case dayFirst:
		return fullYear(third), b, a, nil
	case monthFirst:
		return fullYear(third), a, b, nil
	}
	return 0, 0, 0, errors.New("may have the day or the month first: say which with --date-order dmy or --date-order mdy")
}

// timeOfDay reads 16:00, 4 pm and the like, up to 24:00.
func (r *Reader) timeOfDay(s string) (time.Duration, bool) {
	p := timeOfDay.FindStringSubmatch(s)
	if p == nil {
		return 0, false
	}
	hour := whole(p[1])
	if p[4] != "" {
		if hour > 12 {
			return 0, false
		}
		hour %= 12
		if p[4] == "p" {
			hour += 12
		}
	}
	if p[5] != "" {
		r.Warn("time zones are ignored: every date is taken as the shop's wall clock shows it")
	}
	seconds, _ := time.ParseDuration("0" + p[3] + "s")
	since := time.Duration(hour)*time.Hour + time.Duration(whole(p[2]))*time.Minute + seconds
	return since, since <= day
}

func whole(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

func fullYear(digits string) int {
	if len(digits) == 2 {
		return 2000 + whole(digits)
	}
	return whole(digits)
}

func monthNamed(name string) int {
	for month := time.January; month <= time.December; month++ {
		if strings.HasPrefix(strings.ToLower(month.String()), name) {
			return int(month)
		}
	}
	return 0
}

// FormatDate writes a date in ISO order, with seconds only if it has any.
func FormatDate(date time.Time) string {
	if date.Second() == 0 && date.Nanosecond() == 0 {
		return date.Format("2006-01-02 15:04")
	}
	return date.Format("2006-01-02 15:04:05.999999999")
}

// FormatMoment writes a time of the instance as a date, or as a number if it has no dates.
func FormatMoment(in *shop.Instance, at shop.Number) string {
	if Dated(in) {
		return FormatDate(DateAt(in, at))
	}
	return at.String()
}

// Dated reports whether the instance's times can be shown as dates.
func Dated(in *shop.Instance) bool { return !in.Start.IsZero() && in.TimeUnit > 0 }

// DateAt returns the wall clock's reading, to the second, at a time of a dated instance.
func DateAt(in *shop.Instance, at shop.Number) time.Time {
	_, offset := in.Start.Zone()
	seconds := math.Round(at.Float64() * in.TimeUnit.Seconds())
	return time.Unix(in.Start.Unix()+int64(offset)+int64(min(seconds, 1e12)), 0).UTC()
}
