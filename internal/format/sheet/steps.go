package sheet

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/cellswarm/cellswarm/internal/format/label"
	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/shop"
)

// option is a step on one machine. A part's options with the same number are one step, of which the plan picks one.
type option struct {
	shop.Step              // its time is known once quantities are
	work      value.Amount // as the cell gives it
	number    shop.Number
	setupTime shop.Number // of its time
	ordinal   int         // of its step among all that the part has rows for, from 1
	*source
}

// source is the row that options come from, with what it says of them all.
type source struct {
	view         *view
	row          table.Row
	setup, fixed value.Amount // which do not grow with the quantity
	needs
	actual *actual // nil unless the row reports progress
}

func (v *view) sourceOf(row table.Row) *source {
	return &source{view: v, row: row, actual: v.readActual(row), needs: v.needsOf(row), setup: v.lengthOf(row, setupField), fixed: v.lengthOf(row, fixedField)}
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
	rowOf := map[[2]string]int{}
	for _, o := range step {
		key := [2]string{o.Machine, o.row.At(o.view.column(operatorField)).Name()}
		if earlier, twice := rowOf[key]; twice && o.Machine != "" {
			v.fail(o.row, v.column(stepField), "part %s already has step %s in row %d, on the same machine: "+
				`give each step its own number or, if these are two orders, name their column with --column "part=HEADING"; `+
				`if a step has a row for each material, give --column "material=HEADING"`,
				value.Quote(part.ID), o.number, earlier)
			return
		}
		rowOf[key] = o.row.Number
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

// timedSteps returns the part's steps without the options of time 0. A step that only waits leaves that to the one before.
func (r *reader) timedSteps(part *draft) (steps [][]option, waits []shop.Number) {
	for k, step := range part.steps() {
		for o := range step {
			step[o].ordinal = k + 1
		}
		first := step[0]
		if slices.ContainsFunc(step, takesNoTime) { // the part keeps all its options
			step = slices.DeleteFunc(slices.Clone(step), takesNoTime)
		}
		switch {
		case len(step) > 0:
			steps, waits = append(steps, step), append(waits, 0)
		case first.Machine == "":
		case first.wait.Sign() == 0:
			if len(part.options) > 1 && first.view.has(machineField) && first.actual == nil {
				r.timeless = append(r.timeless, first.source)
			}
		case len(steps) > 0:
			waits[len(waits)-1] += first.view.round(first.row, first.wait)
		default:
			part.Release += first.view.round(first.row, first.wait)
		}
	}
	return steps, waits
}

// buildRoute fills in the part's route, alternatives, details and progress.
func (r *reader) buildRoute(part *draft) {
	steps, waits := r.timedSteps(part)
	part.ownNumbers = hasOwnNumbers(steps)
	if pieces := part.quantity.quantityText(); pieces != "" {
		part.Labels = withLabel(part.Labels, label.Quantity, pieces)
	}
	for s, all := range steps {
		step, detail := r.detailOf(part, r.takeProgress(part, all))
		detail.Wait, detail.Labels = detail.Wait+waits[s], r.stepLabels(part, step)
		part.SetDetail(s, detail)
		if len(step) > 1 {
			part.Alternatives = append(part.Alternatives, make([][]shop.Step, s+1-len(part.Alternatives))...)
			for _, other := range step[1:] {
				part.Alternatives[s] = append(part.Alternatives[s], other.Step)
			}
		}
		part.Route, part.numbers = append(part.Route, step[0].Step), append(part.numbers, step[0].number)
	}
}
