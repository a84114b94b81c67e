package sheet

import (
	"fmt"
	"slices"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/input/limits"
	"github.com/cellswarm/cellswarm/shop"
)

// draft is a part while its rows are being read.
type draft struct {
	shop.Part
	options    []option
	after      []mention
	quantity   *source // the row that gives it
	priority   *priority
	given      map[*field]statement
	omitted    bool          // a row of it is left out, which has been said
	product    string        // whose route it has, if it is an order
	numbers    []shop.Number // of the steps of its route
	ownNumbers bool          // they are not 1, 2, 3
	otherEnds  []*draft      // chains that were cut from it, and that nothing in it waits for
	begun      []*actual     // for each fixed step
	index      int           // in the instance

	view *view // where it first stands
	row  table.Row
}

// statement is a value of a part, with the row that gave it.
type statement struct {
	text, value string // as written, and as understood
	row         int
	inherited   bool // from a product, which its order may overrule
}

// part returns the part of this name, which is new if no row has named it yet.
func (v *view) part(row table.Row, id string) *draft {
	part := v.parts[id]
	if part == nil {
		v.warnOfLookalike(row, partField, id)
		part = &draft{Part: shop.Part{ID: id, TardinessCost: shop.Unit}, given: map[*field]statement{}, view: v, row: row}
		v.parts[id], v.order = part, append(v.order, part)
		v.limit(row, "parts", len(v.order), limits.Parts)
	}
	return part
}

// partsNamed returns the part of this name, or else the orders of such a product, or else one that is closed.
func (r *reader) partsNamed(name string) []*draft {
	if part := r.parts[name]; part != nil {
		return []*draft{part}
	}
	if orders := r.ordersOf[name]; orders != nil {
		return orders
	}
	return r.closed[name]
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
	if v.leavesOut(row) {
		part.omitted = true
		if v.role == partsTable {
			part.options = nil
		}
		return
	}
	v.readPriority(row, part)
	part.Labels = v.addLabels(part.Labels, row, false)
	if part.quantity == nil && !isBlank(row.At(v.column(quantityField))) {
		part.quantity, v.quantityHeading = &source{view: v, row: row}, v.headingOf(quantityField).text
	}
	for _, f := range partFields {
		cell := row.At(v.column(f))
		if cell.Empty() || f != familyField && isBlank(cell) {
			continue
		}
		earlier, said := part.given[f]
		if said && !earlier.inherited && earlier.text == cell.Text {
			continue
		}
		now := statement{text: cell.Text, value: v.setField(row, part, f), row: row.Number}
		if !said || earlier.inherited {
			part.given[f] = now
		} else if now.value != earlier.value {
			v.fail(row, v.column(f), "part %s has the %s %s here but %s in row %d: %s",
				value.Quote(part.ID), f.name, value.Quote(now.text), value.Quote(earlier.text), earlier.row, v.waysToAgree(f))
		}
	}
}

func (v *view) waysToAgree(f *field) string {
	without := "to plan without the column, give " + ignoreFlag(v.headingOf(f).text)
	if f == moveField {
		return fmt.Sprintf(`a part has one move time, between any two cells. For one at each step, put the machines into cells with a column "cell", `+
			`and give each cell's in a table %q (part, cell, time) or %q (from, to, time); %s`, moveTimesTable, transfersTable, without)
	}
	return "a part has only one, so make them agree, or leave one empty; " + without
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

// assemble puts the parts and machines into the instance.
func (r *reader) assemble() {
	r.applyPriorities()
	r.listResources()
	for _, part := range r.order {
		r.timeOptions(part)
	}
	r.followPredecessors()
	var bare, idle []*draft
	for _, part := range r.order {
		r.buildRoute(part)
		switch {
		case part.omitted:
		case len(part.options) == 0 && len(part.given) == 0: // a footnote, most likely
			bare = append(bare, part)
		case len(part.Route) == 0:
			idle = append(idle, part)
		}
	}
	r.order = slices.DeleteFunc(r.order, func(part *draft) bool { return len(part.Route) == 0 })
	r.reportOmissions(bare, idle)
	if len(r.order) == 0 && r.faults.Err() == nil && len(bare) == 0 {
		r.faults.Add("every row is left out, by its status or by --skip: to plan them whatever their status, give --ignore with that column's heading")
	}
	for i, part := range r.order {
		r.resolveAfter(part)
		r.checkComponents(part)
		part.index = i
		r.in.Parts = append(r.in.Parts, part.Part)
	}
	r.listMachines()
	r.reportResources()
	if len(r.in.Cells()) == 1 && slices.ContainsFunc(r.in.Parts, func(part shop.Part) bool { return part.MoveTime > 0 }) {
		r.values.Warn(`move times count only between cells, and all machines are in one: give the machines' cells in a column "cell"`)
	}
}

func (r *reader) reportOmissions(bare, idle []*draft) {
	const mostNamed = 50
	if len(bare) > 0 {
		bare[0].view.warn("row %d names %s but no operation, and was passed over (%d such in all)", bare[0].row.Number, value.Quote(bare[0].ID), len(bare))
	}
	var ids []string
	for _, part := range idle {
		ids = append(ids, part.ID)
	}
	switch {
	case len(idle) == 0:
	case len(r.order) > 0:
		idle[0].view.warn("left out, since they have no step with a time above 0: %s", quoted(ids, mostNamed))
	case r.faults.Err() == nil:
		idle[0].view.fail(idle[0].row, -1, "part %s has no step with a time above 0, nor has any other: fill in the times", value.Quote(ids[0]))
	}
	if len(r.timeless) > 0 {
		first := r.timeless[0]
		first.view.note("left out, since the time is 0: %s, the first in row %d", counted(len(r.timeless), "step"), first.row.Number)
	}
	if len(r.unquantified) > 0 && r.quantityHeading != "" {
		r.values.Warn("without a quantity, and counted as one piece: " + quoted(slices.Compact(r.unquantified), mostNamed))
	}
}
