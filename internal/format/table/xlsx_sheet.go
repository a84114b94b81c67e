package table

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/input/limits"
)

// sheetReader gathers the rows of one sheet.
type sheetReader struct {
	*workbook
	rows   []Row
	sparse map[int][]placedCell // by index, the rows that are mostly gaps: those are filled in once the sheet is known to fit
	merged []string

	rowNumber, column int
	row               []placedCell
	stored            storedCell
}

type placedCell struct {
	Cell
	column int // from 1
}

// storedCell is a cell as the XML has it.
type storedCell struct {
	kind       string // its attribute t
	style      int
	value      []byte
	formula    string
	hasFormula bool
}

func (b *workbook) readSheet(part string) ([]Row, error) {
	s := sheetReader{workbook: b, sparse: map[int][]placedCell{}}
	if err := b.walkPart(part, &s); err != nil {
		return nil, err
	}
	for k, cells := range s.sparse {
		s.rows[k].Cells = spread(cells)
	}
	slices.SortStableFunc(s.rows, func(a, b Row) int { return cmp.Compare(a.Number, b.Number) })
	for _, span := range s.merged {
		if err := s.fillMerged(span); err != nil {
			return nil, err
		}
	}
	return s.rows, nil
}

func (s *sheetReader) start(name string, attributes []xml.Attr) (err error) {
	switch name {
	case "row":
		s.rowNumber, s.column = s.rowNumber+1, 0
		if number := attribute(attributes, "r"); number != "" {
			s.rowNumber, err = strconv.Atoi(number)
		}
		if err != nil || s.rowNumber < 1 || s.rowNumber > excelize.TotalRows {
			return fmt.Errorf("a row has a number outside 1 to %d", excelize.TotalRows)
		}
	case "c":
		s.column = cmp.Or(columnOf(attribute(attributes, "r")), s.column+1)
		if s.column > excelize.MaxColumns {
			return fmt.Errorf("row %d has a cell beyond the last column", s.rowNumber)
		}
		s.stored = storedCell{kind: attribute(attributes, "t"), value: s.stored.value[:0]}
		if style := attribute(attributes, "s"); style != "" {
			s.stored.style, err = strconv.Atoi(style)
		}
	case "mergeCell":
		s.merged, s.merges = append(s.merged, attribute(attributes, "ref")), s.merges+1
		if s.merges > limits.Merges {
			return fault.Input("the workbook has more merged ranges than the limit of %d: unmerge them, or save it as CSV", limits.Merges)
		}
	}
	return err
}

// columnOf returns 3 for C7, and 0 for a reference without letters.
func columnOf(reference string) (column int) {
	for _, c := range strings.ToUpper(reference) {
		if c < 'A' || c > 'Z' || column > excelize.MaxColumns {
			break
		}
		column = column*26 + int(c-'A') + 1
	}
	return column
}

func (s *sheetReader) end(name string, text []byte) error {
	switch name {
	case "v", "t":
		s.stored.value = append(s.stored.value, text...)
	case "f":
		s.stored.formula, s.stored.hasFormula = string(text), true
	case "c":
		cell, err := s.cell(s.stored)
		if !cell.Empty() && len(s.row) < excelize.MaxColumns {
			s.row = append(s.row, placedCell{cell, s.column})
		}
		return err
	case "row":
		return s.endRow()
	}
	return nil
}

func (s *sheetReader) endRow() error {
	const widestGaps = 64
	if len(s.row) == 0 {
		return nil
	}
	row, width := Row{Number: s.rowNumber}, widthOf(s.row)
	if width > len(s.row)+widestGaps {
		s.sparse[len(s.rows)] = slices.Clone(s.row)
	} else {
		row.Cells = spread(s.row)
	}
	s.rows, s.row = append(s.rows, row), s.row[:0]
	return s.count(width + 1)
}

func (b *workbook) count(cells int) error {
	b.cells += cells
	if b.cells > limits.Cells {
		return tooManyCells()
	}
	return nil
}

func widthOf(cells []placedCell) int {
	return slices.MaxFunc(cells, func(a, b placedCell) int { return a.column - b.column }).column
}

func spread(placed []placedCell) []Cell {
	cells := make([]Cell, widthOf(placed))
	for _, p := range placed {
		cells[p.column-1] = p.Cell
	}
	return cells
}

func (b *workbook) cell(stored storedCell) (Cell, error) {
	raw := string(stored.value)
	switch {
	case raw == "":
		return uncomputed(stored), nil
	case stored.kind == "s":
		k, err := strconv.Atoi(strings.TrimSpace(raw))
		if err != nil || k < 0 || k >= len(b.strings) {
			return Cell{}, fmt.Errorf("a cell refers to the text %.20q, which it lacks", raw)
		}
		return Cell{Text: b.strings[k]}, nil
	case stored.kind == "e":
		return Cell{raw, Broken}, nil
	case stored.kind == "b":
		return Cell{Text: strings.ToUpper(strconv.FormatBool(raw != "0" && raw != "false"))}, nil
	case stored.kind != "" && stored.kind != "n":
		return Cell{Text: unescape(raw)}, nil
	}
	number, err := strconv.ParseFloat(raw, 64)
	if isNumber := err == nil && !math.IsNaN(number) && !math.IsInf(number, 0); !isNumber {
		return Cell{Text: raw}, nil
	}
	format := numberFormat{kind: Number}
	if stored.style >= 0 && stored.style < len(b.formats) { // a workbook need not have styles
		format = b.formats[stored.style]
	}
	return format.cell(number, b.from1904), nil
}

// uncomputed tells an empty cell from a formula whose value was never stored, as in files that programs write.
// Some of them mark every formula as giving text, so arithmetic without a value counts as never computed too.
func uncomputed(stored storedCell) Cell {
	if !stored.hasFormula || stored.kind == "str" && !arithmetic.MatchString(stored.formula) {
		return Cell{}
	}
	return Cell{"=" + strings.TrimPrefix(stored.formula, "="), Broken}
}

var arithmetic = regexp.MustCompile(`^[^"]*[-+*/][^"]*$|^=?(?i:sum|round|max|min|date)\(`)

// fillMerged repeats a merged range's value down its first column, in the rows that hold something else.
func (s *sheetReader) fillMerged(span string) error {
	first, last, _ := strings.Cut(span, ":")
	column, top, errFirst := excelize.CellNameToCoordinates(first)
	_, bottom, errLast := excelize.CellNameToCoordinates(cmp.Or(last, first))
	if err := cmp.Or(errFirst, errLast); err != nil {
		return err
	}
	k, found := slices.BinarySearchFunc(s.rows, top, func(row Row, number int) int { return cmp.Compare(row.Number, number) })
	if !found || s.rows[k].At(column-1).Empty() {
		return nil
	}
	value := s.rows[k].Cells[column-1]
	for k++; k < len(s.rows) && s.rows[k].Number <= bottom; k++ {
		row := &s.rows[k]
		missing := max(0, column-len(row.Cells))
		if err := s.count(max(missing, 1)); err != nil {
			return err
		}
		row.Cells = append(row.Cells, make([]Cell, missing)...)
		row.Cells[column-1] = value
	}
	return nil
}
