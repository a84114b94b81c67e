package document

import (
	"strings"
	"time"

	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/input/limits"
	"github.com/cellswarm/cellswarm/shop"
)

// ReadInstance reads an instance, or the instance inside a result, from JSON. It does not validate it.
func ReadInstance(data []byte, values *value.Reader) (*shop.Instance, error) {
	return readInstance(data, values, true)
}

func readInstance(data []byte, values *value.Reader, outermost bool) (*shop.Instance, error) {
	return values.Read(func() (*shop.Instance, error) {
		ahead := newDecoder(data, values)
		inResult := ahead.preamble()
		ahead.end()
		if ahead.err() != nil {
			return nil, ahead.err()
		}
		if inResult && outermost {
			return instanceOfResult(data, values)
		}
		d := instanceDecoder{decoder: newDecoder(data, values)}
		return d.instance()
	})
}

// preamble reads the keys that others depend on, wherever they stand, and reports whether the document is a result.
func (d *decoder) preamble() (isResult bool) {
	d.object(func(key string) {
		switch key {
		case "format":
			d.format("file")
		case "start":
			d.report(d.values.SetStart(d.text()))
		case "time_unit":
			d.report(d.values.SetUnit(d.text()))
		default:
			isResult = isResult || key == "front"
			d.skip()
		}
	})
	return isResult
}

type instanceDecoder struct {
	*decoder
	operations int
}

func (d *instanceDecoder) instance() (*shop.Instance, error) {
	in := &shop.Instance{Start: d.values.Start, TimeUnit: d.values.Unit}
	var shifts []value.Shift
	d.object(func(key string) {
		switch key {
		case "format", "start", "time_unit", "$schema":
			d.skip()
		case "name":
			in.Name = d.text()
		case "model":
			in.Model = shop.Model(strings.ToLower(value.Digits(d.text())))
		case "now":
			in.Now = d.moment()
		case "machines":
			in.Machines = listOf(d.decoder, key, limits.Machines, d.machine)
		case "parts":
			in.Parts = listOf(d.decoder, key, limits.Parts, d.part)
		case "transfers":
			in.Transfers = listOf(d.decoder, key, limits.Rules, d.transfer)
		case "setups":
			in.Setups = listOf(d.decoder, key, limits.Rules, d.setup)
		case "downtime":
			in.Downtime = listOf(d.decoder, "downtime windows", limits.Windows, d.downtime)
		case "shifts":
			shifts = listOf(d.decoder, key, limits.Windows, d.shift)
		default:
			d.unknown(key, "format", "name", "model", "start", "time_unit", "now", "machines", "parts", "transfers", "setups", "downtime", "shifts")
		}
	})
	if err := d.err(); err != nil {
		return nil, err
	}
	d.warnOfUnusedFamilies(in)
	return in, d.values.AddShifts(in, shifts)
}

func listOf[T any](d *decoder, what string, limit int, read func() T) (list []T) {
	count := 0
	d.list(func() {
		list = append(list, read())
		d.count(what, &count, limit)
	})
	return list
}

func (d *instanceDecoder) machine() (machine shop.Machine) {
	d.object(func(key string) {
		switch key {
		case "id":
			machine.ID = d.text()
		case "cell":
			machine.Cell = d.text()
		default:
			d.unknown(key, "id", "cell")
		}
	})
	return machine
}

func (d *instanceDecoder) part() shop.Part {
	part := shop.Part{TardinessCost: shop.Unit}
	d.object(func(key string) {
		switch key {
		case "id":
			part.ID = d.text()
		case "route":
			d.route(&part)
		case "after":
			part.After = d.texts()
		case "due":
			part.Due = new(d.amount(func(s string) (shop.Number, error) { return d.values.Due(s, 0) }))
		case "earliness_cost":
			part.EarlinessCost = d.amount(d.values.Number)
		case "tardiness_cost":
			part.TardinessCost = d.amount(d.values.Number)
		case "move_time":
			d.moveTime(&part)
		case "release":
			part.Release = d.moment()
		case "family":
			part.Family = d.text()
		default:
			d.unknown(key, "id", "route", "due", "earliness_cost", "tardiness_cost", "move_time", "release", "family", "after")
		}
	})
	return part
}

func (d *instanceDecoder) moveTime(part *shop.Part) {
	if d.tokens.PeekKind() != '{' {
		part.MoveTime = d.duration()
		return
	}
	cells := 0
	d.object(func(cell string) {
		if part.MoveTimes == nil {
			part.MoveTimes = map[string]shop.Number{}
		}
		part.MoveTimes[cell] = d.duration()
		d.count("cells", &cells, limits.Machines)
	})
}

func (d *instanceDecoder) transfer() shop.Transfer {
	change := d.change("from", "to", "time")
	return shop.Transfer{From: change.From, To: change.To, Time: change.Time}
}

func (d *instanceDecoder) setup() shop.Setup { return d.change("machine", "from", "to", "time") }

// change reads a setup, or a transfer, which is a setup without the machine.
func (d *instanceDecoder) change(keys ...string) (change shop.Setup) {
	timed := false
	d.object(func(key string) {
		switch {
		case key == "machine" && keys[0] == key:
			change.Machine = d.text()
		case key == "from":
			change.From = d.text()
		case key == "to":
			change.To = d.text()
		case key == "time":
			change.Time, timed = d.duration(), true
		default:
			d.unknown(key, keys...)
		}
	})
	d.require(timed, "time")
	return change
}

func (d *instanceDecoder) downtime() (window shop.Downtime) {
	var starts, ends bool
	d.object(func(key string) {
		switch key {
		case "machine":
			window.Machine = d.text()
		case "start":
			window.Start, starts = d.moment(), true
		case "end":
			window.End, ends = d.moment(), true
		default:
			d.unknown(key, "machine", "start", "end")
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

func (d *instanceDecoder) duration() shop.Number {
	return d.amount(func(s string) (shop.Number, error) { return d.values.Duration(s, 0) })
}

func (d *instanceDecoder) moment() shop.Number {
	return d.amount(func(s string) (shop.Number, error) { return d.values.Moment(s, 0) })
}

func (d *instanceDecoder) amount(fromText func(string) (shop.Number, error)) shop.Number {
	n := d.number(fromText)
	d.report(value.InRange(n))
	return n
}
