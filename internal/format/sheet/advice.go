package sheet

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/cellswarm/cellswarm/internal/format/value"
)

// noteColumns says which heading became which field.
func (v *view) noteColumns() {
	var uses []string
	for _, f := range slices.SortedFunc(maps.Keys(v.columns), func(a, b *field) int {
		return cmp.Or(v.column(a)-v.column(b), cmp.Compare(a.name, b.name))
	}) {
		use := value.Quote(v.headingOf(f).text) + " as " + f.name
		if units, has := v.unitColumns[v.column(f)]; has {
			use += " (in the unit of " + value.Quote(v.headings[units].text) + ")"
		}
		uses = append(uses, use)
	}
	if len(uses) > 0 {
		v.note("%s", strings.Join(uses, ", "))
	}
}

// warnOfUnused names every column that is not read. Each that could change the plan gets a warning of its own.
func (v *view) warnOfUnused() {
	if v.isExport {
		return
	}
	var others []string
	for c, h := range v.headings {
		if v.inUse[c] || h.text == "" || h.among(remarkWords) || v.isEmpty(c) || v.isNamedLabel(c) {
			continue
		}
		if advice := v.adviceOn(c); advice != "" {
			v.warn("%s is not used, but could change the plan: %s", value.Quote(h.text), advice)
		} else {
			others = append(others, h.text)
		}
	}
	if len(others) > 0 {
		kept := ""
		if len(v.labels) > 0 {
			kept = "they are kept as text, and "
		}
		v.lesser = append(v.lesser, v.say("columns not used: %s; %s--column FIELD=HEADING takes a field from one", quoted(others, len(others)), kept))
	}
}

var (
	earlinessWords    = newField("earliness")
	tardinessWords    = newField("tardiness")
	plannedStartWords = newField("planned start")
	plannedEndWords   = newField("planned end")
	queueWords        = newField("queue")
	overlapWords      = newField("overlap").markedBy("mark of overlap")
	longestWaitWords  = newField("longest wait")
	successorWords    = newField("successor")
	versionWords      = newField("version")
	efficiencyWords   = newField("efficiency")
)

// adviceOn returns the way to use a column, or "" if it does not look as if it mattered.
func (v *view) adviceOn(column int) string {
	h := v.headings[column]
	ifIt := h.ifIt
	isOfSteps, isOfMachines := v.has(workField), v.role == machinesTable
	isOfParts := v.role == routingTable || v.role == partsTable
	switch {
	case isOfMachines && h.adviceOnMachines() != "":
		return h.adviceOnMachines()
	case h.names(efficiencyWords) || h.mentions(efficiencyWords):
		return "times are taken as they stand, so work it into them"
	case h.names(statusField, versionWords) && !isOfParts:
		return "every row counts, whatever it says there, so remove the rows that do not apply"
	case h.names(versionWords):
		return `every row counts, whatever it says there; to leave some out, give --skip "` + flagText(h.text) + `=VALUE"`
	case isOfMachines && h.names(setupField):
		return "setups go into a column of the routing table, or into a table " + setupsTable
	case v.role == operatorsTable && (h.mentions(calendarWords) || h.perUnit || h.names(startField, endField, daysField)):
		return `their hours go into a table ` + shiftsTable + `, with a column "operator"`
	case !isOfParts:
		return ""
	case h.names(priorityField):
		return "to make it the tardiness cost, give --priority highest if the highest value is the most urgent, or else --priority lowest"
	case h.names(tardinessWords):
		return ifIt("a cost per unit of time, and not the result of some plan", tardinessField)
	case h.names(earlinessWords):
		return ifIt("a cost per unit of time, and not the result of some plan", earlinessField)
	case h.names(dueField) && v.has(dueField) && v.every(column, isClock) && !v.every(v.column(dueField), isNumber):
		return "put each date and its hour into one cell, or give one hour for all with --due-hour"
	case h.names(dueField), h.names(plannedEndWords) && !v.has(dueField):
		return ifIt("when the part is due", dueField)
	case h.names(releaseField), h.names(plannedStartWords) && !v.has(releaseField):
		return ifIt("the part's earliest start", releaseField)
	case h.names(quantityField) && v.has(quantityField):
		return ifIt("the number of pieces to make", quantityField) + "; " + ifIt("the number that a time is for", baseField)
	case h.names(afterField):
		return "steps follow their numbers or rows; " + ifIt("a list of whole parts to wait for", afterField)
	case h.names(machineCountWords, capacityWords):
		return "like machines go into a table " + machinesTable + `, with the columns "machine" and "count"`
	case v.adviceOnNeeds(column) != "":
		return v.adviceOnNeeds(column)
	case h.names(setupField) && v.role == routingTable && v.some(column, isLength):
		return ifIt("to be added to each step's time", setupField)
	case h.names(setupField, workField) && v.role == partsTable:
		return "the times of steps belong in the routing table"
	case h.mentions(quantityField) && !v.has(quantityField) && v.some(column, isNumber):
		return ifIt("the number of pieces to make", quantityField)
	case h.mentions(dueField) && !v.has(dueField):
		return ifIt("when the part is due", dueField)
	case h.mentions(releaseField) && !v.has(releaseField):
		return ifIt("the part's earliest start", releaseField)
	case h.mentions(setupField) && isOfSteps && !v.has(setupField) && !isMeasure(h) && v.some(column, isLength):
		return ifIt("to be added to each step's time", setupField)
	case h.mentions(familyField) && !v.has(familyField):
		return ifIt("the part's family, which decides its setups", familyField)
	case h.names(machineField) && isOfSteps:
		return ifIt("the machine", machineField)
	case h.mentions(operatorField) && isOfSteps && !v.has(operatorField) && !v.some(column, isLength):
		return ifIt("the operator or tool that the step needs", operatorField)
	case h.mentions(waitField) && isOfSteps && !v.has(waitField) && v.some(column, isLength):
		return ifIt("time that must pass after the step", waitField)
	case isOfSteps && (h.names(workField) || h.mentions(workField) || h.unit != 0 && !h.perUnit) && v.some(column, isLength) && !v.every(column, isClock):
		return ifIt("the step's time", workField) + "; " + ifIt("added to that once", fixedField) + "; " + ifIt("a wait after the step", waitField)
	}
	return ""
}

