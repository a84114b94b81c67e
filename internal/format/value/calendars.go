package value

import (
	"regexp"
	"strings"
	"time"

	"github.com/jalaali/go-jalaali"
)

// isSolarHijri takes the years from 2001 to 2051. Those of the lunar calendar have already passed this range.
func isSolarHijri(year int) bool { return year >= 1380 && year < 1430 }

// midnightOf returns the start of a Gregorian or Solar Hijri day, if there is such a day.
func midnightOf(year, month, dayOfMonth int) (date time.Time, exists bool) {
	if !isSolarHijri(year) {
		date = time.Date(year, time.Month(month), dayOfMonth, 0, 0, 0, 0, time.UTC)
		return date, int(date.Month()) == month && date.Day() == dayOfMonth
	}
	if !jalaali.IsValidDate(year, month, dayOfMonth) {
		return time.Time{}, false
	}
	y, m, d, err := jalaali.ToGregorian(year, jalaali.Month(month), dayOfMonth)
	return time.Date(y, m, d, 0, 0, 0, 0, time.UTC), err == nil
}

var (
	compactDate  = regexp.MustCompile(`^(1[34]\d\d|20\d\d)(\d\d)(\d\d)(?:\.0)?$`)
	chineseMarks = strings.NewReplacer("年", "-", "月", "-", "日", " ")
)

// SpreadDate turns 20300326 into 2030-03-26. It returns "" for anything but a day written in that way.
func SpreadDate(s string) string {
	if len(s) < len("20300326") {
		return ""
	}
	p := compactDate.FindStringSubmatch(Digits(s))
	if p == nil {
		return ""
	}
	year := whole(p[1])
	if _, exists := midnightOf(year, whole(p[2]), whole(p[3])); !exists || year < 2000 && !isSolarHijri(year) {
		return ""
	}
	return p[1] + "-" + p[2] + "-" + p[3]
}
