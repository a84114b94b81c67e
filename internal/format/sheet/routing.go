package sheet

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/input/limits"
	"github.com/cellswarm/cellswarm/shop"
)

var (
	routingSchema = schema{[]*field{partField, machineField, workField}, append([]*field{stepField, cellField, afterField, actualStartField, actualEndField, actualMachineField}, partFields...)}
	partsSchema   = schema{[]*field{partField}, append([]*field{afterField}, partFields...)}
)

// draft is a part while its rows are being read.
type draft struct {
	shop.Part
	options []option
	after   []mention
	begun   []*actual // for each fixed step
	given   map[*field]statement
	index   int // in the instance

	view *view // where it first stands
	row  table.Row
}

// statement is a value of a part, with the row that gave it.
type statement struct {
	text, value string // as written, and as understood
	row         int
}

// readRouting reads a row per operation. A row without a part goes on with the part above it.
func (v *view) readRouting() {
	rows := v.open()
	if c := v.column(workField); c >= 0 && v.values.Unit == 0 {
		v.values.Unit = v.headings[c].unit
	}
	numbered := slices.ContainsFunc(rows, func(row table.Row) bool {
		_, ok := parseStep(row.At(v.column(stepField)))
		return ok
	})
	if v.has(stepField) && !numbered && len(rows) > 0 {
		v.warn("%s holds no numbers, so steps follow the order of the rows", value.Quote(v.headings[v.column(stepField)].text))
	}
	var part *draft
	for _, row := range rows {
		id, hasMachine := v.name(row, partField), !row.At(v.column(machineField)).Empty()
		isStep := hasMachine || !row.At(v.column(workField)).Empty() || !row.At(v.column(stepField)).Empty()
		switch {
		case v.full != nil:
			return
		case !hasMachine && slices.ContainsFunc(row.Cells, isTotal):
			continue
		case id != "":
			part = v.part(row, id)
		case part == nil && isStep:
			v.need(row, partField)
			continue
		case part == nil:
			continue
		}
		v.readPartFields(row, part)
		if isStep && v.need(row, machineField, workField) {
			number := unnumbered(row)
			if numbered {
				number = v.stepNumber(row)
			}
			time, actual := v.number(row, workField), v.readActual(row)
			for _, m := range v.machinesOf(row) {
				v.addOption(part, option{shop.Step{Machine: m.ID, Time: time}, number, row.Number, actual})
			}
		} else if isStep {
			part.options = append(part.options, option{number: unnumbered(row), row: row.Number}) // keeps the fault from having echoes
		}
	}
	if numbered {
		v.sortSteps()
	}
}

func isTotal(cell table.Cell) bool {
	return len(cell.Text) < 20 && slices.Contains(totals, keyOf(cell.Text))
}

// part returns the part of this name, which is new if no row has named it yet.
func (v *view) part(row table.Row, id string) *draft {
	part := v.parts[id]
	if part == nil {
		part = &draft{Part: shop.Part{ID: id, TardinessCost: shop.Unit}, given: map[*field]statement{}, view: v, row: row}
		v.parts[id], v.order = part, append(v.order, part)
		v.limit(row, "parts", len(v.order), limits.Parts)
	}
	return part
}

func (v *view) addOption(part *draft, o option) {
	part.options = append(part.options, o)
	v.operations++
	v.limit(part.row, "operations", v.operations, limits.Operations)
}

func (v *view) limit(row table.Row, what string, count, limit int) {
	if count > limit && v.full == nil {
		v.full = fault.Input("%s: more %s than the limit of %d: split the instance", v.place(row, -1), what, limit)
	}
}

// readPartFields takes what a row says of its part. Any row may say it, but no two may disagree.
func (v *view) readPartFields(row table.Row, part *draft) {
	v.readAfter(row, part)
	for _, f := range partFields {
		cell := row.At(v.column(f))
		if cell.Empty() || f != familyField && isBlank(cell) {
			continue
		}
		earlier, said := part.given[f]
		if said && earlier.text == cell.Text {
			continue
		}
		if now := (statement{cell.Text, v.setField(row, part, f), row.Number}); !said {
			part.given[f] = now
		} else if now.value != earlier.value {
			v.fail(row, v.column(f), "part %s has the %s %s here but %s in row %d: make them agree, or leave one empty",
				value.Quote(part.ID), f.name, value.Quote(now.text), value.Quote(earlier.text), earlier.row)
		}
	}
}

// setField returns the value that it has set, as text.
func (v *view) setField(row table.Row, part *draft, f *field) string {
	if f == familyField {
		part.Family = v.name(row, f)
		return part.Family
	}
	n := v.number(row, f)
	switch f {
	case dueField:
		part.Due = &n
	case earlinessField:
		part.EarlinessCost = n
	case tardinessField:
		part.TardinessCost = n
	case moveField:
		part.MoveTime = n
	case releaseField:
		part.Release = n
	}
	return n.String()
}

// readParts reads a table with a row per part, for those who keep due dates apart from routes.
func (r *reader) readParts(t table.Table) {
	v := r.match(t, partsSchema)
	for _, row := range v.open() {
		if v.need(row, partField) {
			if part := r.parts[known(v, row, partField, "route for part", r.parts)]; part != nil {
				v.readPartFields(row, part)
			}
		}
	}
}

// assemble puts the parts and machines into the instance.
func (r *reader) assemble() {
	var bare []*draft
	sound := r.faults.Err() == nil
	for _, part := range r.order {
		r.buildRoute(part)
		switch {
		case len(part.options) == 0 && len(part.given) == 0: // a footnote, most likely
			bare = append(bare, part)
			delete(r.parts, part.ID)
		case len(part.Route) == 0 && sound:
			part.view.fail(part.row, -1, "part %s has no step with a time above 0: add one, or remove the part", value.Quote(part.ID))
		}
	}
	r.order = slices.DeleteFunc(r.order, func(part *draft) bool { return r.parts[part.ID] == nil })
	for i, part := range r.order {
		r.resolveAfter(part)
		r.checkComponents(part)
		part.index = i
		r.in.Parts = append(r.in.Parts, part.Part)
	}
	if len(bare) > 0 {
		bare[0].view.warn("row %d names %s but no operation, and was passed over (%d such in all)", bare[0].row.Number, value.Quote(bare[0].ID), len(bare))
	}
	r.listMachines()
}
