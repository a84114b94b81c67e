package format

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cellswarm/cellswarm/internal/format/sheet"
	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/input/text"
)

// adviceOnNeighbours speaks up where one file of a folder's instance is read by itself. Otherwise it returns "".
func adviceOnNeighbours(path string, own table.Table) string {
	const mostFiles = 200
	dir := filepath.Dir(path)
	names, _ := textTables(dir) // a folder that cannot be listed shows no neighbours
	names = slices.DeleteFunc(names, func(name string) bool { return name == filepath.Base(path) })
	if !isTextTable(filepath.Base(path)) || len(names) > mostFiles || !slices.ContainsFunc(names, func(name string) bool { return sheet.IsTableName(nameOf(name)) }) {
		return ""
	}
	var others []table.Table
	for _, name := range names {
		others = append(others, beginningOf(filepath.Join(dir, name)))
	}
	own.Name = nameOf(path)
	companions, flag := sheet.Companions(own, others)
	if len(companions) == 0 {
		return ""
	}
	if flag != "" {
		flag = ", with " + flag
	}
	return fmt.Sprintf("read without %s: to include what stands beside it, give the folder %s instead%s", strings.Join(companions, ", "), dir, flag)
}

// beginningOf returns the first rows of a text table, or none if it cannot be read.
func beginningOf(path string) table.Table {
	const sample = 1 << 14
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return table.Table{}
	}
	file, err := os.Open(path)
	if err != nil {
		return table.Table{}
	}
	defer file.Close()
	data, _ := io.ReadAll(io.LimitReader(file, sample))
	source, _ := text.Decode(data, "")
	if len(data) == sample {
		source = wholeLines(source)
	}
	tables, err := table.ReadCSV(source)
	if err != nil {
		return table.Table{}
	}
	tables[0].Name, tables[0].Place = nameOf(path), filepath.Base(path)
	return tables[0]
}

func wholeLines(source string) string { return source[:strings.LastIndexByte(source, '\n')+1] }
