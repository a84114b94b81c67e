package document

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/shop"
)

// newestFormat is the last format of instances and results that this package knows. It reads all from 1 to that one.
const newestFormat = 3

// FormatOf returns the oldest format that can hold the instance, which is the one that it and its results are written in.
func FormatOf(in *shop.Instance) int {
	if needsThird(in) {
		return 3
	}
	needsSecond := func(part shop.Part) bool {
		return len(part.After)+len(part.Fixed) > 0 || slices.ContainsFunc(part.Alternatives, func(others []shop.Step) bool { return len(others) > 0 })
	}
	if in.Now != 0 || slices.ContainsFunc(in.Parts, needsSecond) {
		return 2
	}
	return 1
}

func needsThird(in *shop.Instance) bool {
	hasKeys := func(d shop.Detail) bool { return len(d.With)+len(d.Labels) > 0 || d.Attended+d.Wait > 0 || d.Unbroken }
	return len(in.Resources)+len(in.Overtime) > 0 ||
		slices.ContainsFunc(in.Machines, func(machine shop.Machine) bool { return machine.Unlimited }) ||
		slices.ContainsFunc(in.Downtime, func(window shop.Downtime) bool { return window.Every > 0 }) ||
		slices.ContainsFunc(in.Parts, func(part shop.Part) bool { return len(part.Labels) > 0 || slices.ContainsFunc(part.Details, hasKeys) })
}

func (e *encoder) format(in *shop.Instance) {
	e.lineKey("format")
	e.number(shop.Number(FormatOf(in)) * shop.Unit)
}

// format refuses a document of a newer format at once: nothing else in it can be trusted to mean the same.
// No known key has changed its meaning, so the number decides nothing else.
func (d *decoder) format(kind string) {
	written := d.text()
	n, isNumber := value.Plain(written)
	switch {
	case isNumber && n > newestFormat*shop.Unit:
		d.stop = fault.Input("this %s has format %s, but this cellswarm reads only formats 1 to %d: install a newer cellswarm", kind, written, newestFormat)
	case n == 0 || n%shop.Unit != 0:
		d.fail("unknown format %s: write a whole number from 1 to %d, or leave it out", value.Quote(written), newestFormat)
	}
}
