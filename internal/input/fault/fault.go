// Package fault marks errors that the user can mend, which the commands end with status 2.
package fault

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

type inputError struct{ error }

func (e inputError) Unwrap() error { return e.error }

// Input is fmt.Errorf for bad input or usage. The text gives place, cause and next step.
func Input(format string, args ...any) error {
	return inputError{fmt.Errorf(format, args...)}
}

// IsInput reports whether err, or an error inside it, came from Input.
func IsInput(err error) bool {
	return errors.As(err, new(inputError))
}

// shown is how many faults a List spells out.
const shown = 10

// List gathers faults, so that the user can mend several at once. The zero value is empty.
type List struct {
	lines []string
	count int
}

// Add records one fault.
func (l *List) Add(format string, args ...any) {
	l.count++
	if l.count <= shown {
		l.lines = append(l.lines, fmt.Sprintf(format, args...))
	}
}

// Len returns how many faults there are.
func (l *List) Len() int { return l.count }

// Err returns the faults as one input error, a line each, or nil if there are none.
func (l *List) Err() error {
	if l.count == 0 {
		return nil
	}
	text := strings.Join(l.lines, "\n")
	if l.count > shown {
		text += fmt.Sprintf("\n... and %d more", l.count-shown)
	}
	return Input("%s", text)
}

// Suggest gives the next step after an unknown word: the nearest known one, or else the choices.
func Suggest(word string, known []string) string {
	const longestWord, mostCompared, mostListed = 64, 5000, 16
	nearest, least := "", max(2, len(word)/2)+1
	if len(word) <= longestWord {
		for _, candidate := range known[:min(len(known), mostCompared)] {
			if d := levenshtein.ComputeDistance(strings.ToLower(word), strings.ToLower(candidate)); d < least {
				nearest, least = candidate, d
			}
		}
	}
	switch {
	case nearest != "":
		return fmt.Sprintf("did you mean %q?", nearest)
	case len(known) > mostListed:
		return "use one of " + strings.Join(known[:mostListed], ", ") + ", ..."
	default:
		return "use one of " + strings.Join(known, ", ")
	}
}

// Among is Suggest over the keys of a map. The search is costly, so it waits until the message is printed.
func Among[V any](word string, known map[string]V) fmt.Stringer {
	return deferred(func() string { return Suggest(word, slices.Sorted(maps.Keys(known))) })
}

type deferred func() string

func (d deferred) String() string { return d() }
