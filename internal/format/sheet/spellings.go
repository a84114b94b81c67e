package sheet

import (
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/cellswarm/cellswarm/internal/format/value"
)

// spellings keeps one name from becoming two through the way in which it was typed.
type spellings struct {
	first  map[string]string // by how it looks
	alike  map[fieldName]string
	warned map[*field]bool
}

type fieldName struct {
	field *field
	name  string
}

func newSpellings() spellings {
	return spellings{map[string]string{}, map[fieldName]string{}, map[*field]bool{}}
}

// unify returns the first spelling met of those that nobody can tell apart: an accent as one character or as two,
// a space that breaks or one that does not.
func (s spellings) unify(name string) string {
	look := norm.NFC.String(strings.ReplaceAll(name, "\u00a0", " "))
	if first, met := s.first[look]; met {
		return first
	}
	s.first[look] = name
	return name
}

// lookalike returns an earlier name of the field that differs only in case, spaces, digits' script or a full stop.
// It does so once for each field.
func (s spellings) lookalike(f *field, name string) string {
	if s.warned[f] || name == "" {
		return ""
	}
	key := fieldName{f, strings.ToLower(strings.TrimSuffix(strings.ReplaceAll(value.Digits(name), " ", ""), "."))}
	earlier, met := s.alike[key]
	if !met {
		s.alike[key] = name
	}
	if !met || earlier == name {
		return ""
	}
	s.warned[f] = true
	return earlier
}
