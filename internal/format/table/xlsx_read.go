package table

import (
	"archive/zip"
	"bytes"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/input/limits"
)

const (
	zipMark      = "PK\x03\x04"
	compoundMark = "\xd0\xcf\x11\xe0" // of .xls, and of an encrypted workbook
)

// IsWorkbook reports whether data is packed as spreadsheet programs pack their files.
func IsWorkbook(data []byte) bool {
	return bytes.HasPrefix(data, []byte(zipMark)) || bytes.HasPrefix(data, []byte(compoundMark))
}

// ReadXLSX reads a workbook's sheets. Cells give their stored values, not what their format shows, and each row of
// a merged range gives the range's value. Empty rows are left out.
func ReadXLSX(data []byte) (tables []Table, err error) {
	if err := checkPackage(data); err != nil {
		return nil, err
	}
	defer func() {
		if cause := recover(); cause != nil { // excelize trusts some of a file's indices
			tables, err = nil, damaged(fmt.Errorf("%v", cause))
		}
	}()
	// With the second limit any lower, excelize would unpack large sheets into temporary files.
	file, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{
		RawCellValue: true, UnzipSizeLimit: limits.WorkbookBytes, UnzipXMLSizeLimit: limits.WorkbookBytes,
	})
	if err != nil {
		return nil, damaged(err)
	}
	defer file.Close()
	b := workbook{File: file, styles: map[int]numberFormat{}}
	if tables, err = b.sheets(); err != nil && !fault.IsInput(err) {
		err = damaged(err)
	}
	return tables, err
}

func damaged(cause error) error {
	return fault.Input("the workbook is damaged (%w): open it in a spreadsheet program and save it again as .xlsx", cause)
}

// checkPackage looks at the sizes that the archive declares, which unpacking cannot exceed.
func checkPackage(data []byte) error {
	if bytes.HasPrefix(data, []byte(compoundMark)) {
		return fault.Input("this is an .xls workbook, or one with a password: save it as .xlsx without a password")
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return damaged(err)
	}
	var size uint64
	isXLSX := false
	for _, file := range archive.File {
		size += min(file.UncompressedSize64, limits.WorkbookBytes+1)
		name := strings.ToLower(file.Name)
		isXLSX = isXLSX || strings.Contains(name, "workbook") && strings.HasSuffix(name, ".xml")
	}
	if !isXLSX {
		return fault.Input("this archive is not an .xlsx workbook: save it as .xlsx or CSV, or unpack it")
	}
	if size > limits.WorkbookBytes {
		return fault.Input("unpacked, the workbook exceeds the limit of %d MiB: remove unused sheets, or save it as CSV", limits.WorkbookBytes>>20)
	}
	return nil
}

type workbook struct {
	*excelize.File
	from1904 bool
	styles   map[int]numberFormat
	cells    int
}

func (b *workbook) sheets() ([]Table, error) {
	if err := b.checkExtent(); err != nil {
		return nil, err
	}
	properties, err := b.GetWorkbookProps()
	if err != nil {
		return nil, err
	}
	b.from1904 = properties.Date1904 != nil && *properties.Date1904
	var tables []Table
	for _, name := range b.GetSheetList() {
		t, err := b.sheet(name)
		if err != nil {
			return nil, err
		}
		tables = append(tables, t)
	}
	return tables, nil
}

var (
	mergeTag = regexp.MustCompile(`mergeCell\s`)
	farCell  = regexp.MustCompile(`r=["']([A-Z]{3})(\d+)["']`)
)

// checkExtent refuses what is small in the file but costly in excelize, which fills each row up to its last cell.
func (b *workbook) checkExtent() error {
	merges, cells := 0, 0
	b.Pkg.Range(func(_, content any) bool {
		xml, _ := content.([]byte)
		merges += len(mergeTag.FindAllIndex(xml, limits.Merges+1))
		row := ""
		for at := farCell.FindSubmatchIndex(xml); at != nil && cells <= limits.Cells; at = farCell.FindSubmatchIndex(xml) {
			if next := string(xml[at[4]:at[5]]); next != row {
				column, _ := excelize.ColumnNameToNumber(string(xml[at[2]:at[3]]))
				row, cells = next, cells+max(column, 0)
			}
			xml = xml[at[1]:]
		}
		return true
	})
	if merges > limits.Merges {
		return fault.Input("the workbook has more merged ranges than the limit of %d: unmerge them, or save it as CSV", limits.Merges)
	}
	if cells > limits.Cells {
		return tooManyCells()
	}
	return nil
}

