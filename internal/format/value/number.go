package value

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"github.com/cellswarm/cellswarm/shop"
)

// The two decimal marks.
const (
	point = "point"
	comma = "comma"
)

// Digits turns Persian, Arabic and full-width digits and their marks into plain ones, and drops outer spaces.
func Digits(s string) string { return strings.TrimSpace(strings.Map(plainRune, s)) }

func plainRune(c rune) rune {
	switch {
	case c < unicode.MaxASCII:
		return c
	case c >= '۰' && c <= '۹':
		return c - '۰' + '0'
	case c >= '٠' && c <= '٩':
		return c - '٠' + '0'
	case c >= '！' && c <= '～':
		return c - '！' + '!'
	case c == '٫':
		return '.'
	case c == '٬' || c == '’':
		return '\''
	case c == '−':
		return '-'
	case unicode.IsSpace(c):
		return ' '
	case unicode.Is(unicode.Cf, c): // marks of writing direction
		return -1
	}
	return c
}

// ExpectSeparator tells the reader what separates a text table's columns. Semicolons go with decimal commas.
func (r *Reader) ExpectSeparator(separator rune) {
	r.mark.usual = point
	if separator == ';' {
		r.mark.usual = comma
	}
}

var (
	groupedWhole = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(?:(?:,\d{3})+|(?:\.\d{3})+|(?: \d{3})+|(?:'\d{3})+|(?:,\d\d)+,\d{3})$`)
	noGroups     = strings.NewReplacer(",", "", ".", "", " ", "", "'", "")
)

// Number reads a number as people write it: with either decimal mark, grouped thousands or a currency sign.
func (r *Reader) Number(s string) (shop.Number, error) {
	amount, err := r.Amount(s)
	if err != nil {
		return 0, err
	}
	return r.Round(amount)
}

// Amount is Number without the rounding.
func (r *Reader) Amount(s string) (Amount, error) {
	if n, ok := Plain(s); ok && !strings.Contains(s, ".") {
		return AmountOf(n), nil
	}
	plain := strings.TrimFunc(Digits(s), func(c rune) bool { return c == ' ' || unicode.Is(unicode.Sc, c) })
	at, err := r.decimalMark(plain, strings.Contains(s, "٫"))
	if err != nil {
		return Amount{}, err
	}
	whole, fraction := plain, ""
	if at >= 0 {
		whole, fraction = plain[:at], "."+plain[at+1:]
	}
	if strings.ContainsAny(whole, ",. '") {
		if !groupedWhole.MatchString(whole) {
			return Amount{}, notNumber(s)
		}
		whole = noGroups.Replace(whole)
	}
	if _, ok := Plain(whole + fraction); !ok && !decimalForm.MatchString(whole+fraction) {
		return Amount{}, notNumber(s)
	}
	if at >= 0 && !groupedWhole.MatchString(plain) {
		r.mark.observe(markName(plain[at]))
	}
	return ExactAmount(whole + fraction)
}

// decimalMark returns the index of the decimal mark in s, or -1 if there is none.
func (r *Reader) decimalMark(s string, certain bool) (int, error) {
	at := strings.LastIndexAny(s, ".,")
	if at < 0 || certain || !groupedWhole.MatchString(s) {
		return at, nil
	}
	if strings.IndexAny(s, ".,") != at {
		return -1, nil
	}
	written, chosen := markName(s[at]), r.mark.choose()
	switch {
	case chosen == written, chosen == "" && written == r.mark.usual, chosen == "" && r.mark.usual == "" && written == point:
		return at, nil
	case chosen != "":
		return -1, nil
	}
	return 0, fmt.Errorf("%q may have decimals or be %s: name the decimal mark with --decimal point or --decimal comma", s, noGroups.Replace(s))
}

func markName(mark byte) string {
	if mark == ',' {
		return comma
	}
	return point
}
