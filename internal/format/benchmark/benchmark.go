// Package benchmark reads the flow-shop and job-shop files of the literature, and tells their layouts apart by shape.
package benchmark

import (
	"slices"
	"strings"

	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/shop"
)

const (
	machineRows = "machine-rows"
	jobRows     = "job-rows"
	dueRow      = "due-row"
	pairs       = "pairs"
	flexible    = "flexible"
	justInTime  = "just-in-time"
	hybridFlow  = "hybrid-flow"
	dag         = "dag"
	workers     = "workers"

	jobsFirst     = "jobs-first"
	machinesFirst = "machines-first"
	noCounts      = "none"
)

// Layouts and CountOrders are the values of Options.Layout and Options.Counts.
var (
	Layouts     = []string{machineRows, jobRows, dueRow, pairs, flexible, justInTime, hybridFlow, dag, workers}
	CountOrders = []string{jobsFirst, machinesFirst, noCounts}
)

// Options settle what a file's shape leaves in doubt. Each may be empty.
type Options struct {
	Layout string // what the rows are
	Counts string // how an instance begins
	FJS    bool   // the file's name ends in .fjs
}

// Recognise reports whether the first line of numbers in source could begin a benchmark.
func Recognise(source string, options Options) bool {
	isDeclared := options.Layout != "" || options.Counts != ""
	for line := range strings.Lines(source[:min(len(source), 1<<16)]) {
		if fields := fieldsOf(line); isData(fields) {
			couldBeTable := len(fields) > longestHeader && strings.Contains(line, "\t") && !isDeclared
			return !couldBeTable && !strings.Contains(fields[0], ",")
		}
	}
	return false
}

// Entry is one instance of a file.
type Entry struct {
	Instance *shop.Instance // named only where the file names it
	Warnings []string
}

// Read returns the instances in source.
func Read(source string, options Options, values *value.Reader) ([]Entry, error) {
	if options.Layout != "" && !slices.Contains(Layouts, options.Layout) {
		return nil, fault.Input("unknown --layout %q: %s", options.Layout, fault.Suggest(options.Layout, Layouts))
	}
	if options.Counts != "" && !slices.Contains(CountOrders, options.Counts) {
		return nil, fault.Input("unknown --counts %q: %s", options.Counts, fault.Suggest(options.Counts, CountOrders))
	}
	rows, err := scan(source, values)
	if err != nil {
		return nil, err
	}
	if options.Counts == noCounts {
		return readBare(rows, options.Layout)
	}
	entries, err := readCounted(rows, options)
	mayBeBare := options.Counts == "" && isBlock(rows)
	switch {
	case mayBeBare && err != nil && (options.Layout == machineRows || options.Layout == jobRows) && len(rows[0].numbers) > 2:
		entries, err = readBare(rows, options.Layout)
		for k := range entries {
			entries[k].Warnings = []string{"the first line cannot be the counts of these rows, and was read as times: --counts " + noCounts + " says that this is right"}
		}
	case mayBeBare && err != nil:
		return nil, fault.Input("%w\nif the %d lines hold times alone, with no line of counts, give %s", err, len(rows), bareHint)
	case mayBeBare && len(rows[0].numbers) > 2 && len(entries[0].Instance.Parts) == len(rows)-1 && len(rows[0].numbers) != taillardHeader && !options.FJS:
		entries[0].Warnings = append(entries[0].Warnings, "the first line was taken for the counts of jobs and machines: if it holds times like the rest, give "+bareHint)
	}
	return entries, err
}

func readCounted(rows []row, options Options) (entries []Entry, err error) {
	for len(rows) > 0 {
		p := parser{Options: options, rows: rows}
		if err := p.instance(); err != nil {
			return nil, err
		}
		entries, rows = append(entries, Entry{p.in, p.warnings}), p.rows
	}
	return entries, nil
}
