package sheet

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/xuri/excelize/v2"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
)

// titleRows is how many rows may stand above a table's headings.
const titleRows = 50

// schema lists the fields of one kind of table. Earlier fields get the first pick of the columns.
type schema struct{ required, optional []*field }

// view is a table whose headings have been matched to fields.
type view struct {
	*reader
	table    table.Table
	turned   *turned // nil unless the table's rows are the sheet's columns
	role     string  // routingTable, partsTable or machinesTable, where advice depends on it
	header   table.Row
	body     []table.Row
	headings []heading
	columns  map[*field]int
	inUse    map[int]bool // by column
	missing  []*field

	machineColumns []int       // of a matrix
	isRate         bool        // the column of times holds pieces per unit of time
	unitColumns    map[int]int // by the column that they are for
	compactDates   map[int]bool
	records        []table.Row // see rows
	prepared       bool
	omitted        omissions
	labels         []labelColumn
	errands        map[int]errand // by row
}

// match finds the row that names the most required fields.
func (r *reader) match(t table.Table, s schema) *view {
	best := &view{reader: r, table: t, missing: s.required}
	for k := range min(len(t.Rows), titleRows) {
		if v := r.viewAt(t, k, s); k == 0 || len(v.missing) < len(best.missing) {
			best = v
		}
		if len(best.missing) == 0 {
			break
		}
	}
	return best
}

// headed takes row k for the headings, and matches no field yet.
func (r *reader) headed(t table.Table, k int) *view {
	v := &view{reader: r, table: t, header: t.Rows[k], body: t.Rows[k+1:], columns: map[*field]int{}, inUse: map[int]bool{}}
	for c, cell := range v.header.Cells[:min(len(v.header.Cells), excelize.MaxColumns)] {
		v.headings = append(v.headings, parseHeading(cell.Name()))
		v.inUse[c] = r.ignores(cell.Name()) || r.isExport && !slices.Contains(exportedFields, cell.Name())
	}
	return v
}

// exportedFields are the headings of an exported plan that say something of its instance.
var exportedFields = []string{"machine", "cell", "part", "step", "time", "part_due", "due", "operator", "wait", "actual start", "actual end", "actual machine"}

func (r *reader) viewAt(t table.Table, k int, s schema) *view {
	v := r.headed(t, k)
	v.matchFields(s)
	return v
}

func (v *view) matchFields(s schema) {
	fields := slices.Concat(s.required, s.optional)
	if v.Priority == "" {
		fields = slices.DeleteFunc(fields, func(f *field) bool { return f == priorityField })
	}
	for _, f := range fields {
		if wanted, mapped := v.mapped[f.name]; mapped {
			v.takeMapped(f, wanted)
		}
	}
	for _, f := range fields {
		if !v.has(f) && !v.pick(f, f) && slices.Contains(s.required, f) {
			v.missing = append(v.missing, f)
		}
	}
	// A list of machines or of parts may head its first column just "id".
	if len(s.required) == 1 && len(v.missing) == 1 && v.pick(s.required[0], idWords) {
		v.missing = nil
	}
}

// takeMapped takes the column that the user has named for a field. A part's name may join two, as in "Order+Item".
func (v *view) takeMapped(f *field, wanted string) {
	if first, second, joined := strings.Cut(wanted, "+"); joined && f == partField && v.columnNamed(wanted) < 0 && v.columnNamed(first) >= 0 && v.columnNamed(second) >= 0 {
		v.take(secondNameField, v.columnNamed(second))
		wanted = first
	}
	if c := v.columnNamed(wanted); c >= 0 {
		v.take(f, c)
		v.found[f.name] = true
	}
}

func (v *view) columnNamed(name string) int {
	if c := slices.IndexFunc(v.headings, func(h heading) bool { return h.isExactly(name) }); c >= 0 {
		return c
	}
	return slices.IndexFunc(v.headings, func(h heading) bool { return h.is(name) })
}

// candidates returns the free columns whose headings name the field, the best first.
func (v *view) candidates(f *field) (columns []int) {
	for c, h := range v.headings {
		if !v.inUse[c] && h.names(f) {
			columns = append(columns, c)
		}
	}
	slices.SortStableFunc(columns, func(a, b int) int { return v.headings[a].rank(f) - v.headings[b].rank(f) })
	return columns
}

// pick gives f the free column whose heading best spells as.
func (v *view) pick(f, as *field) bool {
	columns := v.candidates(as)
	if len(columns) > 0 {
		v.take(f, columns[0])
	}
	return len(columns) > 0
}

