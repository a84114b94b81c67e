package table

import (
	"archive/zip"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/input/limits"
)

const (
	zipMark      = "PK\x03\x04"
	compoundMark = "\xd0\xcf\x11\xe0" // of .xls, and of an encrypted workbook
)

// IsWorkbook reports whether data is packed as spreadsheet programs pack their files.
func IsWorkbook(data []byte) bool {
	return bytes.HasPrefix(data, []byte(zipMark)) || bytes.HasPrefix(data, []byte(compoundMark))
}

// ReadXLSX reads a workbook's sheets. Cells give their stored values, not what their format shows, and each row of
// a merged range gives the range's value. Empty rows are left out.
//
// It reads the XML itself, since excelize tells a cell's type and format only from a costly model of the whole sheet.
// The tests compare the two.
func ReadXLSX(data []byte) ([]Table, error) {
	b, err := openWorkbook(data)
	if err != nil {
		return nil, err
	}
	tables, err := b.sheets()
	if err != nil && !fault.IsInput(err) {
		return nil, damaged(err)
	}
	return tables, err
}

func damaged(cause error) error {
	return fault.Input("the workbook is damaged (%w): open it in a spreadsheet program and save it again as .xlsx", cause)
}

type workbook struct {
	parts    map[string]*zip.File // by partName
	unpacked uint64               // bytes, counted each time that a part is opened
	cells    int
	merges   int

	from1904 bool
	strings  []string
	formats  []numberFormat // by style
}

func partName(name string) string {
	return strings.ToLower(strings.TrimPrefix(path.Clean(strings.ReplaceAll(name, `\`, "/")), "/"))
}

// openWorkbook looks at the sizes that the archive declares, which unpacking cannot exceed.
func openWorkbook(data []byte) (*workbook, error) {
	if bytes.HasPrefix(data, []byte(compoundMark)) {
		return nil, fault.Input("this is an .xls workbook, or one with a password: save it as .xlsx without a password")
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, damaged(err)
	}
	b := &workbook{parts: map[string]*zip.File{}}
	var size uint64
	isXLSX := false
	for _, file := range archive.File {
		size += min(file.UncompressedSize64, limits.WorkbookBytes+1)
		name := partName(file.Name)
		b.parts[name] = file
		isXLSX = isXLSX || strings.Contains(name, "workbook") && strings.HasSuffix(name, ".xml")
	}
	if !isXLSX {
		return nil, fault.Input("this archive is not an .xlsx workbook: save it as .xlsx or CSV, or unpack it")
	}
	if size > limits.WorkbookBytes {
		return nil, tooLargeUnpacked()
	}
	return b, nil
}

func tooLargeUnpacked() error {
	return fault.Input("unpacked, the workbook exceeds the limit of %d MiB: remove unused sheets, or save it as CSV", limits.WorkbookBytes>>20)
}

// unpack returns one of the archive's files.
func (b *workbook) unpack(name string) (string, error) {
	file := b.parts[partName(name)]
	if file == nil {
		return "", fmt.Errorf("it lacks %s", name)
	}
	b.unpacked += file.UncompressedSize64
	if b.unpacked > limits.WorkbookBytes { // many sheets may point to one part
		return "", tooLargeUnpacked()
	}
	packed, err := file.Open()
	if err != nil {
		return "", err
	}
	defer packed.Close()
	var content strings.Builder
	content.Grow(int(file.UncompressedSize64))
	_, err = io.Copy(&content, packed)
	return content.String(), err
}

func (b *workbook) walkPart(name string, h handler) error {
	document, err := b.unpack(name)
	if err != nil {
		return err
	}
	return walk(document, h)
}

func (b *workbook) decode(name string, into any) error {
	document, err := b.unpack(name)
	if err != nil {
		return err
	}
	return newDecoder(document).Decode(into)
}

// link is a relationship from one part to another.
type link struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

// linksOf returns a part's links with whole names as their targets. The archive's own are those of "".
func (b *workbook) linksOf(name string) ([]link, error) {
	var list struct {
		Links []link `xml:"Relationship"`
	}
	dir, base := path.Split(name)
	err := b.decode(dir+"_rels/"+base+".rels", &list)
	for k, l := range list.Links {
		if !strings.HasPrefix(l.Target, "/") {
			list.Links[k].Target = dir + l.Target
		}
	}
	return list.Links, err
}

// targetOf returns the part of a kind, or else the one with its usual name, or else "".
func (b *workbook) targetOf(links []link, kind, usual string) string {
	if k := slices.IndexFunc(links, func(l link) bool { return path.Base(l.Type) == kind }); k >= 0 && b.parts[partName(links[k].Target)] != nil {
		return partName(links[k].Target)
	}
	if b.parts[partName(usual)] != nil {
		return usual
	}
	return ""
}

func (b *workbook) sheets() ([]Table, error) {
	links, _ := b.linksOf("") // without them, the usual name will do
	name := b.targetOf(links, "officeDocument", "xl/workbook.xml")
	var book struct {
		Properties struct {
			Date1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Sheets []struct {
			Name string `xml:"name,attr"`
			Link string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	if err := b.decode(cmp.Or(name, "xl/workbook.xml"), &book); err != nil {
		return nil, err
	}
	b.from1904 = book.Properties.Date1904
	links, err := b.linksOf(name)
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(b.readStrings(b.targetOf(links, "sharedStrings", "xl/sharedStrings.xml")), b.readFormats(b.targetOf(links, "styles", "xl/styles.xml"))); err != nil {
		return nil, err
	}
	targets := map[string]string{}
	for _, l := range links {
		targets[l.ID] = l.Target
	}
	var tables []Table
	for _, sheet := range book.Sheets {
		rows, err := b.readSheet(cmp.Or(targets[sheet.Link], "a sheet"))
		if err != nil {
			return nil, err
		}
		tables = append(tables, Table{Name: sheet.Name, Place: fmt.Sprintf("sheet %q", sheet.Name), Rows: rows})
	}
	return tables, nil
}
