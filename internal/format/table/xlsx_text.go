package table

import (
	"encoding/xml"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/cellswarm/cellswarm/internal/input/limits"
)

func attribute(attributes []xml.Attr, name string) string {
	if k := slices.IndexFunc(attributes, func(a xml.Attr) bool { return a.Name.Local == name }); k >= 0 {
		return attributes[k].Value
	}
	return ""
}

// sharedStrings gathers the texts that cells refer to by number. Each may come in several runs.
type sharedStrings struct {
	all  []string
	runs []byte
}

func (s *sharedStrings) start(string, []xml.Attr) error { return nil }

func (s *sharedStrings) end(name string, text []byte) error {
	switch name {
	case "t":
		s.runs = append(s.runs, text...)
	case "si":
		s.all, s.runs = append(s.all, unescape(string(s.runs))), s.runs[:0]
		if len(s.all) > limits.Cells {
			return tooManyCells()
		}
	}
	return nil
}

func (b *workbook) readStrings(part string) error {
	if part == "" {
		return nil
	}
	var s sharedStrings
	err := b.walkPart(part, &s)
	b.strings = s.all
	return err
}

var escape = regexp.MustCompile(`_x[0-9a-fA-F]{4}_`)

// unescape turns _x000D_ into the character of that number.
func unescape(s string) string {
	if !strings.Contains(s, "_x") {
		return s
	}
	return escape.ReplaceAllStringFunc(s, func(code string) string {
		c, _ := strconv.ParseUint(code[2:6], 16, 16)
		return string(rune(c))
	})
}
