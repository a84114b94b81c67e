package document

import (
	"bytes"
	"encoding/json"
	"io"

	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

// WriteResult writes a result as JSON, with a line for each plan.
func WriteResult(w io.Writer, r *result.Result) error {
	run, err := json.MarshalIndent(recordOf(r.Run), "  ", "  ")
	if err != nil {
		return err
	}
	var e encoder
	e.raw("{")
	e.format(r.Instance)
	e.lineKey("instance")
	e.indent = "  "
	e.instance(r.Instance)
	e.indent = ""
	e.lineKey("run")
	e.b = append(e.b, run...)
	e.lineKey("front")
	e.raw("[")
	for k, plan := range r.Front {
		if _, err := w.Write(e.b); err != nil {
			return err
		}
		if e.b = e.b[:0]; k > 0 {
			e.raw(",")
		}
		e.plan(r.Instance, plan)
	}
	e.raw("\n  ]\n}\n")
	_, err = w.Write(e.b)
	return err
}

func (e *encoder) plan(in *shop.Instance, plan shop.Plan) {
	e.raw("\n    {")
	e.numberMember("makespan", plan.Makespan)
	e.key("earliness")
	e.raw(plan.Earliness.String())
	e.key("tardiness")
	e.raw(plan.Tardiness.String())
	if in.Model == shop.PaperModel {
		e.cells(plan.Cells)
	} else {
		e.operations(in, plan.Operations)
	}
	if len(plan.Machines) > 0 {
		e.key("machines")
		e.raw("{")
		for i := range in.Parts {
			e.key(in.Parts[i].ID)
			e.texts(plan.Machines[in.Parts[i].ID])
		}
		e.raw("}")
	}
	e.raw("}")
}

func (e *encoder) cells(orders []shop.CellOrder) {
	e.key("cells")
	e.raw("[")
	for _, order := range orders {
		e.comma(" ")
		e.raw("{")
		e.textMember("cell", order.Cell)
		e.key("parts")
		e.texts(order.Parts)
		e.raw("}")
	}
	e.raw("]")
}

func (e *encoder) operations(in *shop.Instance, operations map[string][]shop.Span) {
	e.key("operations")
	e.raw("{")
	for i := range in.Parts {
		id := in.Parts[i].ID
		e.key(id)
		b := append(e.b, '[') //nolint:gocritic // a local slice keeps this, the hottest loop, in registers
		for s, span := range operations[id] {
			if s > 0 {
				b = append(b, ',')
			}
			b = value.Append(append(b, '['), span.Start)
			b = value.Append(append(b, ','), span.End)
			b = append(b, ']')
		}
		e.b = b
		e.raw("]")
	}
	e.raw("}")
}

// ReadResult reads a result, and checks neither its instance nor its plans. Keys that it does not know are
// passed over, except in the instance, so that people may add notes.
func ReadResult(data []byte) (*result.Result, error) {
	d := newDecoder(data, new(value.Reader))
	r := new(result.Result)
	hasFront := false
	d.object(func(key string) {
		switch key {
		case "format":
			d.format("result")
		case "run":
			r.Run = d.run()
		case "front":
			hasFront = true
			d.list(func() { r.Front = append(r.Front, d.plan()) })
		case "instance":
			r.Instance = d.innerInstance(new(value.Reader))
		default:
			d.skip()
		}
	})
	if d.end(); d.err() != nil {
		return nil, d.err()
	}
	if r.Instance == nil || !hasFront {
		return nil, fault.Input(`this is not a result, which has an "instance" and a "front": give the result.json that solve wrote`)
	}
	return r, nil
}

func instanceOfResult(data []byte, values *value.Reader) (in *shop.Instance, err error) {
	d := newDecoder(data, values)
	d.object(func(key string) {
		if key == "instance" {
			in = d.innerInstance(values)
		} else {
			d.skip()
		}
	})
	d.require(in != nil, "instance")
	return in, d.err()
}

func (d *decoder) innerInstance(values *value.Reader) *shop.Instance {
	if d.tokens.PeekKind() != '{' {
		d.skip()
		d.fail("expected an instance, in { }")
		return nil
	}
	raw := d.raw()
	if d.stop != nil {
		return nil
	}
	// Blank lines in front keep the lines of its faults true.
	before := d.lineAt(d.tokens.InputOffset()-int64(len(raw))) - 1
	in, err := readInstance(append(bytes.Repeat([]byte("\n"), before), raw...), values, false)
	d.stop = err
	return in
}

func (d *decoder) plan() (plan shop.Plan) {
	d.object(func(key string) {
		switch key {
		case "makespan":
			plan.Makespan = d.number(d.values.Exact)
		case "earliness":
			plan.Earliness = d.cost()
		case "tardiness":
			plan.Tardiness = d.cost()
		case "cells":
			d.list(func() { plan.Cells = append(plan.Cells, d.cellOrder()) })
		case "operations":
			plan.Operations = map[string][]shop.Span{}
			d.object(func(id string) { plan.Operations[id] = d.spans() })
		case "machines":
			plan.Machines = map[string][]string{}
			d.object(func(id string) { plan.Machines[id] = d.texts() })
		default:
			d.skip()
		}
	})
	return plan
}

func (d *decoder) cost() shop.Cost {
	cost, err := value.Cost(d.text())
	d.report(err)
	return cost
}

func (d *decoder) cellOrder() (order shop.CellOrder) {
	d.object(func(key string) {
		switch key {
		case "cell":
			order.Cell = d.text()
		case "parts":
			d.list(func() { order.Parts = append(order.Parts, d.text()) })
		default:
			d.unknown(key, "cell", "parts")
		}
	})
	return order
}

func (d *decoder) spans() (spans []shop.Span) {
	d.list(func() {
		var ends [2]shop.Number
		count := 0
		d.list(func() {
			ends[count%2] = d.number(d.values.Exact)
			count++
		})
		if count != len(ends) {
			d.fail("a step has %d numbers: give it two, [start, end]", count)
		}
		spans = append(spans, shop.Span{Start: ends[0], End: ends[1]})
	})
	return spans
}
