package document

import (
	"github.com/go-json-experiment/json/jsontext"

	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/shop"
)

// encoder appends JSON with a line for each entry of a long list, which reads well and is quick to write.
type encoder struct {
	b      []byte
	indent string // of the object whose keys stand on lines of their own
}

func (e *encoder) raw(s string) { e.b = append(e.b, s...) }

func (e *encoder) quote(s string) {
	e.b, _ = jsontext.AppendQuote(e.b, s) // invalid UTF-8 is replaced
}

func (e *encoder) number(n shop.Number) { e.b = value.Append(e.b, n) }

// comma separates what follows from the entry before it, if there is one.
func (e *encoder) comma(space string) {
	if last := e.b[len(e.b)-1]; last != '{' && last != '[' {
		e.raw(",")
		e.raw(space)
	}
}

// key begins a member on the current line.
func (e *encoder) key(name string) {
	e.comma(" ")
	e.quote(name)
	e.raw(": ")
}

// lineKey begins a member on a new line.
func (e *encoder) lineKey(name string) {
	e.comma("")
	e.raw("\n  " + e.indent)
	e.quote(name)
	e.raw(": ")
}

// textMember writes a member, unless it is empty.
func (e *encoder) textMember(name, s string) {
	if s != "" {
		e.key(name)
		e.quote(s)
	}
}

func (e *encoder) numberMember(name string, n shop.Number) {
	e.key(name)
	e.number(n)
}

// positiveMember writes a member, unless it is 0.
func (e *encoder) positiveMember(name string, n shop.Number) {
	if n != 0 {
		e.numberMember(name, n)
	}
}

// flagMember writes a member, unless it is false.
func (e *encoder) flagMember(name string, isSet bool) {
	if isSet {
		e.key(name)
		e.raw("true")
	}
}

// textsMember writes a member, unless it is empty.
func (e *encoder) textsMember(name string, list []string) {
	if len(list) > 0 {
		e.key(name)
		e.texts(list)
	}
}

func (e *encoder) texts(list []string) {
	e.raw("[")
	for _, s := range list {
		e.comma(" ")
		e.quote(s)
	}
	e.raw("]")
}

// objects writes a member that lists objects, one a line, unless there are none.
func objects[T any](e *encoder, name string, list []T, members func(T)) {
	if len(list) == 0 {
		return
	}
	e.lineKey(name)
	e.raw("[")
	for _, item := range list {
		e.comma("")
		e.raw("\n    " + e.indent + "{")
		members(item)
		e.raw("}")
	}
	e.raw("\n  " + e.indent + "]")
}
