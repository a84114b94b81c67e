package table

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/cellswarm/cellswarm/internal/input/fault"
)

// randomWorkbook has numbers, shared and rich texts, and gaps of every width.
func randomWorkbook(t testing.TB, random *rand.Rand) (*excelize.File, []byte) {
	book := excelize.NewFile()
	t.Cleanup(func() { book.Close() })
	_, err := book.NewSheet("Zweites <Blatt>")
	errs := []error{err}
	texts := []string{"a", " padded ", "007", "<&>", "_x0041_", "two\nlines", "قطعه", "=1+1"}
	for _, sheet := range book.GetSheetList() {
		for range 60 {
			at, _ := excelize.CoordinatesToCellName(1+random.IntN(1<<random.IntN(9)), 1+random.IntN(30))
			switch text := texts[random.IntN(len(texts))]; random.IntN(3) {
			case 0:
				errs = append(errs, book.SetCellFloat(sheet, at, math.Round(random.NormFloat64()*1e7)/1e4, -1, 64))
			case 1:
				errs = append(errs, book.SetCellStr(sheet, at, text))
			default:
				errs = append(errs, book.SetCellRichText(sheet, at, []excelize.RichTextRun{{Text: "bold ", Font: &excelize.Font{Bold: true}}, {Text: text}}))
			}
		}
	}
	var data bytes.Buffer
	if err := errors.Join(append(errs, book.Write(&data))...); err != nil {
		t.Fatal(err)
	}
	return book, data.Bytes()
}

func textsOf(row Row) (texts []string) {
	for _, cell := range row.Cells {
		texts = append(texts, cell.Text)
	}
	return texts
}

func TestWorkbookMatchesTheLibrary(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 10 {
		book, data := randomWorkbook(t, random)
		tables, err := ReadXLSX(data)
		if err != nil || len(tables) != book.SheetCount {
			t.Fatalf("got %d tables, %v", len(tables), err)
		}
		for k, name := range book.GetSheetList() {
			want, err := book.GetRows(name, excelize.Options{RawCellValue: true})
			got := make([][]string, len(want))
			for _, row := range tables[k].Rows {
				got[row.Number-1] = textsOf(row)
			}
			if err != nil || tables[k].Name != name || !slices.EqualFunc(got, want, slices.Equal) {
				t.Errorf("%s: got  %q\nwant %q, %v", name, got, want, err)
			}
		}
	}
}

// packed returns a workbook of one sheet with the given XML.
func packed(t testing.TB, sheet, texts, styles string) []byte {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for name, content := range map[string]string{
		"xl/workbook.xml":            `<workbook><sheets><sheet name="S" r:id="1"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="1" Target="/xl/Sheet.xml"/></Relationships>`,
		"xl/sheet.xml":               sheet, "xl/sharedStrings.xml": texts, "xl/styles.xml": styles,
	} {
		w, err := archive.CreateHeader(&zip.FileHeader{Name: name})
		if err != nil {
			t.Fatal(err)
		}
		fmt.Fprint(w, content)
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return data.Bytes()
}

const (
	terseSheet = "\uFEFF" + `<x:worksheet><x:sheetData><x:row><x:c t="s"><x:v>0</x:v></x:c><x:c/><x:c s="1"><x:v>47568</x:v></x:c><x:c s="2"><x:v>0.0625</x:v></x:c></x:row>` +
		`<x:row><x:c r="B2"><x:f t="shared" si="0"/></x:c></x:row></x:sheetData><x:mergeCell ref="A1:A2"/></x:worksheet>`
	guidedTexts = `<sst><si><t>旋盤</t><rPh><t>センバン</t></rPh></si></sst>`
	someStyles  = `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="h:mm"/></numFmts><cellXfs><xf/><xf numFmtId="14"/><xf numFmtId="164"/></cellXfs></styleSheet>`
)

func TestWorkbookOfOtherPrograms(t *testing.T) {
	want := []Row{{1, []Cell{{Text: "旋盤"}, {}, {"2030-03-26", Date}, {"1:30", Length}}}, {2, []Cell{{Text: "旋盤"}, {"=", Broken}}}}
	for _, texts := range []string{guidedTexts, "<!-- by hand --><sst><si><t><![CDATA[旋盤]]></t></si></sst>"} {
		tables, err := ReadXLSX(packed(t, terseSheet, texts, someStyles))
		if err != nil || !reflect.DeepEqual(tables[0].Rows, want) {
			t.Errorf("got %v, %v", tables, err)
		}
	}
}

func checkTables(t *testing.T, tables []Table, err error) {
	if err != nil && !fault.IsInput(err) {
		t.Fatalf("not an input error: %v", err)
	}
	for _, table := range tables {
		for _, row := range table.Rows {
			if row.Number < 1 || row.At(len(row.Cells)-1).Empty() {
				t.Errorf("row %d does not end in a cell that holds something: %q", row.Number, textsOf(row))
			}
		}
	}
}

// The archive's checksums would stop nearly all changed bytes, so this changes the XML inside.
func FuzzReadXLSX(f *testing.F) {
	f.Add(terseSheet, guidedTexts, someStyles)
	f.Add(`<worksheet><row r="3"><c r="C3" t="inlineStr"><is><t>_x000D_a</t></is></c><c t="b"><v>1</v></c><c t="e"><v>#REF!</v></c></row></worksheet>`, "<sst/>", "<styleSheet/>")
	f.Fuzz(func(t *testing.T, sheet, texts, styles string) {
		tables, err := ReadXLSX(packed(t, sheet, texts, styles))
		checkTables(t, tables, err)
	})
}

// transcript writes down the calls that a handler gets.
type transcript []string

func (t *transcript) start(name string, attributes []xml.Attr) error {
	*t = append(*t, "<"+name)
	for _, a := range attributes {
		*t = append(*t, a.Name.Local+"="+a.Value)
	}
	return nil
}

func (t *transcript) end(name string, text []byte) error {
	*t = append(*t, string(text)+"</"+name)
	return nil
}

// Whatever encoding/xml accepts, the fast path reads alike.
func FuzzScanMatchesDecode(f *testing.F) {
	for _, document := range []string{
		terseSheet[len("\uFEFF"):], guidedTexts, someStyles,
		"<a\r\n x:b = 'q\">&amp;' c=\"\"\t><t xml:space=\"preserve\"> &lt;1&#xD;\r\n&#233; ></t ><e /></a>\n",
	} {
		f.Add(document)
	}
	f.Fuzz(func(t *testing.T, document string) {
		if !isPlain(document) {
			return
		}
		var fast, plain transcript
		errFast := (&walker{handler: &fast}).scan(document)
		errPlain := (&walker{handler: &plain}).decode(xml.NewDecoder(strings.NewReader(document)))
		if errPlain == nil && (errFast != nil || !slices.Equal(fast, plain)) {
			t.Errorf("got  %q, %v\nwant %q", fast, errFast, plain)
		}
	})
}

func FuzzReadCSV(f *testing.F) {
	for _, source := range []string{"a,b\n1,\"2\n3\"\n", "sep=;\na;=\"007\"\n[more]\n5\" pipe;x\n", "a\tb\n\n1\t2,5\n"} {
		f.Add(source)
	}
	f.Fuzz(func(t *testing.T, source string) {
		tables, err := ReadCSV(source)
		checkTables(t, tables, err)
		if err == nil && len(tables) == 0 {
			t.Error("no table")
		}
	})
}
