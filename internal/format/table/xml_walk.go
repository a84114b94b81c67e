package table

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/cellswarm/cellswarm/internal/input/limits"
)

// handler receives the elements of a part by their local names. Attributes and text are valid only during a call.
type handler interface {
	start(name string, attributes []xml.Attr) error
	// end gets the text since the last start tag.
	end(name string, text []byte) error
}

// walker checks that tags match, and passes over phonetic guides, whose text is no part of a cell's.
type walker struct {
	handler
	open   []string
	text   []byte
	guides int
}

var plainProlog = regexp.MustCompile(`^\x{FEFF}?(?:<\?xml version=["']1\.0["'](?i: encoding=["']utf-8["'])?(?: standalone=["']\w+["'])? ?\?>)?`)

// walk gives a document's elements to the handler. What spreadsheet programs write takes a path that is several
// times as fast as encoding/xml, which reads all else.
func walk(document string, h handler) error {
	w := walker{handler: h}
	if body := document[len(plainProlog.FindString(document[:min(len(document), 100)])):]; isPlain(body) {
		return w.scan(body)
	}
	return w.decode(newDecoder(document))
}

func isPlain(body string) bool {
	return !strings.Contains(body, "<!") && !strings.Contains(body, "<?") && utf8.ValidString(body)
}

func newDecoder(document string) *xml.Decoder {
	decoder := xml.NewDecoder(transform.NewReader(strings.NewReader(document), unicode.BOMOverride(transform.Nop)))
	decoder.CharsetReader = func(charset string, input io.Reader) (io.Reader, error) {
		encoding, err := htmlindex.Get(charset)
		if err != nil || strings.HasPrefix(strings.ToLower(charset), "utf") { // its byte order mark has seen to that
			return input, err
		}
		return encoding.NewDecoder().Reader(input), nil
	}
	return decoder
}

func (w *walker) push(name string, attributes []xml.Attr) error {
	w.open, w.text = append(w.open, name), w.text[:0]
	if name == "rPh" {
		w.guides++
	}
	if len(w.open) > limits.Nesting {
		return errors.New("its elements nest too deeply")
	}
	return w.start(name, attributes)
}

func (w *walker) pop(name string) error {
	last := len(w.open) - 1
	if last < 0 || w.open[last] != name {
		return fmt.Errorf("</%.20s> closes nothing", name)
	}
	w.open = w.open[:last]
	if name == "rPh" {
		w.guides--
	} else if w.guides == 0 {
		return w.end(name, w.text)
	}
	return nil
}

func (w *walker) finish() error {
	if len(w.open) > 0 {
		return io.ErrUnexpectedEOF
	}
	return nil
}

func (w *walker) decode(d *xml.Decoder) error {
	for {
		token, err := d.RawToken()
		if errors.Is(err, io.EOF) {
			return w.finish()
		}
		switch t := token.(type) {
		case xml.CharData:
			w.text = append(w.text, t...)
		case xml.StartElement:
			err = w.push(t.Name.Local, t.Attr)
		case xml.EndElement:
			err = w.pop(t.Name.Local)
		}
		if err != nil {
			return err
		}
	}
}

var errBrokenTag = errors.New("a tag is not well formed")

// scan is decode for UTF-8 without comments, CDATA or processing instructions.
func (w *walker) scan(rest string) error {
	var attributes []xml.Attr
	for {
		raw, tag, found := strings.Cut(rest, "<")
		text, err := resolved(raw)
		if err != nil || !found {
			return cmp.Or(err, w.finish())
		}
		w.text = append(w.text, text...)
		tag, closes := strings.CutPrefix(tag, "/")
		name, tag := cutName(tag)
		attributes, tag, err = cutAttributes(tag, attributes[:0])
		tag, isEmpty := strings.CutPrefix(tag, "/")
		rest, found = strings.CutPrefix(tag, ">")
		switch {
		case err != nil || !found || name == "":
			return cmp.Or(err, errBrokenTag)
		case !closes:
			err = w.push(name, attributes)
		}
		if err == nil && (closes || isEmpty) {
			err = w.pop(name)
		}
		if err != nil {
			return err
		}
	}
}

func isSpace(c byte) bool { return c == ' ' || c == '\n' || c == '\r' || c == '\t' }

// cutName returns the local name at the start of s, and what follows it and any spaces.
func cutName(s string) (local, rest string) {
	end := 0
	for end < len(s) && s[end] != '>' && s[end] != '/' && s[end] != '=' && !isSpace(s[end]) {
		end++
	}
	local = s[:end]
	if colon := strings.IndexByte(local, ':'); colon > 0 && colon < end-1 {
		local = local[colon+1:]
	}
	return local, skipSpaces(s[end:])
}

func skipSpaces(s string) string {
	for s != "" && isSpace(s[0]) {
		s = s[1:]
	}
	return s
}

func cutAttributes(s string, attributes []xml.Attr) ([]xml.Attr, string, error) {
	for s != "" && s[0] != '>' && s[0] != '/' {
		name, rest := cutName(s)
		rest, assigned := strings.CutPrefix(rest, "=")
		rest = skipSpaces(rest)
		if !assigned || rest == "" || rest[0] != '"' && rest[0] != '\'' {
			return nil, "", errBrokenTag
		}
		raw, rest, closed := strings.Cut(rest[1:], rest[:1])
		value, err := resolved(raw)
		if err != nil || !closed {
			return nil, "", cmp.Or(err, errBrokenTag)
		}
		attributes, s = append(attributes, xml.Attr{Name: xml.Name{Local: name}, Value: value}), skipSpaces(rest)
	}
	return attributes, s, nil
}

// resolved has encoding/xml replace entities and line ends, where text has any.
func resolved(text string) (string, error) {
	if strings.IndexByte(text, '&') < 0 && strings.IndexByte(text, '\r') < 0 {
		return text, nil
	}
	token, err := xml.NewDecoder(strings.NewReader(strings.ReplaceAll(text, ">", "&gt;"))).RawToken()
	data, _ := token.(xml.CharData)
	return string(data), err
}
