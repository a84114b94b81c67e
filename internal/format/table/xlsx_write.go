package table

import (
	"cmp"
	"errors"
	"io"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"

	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/input/fault"
)

// WriteXLSX writes a sheet for each table, with its first row as fixed headings. Text is stored as text,
// so it can become neither a formula nor a number.
func WriteXLSX(w io.Writer, tables ...Table) error {
	b := newBook{File: excelize.NewFile(), taken: map[string]bool{"history": true}} // Excel keeps that name for itself
	defer b.Close()
	if err := b.addStyles(); err != nil {
		return err
	}
	for k, t := range tables {
		if len(t.Rows) > excelize.TotalRows {
			return fault.Input("%d rows exceed the %d of a sheet: write CSV instead", len(t.Rows), excelize.TotalRows)
		}
		var err error
		name := b.sheetName(t.Name)
		if k == 0 {
			err = b.SetSheetName(b.GetSheetName(0), name)
		} else {
			_, err = b.NewSheet(name)
		}
		if err == nil {
			err = b.fill(name, t)
		}
		if err != nil {
			return err
		}
	}
	return b.Write(w)
}

type newBook struct {
	*excelize.File
	heading, text, date int // styles
	taken               map[string]bool
}

func (b *newBook) addStyles() error {
	const textFormat = 49
	var errs [3]error
	b.heading, errs[0] = b.NewStyle(&excelize.Style{
		Font: &excelize.Font{Bold: true},
		Fill: excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"DDE6F0"}},
	})
	b.text, errs[1] = b.NewStyle(&excelize.Style{NumFmt: textFormat})
	b.date, errs[2] = b.NewStyle(&excelize.Style{CustomNumFmt: new("yyyy-mm-dd hh:mm")})
	return errors.Join(errs[:]...)
}

// sheetName makes a name that Excel accepts: short, without some signs, and unlike the others in any case.
func (b *newBook) sheetName(wanted string) string {
	const longest = excelize.MaxSheetNameLength - len(" (9999)")
	runes := []rune(cmp.Or(wanted, "Sheet"))
	base := strings.Map(func(c rune) rune {
		if strings.ContainsRune(`:\/?*[]'`, c) || !unicode.IsGraphic(c) || c > 0xFFFF {
			return '_'
		}
		return c
	}, string(runes[:min(len(runes), longest)]))
	name := base
	for n := 2; b.taken[strings.ToLower(name)]; n++ {
		name = base + " (" + strconv.Itoa(n) + ")"
	}
	b.taken[strings.ToLower(name)] = true
	return name
}

func (b *newBook) fill(name string, t Table) error {
	sheet, err := b.NewStreamWriter(name)
	if err != nil {
		return err
	}
	errs := []error{sheet.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"})}
	for _, c := range t.NameColumns {
		errs = append(errs, sheet.SetColStyle(c+1, c+1, b.text))
	}
	for c, width := range widths(t) {
		errs = append(errs, sheet.SetColWidth(c+1, c+1, float64(width)))
	}
	if err := errors.Join(errs...); err != nil {
		return err
	}
	for r, row := range t.Rows {
		stored := make([]any, len(row.Cells))
		for c, cell := range row.Cells {
			if len(cell.Text) > excelize.TotalCellChars || strings.ContainsFunc(cell.Text, notInXML) { // excelize would alter it silently
				return fault.Input("a workbook cannot hold the name %s: change it, or write CSV", value.Quote(cell.Text))
			}
			if r == 0 {
				stored[c] = excelize.Cell{StyleID: b.heading, Value: cell.Text}
			} else {
				stored[c] = b.stored(cell)
			}
		}
		if err := sheet.SetRow("A"+strconv.Itoa(r+1), stored); err != nil {
			return err
		}
	}
	return sheet.Flush()
}

func notInXML(c rune) bool {
	return c < ' ' && !strings.ContainsRune("\t\n\r", c) || c == 0xFFFE || c == 0xFFFF
}

func (b *newBook) stored(cell Cell) any {
	const exactDigits = 15
	if cell.Text == "" {
		return nil
	}
	if cell.Kind == Number && len(strings.Trim(strings.Replace(cell.Text, ".", "", 1), "0")) <= exactDigits {
		if number, err := strconv.ParseFloat(cell.Text, 64); err == nil {
			return number
		}
	}
	if cell.Kind == Date {
		if date, err := time.Parse(time.DateTime, (cell.Text + ":00")[:len(time.DateTime)]); err == nil {
			return excelize.Cell{StyleID: b.date, Value: date}
		}
	}
	return excelize.Cell{StyleID: b.text, Value: cell.Text}
}

func widths(t Table) []int {
	const narrowest, widest, margin = 14, 110, 3
	var widths []int
	for _, row := range t.Rows {
		for c, cell := range row.Cells {
			if c == len(widths) {
				widths = append(widths, narrowest)
			}
			widths[c] = min(max(widths[c], utf8.RuneCountInString(cell.Text)+margin), widest)
		}
	}
	return widths
}
