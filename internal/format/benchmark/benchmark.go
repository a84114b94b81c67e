// Package benchmark reads the flow-shop and job-shop files of the literature, and tells their layouts apart by shape.
package benchmark

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/input/limits"
	"github.com/cellswarm/cellswarm/shop"
)

// The layouts that a user can name, where the shape leaves doubt.
const (
	machineRows = "machine-rows"
	jobRows     = "job-rows"
	pairs       = "pairs"
)

// Recognise reports whether the first line of numbers in source could be a benchmark's header.
func Recognise(source string) bool {
	for line := range strings.Lines(source[:min(len(source), 1<<16)]) {
		if fields := fieldsOf(line); isData(fields) {
			return len(fields) <= longestHeader && !strings.Contains(fields[0], ",")
		}
	}
	return false
}

// Read returns the file's instance of the given number, counted from 1, and how many the file holds.
// The layout may be empty. Instances are named only where the file names them.
func Read(source, layout string, number int, values *value.Reader) (in *shop.Instance, count int, err error) {
	if known := []string{machineRows, jobRows, pairs}; layout != "" && !slices.Contains(known, layout) {
		return nil, 0, fault.Input("unknown --layout %q: %s", layout, fault.Suggest(layout, known))
	}
	p := parser{layout: layout}
	if p.rows, err = scan(source, values); err != nil {
		return nil, 0, err
	}
	for len(p.rows) > 0 {
		next, err := p.instance()
		if err != nil {
			return nil, 0, err
		}
		if count++; count == number {
			in = next
		}
	}
	return in, count, nil
}

// row is a line of numbers, with what the prose before it said.
type row struct {
	line    int
	numbers []shop.Number
	caption string // the line of prose just before, in lower case
	name    string // from a line such as "instance car1"
}

func scan(source string, values *value.Reader) ([]row, error) {
	var rows []row
	var next row
	total := 0
	for line := range strings.Lines(source) {
		next.line++
		if len(line) > 1<<20 {
			return nil, fault.Input("line %d is longer than the limit of 1 MiB: give each job or machine a line", next.line)
		}
		fields := fieldsOf(line)
		if !isData(fields) {
			if words := strings.Fields(strings.TrimLeft(line, "# ")); len(words) == 2 && words[0] == "instance" {
				next.name = words[1]
			}
			if len(fields) > 0 {
				next.caption = strings.ToLower(strings.Join(fields, " "))
			}
			continue
		}
		if total += len(fields); total > 3*limits.Operations || len(rows) > limits.Operations/5 {
			return nil, fault.Input("line %d: the file has more numbers than the limit of %d operations needs: split it", next.line, limits.Operations)
		}
		next.numbers = make([]shop.Number, len(fields))
		for k, field := range fields {
			var err error
			if next.numbers[k], err = values.Number(field); err != nil {
				return nil, fault.Input("line %d, number %d: %w", next.line, k+1, err)
			}
		}
		rows = append(rows, next)
		next = row{line: next.line}
	}
	return rows, nil
}

func fieldsOf(line string) []string {
	line, _, _ = strings.Cut(line, "#")
	return strings.Fields(value.Digits(line))
}

// isData tells numbers from prose. A line of numbers with a slip in it is still data, so that the slip is reported.
func isData(fields []string) bool {
	numbers := 0
	for _, field := range fields {
		if strings.Trim(field, "0123456789.,-") == "" && strings.ContainsAny(field, "0123456789") {
			numbers++
		}
	}
	return 2*numbers > len(fields)
}

// newInstance returns a one-cell flow shop whose parts have no steps yet.
func newInstance(name string, jobs, machines int) *shop.Instance {
	in := &shop.Instance{Name: name, Model: shop.PaperModel}
	for j := range machines {
		in.Machines = append(in.Machines, shop.Machine{ID: "M" + strconv.Itoa(j+1)})
	}
	for i := range jobs {
		in.Parts = append(in.Parts, shop.Part{ID: "P" + strconv.Itoa(i+1), TardinessCost: shop.Unit})
	}
	return in
}

func addStep(in *shop.Instance, job, machine int, time shop.Number) {
	if time != 0 {
		in.Parts[job].Route = append(in.Parts[job].Route, shop.Step{Machine: in.Machines[machine].ID, Time: time})
	}
}

func (r row) fault(format string, args ...any) error {
	return fault.Input("line %d: %s", r.line, fmt.Sprintf(format, args...))
}
