package table

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// numberFormat is what a cell's format says about its number: a workbook stores dates and lengths of time as days.
type numberFormat struct {
	kind   Kind
	digits int // of a format such as 000, which shows 7 as 007
}

func (b *workbook) formatAt(sheet, at string) (numberFormat, error) {
	id, err := b.GetCellStyle(sheet, at)
	if err != nil {
		return numberFormat{}, err
	}
	format, known := b.styles[id]
	if !known {
		format = numberFormat{kind: Number}
		if style, err := b.GetStyle(id); err == nil { // a workbook need not have styles
			format = formatOf(style)
		}
		b.styles[id] = format
	}
	return format, nil
}

// decoration matches what a format code holds besides its placeholders: text, colours, locales and padding.
var decoration = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]hms][^\]]*\]|\[magenta\]|general|am/pm|a/p`)

func formatOf(style *excelize.Style) numberFormat {
	if style.CustomNumFmt == nil {
		switch id := style.NumFmt; { // the built-in formats of ECMA-376, 18.8.30
		case id >= 18 && id <= 21, id == 32, id == 33, id >= 45 && id <= 47:
			return numberFormat{kind: Length}
		case id >= 14 && id <= 22, id >= 27 && id <= 36, id >= 50 && id <= 58:
			return numberFormat{kind: Date}
		}
		return numberFormat{kind: Number}
	}
	switch code := decoration.ReplaceAllString(strings.ToLower(*style.CustomNumFmt), ""); {
	case strings.Trim(code, "0") == "":
		return numberFormat{Number, len(code)}
	case strings.Contains(code, "#") || strings.HasPrefix(code, "0"):
	case strings.ContainsAny(code, "yd"):
		return numberFormat{kind: Date}
	case strings.ContainsAny(code, "hms"):
		return numberFormat{kind: Length}
	}
	return numberFormat{kind: Number}
}

func (f numberFormat) cell(number float64, from1904 bool) Cell {
	const secondsPerDay, daysTo1970, daysTo10000 = 86400, 25569, 2958466
	switch {
	case f.kind == Number || number < 0 || number >= daysTo10000:
	case number < 1, f.kind == Length && number < daysTo1970: // beyond that, it is a date that shows only its hour
		ms := int64(math.Round(number * secondsPerDay * 1000))
		text := fmt.Sprintf("%d:%02d:%02d.%03d", ms/3_600_000, ms/60_000%60, ms/1000%60, ms%1000)
		return Cell{strings.TrimSuffix(text, ".000"), Length}
	default:
		date, _ := excelize.ExcelDateToTime(number, from1904) // fails only below 0
		return When(date)
	}
	text := strconv.FormatFloat(number, 'f', -1, 64)
	if number >= 0 && len(text) < f.digits && !strings.Contains(text, ".") {
		text = strings.Repeat("0", f.digits-len(text)) + text
	}
	return Cell{text, Number}
}
