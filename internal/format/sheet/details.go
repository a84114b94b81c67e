package sheet

import (
	"cmp"
	"maps"
	"regexp"
	"slices"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/shop"
)

var (
	setterWords    = newField("setter")
	toolWords      = newField("tool")
	headcountWords = newField("headcount")
	bothSeparator  = regexp.MustCompile(`(?i) (?:and|und|et|\+|&) `)
)

// needs is what a row asks for its step, besides a machine and its time.
type needs struct {
	with           []*machine // operators or tools, of which the plan picks one
	wait, attended value.Amount
	unbroken       bool
}

// settleNeeds checks the headings of these columns against their cells.
func (v *view) settleNeeds() {
	v.settleOperatorColumn()
	v.settleLengths(waitField)
	v.dropUnless(attendedField, func() bool {
		return (v.has(operatorField) || len(v.crew.machines) > 0) && (v.isEmpty(v.column(attendedField)) || v.some(v.column(attendedField), isAttendance))
	})
	v.settleAnswers(unbrokenField, pausableField)
}

func (v *view) settleAnswers(fields ...*field) { v.keepIfSome(isAnswer, fields) }

func (v *view) settleLengths(fields ...*field) { v.keepIfSome(isLength, fields) }

func (v *view) keepIfSome(fits func(table.Cell) bool, fields []*field) {
	for _, f := range fields {
		v.dropUnless(f, func() bool { return v.isEmpty(v.column(f)) || v.some(v.column(f), fits) })
	}
}

// isWordAnswer is a yes or a no that could be no name or number.
func isWordAnswer(cell table.Cell) bool {
	return isAnswer(cell) && len(cell.Name()) > 1 && !isNumber(cell)
}

func isAttendance(cell table.Cell) bool { return isLength(cell) || setupField.spells(keyOf(cell.Text)) }

// settleOperatorColumn gives up a column that counts operators, or says only whether one is needed.
func (v *view) settleOperatorColumn() {
	namesSome := func(c int) bool {
		h := v.headings[c]
		isCount := h.among(headcountWords) && v.every(c, isNumber) || v.every(c, isWordAnswer)
		return !isCount && !v.isEmpty(c)
	}
	if c := v.column(operatorField); c < 0 || v.isMapped(operatorField) || namesSome(c) || v.some(c, func(cell table.Cell) bool { return v.crew.isListed(cell.Name()) }) {
		return
	}
	if other := slices.IndexFunc(v.candidates(operatorField), namesSome); other >= 0 {
		v.retake(operatorField, v.candidates(operatorField)[other])
	} else if !v.isEmpty(v.column(operatorField)) {
		v.drop(operatorField)
	}
}

// says reads a field of yes and no, and reports whether the row has the given answer.
func (v *view) says(row table.Row, f *field, wanted bool) bool {
	cell := row.At(v.column(f))
	yes, known := answer(cell)
	if !known && !isBlank(cell) {
		v.fail(row, v.column(f), "%s is neither yes nor no: write one of the two", value.Quote(cell.Name()))
	}
	return known && yes == wanted
}

func (v *view) isUnbroken(row table.Row) bool {
	return v.says(row, unbrokenField, true) || v.says(row, pausableField, false)
}

func (v *view) needsOf(row table.Row) needs {
	n := needs{with: v.resourcesOf(row), wait: v.lengthOf(row, waitField), unbroken: v.isUnbroken(row)}
	cell := row.At(v.column(attendedField))
	if setupField.spells(keyOf(cell.Text)) || !v.has(attendedField) && v.headingOf(operatorField).names(setterWords) {
		n.attended = v.lengthOf(row, setupField)
	} else {
		n.attended = v.lengthOf(row, attendedField)
	}
	return n
}

// resourcesOf returns the operators or tools that a row offers.
func (v *view) resourcesOf(row table.Row) []*machine {
	column := v.column(operatorField)
	text := v.nameAt(row, column)
	if isBlank(row.At(column)) && !v.crew.isListed(text) {
		return nil
	}
	if at := bothSeparator.FindStringIndex(text); at != nil && at[0] > 0 && !v.crew.isListed(text) && len(splitList(text, choiceSeparators, v.crew.isListed)) == 1 {
		v.warn("a step has one operator or tool, so of several under %s only the first is planned, which could change the plan", value.Quote(v.heading(column).text))
		text = text[:at[0]]
	}
	return v.chosen(v.crew, row, column, text)
}

