package sheet

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/shop"
)

// option is a step on one machine. A part's options with the same number are one step, of which the plan picks one.
type option struct {
	shop.Step              // its time is known once quantities are
	work      value.Amount // as the cell gives it
	number    shop.Number
	*source
}

// source is the row that options come from, with what it says of them all.
type source struct {
	view         *view
	row          table.Row
	setup, fixed value.Amount // which do not grow with the quantity
	actual       *actual      // nil unless the row reports progress
}

func (v *view) sourceOf(row table.Row) *source {
	return &source{view: v, row: row, actual: v.readActual(row), setup: v.lengthOf(row, setupField), fixed: v.lengthOf(row, fixedField)}
}

// unnumbered returns a step number that only the given row has.
func unnumbered(row table.Row) shop.Number { return -shop.Number(row.Number) }

var stepForm = regexp.MustCompile(`^(?:op|operation|step|o|s|#)?[-. ]*(\d+(?:[.,]\d{1,3})?)\.?$`)

// parseStep reads 10, 0010 or Op 10.
func parseStep(cell table.Cell) (shop.Number, bool) {
	text := strings.ToLower(value.Digits(cell.Name()))
	if n, ok := value.Plain(text); ok {
		return n, true
	}
	if found := stepForm.FindStringSubmatch(text); found != nil {
		return value.Plain(strings.Replace(found[1], ",", ".", 1))
	}
	return 0, false
}

func isStep(cell table.Cell) bool {
	_, ok := parseStep(cell)
	return ok
}

func (v *view) stepNumber(row table.Row) shop.Number {
	if n, ok := parseStep(row.At(v.column(stepField))); ok {
		return n
	}
	if v.need(row, stepField) {
		v.fail(row, v.column(stepField), "%s is not a step's number: write one such as 1 or 10", value.Quote(v.name(row, stepField)))
	}
	return unnumbered(row)
}

func (v *view) sortSteps() {
	for _, part := range v.order {
		slices.SortStableFunc(part.options, func(a, b option) int { return cmp.Compare(a.number, b.number) })
		for _, step := range part.steps() {
			v.refuseRepeats(part, step)
		}
	}
}

func (v *view) refuseRepeats(part *draft, step []option) {
	if len(step) == 1 {
		return
	}
	rowOf := map[string]int{}
	for _, o := range step {
		if earlier, twice := rowOf[o.Machine]; twice && o.Machine != "" {
			v.fail(o.row, v.column(stepField), "part %s already has step %s in row %d, on the same machine: "+
				`give each step its own number or, if these are two orders, name their column with --column "part=HEADING"`,
				value.Quote(part.ID), o.number, earlier)
			return
		}
		rowOf[o.Machine] = o.row.Number
	}
}

// steps groups the part's options.
func (part *draft) steps() (steps [][]option) {
	first := 0
	for k, o := range part.options {
		if k+1 == len(part.options) || part.options[k+1].number != o.number {
			steps, first = append(steps, part.options[first:k+1]), k+1
		}
	}
	return steps
}

func takesNoTime(o option) bool { return o.Time == 0 }

// buildRoute fills in the part's route, alternatives and progress. Options of time 0 are dropped.
func (r *reader) buildRoute(part *draft) {
	r.timeOptions(part)
	for _, step := range part.steps() {
		if slices.ContainsFunc(step, takesNoTime) { // the part keeps all its options
			step = slices.DeleteFunc(slices.Clone(step), takesNoTime)
		}
		if len(step) == 0 {
			continue
		}
		step = r.takeProgress(part, step)
		if len(step) > 1 {
			part.Alternatives = append(part.Alternatives, make([][]shop.Step, len(part.Route)+1-len(part.Alternatives))...)
			for _, other := range step[1:] {
				part.Alternatives[len(part.Route)] = append(part.Alternatives[len(part.Route)], other.Step)
			}
		}
		part.Route = append(part.Route, step[0].Step)
	}
}
