package value

import (
	"fmt"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/cellswarm/cellswarm/shop"
)

const (
	day  = 24 * time.Hour
	week = 7 * day
)

var units = map[string]time.Duration{
	"s": time.Second, "sec": time.Second, "secs": time.Second, "second": time.Second, "seconds": time.Second,
	"m": time.Minute, "min": time.Minute, "mins": time.Minute, "minute": time.Minute, "minutes": time.Minute,
	"h": time.Hour, "hr": time.Hour, "hrs": time.Hour, "hour": time.Hour, "hours": time.Hour,
	"d": day, "day": day, "days": day,
	"w": week, "week": week, "weeks": week,
	"ثانیه": time.Second, "دقیقه": time.Minute, "ساعت": time.Hour, "روز": day,
}

// UnitNamed returns the length of a unit such as "min" or "hours", or 0 for any other word.
func UnitNamed(word string) time.Duration { return units[strings.ToLower(word)] }

// ParseUnit reads a time unit: a word such as "minutes", or a length such as "15m".
func ParseUnit(s string) (time.Duration, error) {
	plain := Digits(s)
	if unit := UnitNamed(plain); unit > 0 {
		return unit, nil
	}
	if unit, err := time.ParseDuration(plain); err == nil && unit > 0 {
		return unit, nil
	}
	if unit, ok := new(Reader).spelledLength(plain); ok && unit > 0 {
		return unit, nil
	}
	return 0, fmt.Errorf("%s is not a time unit: use seconds, minutes, hours, days or a length such as 15m", Quote(s))
}

// FormatUnit writes a time unit as ParseUnit reads it: 1m rather than 1m0s.
func FormatUnit(unit time.Duration) string {
	s := unit.String()
	if unit%time.Minute == 0 {
		s = strings.TrimSuffix(s, "0s")
	}
	if unit%time.Hour == 0 {
		s = strings.TrimSuffix(s, "0m")
	}
	return s
}

var (
	clockForm   = regexp.MustCompile(`^(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d{1,9})?))?$`)
	spelledForm = regexp.MustCompile(`^(\d[\d.,]*) *(\pL+)\.? *`)
)

// Duration reads a length of time: a number of the given unit (of the instance's, if that is 0),
// hours and minutes as in 2:30, or numbers with their units as in 1h 30min.
func (r *Reader) Duration(s string, unit time.Duration) (shop.Number, error) {
	n, err := r.Number(s)
	if err == nil {
		return r.Convert(n, unit)
	}
	plain := Digits(s)
	length, ok := clockLength(plain)
	if !ok {
		length, ok = r.spelledLength(plain)
	}
	if !ok {
		return 0, err
	}
	return r.times(shop.Unit, length)
}

// Convert turns n of the given unit into the instance's unit. A unit of 0 stands for the instance's own.
func (r *Reader) Convert(n shop.Number, unit time.Duration) (shop.Number, error) {
	if unit == r.Unit || unit == 0 {
		return n, nil
	}
	return r.times(n, unit)
}

// times returns n times the length, in the instance's unit, which is the minute unless it was named.
func (r *Reader) times(n shop.Number, length time.Duration) (shop.Number, error) {
	own := r.Unit
	if own == 0 {
		own = time.Minute
		r.Warn("times with a unit, or such as 2:30 (hours and minutes), were turned into minutes: give --time-unit if plain numbers mean something else")
	}
	exact := new(big.Rat).SetFrac64(int64(length), int64(own))
	exact.Mul(exact, big.NewRat(int64(n), int64(shop.Unit)))
	return r.Exact(exact.FloatString(12))
}

func clockLength(s string) (time.Duration, bool) {
	parts := clockForm.FindStringSubmatch(s)
	if parts == nil {
		return 0, false
	}
	hours, _ := strconv.Atoi(parts[1])
	minutes, _ := strconv.Atoi(parts[2])
	seconds, _ := time.ParseDuration("0" + parts[3] + "s")
	return time.Duration(hours)*time.Hour + time.Duration(minutes)*time.Minute + seconds, true
}

func (r *Reader) spelledLength(s string) (time.Duration, bool) {
	const longest = 100 * 365 * day
	var length time.Duration
	for first := true; first || s != ""; first = false {
		parts := spelledForm.FindStringSubmatch(s)
		if parts == nil {
			return 0, false
		}
		n, err := r.Number(parts[1])
		thousandth := UnitNamed(parts[2]) / time.Duration(shop.Unit)
		if err != nil || thousandth == 0 || time.Duration(n) > (longest-length)/thousandth {
			return 0, false
		}
		length += time.Duration(n) * thousandth
		s = s[len(parts[0]):]
	}
	return length, true
}
