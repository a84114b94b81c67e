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
	header   table.Row
	body     []table.Row
	headings []heading
	columns  map[*field]int
	inUse    map[int]bool // by column
	missing  []*field
}

// match finds the row that names the most required fields.
func (r *reader) match(t table.Table, s schema) *view {
	best := &view{reader: r, table: t, missing: s.required}
	for k := range min(len(t.Rows), titleRows) {
		if v := r.viewAt(t, k, s); k == 0 || len(v.missing) < len(best.missing) {
			if best = v; len(v.missing) == 0 {
				break
			}
		}
	}
	return best
}

// viewAt takes row k for the headings.
func (r *reader) viewAt(t table.Table, k int, s schema) *view {
	v := &view{reader: r, table: t, header: t.Rows[k], body: t.Rows[k+1:], columns: map[*field]int{}, inUse: map[int]bool{}}
	for _, cell := range v.header.Cells[:min(len(v.header.Cells), excelize.MaxColumns)] {
		v.headings = append(v.headings, parseHeading(cell.Name()))
	}
	fields := slices.Concat(s.required, s.optional)
	for _, f := range fields {
		if wanted, mapped := r.mapped[f.name]; mapped {
			if c := slices.IndexFunc(v.headings, func(h heading) bool { return h.is(wanted) }); c >= 0 {
				v.take(f, c)
				r.found[f.name] = true
			}
		}
	}
	for _, f := range fields {
		if !v.has(f) && !v.pick(f, f) && slices.Contains(s.required, f) {
			v.missing = append(v.missing, f)
		}
	}
	// A list of machines or of parts may head its first column just "id".
	if len(s.required) == 1 && len(v.missing) == 1 && v.pick(s.required[0], idField) {
		v.missing = nil
	}
	return v
}

// pick gives f the free column whose heading best spells as.
func (v *view) pick(f, as *field) bool {
	column, best := -1, -1
	for c, h := range v.headings {
		if rank := h.rank(as); rank >= 0 && !v.inUse[c] && (best < 0 || rank < best) {
			column, best = c, rank
		}
	}
	if column >= 0 {
		v.take(f, column)
	}
	return column >= 0
}

func (v *view) has(f *field) bool {
	_, found := v.columns[f]
	return found
}

func (v *view) take(f *field, column int) { v.columns[f], v.inUse[column] = column, true }

// open reports what is wrong with the headings, and returns the rows under them.
func (v *view) open() []table.Row {
	if len(v.table.Rows) == 0 {
		return nil
	}
	v.values.ExpectSeparator(v.table.Separator)
	v.takeUnitsRow()
	if len(v.missing) > 0 {
		v.reportMissing()
		return nil
	}
	var unused []string
	for c, h := range v.headings {
		if v.inUse[c] {
			if twin := v.twinOf(c); twin >= 0 {
				v.fail(v.header, twin, "this heading stands twice: rename the column that is not meant")
			}
		} else if h.text != "" && !h.among(remarks) {
			unused = append(unused, value.Quote(h.text))
		}
	}
	if len(unused) > 0 {
		v.warn("columns not used: %s; --column FIELD=HEADING takes a field from one", strings.Join(unused[:min(len(unused), 10)], ", "))
	}
	return v.rows()
}

// takeUnitsRow reads a second line of headings, such as "min" under "time". It has no digits and names neither part nor machine.
func (v *view) takeUnitsRow() {
	if len(v.body) == 0 || !v.has(partField) || !isBlank(v.body[0].At(v.column(partField))) || !isBlank(v.body[0].At(v.column(machineField))) {
		return
	}
	row := v.body[0]
	if slices.ContainsFunc(row.Cells, func(cell table.Cell) bool { return strings.ContainsFunc(cell.Text, unicode.IsDigit) }) {
		return
	}
	for c := range v.headings {
		v.headings[c].unit = cmp.Or(parseHeading(row.At(c).Name()).unit, v.headings[c].unit)
	}
	v.body = v.body[1:]
}

func (v *view) twinOf(column int) int {
	for c, h := range v.headings {
		if c != column && h.text != "" && strings.EqualFold(h.text, v.headings[column].text) {
			return c
		}
	}
	return -1
}

func (v *view) reportMissing() {
	var found []string
	for c, h := range v.headings {
		if h.text != "" && !v.inUse[c] && len(found) < 10 {
			found = append(found, value.Quote(h.text))
		}
	}
	among := ""
	if len(found) > 0 {
		among = " among " + strings.Join(found, ", ")
	}
	for _, f := range v.missing {
		v.fail(v.header, -1, `no column is headed %q%s: add that heading, or name yours with --column "%s=HEADING"`, f.name, among, f.name)
	}
}

// rows leaves out headings that are repeated for a new page, and refuses a row that a decimal comma has split.
func (v *view) rows() []table.Row {
	return slices.DeleteFunc(slices.Clone(v.body), func(row table.Row) bool {
		last := len(row.Cells) - 1
		if _, isNumber := value.Plain(row.At(last).Name()); isNumber && last >= len(v.header.Cells) && v.table.Separator == ',' {
			v.fail(row, last, "the row has more cells than there are headings: write decimals with a point, as in 2.5, or head the column")
			return true
		}
		return len(row.Cells) > 1 && slices.Equal(row.Cells, v.header.Cells)
	})
}
