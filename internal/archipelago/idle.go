package archipelago

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/cellswarm/cellswarm/config"
)

// Idle is a setting that differs from its default, but cannot act on a run.
type Idle struct {
	Key string
	// Step is the one that is meant, if the key is "without".
	Step   string
	Reason string
}

func (i Idle) flag() string { return strings.TrimSpace("--" + i.Key + " " + i.Step) }

// Reset returns the settings with this one at its default, and reports whether it was not there already.
func (i Idle) Reset(s config.Settings) (reset config.Settings, changed bool) {
	if i.Step != "" {
		changed = slices.Contains(s.Without, i.Step)
		s.Without = slices.DeleteFunc(slices.Clone(s.Without), func(step string) bool { return step == i.Step })
		if len(s.Without) == 0 {
			s.Without = nil
		}
		return s, changed
	}
	for field, value := range reflect.ValueOf(&s).Elem().Fields() {
		if field.Tag.Get("mapstructure") == i.Key {
			usual := reflect.ValueOf(config.Default()).FieldByIndex(field.Index)
			changed = fmt.Sprint(value) != fmt.Sprint(usual) // to which an empty list is none
			value.Set(usual)
		}
	}
	return s, changed
}

// Lists reports whether a setting is among the idle ones, for whatever reason.
func Lists(idle []Idle, setting Idle) bool {
	return slices.ContainsFunc(idle, func(i Idle) bool { return i.flag() == setting.flag() })
}

// ChangedIn keeps the idle settings that a user has given, and drops those that the run has filled in.
func ChangedIn(given config.Settings, idle []Idle) []Idle {
	return slices.DeleteFunc(idle, func(i Idle) bool {
		_, changed := i.Reset(given)
		return !changed
	})
}

// Explain returns a sentence for each reason, with the flags that share it.
func Explain(idle []Idle) (sentences []string) {
	var reasons []string
	flags := map[string][]string{}
	for _, i := range idle {
		if flags[i.Reason] == nil {
			reasons = append(reasons, i.Reason)
		}
		flags[i.Reason] = append(flags[i.Reason], i.flag())
	}
	for _, reason := range reasons {
		names := flags[reason]
		subject := names[0] + " does"
		if last := len(names) - 1; last > 0 {
			subject = strings.Join(names[:last], ", ") + " and " + names[last] + " do"
		}
		sentences = append(sentences, subject+NotApplied+reason)
	}
	return sentences
}

// NotApplied stands in every sentence of Explain, before the reason.
const NotApplied = " not apply to this run: "
