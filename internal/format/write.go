package format

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cellswarm/cellswarm/internal/format/atomicfile"
	"github.com/cellswarm/cellswarm/internal/format/document"
	"github.com/cellswarm/cellswarm/internal/format/export"
	"github.com/cellswarm/cellswarm/internal/format/sheet"
	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/shop"
)

func endingOf(path string) string { return strings.ToLower(filepath.Ext(path)) }

// WriteInstance writes the instance in the format that the path's ending names, or as CSV files if it is a folder
// or ends in a slash. ReadInstance gives the same instance back.
func WriteInstance(path string, in *shop.Instance) (warnings []string, err error) {
	if isFolder(path) || path != "" && os.IsPathSeparator(path[len(path)-1]) {
		return writeFolder(path, sheet.Tables(in))
	}
	var data []byte
	switch endingOf(path) {
	case ".xlsx":
		return writeTables(path, sheet.Tables(in))
	case ".csv", ".tsv":
		return writeTables(path, sheet.FewestTables(in, nameOf(path)))
	case ".json":
		data = document.InstanceJSON(in)
	case ".yaml", ".yml":
		data, err = document.InstanceYAML(in)
		if err != nil {
			return nil, err
		}
	default:
		return nil, fault.Input("%s names no format: end it in .json, .yaml, .csv, .tsv or .xlsx, or in / for a folder of CSV files", path)
	}
	return nil, atomicfile.Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// WriteTemplate writes a small instance to type over. A workbook also gets every further sheet, and one of help.
func WriteTemplate(path string) error {
	if endingOf(path) == ".xlsx" {
		_, err := writeTables(path, sheet.Template())
		return err
	}
	if ending := endingOf(path); ending == ".csv" || ending == ".tsv" {
		_, err := writeTables(path, []table.Table{sheet.ExampleTable()})
		return err
	}
	example, err := sheet.Example()
	if err != nil {
		return err
	}
	example.Name = nameOf(path)
	_, err = WriteInstance(path, example)
	return err
}

// WritePlan writes the plan with the given number as one text table or as a workbook, by the path's ending.
func WritePlan(path string, plan *export.Timetable, number int) (warnings []string, err error) {
	switch endingOf(path) {
	case ".xlsx":
		return writeTables(path, plan.Workbook(number))
	case ".csv", ".tsv":
		return writeTables(path, []table.Table{plan.Schedule()})
	}
	return nil, fault.Input("%s names no format for a plan: end it in .xlsx, .csv or .tsv", path)
}

func writeTables(path string, tables []table.Table) (warnings []string, err error) {
	separator := byte(',')
	switch endingOf(path) {
	case ".xlsx":
		return nil, atomicfile.Write(path, func(w io.Writer) error { return table.WriteXLSX(w, tables...) })
	case ".tsv":
		separator = '\t'
	}
	if name := table.Fragile(tables...); name != "" {
		warnings = append(warnings, fmt.Sprintf("%s: Excel alters names such as %s when it opens a text file: for Excel, write .xlsx", path, name))
	}
	return warnings, atomicfile.Write(path, func(w io.Writer) error { return table.WriteCSV(w, separator, tables...) })
}

// writeFolder refuses a folder with other tables in it, since they would be read as part of the instance.
func writeFolder(dir string, tables []table.Table) (warnings []string, err error) {
	var names []string
	for _, t := range tables {
		names = append(names, strings.ReplaceAll(strings.ToLower(t.Name), " ", "-")+".csv")
	}
	present, _ := textTables(dir) // a new folder holds none
	for _, name := range present {
		if !slices.Contains(names, name) {
			return nil, fault.Input("%s already holds %s, which would be taken for part of the instance: name a new folder", dir, name)
		}
	}
	for k, name := range names {
		more, err := writeTables(filepath.Join(dir, name), tables[k:k+1])
		if err != nil {
			return nil, err
		}
		warnings = append(warnings, more...)
	}
	return warnings, nil
}
