package format

import (
	"fmt"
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
	in, notes, err := sheet.Read(tables, sheet.Options{Columns: r.Columns, KeepProgress: r.Progress != nil}, r.values)
	if r.Progress != nil {
		*r.Progress = notes.Progress
	}
	return r.only(in, err)
}

// hasHeadings tells a table of numbers between tabs from a benchmark file.
func (r reading) hasHeadings(source string) bool {
	tables, err := table.ReadCSV(source[:strings.LastIndexByte(source[:min(len(source), 1<<16)], '\n')+1])
	return err == nil && sheet.HasHeadings(tables[0], r.Columns)
}

// textTables lists the CSV and TSV files in a folder, without those that editors and systems hide there.
func textTables(dir string) ([]string, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, unreadable(err)
	}
	var names []string
	for _, entry := range entries {
		name := entry.Name()
		if slices.Contains([]string{".csv", ".tsv"}, endingOf(name)) && !entry.IsDir() && !strings.ContainsAny(name[:1], ".~") {
			names = append(names, name)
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
		if room -= int64(len(data)); room < 0 {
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
		if tables[k].Place = name; k == 0 {
			tables[k].Name = nameOf(name)
		}
	}
	return tables, err
}

// warnOfNeighbours speaks up where one file of a folder's instance is read by itself.
func (r reading) warnOfNeighbours(path string) {
	dir := filepath.Dir(path)
	names, _ := textTables(dir) // a folder that cannot be listed shows no neighbours
	names = slices.DeleteFunc(names, func(name string) bool { return name == filepath.Base(path) || !sheet.IsFurtherTable(nameOf(name)) })
	if len(names) > 0 {
		r.values.Warn(fmt.Sprintf("read without %s: to include what stands beside it, give the folder %s instead", strings.Join(names, ", "), dir))
	}
}
