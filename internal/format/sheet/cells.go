package sheet

import (
	"errors"
	"fmt"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/input/fault"
)

// place names a row, or a cell if the column is not -1.
func (v *view) place(row table.Row, column int) string {
	if v.turned != nil {
		return v.turnedPlace(row, column)
	}
	place := fmt.Sprintf("row %d", row.Number)
	if v.table.Place != "" {
		place = v.table.Place + ", " + place
	}
	if letters, err := excelize.ColumnNumberToName(column + 1); err == nil {
		place += ", column " + letters
		if column < len(v.headings) && v.headings[column].text != "" {
			place += " (" + strings.Trim(value.Quote(v.headings[column].text), `"`) + ")"
		}
	}
	return place
}

func (v *view) fail(row table.Row, column int, format string, args ...any) {
	v.failures++
	v.faults.Add("%s: "+format, append([]any{v.place(row, column)}, args...)...)
}

func (v *view) warn(format string, args ...any) { v.values.Warn(v.say(format, args...)) }

func (v *view) note(format string, args ...any) { v.values.Note(v.say(format, args...)) }

func (v *view) say(format string, args ...any) string {
	if v.table.Place == "" {
		return fmt.Sprintf(format, args...)
	}
	return v.table.Place + ": " + fmt.Sprintf(format, args...)
}

// quoted lists names for a message, up to a number.
func quoted(names []string, most int) string {
	var shown []string
	for _, name := range names[:min(len(names), most)] {
		shown = append(shown, value.Quote(name))
	}
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(shown, ", "), len(names)-most)
	}
	return strings.Join(shown, ", ")
}

// headingOf returns the heading that the field was taken from.
func (v *view) headingOf(f *field) heading { return v.heading(v.column(f)) }

// heading returns a column's heading, which is empty if it has none.
func (v *view) heading(column int) heading {
	if column < 0 || column >= len(v.headings) {
		return heading{}
	}
	return v.headings[column]
}

// column returns the field's column, or -1.
func (v *view) column(f *field) int {
	if c, found := v.columns[f]; found {
		return c
	}
	return -1
}

func (v *view) name(row table.Row, f *field) string {
	name := v.nameAt(row, v.column(f))
	v.warnOfLookalike(row, f, name)
	return name
}

func (v *view) warnOfLookalike(row table.Row, f *field, name string) {
	if other := v.spellings.lookalike(f, name); other != "" {
		v.warn("the %s %s in row %d counts as another than %s: spell them alike if they are one", f.name, value.Quote(name), row.Number, value.Quote(other))
	}
}

func (v *view) nameAt(row table.Row, column int) string {
	cell := row.At(column)
	if cell.Kind == table.Broken {
		v.fail(row, column, "%s", brokenCell(cell))
	}
	return v.spellings.unify(cell.Name())
}

// need reports the empty cells among those fields that the table has.
func (v *view) need(row table.Row, fields ...*field) bool {
	complete := true
	for _, f := range fields {
		if v.has(f) && row.At(v.column(f)).Empty() {
			v.fail(row, v.column(f), "the %s is empty: fill it in, or remove the row", f.name)
			complete = false
		}
	}
	return complete
}

// known returns the name in a cell, which is empty or one of those listed.
func known[V any](v *view, at spot, kind string, listed map[string]V) string {
	name := v.nameOf(at)
	if _, found := listed[name]; name != "" && !found {
		v.fail(at.row, at.column, "there is no %s %s: %s", kind, value.Quote(name), fault.Among(name, listed))
	}
	return name
}

// isBlank also takes the usual signs for "nothing here".
func isBlank(cell table.Cell) bool {
	name := cell.Name()
	if len(name) > len("none") {
		return false
	}
	switch strings.ToLower(name) {
	case "", "-", "--", "–", "—", "n/a", "na", "none", "null", "nan":
		return true
	}
	return false
}

func (v *view) report(row table.Row, column int, err error) {
	if err != nil {
		v.fail(row, column, "%s", err)
	}
}

func brokenCell(cell table.Cell) error {
	if strings.HasPrefix(cell.Text, "=") {
		return errors.New("the formula has no stored value: open the workbook in a spreadsheet program and save it")
	}
	return fmt.Errorf("the formula gives %s: mend it, or type the value", value.Quote(cell.Text))
}
