package document

import (
	"bytes"

	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/shop"
)

// planDecoder reads the plans of a front, which are nearly all of a large result.
type planDecoder struct {
	*decoder
	names map[string]string // one copy of each id, for all plans
	parts []string          // as the first plan lists them, which the others usually follow

	spans []shop.Span // scratch
	ids   []string    // scratch
}

func (d *planDecoder) plan() (plan shop.Plan) {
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
			plan.Operations = byPart(d, d.quickSpans, (*decoder).spanList)
		case "machines":
			plan.Machines = byPart(d, d.quickIDs, (*decoder).idList)
		case "with":
			plan.With = byPart(d, d.quickIDs, (*decoder).idList)
		default:
			d.skip()
		}
	})
	return plan
}

// byPart reads a list for each part. The quick reader knows only the usual spelling, but spares the cost of a token
// for each number and bracket. Whatever it declines goes to the plain one, which also names faults.
func byPart[T any](d *planDecoder, quick func([]byte) ([]T, bool), plain func(*decoder) []T) map[string][]T {
	lists := make(map[string][]T, len(d.parts))
	d.object(func(id string) {
		raw := d.raw()
		list, ok := quick(raw)
		if !ok && d.stop == nil {
			inner := newDecoder(raw, d.values)
			inner.outer = d.decoder
			list = plain(inner)
		}
		if k := len(lists); k == len(d.parts) {
			d.parts = append(d.parts, id)
		} else if d.parts[k] == id {
			id = d.parts[k]
		}
		lists[id] = list
	})
	return lists
}

func (d *planDecoder) shared(name []byte) string {
	kept, known := d.names[string(name)]
	if !known {
		kept = string(name)
		d.names[kept] = kept
	}
	return kept
}

// quickSpans takes valid JSON, and reads it if it is a list of pairs of plain numbers.
func (d *planDecoder) quickSpans(raw []byte) ([]shop.Span, bool) {
	d.spans = d.spans[:0]
	var ends [2]shop.Number
	depth, count := 0, 0
	for at := 0; at < len(raw); {
		switch c := raw[at]; {
		case c == '[' && depth < 2:
			depth, count = depth+1, 0
		case c == ']' && depth == 2 && count == 2:
			depth, d.spans = 1, append(d.spans, shop.Span{Start: ends[0], End: ends[1]})
		case c == ']' && depth == 1, c == ',', c <= ' ':
		case depth == 2 && count < 2:
			from := at
			for at < len(raw) && raw[at] != ',' && raw[at] != ']' && raw[at] > ' ' {
				at++
			}
			number, ok := value.Plain(raw[from:at])
			if !ok {
				return nil, false
			}
			ends[count], count = number, count+1
			continue
		default:
			return nil, false
		}
		at++
	}
	return append([]shop.Span(nil), d.spans...), depth == 1
}

// quickIDs takes valid JSON, and reads it if it is a list of nulls and of strings without escapes.
func (d *planDecoder) quickIDs(raw []byte) ([]string, bool) {
	if len(raw) == 0 || raw[0] != '[' || bytes.IndexByte(raw, '\\') >= 0 {
		return nil, false
	}
	d.ids = d.ids[:0]
	for at := 1; at < len(raw)-1; at++ {
		switch c := raw[at]; {
		case c == '"':
			length := bytes.IndexByte(raw[at+1:], '"')
			d.ids = append(d.ids, d.shared(raw[at+1:at+1+length]))
			at += length + 1
		case c == 'n':
			d.ids, at = append(d.ids, ""), at+len("ull")
		case c != ',' && c > ' ':
			return nil, false
		}
	}
	return append([]string(nil), d.ids...), true
}

// idList is texts with "" for null.
func (d *decoder) idList() (ids []string) {
	if d.tokens.PeekKind() != '[' {
		return d.texts()
	}
	d.list(func() {
		id := ""
		if !d.null() {
			id = d.text()
		}
		ids = append(ids, id)
	})
	return ids
}

func (d *decoder) spanList() (spans []shop.Span) {
	d.list(func() {
		var ends [2]shop.Number
		count := 0
		d.list(func() {
			ends[count%2] = d.number(d.values.Exact)
			count++
		})
		if count != len(ends) {
			d.fail("a step has %d numbers: give step %d two, [start, end]", count, len(spans)+1)
		}
		spans = append(spans, shop.Span{Start: ends[0], End: ends[1]})
	})
	return spans
}

func (d *decoder) cost() shop.Cost {
	cost, err := value.Cost(d.text())
	d.report(err)
	return cost
}

func (d *planDecoder) cellOrder() (order shop.CellOrder) {
	d.object(func(key string) {
		switch key {
		case "cell":
			order.Cell = d.text()
		case "parts":
			d.list(func() { order.Parts = append(order.Parts, d.shared([]byte(d.text()))) })
		default:
			d.unknown(key, "cell", "parts")
		}
	})
	return order
}
