package format

import (
	"os"
	"slices"

	"github.com/cellswarm/cellswarm/internal/format/sheet"
	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/input/limits"
	"github.com/cellswarm/cellswarm/shop"
)

// ReadSchedule reads a plan of the instance that was exported and has been filled in with actual times.
// It returns nil, and no error, for a file that holds something else.
func ReadSchedule(path string, in *shop.Instance, options Options) (s *sheet.Schedule, warnings []string, err error) {
	info, err := os.Stat(path)
	isPipeOrFolder := err == nil && !info.Mode().IsRegular() // a pipe could not be read again as an instance
	if isPipeOrFolder || slices.Contains([]string{".json", ".yaml", ".yml"}, endingOf(path)) {
		return nil, nil, nil
	}
	values, err := value.NewReader(options.Values)
	if err != nil {
		return nil, nil, err
	}
	data, err := readFile(path, limits.FileBytes)
	if err != nil {
		return nil, nil, inFile(path, err)
	}
	var tables []table.Table
	if table.IsWorkbook(data) {
		tables, err = table.ReadXLSX(data)
		if err != nil {
			return nil, nil, inFile(path, err)
		}
	} else if source, err := (reading{Options: options, values: values}).decode(data); err == nil {
		tables, _ = table.ReadCSV(source) // text that is no table may still be an instance
	}
	if !sheet.IsSchedule(tables) {
		return nil, nil, nil
	}
	s, err = sheet.ReadSchedule(tables, in, values)
	for _, warning := range values.Warnings() {
		warnings = append(warnings, path+": "+warning)
	}
	return s, warnings, inFile(path, err)
}
