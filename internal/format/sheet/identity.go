package sheet

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/shop"
)

// partIDs returns the part that each row names, or "" for a row that names none.
func (v *view) partIDs() []string {
	ids := make([]string, len(v.rows()))
	first := ""
	for k, row := range v.rows() {
		if !v.has(partField) {
			ids[k] = "P" + strconv.Itoa(k+1)
			continue
		}
		ids[k] = v.nameAt(row, v.column(partField))
		first = cmp.Or(ids[k], first)
		if second := v.nameAt(row, v.column(secondNameField)); second != "" && first != "" {
			ids[k] = first + "/" + second
		}
	}
	return ids
}

// ownerIDs is partIDs, with the part above for a row that names none.
func (v *view) ownerIDs() []string {
	ids := v.partIDs()
	for k := 1; k < len(ids); k++ {
		ids[k] = cmp.Or(ids[k], ids[k-1])
	}
	return ids
}

// secondNameField completes a part's name, where only two columns together tell parts apart.
var secondNameField = &field{name: "part's second name"}

// pairing is how the names in a second column of a routing table relate to those in the part's.
type pairing struct {
	splits  bool // a part has several second names
	joins   bool // a second name stands with several parts
	runs    bool // a pair of names has several rows
	repeats bool // a part has one step under two names; without step numbers, one machine
}

func (v *view) pairingWith(column int) (p pairing) {
	type pair struct{ a, b string }
	secondOf, firstOf, rowsOf, ownerOf := map[string]string{}, map[string]string{}, map[pair]int{}, map[pair]string{}
	place := v.column(machineField)
	if v.numbered() {
		place = v.column(stepField)
	}
	var first, second string
	for _, row := range v.rows() {
		if name := row.At(v.column(partField)).Name(); name != "" && name != first {
			first, second = name, secondOf[name]
		}
		second = cmp.Or(row.At(column).Name(), second)
		if second == "" || v.has(machineField) && row.At(v.column(machineField)).Empty() {
			continue
		}
		step := pair{first, row.At(place).Name()}
		p.splits = p.splits || cmp.Or(secondOf[first], second) != second
		p.joins = p.joins || cmp.Or(firstOf[second], first) != first
		p.repeats = p.repeats || cmp.Or(ownerOf[step], second) != second
		secondOf[first], firstOf[second], ownerOf[step] = second, first, second
		rowsOf[pair{first, second}]++
		p.runs = p.runs || rowsOf[pair{first, second}] > 1
	}
	return p
}

// choosePartColumn keeps two orders of one product, or two products of one order, from becoming one part.
func (v *view) choosePartColumn() {
	if _, mapped := v.mapped[partField.name]; mapped || !v.has(partField) {
		return
	}
	for _, c := range v.candidates(partField) {
		chosen, other := v.headingOf(partField), v.headings[c]
		if !chosen.names(orderWords) && !other.names(orderWords) {
			continue
		}
		switch p := v.pairingWith(c); {
		case !p.splits:
		case chosen.names(productionOrderWords) && other.names(workOrderWords) && (!p.runs || p.joins):
			v.take(operationNameWords, c)
		case !p.repeats && v.numbered() && (!p.runs || !other.names(orderWords)): // it says something of each step
		case !p.repeats && !p.runs:
			v.fail(v.header, c, `rows with the same %s differ here, so they may be the steps of one part or parts of their own: for steps give %s, and for parts --column "part=%s+%s"`,
				value.Quote(chosen.text), chosen.columnFlag(partField), flagText(chosen.text), flagText(other.text))
		case !p.joins:
			v.splitBy(c)
		default:
			v.take(secondNameField, c)
			return
		}
	}
}

// splitBy takes the parts from another column. The first stays known, as their product.
func (v *view) splitBy(column int) {
	v.columns[productField] = v.column(partField)
	v.take(partField, column)
}

// chooseStepColumn prefers a column whose numbers can put steps in order.
func (v *view) chooseStepColumn() {
	if _, mapped := v.mapped[stepField.name]; mapped {
		return
	}
	for _, c := range v.candidates(stepField) {
		if v.some(c, isStep) && (!v.numbered() || v.isConstant(v.column(stepField)) && !v.isConstant(c)) {
			v.retake(stepField, c)
		}
	}
	if c := slices.IndexFunc(v.headings, func(h heading) bool { return h.isExactly("order") }); c >= 0 && !v.inUse[c] && !v.numbered() && v.countsSteps(c) {
		v.retake(stepField, c)
	}
	for _, c := range v.candidates(priorityField) {
		if p := v.pairingWith(c); !v.numbered() && v.Layout != parallel && v.every(c, isStep) && p.splits && !p.runs {
			v.retake(stepField, c)
			v.warn("%s differs from row to row of a part, and was taken for the order of its steps: to follow the rows instead, give %s", value.Quote(v.headings[c].text), ignoreFlag(v.headings[c].text))
		}
	}
}

// countsSteps tells a column "order" that numbers each part's steps from one of order numbers. The first has another
// number in each row of a part, and begins low or uses its numbers again.
func (v *view) countsSteps(column int) bool {
	if !v.some(column, isStep) {
		return false
	}
	p := v.pairingWith(column)
	beginsLow := v.some(column, func(cell table.Cell) bool {
		n, ok := parseStep(cell)
		return ok && n <= 10*shop.Unit
	})
	return !p.runs && (p.joins || beginsLow && !p.repeats)
}

func (v *view) numbered() bool { return v.some(v.column(stepField), isStep) }

func (v *view) isConstant(column int) bool {
	first := ""
	for _, row := range v.rows() {
		name := row.At(column).Name()
		first = cmp.Or(first, name)
		if name != "" && name != first {
			return false
		}
	}
	return true
}

// tellRowsApart is for a table with a row per part, whose names repeat: another column may name the orders.
func (v *view) tellRowsApart() {
	if _, mapped := v.mapped[partField.name]; mapped || !hasRepeats(v.partIDs()) {
		return
	}
	for _, c := range v.candidates(partField) {
		if p := v.pairingWith(c); p.splits && !p.runs {
			if p.joins {
				v.take(secondNameField, c)
			} else {
				v.splitBy(c)
			}
			return
		}
	}
}

func hasRepeats(ids []string) bool {
	met := map[string]bool{}
	for _, id := range ids {
		if met[id] && id != "" {
			return true
		}
		met[id] = true
	}
	return false
}
