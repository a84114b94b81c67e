package value

import (
	"fmt"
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

var units = unitsByWord(map[time.Duration]string{
	time.Second: "s sec secs second seconds sek sekunde sekunden seconde secondes seg segundo segundos secondi sn saniye с сек секунд секунды 秒 ثانیه",
	time.Minute: "m min mins minute minutes minuten minuto minutos minuti dk dak dakika мин минут минуты минутах 分 分钟 分鐘 دقیقه",
	time.Hour:   "h hr hrs hour hours std stunde stunden heure heures hora horas ore saat ч час часа часов часы часах 小时 小時 ساعت",
	day:         "d day days tag tage jour jours día días dia dias giorno giorni gün дн день дня дней дни 天 روز",
	week:        "w week weeks woche wochen semaine semaines semana semanas settimane hafta нед 周 هفته",
})

func unitsByWord(words map[time.Duration]string) map[string]time.Duration {
	byWord := map[string]time.Duration{}
	for unit, list := range words {
		for word := range strings.FieldsSeq(list) {
			byWord[word] = unit
		}
	}
	return byWord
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
	length, err := r.Length(s, unit)
	if err != nil {
		return 0, err
	}
	return r.Round(length)
}

// Length is Duration without the rounding.
func (r *Reader) Length(s string, unit time.Duration) (Amount, error) {
	number, err := r.Amount(s)
	if err == nil {
		return r.InOwnUnit(number, unit), nil
	}
	plain := Digits(s)
	length, ok := clockLength(plain)
	if !ok {
		length, ok = r.spelledLength(plain)
	}
	switch {
	case !ok:
		return Amount{}, err
	case length == 0:
		return Amount{}, nil
	}
	return r.InOwnUnit(AmountOf(shop.Unit), length), nil
}

// times returns n times the length, in the instance's unit.
func (r *Reader) times(n shop.Number, length time.Duration) (shop.Number, error) {
	if length == 0 {
		return 0, nil
	}
	return r.Round(r.InOwnUnit(AmountOf(n), length))
}

// IsClock reports whether s is written as 8:00 or 8:00:30.
func IsClock(s string) bool {
	return strings.ContainsAny(s, ":：") && clockForm.MatchString(Digits(s))
}

var minutesForm = regexp.MustCompile(`^(\d{1,6}):([0-5]\d(?:[.,]\d{1,3})?)$`)

// MinutesFirst spells 2:30 out as minutes and seconds, and leaves other text as it is.
func MinutesFirst(s string) string {
	if parts := minutesForm.FindStringSubmatch(Digits(s)); parts != nil {
		return parts[1] + "min " + parts[2] + "s"
	}
	return s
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
