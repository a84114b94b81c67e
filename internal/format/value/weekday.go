package value

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"
)

var (
	dayRange     = regexp.MustCompile(` *(?:-|–|~|\.\.|至|到| (?:to|thru|through|bis|à|au|a|al|تا) ) *`)
	daySeparator = regexp.MustCompile(`[,;/+&、，، ]+`)
	dayStop      = regexp.MustCompile(`(\pL)\.([^.]|$)`)

	dayGroups = map[string]string{
		"daily": "mon-sun", "all": "mon-sun", "every day": "mon-sun", "täglich": "mon-sun", "weekdays": "mon-fri", "weekend": "sat-sun", "weekends": "sat-sun",
	}

	// weekdayNames begin with Sunday. The first two letters or more stand for a name.
	weekdayNames = []string{
		"sunday monday tuesday wednesday thursday friday saturday",
		"sonntag montag dienstag mittwoch donnerstag freitag samstag",
		"dimanche lundi mardi mercredi jeudi vendredi samedi",
		"domingo lunes martes miércoles jueves viernes sábado",
		"domingo lunes martes miercoles jueves viernes sabado",
		"domingo segunda terça quarta quinta sexta sábado",
		"domenica lunedì martedì mercoledì giovedì venerdì sabato",
		"pazar pazartesi salı çarşamba perşembe cuma cumartesi",
		"paz pzt sal çar per cum cmt",
		"воскресенье понедельник вторник среда четверг пятница суббота",
		"вс пн вт ср чт пт сб",
		"周日 周一 周二 周三 周四 周五 周六",
		"星期日 星期一 星期二 星期三 星期四 星期五 星期六",
		"یکشنبه دوشنبه سه\u200cشنبه چهارشنبه پنجشنبه جمعه شنبه",
	}
)

// Days reads days of the week: "Mon-Fri", "Sat, Sun" or "daily". Where English does not fit, the language is the
// one that fits the most of the texts beside it too. If several do, they must agree.
func Days(s string, beside ...string) ([]time.Weekday, error) {
	var days []time.Weekday
	most, agree := -1, true
	for language, names := range weekdayNames {
		read, fitting := daysIn(s, names), 0
		if read == nil {
			continue
		}
		if language == 0 {
			return read, nil
		}
		for _, other := range beside {
			fitting += min(1, len(daysIn(other, names)))
		}
		if fitting > most {
			days, most, agree = read, fitting, true
		}
		agree = agree && (fitting < most || slices.Equal(days, read))
	}
	switch {
	case days == nil:
		return nil, fmt.Errorf("%s are not days of the week: write them as in Mon-Fri or Sat, Sun", Quote(s))
	case !agree:
		return nil, fmt.Errorf("%s are different days in different languages: write the names in full", Quote(s))
	}
	return days, nil
}

func daysIn(s, language string) (days []time.Weekday) {
	names := strings.Fields(language)
	plain := strings.ToLower(Digits(s))
	if group, found := dayGroups[plain]; found {
		plain = group
	}
	for _, item := range daySeparator.Split(dayRange.ReplaceAllString(dayStop.ReplaceAllString(plain, "$1$2"), "-"), -1) {
		from, to, isRange := strings.Cut(item, "-")
		if !isRange {
			to = from
		}
		first, last := weekdayNamed(from, names), weekdayNamed(to, names)
		if first < 0 || last < 0 {
			return nil
		}
		for offset := range (last-first+7)%7 + 1 {
			if weekday := (first + offset) % 7; !slices.Contains(days, weekday) {
				days = append(days, weekday)
			}
		}
	}
	return days
}

// weekdayNamed returns -1 unless the word is a name, or begins just one.
func weekdayNamed(word string, names []string) time.Weekday {
	if at := slices.Index(names, word); at >= 0 {
		return time.Weekday(at)
	}
	begins := func(name string) bool { return len([]rune(word)) >= 2 && strings.HasPrefix(name, word) }
	at := slices.IndexFunc(names, begins)
	if at >= 0 && slices.ContainsFunc(names[at+1:], begins) {
		return -1
	}
	return time.Weekday(at)
}

// TimeOfDay reads the start or the end of a shift.
func (r *Reader) TimeOfDay(s string) (time.Duration, error) {
	since, ok := r.timeOfDay(strings.ToLower(Digits(s)))
	if !ok {
		return 0, fmt.Errorf("%s is not a time of day: write one such as 06:00 or 22:30", Quote(s))
	}
	return since, nil
}
