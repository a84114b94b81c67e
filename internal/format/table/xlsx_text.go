package table

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/cellswarm/cellswarm/internal/input/limits"
)

// handler receives the elements of a part by their local names.
type handler interface {
	start(name string, attributes []xml.Attr) error
	// end gets the text since the last tag, which is valid only during the call.
	end(name string, text []byte) error
}

// walk passes over phonetic guides, whose text is no part of a cell's. It uses raw tokens, which are much faster,
// and so must check for itself that tags match.
func walk(d *xml.Decoder, h handler) error {
	var open []string
	var text []byte
	guides := 0
	for {
		token, err := d.RawToken()
		if errors.Is(err, io.EOF) && len(open) == 0 {
			return nil
		}
		switch t := token.(type) {
		case xml.CharData:
			text = append(text, t...)
		case xml.StartElement:
			open, text = append(open, t.Name.Local), text[:0]
			if t.Name.Local == "rPh" {
				guides++
			}
			if len(open) > limits.Nesting {
				return errors.New("its elements nest too deeply")
			}
			err = h.start(t.Name.Local, t.Attr)
		case xml.EndElement:
			last := len(open) - 1
			switch {
			case last < 0 || open[last] != t.Name.Local:
				return fmt.Errorf("</%.20s> closes nothing", t.Name.Local)
			case t.Name.Local == "rPh":
				guides--
			case guides == 0:
				err = h.end(t.Name.Local, text)
			}
			open = open[:last]
		}
		if err != nil {
			return err
		}
	}
}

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
	err := b.withPart(part, func(d *xml.Decoder) error { return walk(d, &s) })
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
