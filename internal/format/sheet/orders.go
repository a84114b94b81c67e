package sheet

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/cellswarm/cellswarm/internal/format/label"
	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/input/fault"
)

var partsSchema = schema{[]*field{partField}, ofParts}

// readParts reads a table with a row per part or order. It either adds to parts that the routing table names,
// or lists orders of the products that the routing table names.
func (r *reader) readParts(t table.Table) {
	v := r.match(t, partsSchema)
	v.role = partsTable
	if product := v.productColumn(); product >= 0 {
		v.readOrders(product)
		return
	}
	rows := v.open()
	ids := v.partIDs()
	for k, row := range rows {
		parts := r.partsNamed(ids[k])
		if parts == nil && v.leavesOut(row) {
			v.closed[ids[k]] = []*draft{{}}
		}
		if parts == nil && (slices.ContainsFunc(row.Cells, isTotal) || v.leavesOut(row)) || !v.need(row, partField) {
			continue
		}
		if parts == nil {
			v.failWithoutRoute(row, v.column(partField), r.parts)
		}
		for _, part := range parts {
			v.readPartFields(row, part)
		}
	}
}

func (v *view) failWithoutRoute(row table.Row, column int, routes map[string]*draft) {
	name := v.nameAt(row, column)
	v.fail(row, column, "there is no route for part %s: add one or remove the row, or %s", value.Quote(name), fault.Among(name, routes))
}

// productColumn returns the column by which orders name their routes, or -1 if the rows are the routes' own parts.
func (v *view) productColumn() int {
	if v.ordersOf != nil || len(v.rows()) == 0 {
		return -1
	}
	column := v.routeColumn()
	if column < 0 {
		return -1
	}
	var names []string
	for _, row := range v.rows() {
		names = append(names, row.At(column).Name())
	}
	hasOwnNames := column != v.column(partField) && v.has(partField) || slices.ContainsFunc(v.candidates(partField), func(c int) bool { return v.headings[c].names(orderWords) })
	isOrderList := v.has(quantityField) && (v.roleOf(v.table) == ordersTable || hasRepeats(names))
	switch {
	case v.main.headingOf(partField).names(orderWords) && (column == v.column(partField) || !hasRepeats(names)): // the routes are already by order
		v.retake(partField, column)
		v.missing = nil
		return -1
	case column == v.column(partField) && !hasRepeats(names) && len(names) == len(v.parts) && !v.has(quantityField):
		return -1
	case hasOwnNames || isOrderList:
		return column
	}
	return -1
}

// routeColumn returns the column that names the routing table's parts: by the user's word, by its heading, or by its cells.
func (v *view) routeColumn() int {
	if wanted, mapped := v.mapped[productField.name]; mapped && v.columnNamed(wanted) >= 0 {
		v.found[productField.name] = true
		return v.columnNamed(wanted)
	}
	isRoute := func(cell table.Cell) bool { return v.parts[v.spellings.unify(cell.Name())] != nil }
	key := v.main.headingOf(partField)
	for _, fits := range []func(c int, h heading) bool{
		func(_ int, h heading) bool { return h.text != "" && h.isExactly(key.text) },
		func(_ int, h heading) bool { return h.names(productField) && !key.names(orderWords) },
		func(c int, _ heading) bool { return c == v.column(partField) },
		func(c int, _ heading) bool { return !v.inUse[c] && v.every(c, isRoute) && !v.every(c, isNumber) },
	} {
		for c, h := range v.headings {
			if fits(c, h) && v.some(c, isRoute) {
				return c
			}
		}
	}
	return -1
}

// readOrders makes a part of each order, with the route and the values of its product.
func (v *view) readOrders(productColumn int) {
	v.nameOrders(productColumn)
	rows, products := v.open(), v.parts
	ids, repeats := v.partIDs(), map[string]int{}
	v.parts, v.order, v.operations, v.ordersOf = map[string]*draft{}, nil, 0, map[string][]*draft{}
	if v.main.has(quantityField) && v.has(quantityField) {
		h := v.main.headingOf(quantityField)
		v.main.warn("%s is not used, since the orders have their own: if it is the number of pieces that a time is for, give %s", value.Quote(h.text), h.columnFlag(baseField))
	}
	for k, row := range rows {
		product := products[v.nameAt(row, productColumn)]
		switch {
		case v.full != nil:
			return
		case product == nil && slices.ContainsFunc(row.Cells, isTotal), !v.need(row, productField, partField):
		case v.leavesOut(row):
			v.closed[ids[k]] = []*draft{{}}
		case product == nil:
			v.failWithoutRoute(row, productColumn, products)
		default:
			id := ids[k]
			for v.parts[id] != nil {
				repeats[ids[k]]++
				id = fmt.Sprintf("%s #%d", ids[k], repeats[ids[k]]+1)
			}
			v.addOrder(row, id, product)
		}
	}
	if len(repeats) > 0 && v.column(partField) != productColumn {
		v.warn("several rows have one name, and each counts as an order of its own: %s", quoted(slices.Sorted(maps.Keys(repeats)), 10))
	}
	v.note("each order takes the route of its product; %d of the %d products with a route are ordered", len(v.ordersOf), len(products))
}

// nameOrders finds the column of the orders' own names. Without one, they go by their products.
func (v *view) nameOrders(productColumn int) {
	if v.column(partField) == productColumn || !v.has(partField) {
		v.drop(partField)
		v.take(productField, productColumn)
		if !v.pick(partField, orderWords) && !v.pick(partField, idWords) {
			v.take(partField, productColumn)
		}
	}
	v.take(productField, productColumn)
	v.missing = nil
	if v.column(partField) != productColumn && !v.has(secondNameField) && hasRepeats(v.partIDs()) {
		v.take(secondNameField, productColumn)
	}
}

func (v *view) addOrder(row table.Row, id string, product *draft) {
	order := v.part(row, id)
	order.Part, order.given, order.after, order.product = product.Part, maps.Clone(product.given), slices.Clone(product.after), product.ID
	order.ID, order.omitted = id, product.omitted
	order.Labels = withLabel(order.Labels, label.Product, product.ID)
	if order.Family == "" && v.hasSetups {
		order.Family = product.ID // two orders of one product need no setup between them
	}
	for f, said := range order.given {
		said.inherited = true
		order.given[f] = said
	}
	for _, o := range product.options {
		if o.actual != nil {
			o.view.fail(o.row, -1, "this route is a product's, and cannot have begun: for actual times, give each order its own rows, as `cellswarm convert` writes them")
		}
		v.addOption(order, o)
	}
	v.readPartFields(row, order)
	order.quantity, order.priority = cmp.Or(order.quantity, product.quantity), cmp.Or(order.priority, product.priority)
	v.ordersOf[product.ID] = append(v.ordersOf[product.ID], order)
}
