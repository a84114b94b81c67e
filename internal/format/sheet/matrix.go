package sheet

import (
	"slices"
	"strings"

	"github.com/cellswarm/cellswarm/internal/format/table"
)

var matrixSchema = schema{[]*field{partField}, ofParts}

// notMachines are the meanings of a matrix's columns that do not hold a machine's times.
var notMachines = slices.Concat(ofParts, []*field{
	partField, stepField, cellField, setupField, baseField, unitField, totalTimeWords, machineCountWords, capacityWords,
	earlinessWords, tardinessWords, plannedStartWords, plannedEndWords, queueWords, newField("wait"), newField("operator", "headcount"), leadField, overlapWords, statusField, doneField, versionWords, efficiencyWords,
})

// matrix returns a view of the table as times of parts (rows) on machines (columns), or nil if it is none.
// The corner is headed "part", "part / machine" or not at all.
func (r *reader) matrix(t table.Table) *view {
	for k := range min(len(t.Rows)-1, titleRows) {
		v := r.headed(t, k)
		v.role = routingTable
		declared := v.declaredMachines()
		v.matchFields(matrixSchema)
		if !v.has(partField) && !v.takeCorner() && !v.doWithoutNames(declared) {
			continue
		}
		v.missing = nil
		for _, f := range []*field{setupField, stepField} {
			if wanted, mapped := r.mapped[f.name]; mapped {
				v.takeMapped(f, wanted)
			}
		}
		v.machineColumns = declared
		if len(r.Machines) == 0 {
			v.machineColumns = slices.Sorted(slices.Values(append(v.guessMachines(), declared...)))
		}
		if len(declared) == 0 && v.isRoutingWithAGap() {
			return nil
		}
		if len(v.machineColumns) > 0 {
			return v
		}
	}
	return nil
}

// declaredMachines takes the columns that the user, or a table of machines, calls machines.
func (v *view) declaredMachines() (columns []int) {
	for c, h := range v.headings {
		if !v.inUse[c] && (v.isListed(h.text) || slices.ContainsFunc(v.Machines, h.isExactly)) {
			columns, v.inUse[c] = append(columns, c), true
		}
	}
	return columns
}

func (v *view) numberedMachines() (columns []int) {
	for c, h := range v.headings {
		if h.isNumberedMachine() {
			columns = append(columns, c)
		}
	}
	return columns
}

// isRoutingWithAGap recognises a routing table that lacks one of its headings.
func (v *view) isRoutingWithAGap() bool {
	if len(v.numberedMachines()) > 1 {
		return false
	}
	for c, h := range v.headings {
		switch {
		case v.inUse[c], h.names(totalTimeWords) && len(v.machineColumns) > 1, h.mayBeMachine && len(v.machineColumns) > 1:
		case h.names(machineField, workField), h.names(stepField) && (len(v.machineColumns) < 2 || hasRepeats(v.partIDs())):
			return true
		}
	}
	return false
}

func (v *view) takeCorner() bool {
	first := firstFilled(v.body[0])
	if first < 0 || len(v.headings) < first+3 {
		return false
	}
	corner := v.headings[first].text
	before, _, split := strings.Cut(strings.ReplaceAll(corner, `\`, "/"), "/")
	if split && parseHeading(before).names(partField) || corner == "" && v.headings[first+1].text != "" && v.headings[first+2].text != "" {
		v.take(partField, first)
	}
	return v.has(partField)
}

func firstFilled(row table.Row) int {
	return slices.IndexFunc(row.Cells, func(cell table.Cell) bool { return !cell.Empty() })
}

// doWithoutNames accepts a matrix without a heading for its parts, if its machines are beyond doubt. A first column
// that is no machine names the parts. Otherwise they are numbered.
func (v *view) doWithoutNames(declared []int) bool {
	numbered, first := v.numberedMachines(), firstFilled(v.header)
	if len(declared) == 0 && len(numbered) < 2 && (v.Layout != jobRows || len(v.header.Cells) < len(v.body[0].Cells)) || first < 0 || first >= len(v.headings) {
		return false
	}
	isMachine := slices.Contains(numbered, first) || len(declared)+len(numbered) == 0 && v.every(first, isLength) && !isMeasure(v.headings[first])
	if !v.inUse[first] && !isMachine {
		v.take(partField, first)
	}
	return true
}

// guessMachines returns the columns that hold times, as opposed to remarks, totals and the parts' own values.
func (v *view) guessMachines() (columns []int) {
	for c, h := range v.headings {
		isTime := h.names(workField) && !h.mayBeMachine
		if h.text != "" && !v.inUse[c] && !isTime && !h.among(remarkWords) && !h.names(notMachines...) && !isMeasure(h) && v.holdsTimes(c) {
			columns = append(columns, c)
		}
	}
	return columns
}

// isMeasure recognises "Unit price", "Article code" and "Total".
func isMeasure(h heading) bool {
	return h.among(totalWords) || h.among(measureWords) ||
		len(h.words) > 0 && (measureWords.spells(h.words[len(h.words)-1]) || totalWords.spells(h.words[0]))
}

// holdsTimes is false only for a column with text in it and nothing that could be a time.
func (v *view) holdsTimes(column int) bool {
	text := false
	for _, row := range v.body {
		if cell := row.At(column); !isBlank(cell) && !v.isCellRow(row) {
			if isLength(cell) {
				return true
			}
			text = true
		}
	}
	return !text
}

// isCellRow recognises the row that gives each machine's cell.
func (v *view) isCellRow(row table.Row) bool {
	key := keyOf(row.At(v.column(partField)).Text)
	return key == "cells" || cellField.spells(key)
}
