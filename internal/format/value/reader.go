// Package value reads numbers, durations, dates and weekly shifts as people write them.
package value

import (
	"slices"
	"time"

	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/shop"
)

// Options hold what the user said about a file's values. Each overrides the file, and may be empty.
type Options struct {
	Start     string // the date of time 0
	TimeUnit  string // what a time of 1 means
	DateOrder string // dmy or mdy
	Decimal   string // point or comma
	DueHour   string // at which a date without an hour falls due
}

// Reader reads the values of one instance. The zero value has no options.
type Reader struct {
	// Start and Unit turn dates and durations into times.
	Start time.Time
	Unit  time.Duration

	options  Options
	order    convention
	mark     convention
	dueHour  *time.Duration
	warnings []string
	notes    []string
}

// NewReader checks the options.
func NewReader(options Options) (*Reader, error) {
	r := &Reader{options: options}
	r.order.fixed, r.mark.fixed = options.DateOrder, options.Decimal
	if !slices.Contains([]string{"", dayFirst, monthFirst}, options.DateOrder) {
		return nil, fault.Input("--date-order is %q: use dmy (day first) or mdy (month first)", options.DateOrder)
	}
	if !slices.Contains([]string{"", point, comma}, options.Decimal) {
		return nil, fault.Input("--decimal is %q: use point or comma", options.Decimal)
	}
	var err error
	if options.TimeUnit != "" {
		r.Unit, err = ParseUnit(options.TimeUnit)
		if err != nil {
			return nil, fault.Input("--time-unit: %w", err)
		}
	}
	if options.Start != "" {
		r.Start, err = r.date(options.Start)
		if err != nil {
			return nil, fault.Input("--start: %w", err)
		}
	}
	if options.DueHour != "" {
		hour, err := r.TimeOfDay(options.DueHour)
		if err != nil {
			return nil, fault.Input("--due-hour: %w", err)
		}
		r.dueHour = &hour
	}
	return r, nil
}

// SetDueHour takes the hour at which a bare date falls due from the file, unless the options give one.
func (r *Reader) SetDueHour(s string) error {
	hour, err := r.TimeOfDay(s)
	if r.options.DueHour == "" {
		r.dueHour = &hour
	}
	return err
}

// SetDateOrder takes the order of day and month from the file, unless the options give one.
func (r *Reader) SetDateOrder(s string) error {
	_, err := NewReader(Options{DateOrder: s})
	if err == nil && r.options.DateOrder == "" {
		r.options.DateOrder, r.order.fixed = s, s
	}
	return err
}

// SetDecimal takes the decimal mark from the file, unless the options give one.
func (r *Reader) SetDecimal(s string) error {
	_, err := NewReader(Options{Decimal: s})
	if err == nil && r.options.Decimal == "" {
		r.options.Decimal, r.mark.fixed = s, s
	}
	return err
}

// SetStart takes the plan's start from the file, unless the options give one.
func (r *Reader) SetStart(s string) (err error) {
	if r.options.Start == "" {
		r.Start, err = r.date(s)
	}
	return err
}

// SetUnit takes the time unit from the file, unless the options give one.
func (r *Reader) SetUnit(s string) (err error) {
	if r.options.TimeUnit == "" {
		r.Unit, err = ParseUnit(s)
	}
	return err
}

// Read runs read, and runs it again if later values have shown how the file means earlier, ambiguous ones.
func (r *Reader) Read(read func() (*shop.Instance, error)) (*shop.Instance, error) {
	in, err := read()
	if order, mark := r.order.settle(), r.mark.settle(); order || mark {
		r.Forget()
		return read()
	}
	return in, err
}

// Warn records a warning, once however often it is given.
func (r *Reader) Warn(warning string) {
	const most = 100
	switch {
	case len(r.warnings) > most || slices.Contains(r.warnings, warning):
	case len(r.warnings) == most:
		r.warnings = append(r.warnings, "there are more warnings: see to those above, and the rest will show")
	default:
		r.warnings = append(r.warnings, warning)
	}
}

// Note records how a part of the file was understood.
func (r *Reader) Note(note string) { r.notes = append(r.notes, note) }

// Forget drops the warnings and notes, before a file is read anew.
func (r *Reader) Forget() { r.warnings, r.notes = nil, nil }

// Notes returns how the file was understood.
func (r *Reader) Notes() []string { return r.notes }

// Warnings returns what the user should know about the reading.
func (r *Reader) Warnings() []string { return r.warnings }

// convention is a choice between two ways of writing, such as day first or month first.
type convention struct {
	fixed  string // by an option, or by the evidence of a whole pass
	usual  string // for this kind of file
	seen   string // in values that can be read only one way
	mixed  bool
	needed bool
}

func (c *convention) observe(way string) {
	c.mixed = c.mixed || c.seen != "" && c.seen != way
	c.seen = way
}

// choose returns the way to read an ambiguous value, or "" if that is not known.
func (c *convention) choose() string {
	c.needed = true
	return c.fixed
}

// settle reports whether the evidence has just decided a choice that was needed.
func (c *convention) settle() bool {
	if !c.needed || c.fixed != "" || c.seen == "" || c.mixed {
		return false
	}
	c.fixed = c.seen
	return true
}
