package format

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cellswarm/cellswarm/internal/format/sheet"
	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/input/limits"
	"github.com/cellswarm/cellswarm/shop"
)

// Progress is what one row of a sheet says has happened to a step: see Options.Progress.
type Progress = sheet.Progress

func (r reading) spreadsheet(tables []table.Table, err error) (*shop.Instance, error) {
	if err != nil {
		return nil, err
	}
	in, notes, err := sheet.Read(tables, r.sheetOptions(), r.values)
	if r.notes != nil {
		*r.notes = notes
	}
	if r.Progress != nil {
		*r.Progress = notes.Progress
	}
	return r.only(in, err)
}

func (r reading) sheetOptions() sheet.Options {
	return sheet.Options{
		Columns: r.Columns, Sheets: r.Sheets, Ignore: r.Ignore, Skip: r.Skip, Machines: r.Machines, Remembered: r.Remembered,
		Layout: r.Layout, TimePer: r.TimePer, Clock: r.Clock, Priority: r.Priority, KeepProgress: r.Progress != nil,
	}
}

// textTable reads a CSV or TSV file that was given by itself.
func (r reading) textTable(path, source string) (*shop.Instance, error) {
	tables, err := table.ReadCSV(source)
	if err != nil {
		return nil, err
	}
	in, err := r.spreadsheet(tables, nil)
	switch advice := adviceOnNeighbours(path, tables[0]); {
	case advice == "":
	case err != nil:
		err = fault.Input("%w\n%s", err, advice)
	default:
		r.values.Warn(advice)
	}
	return in, err
}

// hasHeadings tells a table of numbers between tabs from a benchmark file.
func (r reading) hasHeadings(source string) bool {
	tables, err := table.ReadCSV(wholeLines(source[:min(len(source), 1<<16)]))
	return err == nil && sheet.HasHeadings(tables[0], r.sheetOptions())
}

// isTextTable is false for the files that editors and systems hide in a folder.
func isTextTable(name string) bool {
	return slices.Contains([]string{".csv", ".tsv"}, endingOf(name)) && !strings.ContainsAny(name[:1], ".~")
}

// textTables lists the CSV and TSV files in a folder.
func textTables(dir string) ([]string, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, unreadable(err)
	}
	var names []string
	for _, entry := range entries {
		if isTextTable(entry.Name()) && !entry.IsDir() {
			names = append(names, entry.Name())
		}
	}
	return names, nil
}

// folder reads each CSV file as a table of the file's name.
func (r reading) folder(dir string) ([]table.Table, error) {
	names, err := textTables(dir)
	if err != nil {
		return nil, err
	}
	if len(names) == 0 {
		return nil, fault.Input("the folder holds no CSV file: name an instance file, or a folder with routing.csv in it")
	}
	var all []table.Table
	room := int64(limits.FileBytes)
	for _, name := range names {
		data, err := readFile(filepath.Join(dir, name), limits.FileBytes)
		room -= int64(len(data))
		if room < 0 {
			return nil, fault.Input("the folder's files exceed the limit of %d MiB: move those that are not part of the instance", limits.FileBytes>>20)
		}
		var tables []table.Table
		if err == nil {
			tables, err = r.namedTables(name, data)
		}
		if err != nil {
			return nil, inFile(name, err)
		}
		all = append(all, tables...)
	}
	return all, nil
}

func (r reading) namedTables(name string, data []byte) ([]table.Table, error) {
	source, err := r.decode(data)
	if err != nil {
		return nil, err
	}
	tables, err := table.ReadCSV(source)
	for k := range tables {
		tables[k].Place = name
		if k == 0 {
			tables[k].Name = nameOf(name)
		}
	}
	return tables, err
}
