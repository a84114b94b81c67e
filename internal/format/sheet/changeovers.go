package sheet

import (
	"cmp"
	"regexp"
	"slices"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/shop"
)

var (
	transfersSchema = schema{required: []*field{fromField, toField, timeField}}
	setupsSchema    = schema{[]*field{toField, timeField}, []*field{machineField, fromField}}
)

// change is a time between two families or two cells. Each name stands in a cell of the table.
type change struct {
	from, to spot
	row      table.Row
	time     shop.Number
}

type spot struct {
	row    table.Row
	column int
}

func (v *view) nameOf(at spot) string { return v.nameAt(at.row, at.column) }

// eachChange reads a table with a row for each pair, or a grid.
func (r *reader) eachChange(t table.Table, s schema, read func(*view, change)) {
	if len(r.match(t, s).missing) > 0 {
		if v, names := r.gridOfChanges(t, s); v != nil {
			v.readGrid(names, read)
			return
		}
	}
	r.eachRule(t, s, func(v *view, row table.Row) {
		read(v, change{spot{row, v.column(fromField)}, spot{row, v.column(toField)}, row, v.number(row, timeField)})
	})
}

// gridOfChanges finds a row of headings that recur down one column, which it returns.
func (r *reader) gridOfChanges(t table.Table, s schema) (*view, int) {
	for k := range min(len(t.Rows)-1, titleRows) {
		v, heads := r.headed(t, k), map[string]bool{}
		for _, h := range v.headings {
			heads[h.text] = h.text != ""
		}
		names, most := -1, 1
		for c, h := range v.headings {
			recurring := map[string]bool{}
			for _, row := range v.body {
				if name := row.At(c).Name(); heads[name] && name != h.text {
					recurring[name] = true
				}
			}
			isCorner := len(recurring) > 0 && !v.some(c, isLength) || h.names(fromField, toField) && len(h.words) > 1
			if len(recurring) > most || names < 0 && isCorner {
				names, most = c, max(1, len(recurring))
			}
		}
		if names >= 0 {
			v.inUse[names] = true
			if slices.Contains(s.optional, machineField) {
				v.pick(machineField, machineField)
			}
			return v, names
		}
	}
	return nil, -1
}

var cornerHalves = regexp.MustCompile(`[/\\|→>]`)

// readGrid goes from the name in a row to that of a column, unless the corner says "to/from". A unit stands in the corner too.
func (v *view) readGrid(names int, read func(*view, change)) {
	v.values.ExpectSeparator(v.table.Separator)
	corner := v.headings[names]
	first := parseHeading(cornerHalves.Split(corner.text, 2)[0])
	isTurned := first.names(toField) && !first.names(fromField) && !first.names(familyField)
	unit := cmp.Or(corner.unit, parseHeading(v.table.Name).unit, parseHeading(v.table.Rows[0].At(0).Name()).unit)
	v.note("a grid of times, from %s", map[bool]string{false: "each row to each column", true: "each column to each row"}[isTurned])
	var columns []int
	for c, h := range v.headings {
		if !v.inUse[c] && h.text != "" && !h.among(remarkWords) && !h.among(totalWords) {
			columns, v.headings[c] = append(columns, c), heading{text: h.text, unit: unit}
		}
	}
	for _, row := range v.rows() {
		for _, c := range columns {
			cell := row.At(c)
			if isBlank(cell) || isTotal(row.At(names)) || !isLength(cell) && row.At(names).Name() == v.headings[c].text {
				continue
			}
			if row.At(names).Empty() {
				v.fail(row, names, "the row has times but no name: fill it in, or remove the row")
				break
			}
			from, to := spot{row, names}, spot{v.header, c}
			if isTurned {
				from, to = to, from
			}
			read(v, change{from, to, row, v.numberAt(row, c, timeField)})
		}
	}
}

// holdsChangeovers recognises a table of setups by its first row, whatever its name.
func (r *reader) holdsChangeovers(t table.Table) bool {
	if len(t.Rows) < 2 {
		return false
	}
	v := r.viewAt(t, 0, setupsSchema)
	if corner := v.heading(0); corner.mentions(fromField) && corner.mentions(toField) && len(v.headings) > 2 {
		return !v.some(0, func(cell table.Cell) bool { return !slices.Contains(v.header.Cells, cell) }) && parseHeading(t.Name).mentions(setupField)
	}
	return len(v.missing) == 0 && v.has(fromField) && v.headingOf(timeField).names(setupField) && len(v.candidates(workField)) == 0
}

func (r *reader) readTransfers(t table.Table) {
	cells := r.cells()
	r.eachChange(t, transfersSchema, func(v *view, c change) {
		from, to := known(v, c.from, "cell", cells), known(v, c.to, "cell", cells)
		if from != to || c.to.row.Number == c.from.row.Number || c.time != 0 { // a grid's diagonal says nothing
			r.in.Transfers = append(r.in.Transfers, shop.Transfer{From: from, To: to, Time: c.time})
		}
	})
}

func (r *reader) readSetups(t table.Table) {
	var rows []int
	var from *view
	first := len(r.in.Setups)
	r.eachChange(t, setupsSchema, func(v *view, c change) {
		for _, id := range v.namedIn(c.row, v.column(machineField), r.roster) {
			r.in.Setups = append(r.in.Setups, shop.Setup{Machine: id, From: v.nameOf(c.from), To: v.nameOf(c.to), Time: c.time})
			rows, from = append(rows, c.row.Number), v
		}
	})
	r.familiesFromLabels()
	families := map[string]bool{"": true}
	for _, part := range r.in.Parts {
		families[cmp.Or(part.Family, part.ID)] = true
	}
	for k, setup := range r.in.Setups[first:] {
		for _, family := range []string{setup.From, setup.To} {
			if !families[family] {
				from.warn(`no part has the family %s, so row %d has no effect: check its spelling, or name the parts' column with --column "family=HEADING"`, value.Quote(family), rows[k])
				return
			}
		}
	}
}
