package sheet

import (
	"slices"
	"strings"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/shop"
)

// matrix returns a view of the table as times of parts (rows) on machines (columns), or nil if it is none.
// The corner is headed "part", "part / machine" or not at all.
func (r *reader) matrix(t table.Table) *view {
	for k := range min(len(t.Rows)-1, titleRows) {
		v := r.viewAt(t, k, partsSchema)
		if !v.has(partField) && !v.takeCorner() {
			continue
		}
		v.missing = nil
		for c, h := range v.headings {
			if !v.inUse[c] && (h.rank(machineField) >= 0 || h.rank(workField) >= 0 || h.rank(stepField) >= 0) {
				return nil // a routing table that lacks a heading
			}
		}
		if len(v.machineColumns()) > 0 {
			return v
		}
	}
	return nil
}

func (v *view) takeCorner() bool {
	first := slices.IndexFunc(v.body[0].Cells, func(cell table.Cell) bool { return !cell.Empty() })
	if first < 0 || len(v.headings) < first+3 {
		return false
	}
	corner := v.headings[first].text
	before, _, split := strings.Cut(strings.ReplaceAll(corner, `\`, "/"), "/")
	if split && parseHeading(before).rank(partField) >= 0 || corner == "" && v.headings[first+1].text != "" && v.headings[first+2].text != "" {
		v.take(partField, first)
	}
	return v.has(partField)
}

// machineColumns returns the columns that hold times, as opposed to remarks, totals and the parts' own fields.
func (v *view) machineColumns() (columns []int) {
	for c, h := range v.headings {
		if h.text == "" || v.inUse[c] {
			continue
		}
		if v.machinesFixed && v.listed(h.text) != nil ||
			!h.among(remarks) && !h.among(totals) && !h.among(counts) && h.rank(cellField) < 0 && v.holdsTimes(c) {
			columns = append(columns, c)
		}
	}
	return columns
}

// holdsTimes is false only for a column with text in it and nothing that could be a time.
func (v *view) holdsTimes(column int) bool {
	var scratch value.Reader
	text := false
	for _, row := range v.body {
		if cell := row.At(column); !isBlank(cell) && !v.isCellRow(row) {
			if _, err := scratch.Duration(strings.ReplaceAll(cell.Name(), ",", ""), 0); err == nil || cell.Kind == table.Broken {
				return true
			}
			text = true
		}
	}
	return !text
}

// isCellRow recognises the row that gives each machine's cell.
func (v *view) isCellRow(row table.Row) bool {
	key := keyOf(row.At(v.column(partField)).Text)
	return key == "cells" || slices.Contains(cellField.spellings, key)
}

// readMatrix reads a row per part. An empty cell or a 0 means that the part skips the machine.
func (v *view) readMatrix() {
	columns := v.machineColumns()
	machines := make([][]*machine, len(columns))
	for k, c := range columns {
		id := v.nameAt(v.header, c)
		if v.machinesFixed && v.listed(id) == nil {
			v.fail(v.header, c, "this machine is not in the table of machines: add it there, or remove the column")
		}
		machines[k] = v.listed(id)
		if machines[k] == nil {
			machines[k] = []*machine{v.machineNamed(v.header, id)}
		}
		if v.full != nil {
			return
		}
		if !aside.MatchString(id) {
			v.headings[c].unit = 0 // "Lathe H" names no unit, though "Lathe (h)" does
		}
		v.inUse[c] = true
	}
	v.machinesFixed = true
	for _, row := range v.open() {
		switch {
		case v.full != nil:
			return
		case isTotal(row.At(v.column(partField))) || !v.need(row, partField):
		case v.isCellRow(row):
			v.readCellRow(row, columns, machines)
		default:
			v.readMatrixRow(row, columns, machines)
		}
	}
}

// readCellRow carries a cell's name to the right, as under a merged heading.
func (v *view) readCellRow(row table.Row, columns []int, machines [][]*machine) {
	named := -1
	for k, c := range columns {
		if !row.At(c).Empty() {
			named = c
		}
		for _, m := range machines[k] {
			v.setCell(row, named, m)
		}
	}
}

func (v *view) readMatrixRow(row table.Row, columns []int, machines [][]*machine) {
	id := v.name(row, partField)
	if earlier := v.parts[id]; earlier != nil {
		v.fail(row, v.column(partField), "part %s already stands in row %d, and a matrix has one row per part: "+
			`if this is a row per operation, name its headings with --column "machine=HEADING" --column "time=HEADING"`, value.Quote(id), earlier.row.Number)
		return
	}
	part := v.part(row, id)
	v.readPartFields(row, part)
	for k, c := range columns {
		if !isBlank(row.At(c)) {
			time := v.numberAt(row, c, workField)
			for _, m := range machines[k] {
				v.addOption(part, option{Step: shop.Step{Machine: m.ID, Time: time}, number: shop.Number(k), row: row.Number})
			}
		}
	}
}
