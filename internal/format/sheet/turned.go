package sheet

import (
	"fmt"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/input/limits"
)

// turned says where the cells of a table with a column for each part stand in its sheet.
type turned struct{ rowNumbers []int } // by column of the view

func (v *view) turnedPlace(row table.Row, column int) string {
	letters, _ := excelize.ColumnNumberToName(row.Number) // empty beyond a workbook's last column
	place := "column " + letters
	if column >= 0 && column < len(v.turned.rowNumbers) {
		place = fmt.Sprintf("row %d (%s), %s", v.turned.rowNumbers[column], v.heading(column).text, place)
	}
	return strings.TrimPrefix(v.table.Place+", "+place, ", ")
}

// grid is a table without its titles, whose rows begin with a label.
type grid struct {
	table.Table
	labels int // the column
}

func (g grid) label(k int) string { return g.Rows[k].At(g.labels).Name() }

// gridOf takes for the headings the first row that is as wide as all below it. It leaves out the rows without values.
func gridOf(t table.Table) (grid, bool) {
	for k := range min(len(t.Rows)-1, titleRows) {
		header := t.Rows[k]
		if len(header.Cells) < 2 || slices.ContainsFunc(t.Rows[k+1:], func(row table.Row) bool { return len(row.Cells) > len(header.Cells) }) {
			continue
		}
		body := slices.DeleteFunc(slices.Clone(t.Rows[k+1:]), func(row table.Row) bool {
			filled := slices.IndexFunc(row.Cells, func(cell table.Cell) bool { return !isBlank(cell) })
			return filled < 0 || filled == len(row.Cells)-1 || row.At(0).Empty() && !header.At(0).Empty() && !hasDigits(row)
		})
		if len(body) == 0 {
			break
		}
		labels := slices.IndexFunc(header.Cells, func(cell table.Cell) bool {
			return partField.spells(keyOf(cell.Text)) || machineField.spells(keyOf(cell.Text))
		})
		if labels < 0 {
			labels = firstFilled(body[0])
		}
		t.Rows = append([]table.Row{header}, body...)
		return grid{t, labels}, true
	}
	return grid{}, false
}

// valueColumns returns the columns beside the labels, without those that hold remarks, totals or the rows' numbers.
func (g grid) valueColumns() (columns []int) {
	for c, cell := range g.Rows[0].Cells {
		key := keyOf(cell.Text)
		if c != g.labels && (c > g.labels || key != "") && !remarkWords.spells(key) && !totalWords.spells(key) && !measureWords.spells(key) {
			columns = append(columns, c)
		}
	}
	return columns
}

// turnedLayout recognises a table with a column for each part. With only some signs of that, its layout is a question.
func (r *reader) turnedLayout(t table.Table) (layout, bool) {
	g, found := gridOf(t)
	if !found || r.Layout != "" && r.Layout != machineRows || len(g.Rows) > limits.Machines+titleRows || len(g.Rows)*len(g.Rows[0].Cells) > limits.Cells {
		return layout{}, false
	}
	header := r.headed(g.Table, 0)
	sure, likely := header.signsOfTurning(g)
	switch {
	case sure || r.Layout == machineRows:
		turnedTable, origin := g.turn()
		l := r.uprightLayout(turnedTable, r.matchRouting(turnedTable))
		l.turned = origin
		return layout{l.view, min(l.fit, fitsLoosely), func() {
			l.note("the parts stand in columns, so rows and columns change places")
			l.read()
		}}, true
	case likely:
		return layout{header, fitsLoosely, func() {
			header.fail(header.header, -1, "the parts may stand in rows or in columns: give --layout %s if each row is a part, or --layout %s if each row is a machine", jobRows, machineRows)
		}}, true
	}
	return layout{}, false
}

func (v *view) signsOfTurning(g grid) (sure, likely bool) {
	at := g.valueColumns()
	if len(at) == 0 {
		return false, false
	}
	var columns []heading
	for _, c := range at {
		columns = append(columns, v.heading(c))
	}
	if slices.ContainsFunc(columns, func(h heading) bool {
		return h.isNumberedMachine() || h.names(machineField, workField, dueField, partField, stepField)
	}) {
		return false, false
	}
	var labels []string
	machines, valuesOfParts, releases := 0, false, false
	for k := 1; k < len(g.Rows); k++ {
		label := parseHeading(g.label(k))
		labels = append(labels, label.text)
		if label.isNumberedMachine() {
			machines++
		}
		valuesOfParts = valuesOfParts || label.names(dueField, workField, tardinessField, earlinessField) && !label.mayBeMachine && !label.names(totalTimeWords)
		releases = releases || label.names(releaseField, quantityField, priorityField)
	}
	if hasRepeats(labels) {
		return false, false
	}
	before, _, _ := strings.Cut(strings.ReplaceAll(v.heading(g.labels).text, `\`, "/"), "/")
	byMachine, byJob := machines > 1 && machines >= len(labels)-1, columns[0].isNumbered(partField, "j")
	cornered := parseHeading(before).names(machineField) && v.every(at[0], isLength) && v.every(at[len(at)-1], isLength) &&
		!slices.ContainsFunc(columns, func(h heading) bool { return h.names(notMachines...) || isMeasure(h) })
	return valuesOfParts || cornered || byMachine && byJob, byMachine || byJob || releases
}

func (g grid) turn() (table.Table, *turned) {
	t, origin := table.Table{Name: g.Name, Place: g.Place}, new(turned)
	if g.Separator != ',' { // which matters only for rows with too many cells
		t.Separator = g.Separator
	}
	for _, row := range g.Rows {
		origin.rowNumbers = append(origin.rowNumbers, row.Number)
	}
	for _, c := range append([]int{g.labels}, g.valueColumns()...) {
		cells := make([]table.Cell, len(g.Rows))
		for k, row := range g.Rows {
			cells[k] = row.At(c)
		}
		if c == g.labels {
			cells[0] = table.Name(partField.name)
		}
		if row := (table.Row{Number: c + 1, Cells: cells}); firstFilled(row) >= 0 {
			t.Rows = append(t.Rows, row)
		}
	}
	return t, origin
}
