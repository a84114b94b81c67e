// Package format reads and writes the files of instances and results. It tells formats apart by their content,
// and leaves each to a subpackage: document (JSON, YAML), benchmark, and sheet (CSV, XLSX).
package format

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/cellswarm/cellswarm/internal/format/benchmark"
	"github.com/cellswarm/cellswarm/internal/format/document"
	"github.com/cellswarm/cellswarm/internal/format/sheet"
	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/input/limits"
	"github.com/cellswarm/cellswarm/internal/input/text"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/shop"
)

// Options settle what a file leaves open, or override what it says. The zero value suits most files.
type Options struct {
	Model    shop.Model
	Encoding string // of a text file that is not Unicode
	Values   value.Options

	// These concern sheets: see sheet.Options.
	Columns, Sheets, Ignore, Skip, Machines, Remembered []string
	TimePer, Clock, Priority                            string

	// These concern benchmark files.
	Instance     int    // in a file of several, from 1; 0 takes the first
	InstanceName string // in place of Instance
	Layout       string // one of benchmark.Layouts, or for a sheet of sheet.Layouts
	Counts       string // one of benchmark.CountOrders
	Operators    int    // if not 0, each step needs one of so many like operators

	// Progress, if set, receives a sheet's actual starts and ends as they stand, each with its row, for a caller that
	// has an earlier plan to fill the gaps from. The instance then has no fixed steps, and every step keeps all its
	// machines. Only a row that contradicts itself is refused. Other formats leave it alone, and keep their fixed steps.
	Progress *[]Progress
	// Summary, if set, receives what was read: a line on the instance, and then how its file was understood.
	Summary *[]string
}

// ReadInstance reads and validates the instance in a file or a folder of CSV files, and fills in its name and model.
func ReadInstance(path string, options Options) (in *shop.Instance, warnings []string, err error) {
	values, err := value.NewReader(options.Values)
	if err != nil {
		return nil, nil, err
	}
	r := reading{Options: options, values: values}
	in, err = r.instance(path)
	if err == nil {
		in.Name = cmp.Or(in.Name, nameOf(path))
		in.Model = cmp.Or(options.Model, in.Model, shop.ShopModel)
		err = in.Validate()
	}
	if err == nil && options.Progress == nil { // with an earlier plan, a step without room may be done already
		err = problem.CheckRoom(in)
		r.warnOfFixedStepsAhead(in)
	}
	if err != nil {
		return nil, nil, inFile(path, err)
	}
	if options.Summary != nil {
		*options.Summary = slices.Concat([]string{path + ": " + describe(in)}, values.Notes(), describeWork(in, cmp.Or(in.TimeUnit, values.Unit)))
	}
	for _, warning := range values.Warnings() {
		warnings = append(warnings, path+": "+warning)
	}
	return in, warnings, nil
}

// nameOf returns the name that an instance takes from its file.
func nameOf(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
}

// EncodeInstance returns the instance as canonical JSON.
func EncodeInstance(in *shop.Instance) []byte { return document.InstanceJSON(in) }

// DecodeInstance undoes EncodeInstance, and validates the instance.
func DecodeInstance(data []byte) (*shop.Instance, error) {
	in, err := document.ReadInstance(data, new(value.Reader))
	if err != nil {
		return nil, err
	}
	in.Model = cmp.Or(in.Model, shop.ShopModel)
	return in, in.Validate()
}

// reading is one call of ReadInstance.
type reading struct {
	Options
	values *value.Reader
	notes  *sheet.Notes // if set, receives those of the tables
}

var yamlKey = regexp.MustCompile(`(?m)^["']?(?:parts|machines)["']? *:(?: *[\[#&]| *\r?$)`)

func isJSON(source string) bool { return strings.HasPrefix(strings.TrimSpace(source), "{") }

func (r reading) instance(path string) (*shop.Instance, error) {
	if isFolder(path) {
		return r.inOwnEncoding(func(r reading) (*shop.Instance, error) { return r.spreadsheet(r.folder(path)) })
	}
	data, err := readFile(path, limits.FileBytes)
	if err != nil {
		return nil, err
	}
	return r.inOwnEncoding(func(r reading) (*shop.Instance, error) { return r.file(path, data) })
}

// inOwnEncoding reads a second time if the settings, which any code page shows, name the one that is meant.
func (r reading) inOwnEncoding(read func(reading) (*shop.Instance, error)) (*shop.Instance, error) {
	r.notes = new(sheet.Notes)
	in, err := read(r)
	if r.Encoding != "" || r.notes.Encoding == "" {
		return in, err
	}
	r.Encoding = r.notes.Encoding
	r.values.Forget()
	return read(r)
}

func (r reading) file(path string, data []byte) (*shop.Instance, error) {
	if table.IsWorkbook(data) {
		return r.spreadsheet(table.ReadXLSX(data))
	}
	source, err := r.decode(data)
	if err != nil {
		return nil, err
	}
	switch ending := endingOf(path); {
	case strings.TrimSpace(source) == "":
		return nil, fault.Input("the file is empty: `cellswarm template` writes one to fill in")
	case ending == ".yaml", ending == ".yml", !isJSON(source) && yamlKey.MatchString(source[:min(len(source), 1<<16)]):
		translated, err := document.FromYAML(source)
		if err != nil {
			return nil, err
		}
		return r.only(document.ReadInstance(translated, r.values))
	case ending == ".json", isJSON(source):
		return r.only(document.ReadInstance([]byte(source), r.values))
	}
	if benchmark.Recognise(source, r.benchmarkOptions(path)) && !r.hasHeadings(source) {
		return r.benchmark(source, path)
	}
	return r.textTable(path, source)
}

func (r reading) decode(data []byte) (string, error) {
	source, err := text.Decode(data, r.Encoding)
	if guess := text.Guess(data); err == nil && guess != "" && r.Encoding == "" {
		r.values.Warn(fmt.Sprintf("the text is not Unicode and was read as %s: if names look wrong, give --encoding", guess))
	}
	return source, err
}
