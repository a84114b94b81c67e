package table

import (
	"io"
	"strings"
	"unicode/utf8"
)

// WriteCSV writes the tables as UTF-8 text, each after the first under its name in brackets.
// A name that a spreadsheet would run as a formula gets an apostrophe, and one that looks like a number gets quotes.
func WriteCSV(w io.Writer, separator byte, tables ...Table) error {
	var b []byte
	for k, t := range tables {
		if k > 0 {
			b = append(b, "\n["+t.Name+"]\n"...)
		}
		for _, row := range t.Rows {
			for c, cell := range row.Cells {
				if c > 0 {
					b = append(b, separator)
				}
				b = appendCell(b, cell)
			}
			b = append(b, '\n')
		}
	}
	if utf8.RuneCount(b) != len(b) { // without the mark, Excel assumes a code page
		if _, err := io.WriteString(w, "\uFEFF"); err != nil {
			return err
		}
	}
	_, err := w.Write(b)
	return err
}

func appendCell(b []byte, cell Cell) []byte {
	s := cell.Text
	if cell.Kind != Text || s == "" {
		return append(b, s...)
	}
	if isFormula(s) {
		s = guard + s
	}
	if !strings.ContainsAny(s, ",;|\t\"\r\n") && !startsLikeNumber(s) {
		return append(b, s...)
	}
	b = append(b, '"')
	b = append(b, strings.ReplaceAll(s, `"`, `""`)...)
	return append(b, '"')
}

func startsLikeNumber(s string) bool { return s != "" && (s[0] >= '0' && s[0] <= '9' || s[0] == '.') }

// Fragile returns a name in the tables that Excel would alter if it opened them as CSV, such as 007 or 3-4,
// or "" if there is none. Quotes do not stop it.
func Fragile(tables ...Table) string {
	const exactDigits = 11
	for _, t := range tables {
		for _, row := range t.Rows {
			for _, cell := range row.Cells {
				s := cell.Text
				if cell.Kind != Text || !startsLikeNumber(s) || strings.Trim(s, "0123456789.,:/-eE") != "" {
					continue
				}
				if strings.Trim(s, "0123456789") != "" || s[0] == '0' && s != "0" || len(s) > exactDigits {
					return s
				}
			}
		}
	}
	return ""
}
