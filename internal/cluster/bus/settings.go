package bus

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/cellswarm/cellswarm/config"
)

// firstKeys are the settings of format 1, and the keys of an entry of its mix, in the order of their fields.
// Any other is a later setting. Its zero value means what format 1 did, and is what a stored run reads as that lacks it.
var (
	firstKeys = []string{
		"time", "iterations", "patience", "seed", "islands", "front-size", "algorithm", "population", "without", "mix",
		"topology", "edges", "emigrants", "replacement", "migrants", "migration-interval", "adaptive-interval", "migration-mode",
	}
	firstMixKeys = []string{"algorithm", "population", "weights"}
)

func keyOf(field reflect.StructField) string { return field.Tag.Get("mapstructure") }

// HasLaterSettings reports whether any setting is in use that format 1 did not have.
func HasLaterSettings(s config.Settings) bool {
	return Fingerprint(s, config.Settings{}) != Fingerprint(s, s) || slices.ContainsFunc(s.Mix, func(entry config.Island) bool {
		return printFields(entry, config.Island{}, firstMixKeys) != printFields(entry, entry, firstMixKeys)
	})
}

// Fingerprint returns the text from which a run's id is derived. It is what fmt printed of the settings of format 1,
// with later ones only where they differ from the usual, so that a new setting changes no id.
func Fingerprint(s, usual config.Settings) string { return printFields(s, usual, firstKeys) }

func printFields(value, usual any, keys []string) string {
	words, v := make([]string, len(keys)), reflect.ValueOf(value)
	for i := range v.NumField() {
		key, text := keyOf(v.Type().Field(i)), fmt.Sprint(v.Field(i))
		if mix, ok := v.Field(i).Interface().([]config.Island); ok {
			var entries []string
			for _, entry := range mix {
				entries = append(entries, printFields(entry, config.Island{}, firstMixKeys))
			}
			text = fmt.Sprint(entries)
		}
		if k := slices.Index(keys, key); k >= 0 {
			words[k] = text
		} else if text != fmt.Sprint(reflect.ValueOf(usual).Field(i)) {
			words = append(words, key+"="+text)
		}
	}
	slices.Sort(words[len(keys):])
	return "{" + strings.Join(words, " ") + "}"
}

// Inherit returns the settings with which a stored run goes on: where it predates a setting that the caller has left
// at its default, it stays without.
func Inherit(given, stored config.Settings) config.Settings {
	g, s, usual := reflect.ValueOf(&given).Elem(), reflect.ValueOf(stored), reflect.ValueOf(config.Default())
	for i := range g.NumField() {
		later := !slices.Contains(firstKeys, keyOf(g.Type().Field(i)))
		if later && s.Field(i).IsZero() && reflect.DeepEqual(g.Field(i).Interface(), usual.Field(i).Interface()) {
			g.Field(i).SetZero()
		}
	}
	return given
}
