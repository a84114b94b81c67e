// Package text turns the bytes of a file, however it was saved, into UTF-8.
package text

import (
	"bytes"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	utf "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/cellswarm/cellswarm/internal/input/fault"
)

const byteOrderMark = "\uFEFF"

// Decode returns data as UTF-8, without a byte-order mark. A file that shows itself to be Unicode is read as such.
// Any other is read in the named encoding or, if that is empty, in the code page that Guess names.
func Decode(data []byte, name string) (string, error) {
	chosen := wide(data)
	if chosen == nil && name == "" {
		if name = Guess(data); name == strayUTF8 {
			return tidy(string(mendStrays(data)))
		}
	}
	if name != "" {
		named, err := lookUp(name)
		if err != nil {
			return "", err
		}
		if chosen == nil && !bytes.HasPrefix(data, []byte(byteOrderMark)) && named != utf.UTF8 {
			chosen = named
		}
	}
	if chosen != nil {
		var err error
		if data, err = chosen.NewDecoder().Bytes(data); err != nil {
			return "", fault.Input("the text cannot be decoded (%w): save it as UTF-8", err)
		}
	}
	return tidy(string(data))
}

func tidy(s string) (string, error) {
	s = strings.TrimRight(strings.TrimLeft(s, byteOrderMark), "\x00\x1a") // padding, and the end mark of DOS
	if strings.Contains(s, "\x00") {
		return "", fault.Input("this is not a text file: save it as UTF-8 text")
	}
	if !utf8.ValidString(s) {
		return "", fault.Input("the text is not valid UTF-8: save it as UTF-8, or name its code page with --encoding")
	}
	if !strings.Contains(s, "\n") {
		s = strings.ReplaceAll(s, "\r", "\n")
	}
	return s, nil
}

func lookUp(name string) (encoding.Encoding, error) {
	for _, spelling := range []string{name, "cp" + name} {
		if found, err := htmlindex.Get(spelling); err == nil {
			return found, nil
		}
		if found, err := ianaindex.IANA.Encoding(spelling); err == nil && found != nil {
			return found, nil
		}
	}
	return nil, fault.Input("unknown encoding %q: give --encoding a name such as utf-8, windows-1252, windows-1256 or shift_jis", name)
}

// wide recognises UTF-16 and UTF-32 by their mark, and unmarked UTF-16 by the zero bytes of its digits and commas.
func wide(data []byte) encoding.Encoding {
	var zeros [2]int
	sample := data[:min(len(data), 4096)]
	for i, b := range sample {
		if b == 0 {
			zeros[i%2]++
		}
	}
	mostly := func(side int) bool { return zeros[side] > len(sample)/8 && zeros[side] > 8*zeros[1-side] }
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(data, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.LittleEndian, utf32.ExpectBOM)
	case bytes.HasPrefix(data, []byte("\xff\xfe")), bytes.HasPrefix(data, []byte("\xfe\xff")), mostly(1):
		return utf.UTF16(utf.LittleEndian, utf.UseBOM)
	case mostly(0):
		return utf.UTF16(utf.BigEndian, utf.UseBOM)
	}
	return nil
}

// Printable spells out control characters, so that a user's text cannot steer a terminal.
func Printable(s string) string {
	if strings.ContainsFunc(s, unicode.IsControl) {
		return strconv.Quote(s)
	}
	return s
}
