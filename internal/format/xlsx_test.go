package format

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/cellswarm/cellswarm/internal/format/export"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/input/limits"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
	"github.com/cellswarm/cellswarm/shop"
)

// Styles of the workbooks below, by their index.
const (
	plain = iota
	asDate
	asHours
	asRounded
	asPadded
	asLabelled
)

func archive(t *testing.T, files map[string]string) string {
	var data bytes.Buffer
	w := zip.NewWriter(&data)
	for name, content := range files {
		must(must(w.Create(name)).Write([]byte(content)))
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return save(t, "book.xlsx", data.String())
}

// workbook writes the XML by hand, so that the tests do not share the library's view of it.
// The rows follow the headings part, machine, time and due.
func workbook(t *testing.T, properties, after string, rows ...[]string) string {
	const space, relations = `xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`, "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	link := func(kind, target string) string {
		return fmt.Sprintf(`<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship Id="r1" Type="%s/%s" Target="%s"/></Relationships>`, relations, kind, target)
	}
	var data strings.Builder
	for r, cells := range append([][]string{{words("part"), words("machine"), words("time"), words("due")}}, rows...) {
		fmt.Fprintf(&data, `<row r="%d">`, r+1)
		for c, cell := range cells {
			if cell != "" {
				fmt.Fprintf(&data, `<c r="%c%d" %s</c>`, 'A'+c, r+1, cell)
			}
		}
		data.WriteString("</row>")
	}
	return archive(t, map[string]string{
		"_rels/.rels":                link("officeDocument", "xl/workbook.xml"),
		"xl/_rels/workbook.xml.rels": link("worksheet", "worksheets/sheet1.xml"),
		"xl/workbook.xml":            `<workbook ` + space + ` xmlns:r="` + relations + `">` + properties + `<sheets><sheet name="Plan" sheetId="1" r:id="r1"/></sheets></workbook>`,
		"xl/worksheets/sheet1.xml":   `<worksheet ` + space + `><sheetData>` + data.String() + `</sheetData>` + after + `</worksheet>`,
		"xl/styles.xml": `<styleSheet ` + space + `><numFmts><numFmt numFmtId="164" formatCode="[h]:mm"/><numFmt numFmtId="165" formatCode="000"/>` +
			`<numFmt numFmtId="166" formatCode="[Red]0.0 &quot;days&quot;"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/>` +
			`<xf numFmtId="1"/><xf numFmtId="165"/><xf numFmtId="166"/></cellXfs></styleSheet>`,
	})
}

func words(s string) string             { return `t="inlineStr"><is><t>` + s + `</t></is>` }
func number(v string, style int) string { return fmt.Sprintf(`s="%d"><v>%s</v>`, style, v) }

var a, m, one = words("A"), words("M"), number("1", plain)

func TestWorkbookCellsGiveTheirStoredValues(t *testing.T) {
	wantSketch(t, workbook(t, "", "",
		[]string{number("7", asPadded), number("12.0", plain), number("2.4999999999999996", asRounded)},
		[]string{"", m, number("0.10416666666666667", asHours)},
		[]string{"", m, number("1.5", asHours)},
		[]string{"", m, number("1.234", asLabelled)},
		[]string{words("007b"), m, `><f>2*3</f><v>6</v>`, `t="str"><f>IF(1,"","x")</f><v></v>`},
	), Options{}, "007 12:2.5 M:150 M:2160 M:1.234; 007b M:6")
}

func TestWorkbookDatesFollowTheirDateSystem(t *testing.T) {
	const want = "A M:1 due 1.5"
	wantSketch(t, workbook(t, "", "", []string{a, m, one, number("47568.5", asDate)}), dated, want)
	wantSketch(t, workbook(t, `<workbookPr date1904="1"/>`, "", []string{a, m, one, number("46106.5", asDate)}), dated, want)
	wantSketch(t, workbook(t, "", "", []string{a, m, one, `t="d"><v>2030-03-26T12:00:00</v>`}), dated, want)
	wantRefusal(t, workbook(t, "", "", []string{a, m, one, number("47568", asDate)}), Options{}, "--start")
}

func TestMergedCellsHoldForEachRow(t *testing.T) {
	wantSketch(t, workbook(t, "", `<mergeCells><mergeCell ref="B2:B3"/><mergeCell ref="D2:D1048576"/></mergeCells>`,
		[]string{a, m, one, number("9", plain)}, []string{words("B"), "", one},
	), Options{}, "A M:1 due 9; B M:1 due 9")
}

func TestFormulasWithoutAValueAreRefused(t *testing.T) {
	wantRefusal(t, workbook(t, "", "",
		[]string{a, m, `t="e"><f>1/0</f><v>#DIV/0!</v>`},
		[]string{a, m, one, `><f>C2</f>`},
		[]string{a, m, `t="b"><v>1</v>`},
	), Options{}, `sheet "Plan", row 2, column C (time): the formula gives "#DIV/0!"`, "row 3, column D (due): the formula has no stored value", `"TRUE" is not a number`)
}

