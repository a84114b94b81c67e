package document

import (
	"slices"
	"strings"
	"time"

	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/shop"
)

func (d *instanceDecoder) downtime() shop.Downtime {
	return d.window("machine", "start", "end", "every")
}

func (d *instanceDecoder) overtime() shop.Overtime {
	window := d.window("machine", "start", "end")
	return shop.Overtime{Machine: window.Machine, Start: window.Start, End: window.End}
}

func (d *instanceDecoder) window(keys ...string) (window shop.Downtime) {
	var starts, ends bool
	d.object(func(key string) {
		switch {
		case !slices.Contains(keys, key):
			d.unknown(key, keys...)
		case key == "machine":
			window.Machine = d.text()
		case key == "start":
			window.Start, starts = d.moment(), true
		case key == "end":
			window.End, ends = d.moment(), true
		default:
			window.Every = d.positive("give the distance at which the window returns, or leave it out if it comes once")
		}
	})
	d.require(starts, "start")
	d.require(ends, "end")
	return window
}

func (d *instanceDecoder) shift() (shift value.Shift) {
	given := map[string]bool{}
	d.object(func(key string) {
		given[key] = true
		switch key {
		case "machine":
			shift.Machine = d.text()
		case "days":
			shift.Days = d.days()
		case "start":
			shift.Start = d.timeOfDay()
		case "end":
			shift.End = d.timeOfDay()
		default:
			d.unknown(key, "machine", "days", "start", "end")
		}
	})
	for _, key := range []string{"days", "start", "end"} {
		d.require(given[key], key)
	}
	return shift
}

func (d *instanceDecoder) days() []time.Weekday {
	days, err := value.Days(strings.Join(d.texts(), ","))
	d.report(err)
	return days
}

func (d *instanceDecoder) timeOfDay() time.Duration {
	since, err := d.values.TimeOfDay(d.text())
	d.report(err)
	return since
}