// detailOf gathers what a step's options need. It joins those that differ only in their operators.
func (r *reader) detailOf(part *draft, step []option) ([]option, shop.Detail) {
	var d shop.Detail
	var joined []option
	var lists [][]string
	for _, o := range step {
		m := r.machines[o.Machine]
		d.Wait, d.Unbroken = max(d.Wait, o.view.round(o.row, o.wait)), d.Unbroken || o.unbroken || m.unbroken
		with := o.with
		if len(with) == 0 && !m.Unlimited {
			with = m.with
		}
		at := slices.IndexFunc(joined, func(other option) bool { return len(with) > 0 && other.Step == o.Step })
		if at < 0 || len(lists[at]) == 0 {
			at, joined, lists = len(joined), append(joined, o), append(lists, nil)
		}
		for _, resource := range with {
			if !slices.Contains(lists[at], resource.ID) {
				lists[at] = append(lists[at], resource.ID)
			}
		}
		if len(with) > 0 {
			d.Attended = max(d.Attended, r.attendedTime(part, o))
		}
	}
	d.With = lists[0]
	if slices.ContainsFunc(lists, func(list []string) bool { return !slices.Equal(list, d.With) }) {
		d.With, d.OptionWith = nil, lists
	}
	return joined, d
}

func (r *reader) attendedTime(part *draft, o option) shop.Number {
	attended := o.attended
	if isPerPiece(o.view.headingOf(attendedField)) && isLength(o.row.At(o.view.column(attendedField))) {
		attended = attended.Scaled(int64(r.quantity(part, o.source)), int64(shop.Unit))
	}
	return o.view.round(o.row, attended)
}

var operatorsSchema = schema{[]*field{operatorField}, []*field{machineField, countField, skillField}}

// readOperators lists operators or tools. It returns the way to tie them to their machines, once those are known.
func (r *reader) readOperators(t table.Table) (assign func()) {
	v := r.match(t, operatorsSchema)
	v.role = operatorsTable
	rows := v.open()
	members := make([][]*machine, len(rows))
	for k, row := range rows {
		if !v.isSum(row, operatorField) && v.need(row, operatorField) && r.full == nil {
			members[k] = v.likeMachines(r.crew, row, skillField)
		}
	}
	r.crew.isComplete, r.crew.mayBePartial = len(r.crew.machines) > 0, true
	return func() {
		for k, row := range rows {
			if isBlank(row.At(v.column(machineField))) {
				continue
			}
			ids := v.namedIn(row, v.column(machineField), r.roster)
			if slices.Contains(ids, "") {
				ids = slices.Collect(maps.Keys(r.machines))
			}
			for _, id := range ids {
				r.machines[id].with = append(slices.Clip(r.machines[id].with), members[k]...)
			}
		}
	}
}

// listResources gives the instance its operators and tools. One with a machine's name, such as 1, is told from it.
func (r *reader) listResources() {
	for _, resource := range r.crew.inOrder() {
		for r.machines[resource.ID] != nil || cmp.Or(r.crew.machines[resource.ID], resource) != resource {
			resource.ID = "Operator " + resource.ID
		}
		r.crew.machines[resource.ID] = resource
		r.in.Resources = append(r.in.Resources, shop.Resource{ID: resource.ID})
	}
}

func (r *reader) reportResources() {
	if h := r.main.headingOf(operatorField); len(r.in.Resources) > 0 && h.text != "" && !r.crew.isComplete {
		say := r.main.note
		if h.names(toolWords) { // a shop may have any number of them
			say = r.main.warn
		}
		say("each name under %s serves one step at a time: for several of a kind, give their count in a table %s; if there are enough, give %s",
			value.Quote(h.text), operatorsTable, ignoreFlag(h.text))
	}
	needsOne := func(d shop.Detail) bool { return len(d.With)+len(d.OptionWith) > 0 }
	if len(r.in.Resources) > 0 && !slices.ContainsFunc(r.in.Parts, func(part shop.Part) bool { return slices.ContainsFunc(part.Details, needsOne) }) {
		r.values.Warn(`no step needs an operator or a tool, so they do not limit the plan: name them in a column "operator" of the routing table, ` +
			`or give their machines in a column "machine" of the table ` + operatorsTable)
	}
}