func (v *view) has(f *field) bool {
	_, found := v.columns[f]
	return found
}

func (v *view) take(f *field, column int) { v.columns[f], v.inUse[column] = column, true }

func (v *view) drop(f *field) {
	delete(v.inUse, v.column(f))
	delete(v.columns, f)
}

func (v *view) retake(f *field, column int) {
	v.drop(f)
	v.take(f, column)
}

// dropUnless gives up a column that was taken for its heading alone, if its cells do not bear that out.
func (v *view) dropUnless(f *field, fits func() bool) {
	if v.has(f) && !v.isMapped(f) && !fits() {
		v.drop(f)
	}
}

func (v *view) isMapped(f *field) bool {
	wanted, mapped := v.mapped[f.name]
	return mapped && v.headingOf(f).is(wanted)
}

// some reports whether a cell of the column that is not blank passes the test, and every whether all of them do.
func (v *view) some(column int, test func(table.Cell) bool) bool {
	return column >= 0 && slices.ContainsFunc(v.rows(), func(row table.Row) bool { return !isBlank(row.At(column)) && test(row.At(column)) })
}

func (v *view) every(column int, test func(table.Cell) bool) bool {
	return !v.some(column, func(cell table.Cell) bool { return !test(cell) })
}

func (v *view) isEmpty(column int) bool {
	return !v.some(column, func(table.Cell) bool { return true })
}

// open reports on the headings, and returns the rows to read.
func (v *view) open() []table.Row {
	if len(v.table.Rows) == 0 {
		return nil
	}
	v.values.ExpectSeparator(v.table.Separator)
	rows := v.rows()
	if len(v.missing) > 0 {
		v.reportMissing()
		return nil
	}
	for c := range v.headings {
		if v.inUse[c] && !v.ignores(v.headings[c].text) {
			v.refuseTwin(c)
		}
	}
	for _, row := range v.body {
		if v.isSplitByComma(row) {
			v.fail(row, len(row.Cells)-1, "the row has more cells than there are headings: write decimals with a point, as in 2.5, or head the column")
		}
	}
	if len(rows) > 0 {
		v.noteColumns()
		if v.role == routingTable || v.role == partsTable {
			v.sift()
			v.findLabels()
		}
		v.warnOfUnused()
	}
	return rows
}

// takeUnitsRow reads a second line of headings, such as "min" under "time". It has no digits and names neither part nor machine.
func (v *view) takeUnitsRow() {
	if len(v.body) == 0 || !isBlank(v.body[0].At(v.column(partField))) || !isBlank(v.body[0].At(v.column(machineField))) {
		return
	}
	row := v.body[0]
	if hasDigits(row) || !v.has(partField) && v.role != routingTable {
		return
	}
	for c := range v.headings {
		h, below := &v.headings[c], parseHeading(row.At(c).Name())
		h.unit, h.per, h.minutesFirst = cmp.Or(below.unit, h.unit), cmp.Or(below.per, h.per), below.minutesFirst || h.minutesFirst
	}
	v.body = v.body[1:]
}

func hasDigits(row table.Row) bool {
	return slices.ContainsFunc(row.Cells, func(cell table.Cell) bool { return strings.ContainsFunc(cell.Text, unicode.IsDigit) })
}

func (v *view) refuseTwin(column int) {
	for c, h := range v.headings {
		if !v.inUse[c] && h.text != "" && strings.EqualFold(h.text, v.headings[column].text) && !h.names(unitField) {
			v.fail(v.header, c, "this heading stands twice: rename the column that is not meant")
			return
		}
	}
}

// rows returns the body without a row of units, headings that are repeated for a new page, and rows that are refused.
func (v *view) rows() []table.Row {
	if !v.prepared {
		v.prepared = true
		v.takeUnitsRow()
		v.records = slices.DeleteFunc(slices.Clone(v.body), func(row table.Row) bool {
			return v.isSplitByComma(row) || len(row.Cells) > 1 && slices.Equal(row.Cells, v.header.Cells)
		})
	}
	return v.records
}

// isSplitByComma recognises a row in which a decimal comma has made two cells of one.
func (v *view) isSplitByComma(row table.Row) bool {
	if len(row.Cells) <= len(v.header.Cells) || v.table.Separator != ',' {
		return false
	}
	_, isNumber := value.Plain(row.At(len(row.Cells) - 1).Name())
	return isNumber
}
