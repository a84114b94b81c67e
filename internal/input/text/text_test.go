package text

import (
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestEncodingsAreRecognised(t *testing.T) {
	for _, c := range []struct {
		saved encoding.Encoding
		name  string
	}{
		{unicode.UTF8BOM, "قطعه ۱"},
		{unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "قطعه ۱"},
		{unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "قطعه ۱"},
		{unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "Gehäuse"},
		{unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "Gehäuse"},
		{utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), "Gehäuse"},
		{charmap.Windows1252, "Größe, pièce, Joe’s"},
		{charmap.Windows1250, "Wałek, część"},
		{charmap.Windows1251, "Корпус насоса"},
		{charmap.Windows1256, "قطعه تراش"},
		{simplifiedchinese.GBK, "齿轮箱体, 主轴"},
		{japanese.ShiftJIS, "歯車ケース"},
		{korean.EUCKR, "기어 상자"},
	} {
		want := "part,time\n" + c.name + ",5\n"
		data, err := c.saved.NewEncoder().Bytes([]byte(want))
		if err != nil {
			t.Fatal(err)
		}
		if got, err := Decode(data, ""); got != want {
			t.Errorf("%v: got %q, %v", c.saved, got, err)
		}
	}
}

func TestDecode(t *testing.T) {
	for _, c := range []struct{ data, encoding, want string }{
		{"\xe1\xe2", "windows-1253", "αβ"},
		{"\xe1\xe2", "1253", "αβ"},
		{"\xef\xbb\xbfä", "windows-1253", "ä"},
		{"Gehäuse Düse Zo\xeb", "", "Gehäuse Düse Zoë"},
		{"a\rb\r\x1a", "", "a\nb\n"},
		{"a", "klingon", "unknown encoding"},
		{"\xe1", "utf-8", "--encoding"},
		{"\x89PNG\x00\x00\x01", "", "not a text file"},
	} {
		got, err := Decode([]byte(c.data), c.encoding)
		if got != c.want && (err == nil || !strings.Contains(err.Error(), c.want)) {
			t.Errorf("%q as %q: got %q, %v", c.data, c.encoding, got, err)
		}
	}
}

func TestPrintableSpellsOutEscapes(t *testing.T) {
	if got := Printable("\x1b[2J") + Printable("قطعه"); got != `"\x1b[2J"قطعه` {
		t.Error(got)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte("\xff\xfea\x00"))
	f.Add([]byte("\xb0\xa1\xb0\xa1,\xe4"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if s, err := Decode(data, ""); err == nil && !utf8.ValidString(s) {
			t.Errorf("%q is not UTF-8", s)
		}
	})
}
