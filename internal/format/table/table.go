// Package table reads and writes grids of cells as CSV, TSV and XLSX. It knows nothing of what they mean.
package table

import (
	"strings"
	"time"
	"unicode"

	"github.com/cellswarm/cellswarm/internal/format/value"
)

// Table is one sheet, or one section of a text file.
type Table struct {
	Name string // of the sheet or section, if it has one
	Rows []Row

	// These are set by reading.
	Place     string // where it stands, as messages say it: `sheet "Routing"`
	Separator rune   // of a text file's columns

	// NameColumns are formatted as text in a workbook, so that a 007 typed there stays 007.
	NameColumns []int
}

// Row is a line of cells, which ends with the last that holds something.
type Row struct {
	Number int // from 1, as a spreadsheet shows it; set by reading
	Cells  []Cell
}

// Kind says what a cell is known to hold. In a text file every cell is Text.
type Kind uint8

// The kinds of cell, with the form of their text.
const (
	Text   Kind = iota
	Number      // 2.5
	Date        // 2030-03-25 16:00, or without the hour
	Length      // 2:30:00, or 2:30
	Broken      // #REF!
)

// Cell is one value.
type Cell struct {
	Text string
	Kind Kind
}

// Add appends a row.
func (t *Table) Add(cells ...Cell) { t.Rows = append(t.Rows, Row{Cells: cells}) }

// Headed returns a table that begins with a row of headings.
func Headed(name string, headings ...string) Table {
	t := Table{Name: name}
	cells := make([]Cell, len(headings))
	for c, heading := range headings {
		cells[c] = Name(heading)
	}
	t.Add(cells...)
	return t
}

// At returns the cell in a column, which is empty if the row has no such column.
func (r Row) At(column int) Cell {
	if column < 0 || column >= len(r.Cells) {
		return Cell{}
	}
	return r.Cells[column]
}

// Decimal returns a cell that holds an exact number.
func Decimal(n interface{ String() string }) Cell { return Cell{n.String(), Number} }

// When returns a cell that holds a date.
func When(date time.Time) Cell { return Cell{value.FormatDate(date), Date} }

// Name returns a cell from which Cell.Name gives s back, even where s has outer spaces or looks like a section's title.
func Name(s string) Cell {
	if needsGuard(s) {
		s = guard + s
	}
	return Cell{Text: s}
}

// Name returns the cell's text without outer spaces, and without the apostrophe that guards it.
func (c Cell) Name() string {
	if rest, guarded := strings.CutPrefix(c.Text, guard); guarded && (needsGuard(rest) || isFormula(rest)) {
		return rest
	}
	return trim(c.Text)
}

// Empty reports whether the cell shows nothing.
func (c Cell) Empty() bool { return trim(c.Text) == "" }

// guard is how spreadsheets mark text that is to be taken as it stands.
const guard = "'"

func needsGuard(s string) bool {
	bare := strings.TrimLeft(s, guard)
	_, isTitle := sectionTitle(bare)
	return isTitle || trim(bare) != bare || bare != s && isFormula(bare)
}

func isFormula(s string) bool { return s != "" && strings.ContainsRune("=+-@", rune(s[0])) }

func trim(s string) string {
	return strings.TrimFunc(s, func(c rune) bool { return unicode.IsSpace(c) || c > unicode.MaxASCII && unicode.Is(unicode.Cf, c) })
}

// sectionTitle recognises "[setups]", which begins a further table in a text file.
func sectionTitle(s string) (string, bool) {
	if len(s) < 3 || s[0] != '[' || s[len(s)-1] != ']' {
		return "", false
	}
	return s[1 : len(s)-1], true
}

// trimmed drops a row's trailing empty cells.
func trimmed(cells []Cell) []Cell {
	for len(cells) > 0 && cells[len(cells)-1].Empty() {
		cells = cells[:len(cells)-1]
	}
	return cells
}
