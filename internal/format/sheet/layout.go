package sheet

import (
	"github.com/cellswarm/cellswarm/internal/format/table"
)

// The values of Options.Layout.
const (
	jobRows        = "job-rows"
	machineRows    = "machine-rows"
	oneMachine     = "one-machine"
	parallel       = "parallel" // each part has one step, and its rows or columns are the machines that can do it
	timesByStep    = "times-by-step"
	timesByMachine = "times-by-machine"
)

// Layouts lists the values of Options.Layout.
var Layouts = []string{jobRows, machineRows, oneMachine, parallel, timesByStep, timesByMachine}

// How well a table's headings fit a layout. One that lacks headings of a routing table scores the number that it has.
const (
	fitsLoosely = 3
	fitsFully   = 6
)

// layout is a way to read the table of operations.
type layout struct {
	*view
	fit  int
	read func()
}

func (r *reader) layoutOf(t table.Table) layout {
	routing := r.matchRouting(t)
	if len(routing.missing) > 0 {
		if turned, found := r.turnedLayout(t); found {
			return turned
		}
	}
	return r.uprightLayout(t, routing)
}

func (r *reader) uprightLayout(t table.Table, routing *view) layout {
	if pairs := routing.pairs(); pairs != nil {
		return layout{routing, fitsFully, func() { routing.readPairs(pairs) }}
	}
	if len(routing.missing) == 0 && len(r.Machines) == 0 {
		return layout{routing, fitsFully, routing.readRouting}
	}
	if matrix := r.matrix(t); matrix != nil && r.Layout != oneMachine {
		return layout{matrix, fitsLoosely, matrix.readMatrix}
	}
	if routing.isOneMachine() {
		return layout{routing, fitsLoosely, routing.readOneMachine}
	}
	return layout{routing, len(routingSchema.required) - len(routing.missing), routing.readRouting}
}

// isOneMachine recognises a list of parts with their times, where no other column could name a machine.
func (v *view) isOneMachine() bool {
	if !v.has(workField) || v.has(machineField) {
		return false
	}
	if v.Layout == oneMachine {
		return true
	}
	for c, h := range v.headings {
		isKnown := h.among(remarkWords) || h.names(idWords, workField) || h.names(notMachines...) || isMeasure(h) && v.every(c, isNumber) && len(h.words) == 1
		if !v.inUse[c] && !isKnown && !v.isEmpty(c) {
			return false
		}
	}
	return !v.has(stepField) && !v.has(cellField) && !v.has(operatorField) && !hasRepeats(v.partIDs())
}

func (v *view) readOneMachine() {
	if !v.has(partField) {
		v.pick(partField, idWords)
	}
	v.missing = nil
	v.readRouting()
	if v.Layout != oneMachine {
		v.warn(`no column names a machine, so all the work is on one: if there are more, add a column "machine"`)
	}
}