func (b *workbook) sheet(name string) (Table, error) {
	t := Table{Name: name, Place: fmt.Sprintf("sheet %q", name)}
	grid, err := b.rawRows(name)
	if err != nil || len(grid) == 0 { // a chart's sheet has no rows
		return t, err
	}
	merges, err := b.GetMergeCells(name, true)
	if err == nil { // else every look-up of a cell would go through all the ranges
		err = b.UnmergeCell(name, "A1", "XFD1048576")
	}
	if err != nil {
		return t, err
	}
	cells := make([][]Cell, len(grid))
	for r, texts := range grid {
		cells[r] = make([]Cell, len(texts))
		for c, raw := range texts {
			if cells[r][c], err = b.cell(name, c+1, r+1, raw); err != nil {
				return t, err
			}
		}
	}
	if err := b.fillMerged(cells, merges); err != nil {
		return t, err
	}
	for r, row := range cells {
		if row = trimmed(row); len(row) > 0 {
			t.Rows = append(t.Rows, Row{r + 1, row})
		}
	}
	return t, nil
}

// rawRows is GetRows with a limit, and without its silence about errors.
func (b *workbook) rawRows(name string) (grid [][]string, err error) {
	rows, err := b.Rows(name)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	for rows.Next() {
		texts, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return nil, err
		}
		if b.cells += len(texts) + 1; b.cells > limits.Cells {
			return nil, tooManyCells()
		}
		grid = append(grid, texts)
	}
	return grid, rows.Error()
}

// fillMerged repeats a merged range's value down its first column, in the rows that hold something else.
func (b *workbook) fillMerged(cells [][]Cell, merges []excelize.MergeCell) error {
	for _, merge := range merges {
		column, top, err := excelize.CellNameToCoordinates(merge.GetStartAxis())
		if err != nil {
			return err
		}
		_, bottom, err := excelize.CellNameToCoordinates(merge.GetEndAxis())
		if err != nil {
			return err
		}
		for r := top; r < min(bottom, len(cells)); r++ {
			if len(trimmed(cells[r])) == 0 {
				continue
			}
			missing := max(0, column-len(cells[r]))
			if b.cells += missing; b.cells > limits.Cells {
				return tooManyCells()
			}
			cells[r] = append(cells[r], make([]Cell, missing)...)
			cells[r][column-1] = Row{Cells: cells[top-1]}.At(column - 1)
		}
	}
	return nil
}

func (b *workbook) cell(sheet string, column, row int, raw string) (Cell, error) {
	number, notNumber := strconv.ParseFloat(raw, 64)
	if notNumber != nil && raw != "" && raw[0] != '#' {
		return Cell{Text: raw}, nil
	}
	at, err := excelize.CoordinatesToCellName(column, row)
	if err != nil {
		return Cell{}, err
	}
	kind, err := b.GetCellType(sheet, at)
	if err != nil {
		return Cell{}, err
	}
	switch {
	case raw == "":
		return b.uncomputed(sheet, at, kind)
	case kind == excelize.CellTypeError:
		return Cell{raw, Broken}, nil
	case kind == excelize.CellTypeBool:
		return Cell{Text: strings.ToUpper(strconv.FormatBool(number != 0))}, nil
	case kind != excelize.CellTypeUnset && kind != excelize.CellTypeNumber, notNumber != nil, math.IsNaN(number), math.IsInf(number, 0):
		return Cell{Text: raw}, nil
	}
	format, err := b.formatAt(sheet, at)
	return format.cell(number, b.from1904), err
}

// uncomputed tells an empty cell from a formula whose value was never stored, as in files that programs write.
// Some of them mark every formula as giving text, so arithmetic without a value counts as never computed too.
func (b *workbook) uncomputed(sheet, at string, kind excelize.CellType) (Cell, error) {
	formula, err := b.GetCellFormula(sheet, at)
	if formula == "" || kind == excelize.CellTypeFormula && !arithmetic.MatchString(formula) {
		return Cell{}, err
	}
	return Cell{"=" + strings.TrimPrefix(formula, "="), Broken}, err
}

var arithmetic = regexp.MustCompile(`^[^"]*[-+*/][^"]*$|^=?(?i:sum|round|max|min|date)\(`)
