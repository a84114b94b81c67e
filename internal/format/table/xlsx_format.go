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
	// coarse is set for a date that shows no hour, and a length that shows no seconds. Their text then has none, if it is 0.
	coarse bool
}

func (b *workbook) readFormats(part string) error {
	if part == "" {
		return nil
	}
	var styles struct {
		Codes []struct {
			ID   int    `xml:"numFmtId,attr"`
			Code string `xml:"formatCode,attr"`
		} `xml:"numFmts>numFmt"`
		OfCells []struct {
			ID int `xml:"numFmtId,attr"`
		} `xml:"cellXfs>xf"`
	}
	err := b.decode(part, &styles)
	own := map[int]numberFormat{}
	for _, code := range styles.Codes {
		own[code.ID] = formatOfCode(code.Code)
	}
	for _, style := range styles.OfCells {
		format, isOwn := own[style.ID]
		if !isOwn {
			format = builtInFormat(style.ID)
		}
		b.formats = append(b.formats, format)
	}
	return err
}

// decoration matches what a format code holds besides its placeholders: text, colours, locales and padding.
var decoration = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]hms][^\]]*\]|\[magenta\]|general|am/pm|a/p`)

// builtInFormat follows ECMA-376, 18.8.30.
func builtInFormat(id int) numberFormat {
	switch {
	case id >= 18 && id <= 21, id == 32, id == 33, id >= 45 && id <= 47:
		return numberFormat{kind: Length, coarse: id == 18 || id == 20 || id == 32}
	case id >= 14 && id <= 22, id >= 27 && id <= 36, id >= 50 && id <= 58:
		return numberFormat{kind: Date, coarse: id != 22}
	}
	return numberFormat{kind: Number}
}

func formatOfCode(code string) numberFormat {
	switch code := decoration.ReplaceAllString(strings.ToLower(code), ""); {
	case strings.Trim(code, "0") == "":
		return numberFormat{kind: Number, digits: min(len(code), 30)}
	case strings.Contains(code, "#") || strings.HasPrefix(code, "0"):
	case strings.ContainsAny(code, "yd"):
		return numberFormat{kind: Date, coarse: !strings.Contains(code, "h")}
	case strings.ContainsAny(code, "hms"):
		return numberFormat{kind: Length, coarse: !strings.Contains(code, "s")}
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
		if f.coarse {
			text = strings.TrimSuffix(text, ":00.000")
		}
		return Cell{strings.TrimSuffix(text, ".000"), Length}
	default:
		date, _ := excelize.ExcelDateToTime(number, from1904) // fails only below 0
		cell := When(date)
		if f.coarse && number == math.Trunc(number) {
			cell.Text = strings.TrimSuffix(cell.Text, " 00:00")
		}
		return cell
	}
	text := strconv.FormatFloat(number, 'f', -1, 64)
	if number >= 0 && len(text) < f.digits && !strings.Contains(text, ".") {
		text = strings.Repeat("0", f.digits-len(text)) + text
	}
	return Cell{text, Number}
}
