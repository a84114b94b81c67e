package sheet

import (
	"slices"
	"strings"
	"unicode"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/shop"
)

// readMatrix reads a row per part, in which an empty cell or a 0 skips the machine. With a column of steps,
// it reads a row per step, whose times are those of its possible machines.
func (v *view) readMatrix() {
	v.doubtMachines()
	machines := v.matrixMachines()
	if v.full != nil {
		return
	}
	v.tellRowsApart()
	if !v.has(stepField) && (hasRepeats(v.partIDs()) || slices.Contains(v.partIDs(), "")) {
		v.pick(stepField, stepField)
	}
	v.warnOfDoubtfulColumns()
	rows, ids, numbered := v.open(), v.partIDs(), v.numbered()
	if v.has(stepField) || v.Layout == parallel {
		v.note("a row for each step, with its time on each machine that can do it")
	} else {
		v.note("a row for each part, which visits the machines in the order of the columns: if it needs only one of them, give --layout %s", parallel)
	}
	id := ""
	for k, row := range rows {
		if ids[k] != "" || !v.has(stepField) {
			id = ids[k]
		}
		switch label := row.At(v.column(partField)); {
		case v.full != nil:
			return
		case isTotal(label) || id == "" && !v.need(row, partField):
		case v.isCellRow(row):
			v.readCellRow(row, machines)
		case setupField.spells(keyOf(label.Text)) || machineCountWords.spells(keyOf(label.Text)) || capacityWords.spells(keyOf(label.Text)):
			v.warn("%s in row %d is no part, and is not used: setups go into a table %s, and like machines into a table %s",
				value.Quote(id), row.Number, setupsTable, machinesTable)
		case v.parts[id] != nil && !v.has(stepField):
			v.fail(row, v.column(partField), "part %s already stands in row %d, and a matrix has one row per part: "+
				`if this is a row per operation, name its headings with --column "machine=HEADING" --column "time=HEADING"`, value.Quote(id), v.parts[id].row.Number)
		default:
			v.readMatrixRow(row, v.part(row, id), machines, v.numberOf(row, numbered))
		}
	}
	if numbered {
		v.sortSteps()
	}
}

// matrixMachines returns for each of the machines' columns its machine, or the members of its group.
func (v *view) matrixMachines() [][]*machine {
	for _, name := range v.Machines {
		if v.columnNamed(name) < 0 {
			v.fail(v.header, -1, "--machines names %s, but no column has that heading: check its spelling", value.Quote(name))
		}
	}
	machines, met := make([][]*machine, len(v.machineColumns)), map[string]bool{}
	for k, c := range v.machineColumns {
		id := v.nameAt(v.header, c)
		if met[id] {
			v.fail(v.header, c, "this heading stands twice: rename the column that is not meant")
		}
		if v.isComplete && !v.mayBePartial && !v.isListed(id) {
			v.fail(v.header, c, "this machine is not in the table of machines: add it there, or give %s", ignoreFlag(id))
		}
		machines[k] = v.listed(id)
		if machines[k] == nil && v.full == nil {
			machines[k] = []*machine{v.machineNamed(v.roster, v.header, id)}
		}
		if h := &v.headings[c]; !aside.MatchString(id) && (len(h.words) < 2 || len(h.words[len(h.words)-1]) < 3) {
			h.unit = 0 // "Lathe H" names no unit, though "Lathe (h)" and "Lathe hours" do
		}
		v.inUse[c], met[id] = true, true
	}
	v.isComplete = true
	return machines
}

// warnOfDoubtfulColumns names the columns of numbers that were not taken for machines, and those that were although
// the other machines are numbered.
func (v *view) warnOfDoubtfulColumns() {
	if len(v.Machines) > 0 {
		return
	}
	numbered := v.numberedMachines()
	var names, left []string
	for c, h := range v.headings {
		isMachine := slices.Contains(v.machineColumns, c)
		if isMachine {
			names = append(names, flagText(h.text))
		}
		if isMachine && len(numbered) > 1 && !slices.Contains(numbered, c) {
			v.warn("%s was taken for a machine: if it is none, give %s", value.Quote(h.text), ignoreFlag(h.text))
		}
		switch {
		case v.inUse[c] || h.text == "" || h.names(statusField):
		case h.among(totalWords) || h.names(totalTimeWords):
			v.inUse[c] = true
			v.note("%s is a total, and no machine", value.Quote(h.text))
		case v.some(c, isNumber):
			left = append(left, h.text)
		}
	}
	if len(left) > 0 {
		v.warn(`not taken for machines: %s; to have one of them too, add it to --machines "%s"`, quoted(left, len(left)), strings.Join(names, ","))
	}
}

// readCellRow carries a cell's name to the right, as under a merged heading.
func (v *view) readCellRow(row table.Row, machines [][]*machine) {
	named := -1
	for k, c := range v.machineColumns {
		if !row.At(c).Empty() {
			named = c
		}
		for _, m := range machines[k] {
			v.setCell(row, named, m)
		}
	}
}

func (v *view) readMatrixRow(row table.Row, part *draft, machines [][]*machine, number shop.Number) {
	v.readPartFields(row, part)
	if v.leavesOut(row) {
		return
	}
	from := v.sourceOf(row)
	for k, c := range v.machineColumns {
		if !v.has(stepField) && v.Layout != parallel {
			number = shop.Number(k)
		}
		if isBlank(row.At(c)) {
			continue
		}
		work, of := v.length(row, c), from
		if work.Sign() == 0 {
			of = &source{view: v, row: row} // a skipped machine needs no setup
		}
		for _, m := range machines[k] {
			v.addOption(part, option{Step: shop.Step{Machine: m.ID}, work: work, number: number, source: of})
		}
	}
}

var processWords = newField("process", "process of waiting", "machine")

// doubtMachines tells a matrix from a list of orders that has numbers but no times. Some heading of a matrix
// looks like a machine's, or else most of its columns are machines.
func (v *view) doubtMachines() {
	isEvident := func(c int) bool {
		h := v.headings[c]
		return v.isListed(h.text) || h.unit != 0 || len([]rune(h.text)) <= 3 || strings.ContainsFunc(h.text, unicode.IsDigit) ||
			h.among(processWords) || h.mentions(processWords) || h.mentions(workField)
	}
	if len(v.Machines) > 0 || v.Layout != "" || v.turned != nil || slices.ContainsFunc(v.machineColumns, isEvident) {
		return
	}
	var names []string
	others := 0
	for c, h := range v.headings {
		if slices.Contains(v.machineColumns, c) {
			names = append(names, flagText(h.text))
		} else if h.text != "" && c != v.column(partField) && !v.ignores(h.text) {
			others++
		}
	}
	const routes = "a list of orders needs a table of routes (product, machine, time) beside it, in one workbook or folder"
	if others >= len(names) {
		v.fail(v.header, -1, `there are no times and no machines: %s. If these columns do hold the times of machines, give --machines "%s"`, routes, strings.Join(names, ","))
	} else {
		v.warn(`took %s for machines, and their numbers for times: confirm that with --machines "%s"; %s`, quoted(names, 10), strings.Join(names, ","), routes)
	}
}