func (h heading) ifIt(is string, f *field) string {
	return fmt.Sprintf("if it is %s, give %s", is, h.columnFlag(f))
}

// adviceOnMachines is for the capacity and the hours in a table of machines.
func (h heading) adviceOnMachines() string {
	switch {
	case h.perUnit, h.names(startField, endField, daysField, weekField):
		return "working hours go into a table " + shiftsTable
	case (h.unit == time.Hour || h.mentions(lengthField)) && !h.mentions(stopWords):
		return "working hours go into a table " + shiftsTable + "; " + h.ifIt("the hours a day", dailyField)
	case h.names(capacityWords):
		return h.ifIt("the number of like machines", countField)
	case h.mentions(calendarWords):
		return "working hours go into a table " + shiftsTable + ", and stops into a table " + downtimeTable
	}
	return ""
}

// adviceOnNeeds is adviceOn for what a step needs besides its machine and time.
func (v *view) adviceOnNeeds(column int) string {
	h, isOfSteps := v.headings[column], v.has(workField)
	switch {
	case h.names(longestWaitWords):
		return "a part may wait any time between its steps, so check the plan against it"
	case h.names(overlapWords) || h.mentions(overlapWords.marks):
		return "a step begins only once the whole lot has left the one before; for steps that overlap, split the order into smaller ones"
	case h.names(successorWords):
		return `steps follow their numbers or rows; for branches, name each step's own in a column "predecessors"`
	case h.names(queueWords, waitField) && v.has(waitField):
		return "a step has one wait, so add this to " + value.Quote(v.headingOf(waitField).text) + " if it passes too"
	case h.names(queueWords, waitField) && isOfSteps:
		return "queues follow from the plan; " + h.ifIt("time that must pass after the step", waitField)
	case h.names(headcountWords) && h.unit == 0 && v.every(column, isNumber), h.names(operatorField) && v.every(column, isAnswer):
		return `a step has one operator or tool, from those that a column "operator" names; a table ` + operatorsTable + " gives their count"
	case h.names(operatorField) && v.has(operatorField):
		return "a step has one operator or tool; " + h.ifIt("the scarcer", operatorField)
	case h.names(operatorField, skillField) && !h.names(groupField) && isOfSteps:
		return h.ifIt("the operator or tool that the step needs", operatorField)
	case h.names(attendedField):
		return `it counts only where a column "operator" says whom the step needs`
	case h.names(needFields...) && !h.names(materialField) && !isOfSteps:
		return "it is read from a routing table with a row for each step"
	case h.names(unbrokenField, pausableField):
		return `write yes or no under a heading "unbroken"`
	case h.names(leadField, vendorField) && isOfSteps:
		return `outside work has its days in a column "lead time (days)", and a time of 0`
	case h.among(outsideField) && isOfSteps:
		return h.ifIt("filled in just the rows of outside work", outsideField) + "; " + h.ifIt("their days", leadField)
	case h.names(doneField):
		return "it is read, as a number, from the row of a step"
	}
	return ""
}

// freeHeadings returns the headings that no field has taken.
func (v *view) freeHeadings() (texts []string) {
	for c, h := range v.headings {
		if h.text != "" && !v.inUse[c] {
			texts = append(texts, h.text)
		}
	}
	return texts
}

func (v *view) reportMissing() {
	among := ""
	if free := v.freeHeadings(); len(free) > 0 {
		among = " among " + quoted(free, 30)
	}
	if v.role == routingTable && len(v.missing) == 2 && v.has(partField) && !v.has(stepField) {
		v.fail(v.header, -1, "there are no times and no machines%s: a list of orders needs a table of routes (product, machine, time) beside it, in one workbook or folder. "+
			`If two of these columns do hold them, give --column "machine=HEADING" --column "time=HEADING"`, among)
		return
	}
	for _, f := range v.missing {
		v.fail(v.header, -1, `no column is headed %q%s: add that heading, or name yours with --column "%s=HEADING"%s`, f.name, among, f.name, v.otherWays(f))
	}
}

// otherWays adds to the advice on a missing heading.
func (v *view) otherWays(f *field) string {
	switch {
	case v.role != routingTable:
		return "; to do without this table, give " + ignoreFlag(v.table.Name)
	case f == machineField && len(v.missing) == 1:
		return "; if all the work is on one machine, give --layout " + oneMachine + "; if each machine has a column of times, list them with --machines"
	case f == partField && len(v.missing) == len(routingSchema.required):
		return "; if each row is a part and each column a machine, give --layout " + jobRows
	}
	return ""
}
