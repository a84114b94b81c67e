package document

import (
	"encoding/json"
	"io"
	"runtime"
	"sync"

	"github.com/cellswarm/cellswarm/internal/format/value"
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
	if _, err := w.Write(e.b); err != nil {
		return err
	}
	if err := writePlans(w, r.Instance, r.Front); err != nil {
		return err
	}
	e.b = append(e.b[:0], "\n  ]"...)
	if r.Replan != nil {
		e.replan(r.Instance, r.Replan)
	}
	e.raw("\n}\n")
	_, err = w.Write(e.b)
	return err
}

// writePlans encodes a few plans at a time, side by side, and holds the text of no more than those.
func writePlans(w io.Writer, in *shop.Instance, front []shop.Plan) error {
	encoders := make([]encoder, min(runtime.GOMAXPROCS(0), 8))
	for first := 0; first < len(front); first += len(encoders) {
		batch := front[first:min(first+len(encoders), len(front))]
		var encoding sync.WaitGroup
		for k, plan := range batch {
			encoding.Go(func() {
				e := encoder{b: encoders[k].b[:0]} // a copy, so that no two cores write to one cache line
				if first+k > 0 {
					e.raw(",")
				}
				e.plan(in, plan)
				encoders[k] = e
			})
		}
		encoding.Wait()
		for _, e := range encoders[:len(batch)] {
			if _, err := w.Write(e.b); err != nil {
				return err
			}
		}
	}
	return nil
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
		e.chosen(in, "machines", plan.Machines, `""`)
	}
	if len(plan.With) > 0 {
		e.chosen(in, "with", plan.With, "null")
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

// chosen writes an id for each step, or the given JSON where it has none.
func (e *encoder) chosen(in *shop.Instance, key string, ids map[string][]string, none string) {
	e.key(key)
	e.raw("{")
	for i := range in.Parts {
		id := in.Parts[i].ID
		e.key(id)
		e.raw("[")
		for _, holder := range ids[id] {
			e.comma("")
			if holder == "" {
				e.raw(none)
			} else {
				e.quote(holder)
			}
		}
		e.raw("]")
	}
	e.raw("}")
}
