package document

import (
	"fmt"
	"slices"

	"github.com/cellswarm/cellswarm/internal/input/limits"
	"github.com/cellswarm/cellswarm/shop"
)

// routeEntry is a step as a file gives it.
type routeEntry struct {
	shop.Step              // of a step with options, the first
	others     []shop.Step // the rest of its options
	detail     shop.Detail
	span       shop.Span
	hasOptions bool
	isFixed    bool
}

// route reads a part's steps, and drops those of time 0.
func (d *instanceDecoder) route(part *shop.Part) {
	d.list(func() {
		entry := d.routeEntry()
		if entry.Time == 0 && !entry.hasOptions {
			if entry.detail.Wait > 0 {
				d.values.Warn(fmt.Sprintf("a step of time 0 on %q is dropped, and its wait with it: give the wait to the step before", entry.Machine))
			}
			return
		}
		if entry.isFixed && len(part.Fixed) < len(part.Route) {
			d.fail(`this step is fixed, but one before it is open: give that one its "start" and "end" too, or remove them here`)
		} else if entry.isFixed {
			part.Fixed = append(part.Fixed, entry.span)
		}
		if len(entry.others) > 0 {
			part.Alternatives = append(part.Alternatives, make([][]shop.Step, len(part.Route)-len(part.Alternatives))...)
			part.Alternatives = append(part.Alternatives, entry.others)
		}
		part.SetDetail(len(part.Route), entry.detail)
		part.Route = append(part.Route, entry.Step)
		d.count("operations", &d.operations, limits.Operations)
	})
}

func (d *instanceDecoder) routeEntry() (entry routeEntry) {
	var options []option
	var timed, starts, ends bool
	d.object(func(key string) {
		switch key {
		case "machine":
			entry.Machine = d.text()
		case "time":
			entry.Time, timed = d.duration(), true
		case "options":
			options, entry.hasOptions = d.options(), true
		case "start":
			entry.span.Start, starts = d.moment(), true
		case "end":
			entry.span.End, ends = d.moment(), true
		case "with":
			entry.detail.With = d.texts()
		case "attended":
			entry.detail.Attended = d.positive(`give the time for which the resource is needed, or remove "with"`)
		case "wait":
			entry.detail.Wait = d.duration()
		case "unbroken":
			entry.detail.Unbroken = d.flag()
		case "labels":
			entry.detail.Labels = d.labels()
		default:
			d.unknown(key, "machine", "time", "options", "start", "end", "with", "attended", "wait", "unbroken", "labels")
		}
	})
	entry.isFixed = starts || ends
	if starts != ends {
		d.fail(`a fixed step has both "start" and "end": add the other, or remove both to leave the step open`)
	}
	switch {
	case !entry.hasOptions:
		d.require(entry.Machine != "", "machine")
		d.require(timed, "time")
	case entry.Machine != "" || timed:
		d.fail(`"options" stands in place of "machine" and "time": give each option its own, and remove them here`)
	case len(options) == 0:
		d.fail(`"options" is empty: list each machine that can do the step, with its time`)
	default:
		entry.take(options)
	}
	return entry
}

// option is one entry of a step's "options".
type option struct {
	shop.Step
	with    []string
	hasWith bool
}

func (entry *routeEntry) take(options []option) {
	detail := &entry.detail
	// An empty list says that an option needs no resource, so the step's own list must move to the other options.
	movesDown := slices.ContainsFunc(options, func(o option) bool { return o.hasWith && len(o.with) == 0 })
	for k, o := range options {
		if k == 0 {
			entry.Step = o.Step
		} else {
			entry.others = append(entry.others, o.Step)
		}
		if movesDown && !o.hasWith {
			o.with = detail.With
		}
		if len(o.with) > 0 {
			detail.OptionWith = append(append(detail.OptionWith, make([][]string, k-len(detail.OptionWith))...), o.with)
		}
	}
	if movesDown {
		detail.With = nil
	}
	if len(options) == 1 && len(detail.OptionWith) == 1 {
		detail.With, detail.OptionWith = detail.OptionWith[0], nil
	}
}

func (d *instanceDecoder) options() (options []option) {
	d.list(func() {
		if len(options) > 0 {
			d.count("operations and options", &d.operations, limits.Operations)
		}
		options = append(options, d.option())
	})
	return options
}

func (d *instanceDecoder) option() (option option) {
	if d.tokens.PeekKind() != '{' {
		d.skip()
		d.fail(`expected a machine with its time, such as {"machine": "M1", "time": 5}`)
		return option
	}
	timed := false
	d.object(func(key string) {
		switch key {
		case "machine":
			option.Machine = d.text()
		case "time":
			option.Time, timed = d.duration(), true
		case "with":
			option.with, option.hasWith = d.texts(), true
		default:
			d.unknown(key, "machine", "time", "with")
		}
	})
	d.require(option.Machine != "", "machine")
	d.require(timed, "time")
	return option
}