func TestUnusableWorkbooksAreRefused(t *testing.T) {
	wantRefusal(t, save(t, "old.xls", "\xd0\xcf\x11\xe0\xa1\xb1"), Options{}, "save it as .xlsx")
	wantRefusal(t, save(t, "cut.xlsx", "PK\x03\x04 and no more"), Options{}, "damaged")
	wantRefusal(t, archive(t, map[string]string{"content.xml": ""}), Options{}, "not an .xlsx")
	wantRefusal(t, workbook(t, "", "", []string{a, m, one}, []string{"><v>1</x>"}), Options{}, "damaged")
	var far strings.Builder
	for r := range 2000 {
		fmt.Fprintf(&far, `<row><c r="XFD%d"><v>1</v></c></row>`, r+2)
	}
	wantRefusal(t, workbook(t, "", "<sheetData>"+far.String()+"</sheetData>"), Options{}, "more cells than the limit")

	var data bytes.Buffer
	w := zip.NewWriter(&data)
	must(w.CreateRaw(&zip.FileHeader{Name: "xl/workbook.xml", Method: zip.Deflate, UncompressedSize64: limits.WorkbookBytes + 1}))
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	wantRefusal(t, save(t, "big.xlsx", data.String()), Options{}, "unpacked, the workbook exceeds")
}

func TestNameThatAWorkbookWouldAlterIsRefused(t *testing.T) {
	in, path := generate.Paper(1, 1, 1, 1), filepath.Join(t.TempDir(), "f.xlsx")
	in.Parts[0].ID = "bell\a"
	if _, err := WriteInstance(path, in); !fault.IsInput(err) {
		t.Errorf("got %v", err)
	}
}

func TestRoutingIsFoundAmongOtherSheets(t *testing.T) {
	book, path := excelize.NewFile(), filepath.Join(t.TempDir(), "f.xlsx")
	defer book.Close()
	must(book.NewSheet("Week 12"))
	if err := errors.Join(
		book.SetSheetRow("Sheet1", "A1", &[]any{"Orders", "of March"}),
		book.SetSheetRow("Week 12", "C5", &[]any{"Job", "Resource", "Duration"}),
		book.SetSheetRow("Week 12", "C6", &[]any{"A", "M", 3}),
		book.AddChartSheet("Chart", &excelize.Chart{Type: excelize.Col, Series: []excelize.ChartSeries{{Values: "'Week 12'!$E$6"}}}),
		book.SaveAs(path),
	); err != nil {
		t.Fatal(err)
	}
	wantSketch(t, path, Options{}, "A M:3")
	wantWarning(t, path, Options{}, `sheet "Sheet1" is not used`)
}

func TestTemplateCanBeFilledIn(t *testing.T) {
	path := filepath.Join(t.TempDir(), "shop.xlsx")
	if err := WriteTemplate(path); err != nil {
		t.Fatal(err)
	}
	if _, warnings, err := ReadInstance(path, Options{}); err != nil || len(warnings) > 0 {
		t.Fatalf("as it is written: %q, %v", warnings, err)
	}
	book := must(excelize.OpenFile(path))
	defer book.Close()
	errs := []error{}
	for range len(must(book.GetRows("Routing"))) - 1 {
		errs = append(errs, book.RemoveRow("Routing", 2))
	}
	errs = append(errs,
		book.SetSheetRow("Routing", "A2", &[]any{"Axle", 1, "Press", "1:30", nil, nil, nil, "2030-03-25 16:00"}),
		book.SetCellStr("Settings", "B4", "2030-03-25 06:00"),
		book.SetSheetRow("Shifts", "B2", &[]any{"Mon-Fri", "06:00", "14:00"}),
		book.Save())
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
	if in := load(t, path, Options{}); sketch(in) != "Axle Press:90 due 600" || len(in.Machines) != 1 || in.Downtime[0].Start != 480*shop.Unit {
		t.Errorf("got %s", EncodeInstance(in))
	}
}

func TestExportedNamesStayText(t *testing.T) {
	in := &shop.Instance{Model: shop.PaperModel}
	names := []string{"</script><b>x", "=1+1", "007", "قطعه ۱", "Parts", "parts", strings.Repeat("long", 20)}
	for _, name := range names {
		in.Machines = append(in.Machines, shop.Machine{ID: name})
		in.Parts = append(in.Parts, shop.Part{ID: name, Route: []shop.Step{{Machine: name, Time: 2500}}})
	}
	plan := must(export.New(must(problem.New(in)), shop.Plan{Cells: []shop.CellOrder{{Cell: "main", Parts: names}}}))
	dir := t.TempDir()
	must(WritePlan(filepath.Join(dir, "plan.xlsx"), plan, 1))
	book := must(excelize.OpenFile(filepath.Join(dir, "plan.xlsx")))
	defer book.Close()
	lists := book.GetSheetList()[3:]
	for k, name := range names {
		if must(book.GetCellValue(lists[k], "C2")) != name || must(book.GetCellFormula(lists[k], "C2")) != "" ||
			must(book.GetCellType(lists[k], "C2")) != excelize.CellTypeInlineString || must(book.GetCellType(lists[k], "G2")) != excelize.CellTypeUnset {
			t.Errorf("sheet %q does not hold %q as text beside a number: %q", lists[k], name, must(book.GetRows(lists[k])))
		}
	}

	warnings := must(WritePlan(filepath.Join(dir, "plan.csv"), plan, 1))
	lines := strings.Split(string(must(os.ReadFile(filepath.Join(dir, "plan.csv")))), "\n")
	for k, cell := range []string{"</script><b>x", "'=1+1", `"007"`, "قطعه ۱"} {
		if !strings.HasPrefix(lines[k+1], cell+",main,"+cell+",") {
			t.Errorf("line %q does not name %s", lines[k+1], cell)
		}
	}
	if !strings.HasPrefix(lines[0], "\uFEFF") || !slices.ContainsFunc(warnings, func(w string) bool { return strings.Contains(w, "007") }) {
		t.Errorf("Excel would misread %q, with the warnings %q", lines[0], warnings)
	}
}
