package document

import (
	"strings"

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
		case "overtime":
			in.Overtime = listOf(d.decoder, "overtime windows", limits.Windows, d.overtime)
		case "resources":
			in.Resources = listOf(d.decoder, key, limits.Resources, d.resource)
		case "shifts":
			shifts = listOf(d.decoder, key, limits.Windows, d.shift)
		default:
			d.unknown(key, "format", "name", "model", "start", "time_unit", "now", "machines", "resources", "parts",
				"transfers", "setups", "downtime", "overtime", "shifts")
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
		case "unlimited":
			machine.Unlimited = d.flag()
		default:
			d.unknown(key, "id", "cell", "unlimited")
		}
	})
	return machine
}

func (d *instanceDecoder) resource() (resource shop.Resource) {
	d.object(func(key string) {
		if key == "id" {
			resource.ID = d.text()
		} else {
			d.unknown(key, "id")
		}
	})
	return resource
}

func (d *instanceDecoder) labels() (labels []shop.Label) {
	count := 0
	d.object(func(name string) {
		labels = append(labels, shop.Label{Name: name, Text: d.text()})
		d.count("labels", &count, limits.Labels)
	})
	return labels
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
		case "labels":
			part.Labels = d.labels()
		default:
			d.unknown(key, "id", "route", "due", "earliness_cost", "tardiness_cost", "move_time", "release", "family", "after", "labels")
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

func (d *instanceDecoder) duration() shop.Number {
	return d.amount(func(s string) (shop.Number, error) { return d.values.Duration(s, 0) })
}

// positive reads a duration for which 0 would be taken as none.
func (d *instanceDecoder) positive(nextStep string) shop.Number {
	before := d.faults.Len()
	n := d.duration()
	if n == 0 && d.faults.Len() == before {
		d.fail("it is 0: %s", nextStep)
	}
	return n
}

func (d *instanceDecoder) moment() shop.Number {
	return d.amount(func(s string) (shop.Number, error) { return d.values.Moment(s, 0) })
}

func (d *instanceDecoder) amount(fromText func(string) (shop.Number, error)) shop.Number {
	n := d.number(fromText)
	d.report(value.InRange(n))
	return n
}
