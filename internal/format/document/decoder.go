// Package document reads and writes instances and results as JSON, and instances as YAML.
package document

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/shop"
)

// decoder walks JSON token by token, so that a fault has a line and a list is refused as soon as it is too long.
// It gathers faults and goes on; only an error in stop ends the walk.
type decoder struct {
	source Source
	tokens *jsontext.Decoder
	values *value.Reader
	faults fault.List
	stop   error
	outer  *decoder // if set, takes the faults: this decoder walks a value that the outer one has read whole
}

func newDecoder(data []byte, values *value.Reader) *decoder {
	return &decoder{source: bytes.NewReader(data), tokens: jsontext.NewDecoder(bytes.NewBuffer(data)), values: values}
}

const readAhead = 1 << 18

func newStreamDecoder(source Source) *decoder {
	d := &decoder{source: source, values: new(value.Reader)}
	d.tokens = jsontext.NewDecoder(d.between(0, source.Size()))
	return d
}

func (d *decoder) between(from, to int64) *bufio.Reader {
	return bufio.NewReaderSize(io.NewSectionReader(d.source, from, to-from), int(min(to-from, readAhead)))
}

func (d *decoder) err() error {
	if d.stop != nil {
		return d.stop
	}
	return d.faults.Err()
}

// fail records a fault at the token that was read last.
func (d *decoder) fail(format string, args ...any) {
	if d.outer != nil {
		d.outer.fail(format, args...)
		return
	}
	d.faults.Add("%s: "+format, append([]any{here{d}}, args...)...)
}

// here finds the decoder's place only for the faults that are shown, since that means counting lines.
type here struct{ *decoder }

func (h here) String() string {
	var path strings.Builder
	for token := range h.tokens.StackPointer().Tokens() {
		if index, err := strconv.Atoi(token); err == nil {
			fmt.Fprintf(&path, "[%d]", index)
		} else {
			path.WriteString("." + strings.Trim(value.Quote(token), `"`))
		}
	}
	place := fmt.Sprintf("line %d", h.lineAt(h.tokens.InputOffset()))
	if path.Len() > 0 {
		place += ", " + strings.TrimPrefix(path.String(), ".")
	}
	return place
}

func (d *decoder) lineAt(offset int64) int {
	var lines lineCounter
	_, _ = d.between(0, offset).WriteTo(&lines) // the decoder has just read these bytes
	return 1 + int(lines)
}

type lineCounter int

func (c *lineCounter) Write(b []byte) (int, error) {
	*c += lineCounter(bytes.Count(b, []byte("\n")))
	return len(b), nil
}

// check ends the walk at a fault of syntax.
func (d *decoder) check(err error) {
	if err == nil || d.stop != nil {
		return
	}
	syntax, ok := errors.AsType[*jsontext.SyntacticError](err)
	switch {
	case !ok || errors.Is(err, io.ErrUnexpectedEOF):
		d.stop = fault.Input("line %d: the JSON ends too soon: close its brackets, or copy the file again", d.lineAt(d.source.Size()))
	case errors.Is(err, jsontext.ErrDuplicateName):
		d.stop = fault.Input("line %d: key %s is given twice: keep one", d.lineAt(syntax.ByteOffset), value.Quote(syntax.JSONPointer.LastToken()))
	default:
		d.stop = fault.Input("line %d: not valid JSON (%w): check the commas, quotes and brackets there", d.lineAt(syntax.ByteOffset), syntax.Err)
	}
}

// raw returns the next value's text, which is valid until the next read.
func (d *decoder) raw() jsontext.Value {
	raw, err := d.tokens.ReadValue()
	d.check(err)
	return raw
}

func (d *decoder) skip() { d.check(d.tokens.SkipValue()) }

// null consumes a null, which stands for a value left out.
func (d *decoder) null() bool {
	if d.tokens.PeekKind() != 'n' {
		return false
	}
	d.skip()
	return true
}

// each calls visit until the list or object that opens here has closed.
func (d *decoder) each(open, closing jsontext.Kind, want string, visit func()) {
	if d.tokens.PeekKind() != open {
		d.skip()
		d.fail("expected %s", want)
		return
	}
	_, err := d.tokens.ReadToken()
	d.check(err)
	for d.stop == nil && d.tokens.PeekKind() != closing {
		visit()
	}
	_, err = d.tokens.ReadToken()
	d.check(err)
}

// object calls member for each key whose value is not null. It must consume the value.
func (d *decoder) object(member func(key string)) {
	d.each('{', '}', "keys with their values, in { }", func() {
		token, err := d.tokens.ReadToken()
		if err != nil {
			d.check(err)
			return
		}
		if key := token.String(); !d.null() {
			member(key)
		}
	})
}

// list calls item for each entry. It must consume the entry.
func (d *decoder) list(item func()) { d.each('[', ']', "a list, in [ ]", item) }

// count adds one to a count of things, and ends the walk past their limit.
func (d *decoder) count(what string, count *int, limit int) {
	*count++
	if *count > limit && d.stop == nil {
		d.stop = fault.Input("%s: more %s than the limit of %d: split the instance", here{d}, what, limit)
	}
}

func (d *decoder) unknown(key string, known ...string) {
	d.fail("unknown key %s: %s", value.Quote(key), fault.Suggest(key, known))
	d.skip()
}

// require reports a key that the object just read has left out.
func (d *decoder) require(present bool, key string) {
	if !present {
		d.fail("%q is missing: add it", key)
	}
}

// text reads a string, or a number as it is written.
func (d *decoder) text() string {
	raw := d.raw()
	switch raw.Kind() {
	case '"':
		unquoted, _ := jsontext.AppendUnquote(nil, raw) // the decoder has checked it
		return string(unquoted)
	case '0':
		return string(raw)
	}
	d.fail("expected text in quotes")
	return ""
}

// flag reads true or false, which come from YAML as text.
func (d *decoder) flag() bool {
	switch strings.ToLower(strings.Trim(string(d.raw()), `"`)) {
	case "true", "yes":
		return true
	case "false", "no":
	default:
		d.fail("expected true or false")
	}
	return false
}

// texts reads a list of texts, or one that stands alone.
func (d *decoder) texts() (texts []string) {
	if d.tokens.PeekKind() != '[' {
		return []string{d.text()}
	}
	d.list(func() { texts = append(texts, d.text()) })
	return texts
}

// number reads a number, or a string by the given rule.
func (d *decoder) number(fromText func(string) (shop.Number, error)) shop.Number {
	var n shop.Number
	var err error
	switch d.tokens.PeekKind() {
	case '0':
		raw := d.raw()
		if plain, ok := value.Plain([]byte(raw)); ok {
			return plain
		}
		n, err = d.values.Exact(string(raw))
	case '"':
		n, err = fromText(d.text())
	default:
		d.skip()
		err = errors.New("expected a number")
	}
	d.report(err)
	return n
}

func (d *decoder) report(err error) {
	if err != nil {
		d.fail("%s", err)
	}
}

// end refuses text after the document.
func (d *decoder) end() {
	offset := d.tokens.InputOffset()
	for rest := d.between(offset, d.source.Size()); d.stop == nil; offset++ {
		c, err := rest.ReadByte()
		if err != nil {
			return
		}
		if !strings.ContainsRune(" \t\r\n", rune(c)) {
			d.stop = fault.Input("line %d: text follows the last closing bracket: remove it", d.lineAt(offset))
		}
	}
}
