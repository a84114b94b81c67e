package sheet

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/shop"
)

// chooseTimeColumn settles between several columns that could hold a step's time.
func (v *view) chooseTimeColumn() {
	if _, mapped := v.mapped[workField.name]; mapped || !v.has(workField) {
		return
	}
	for _, c := range v.candidates(workField) {
		chosen, other := v.headingOf(workField), v.headings[c]
		switch {
		case !v.some(c, isLength):
		case v.isFixedBeside(c, v.column(workField)):
			v.take(fixedField, c)
		case v.isFixedBeside(v.column(workField), c):
			v.take(fixedField, v.column(workField))
			v.take(workField, c)
		case !v.some(v.column(workField), isLength), v.every(v.column(workField), isClock) && !v.every(c, isClock):
			v.retake(workField, c) // the first was the time of day, or no time at all
		case isPerPiece(chosen) && other.names(orderTimeWords) && !v.has(quantityField) && !v.expectsOrders:
			v.retake(workField, c)
		case chosen.keys[0] == "time" && chosen.per == "" && other.per == "" && !other.mayBeMachine && !other.names(pieceTimeWords, orderTimeWords) &&
			!strings.EqualFold(chosen.text, other.text):
			v.fail(v.header, c, "both %s and %s could be a step's time: say which with %s or %s",
				value.Quote(chosen.text), value.Quote(other.text), chosen.columnFlag(workField), other.columnFlag(workField))
		}
	}
	if v.headingOf(workField).names(totalTimeWords) {
		v.dropUnless(setupField, func() bool { return false })
	}
}

// isFixedBeside tells a time that is added to that of the pieces from one that is their total. A total would need
// quantities beside it, and would stand in just those rows that have a time per piece.
func (v *view) isFixedBeside(column, pieceColumn int) bool {
	if h := v.headings[column]; v.has(fixedField) || isPerPiece(h) || h.names(totalTimeWords) || !isPerPiece(v.headings[pieceColumn]) || v.every(column, isClock) {
		return false
	}
	return v.expectsOrders && !v.has(quantityField) && !v.headingOf(partField).names(orderWords) || v.some(pieceColumn, isLength) && slices.ContainsFunc(v.rows(), func(row table.Row) bool {
		return isNothing(row.At(column)) != isNothing(row.At(pieceColumn))
	})
}

// isNothing is true of a blank and of a zero.
func isNothing(cell table.Cell) bool {
	return isBlank(cell) || strings.Trim(cell.Name(), "0.,: ") == ""
}

func isPerPiece(h heading) bool { return h.per == perPiece || h.per == "" && h.names(pieceTimeWords) }

// work reads a step's time as it stands, for a piece or for the order.
func (v *view) work(row table.Row) value.Amount {
	column := v.column(workField)
	if !v.isRate || isBlank(row.At(column)) {
		return v.lengthOf(row, workField)
	}
	rate, err := v.amount(row.At(column))
	v.report(row, column, err)
	return v.values.InOwnUnit(rate.Inverse(), v.unitAt(row, column))
}

// settleBasis decides whether the times are for a piece or for the order, and says so wherever that matters.
func (v *view) settleBasis() {
	h, quantity := v.headingOf(workField), v.quantityHeading
	times := "the times"
	if h.text != "" {
		times = value.Quote(h.text)
	}
	certain := true
	switch {
	case v.TimePer != "":
		v.perPiece = v.TimePer == perPiece
	case isPerPiece(h) || v.isRate || v.has(baseField) || v.has(fixedField) && h.per != perOrder && quantity != "":
		v.perPiece = true
	case h.per == perOrder || h.names(orderTimeWords) || quantity == "":
	default:
		v.perPiece, certain = v.ordersOf != nil || h.names(runTimeWords) && v.has(setupField), false
	}
	switch {
	case v.perPiece && quantity == "" && v.has(quantityField): // a column that was left empty
	case v.perPiece && quantity == "":
		v.warn(`took %s per piece, but found no quantity, so each part is one piece: add a column "quantity", or name yours with --column "quantity=HEADING"`, times)
	case v.perPiece && !certain:
		v.warn("took %s per piece, and multiplied by %s: for times that cover the whole order, give --time-per order", times, value.Quote(quantity))
	case !certain:
		v.warn("took %s per order, so %s is not applied: to multiply by it, give --time-per piece", times, value.Quote(quantity))
	case !v.perPiece && quantity != "":
		v.note("took %s per order, so %s is not applied", times, value.Quote(quantity))
	}
	formula := times
	if v.perPiece && quantity != "" {
		formula = value.Quote(quantity) + map[bool]string{false: " × ", true: " / "}[v.isRate] + times
	}
	if v.perPiece && v.has(baseField) {
		formula += " / " + value.Quote(v.headingOf(baseField).text)
	}
	if v.has(fixedField) {
		formula = value.Quote(v.headingOf(fixedField).text) + " + " + formula
	}
	if v.has(doneField) && !v.KeepProgress && !v.isEmpty(v.column(doneField)) {
		formula += ", less the pieces in " + value.Quote(v.headingOf(doneField).text)
	}
	if v.has(setupField) {
		formula = value.Quote(v.headingOf(setupField).text) + " + " + formula
	}
	if formula != times {
		v.note("a step takes %s", formula)
	}
}

// timeOptions works out each option's time: setup + fixed time + quantity × time per piece.
func (r *reader) timeOptions(part *draft) {
	for k := range part.options {
		o := &part.options[k]
		if o.Machine == "" { // a row that is faulty or left out
			continue
		}
		v, work := o.view, o.work
		if r.perPiece {
			pieces := r.quantity(part, o.source)
			if pieces == 0 {
				continue
			}
			work = work.Scaled(int64(pieces), int64(v.baseQuantity(o.row)))
		}
		left, isDone := r.workLeft(part, o.source, work)
		if isDone {
			part.omitted = true
			continue
		}
		if o.actual != nil && o.actual.start != nil {
			o.actual.left = v.round(o.row, left)
		} else {
			work = left
		}
		o.Time = v.round(o.row, work.Plus(o.fixed).Plus(o.setup))
		o.setupTime = min(o.Time, v.round(o.row, o.setup))
	}
}

func (v *view) round(row table.Row, length value.Amount) shop.Number {
	time, err := v.values.Round(length)
	v.report(row, v.column(workField), cmp.Or(err, value.InRange(time)))
	return time
}

// workLeft takes the pieces that are done off a step's work. A step is done if none is left, and it has no actual times.
func (r *reader) workLeft(part *draft, step *source, work value.Amount) (left value.Amount, isDone bool) {
	a := step.actual
	if a == nil || a.done == 0 || r.KeepProgress {
		return work, false
	}
	pieces := r.quantity(part, step)
	if a.done < pieces {
		return work.Scaled(int64(pieces-a.done), int64(pieces)), false
	}
	return value.Amount{}, a.start == nil && a.end == nil
}

// quantity is that of the step's own row, which may be lower after scrap, or else the part's.
func (r *reader) quantity(part *draft, step *source) shop.Number {
	from := r.quantitySource(part, step)
	if from == nil {
		r.unquantified = append(r.unquantified, part.ID)
		return shop.Unit
	}
	return from.view.pieces(from.row, quantityField)
}

func (r *reader) quantitySource(part *draft, step *source) *source {
	if part.product == "" && !isBlank(step.row.At(step.view.column(quantityField))) {
		return step
	}
	return part.quantity
}

func (v *view) baseQuantity(row table.Row) shop.Number {
	if isBlank(row.At(v.column(baseField))) {
		return cmp.Or(v.headingOf(workField).pieces, shop.Unit)
	}
	return cmp.Or(v.pieces(row, baseField), shop.Unit) // ERP systems write 0 for none
}

// withoutPieces turns "200 pcs" into 200.
func withoutPieces(cell table.Cell) table.Cell {
	if number := strings.TrimRightFunc(cell.Name(), unicode.IsLetter); cell.Kind == table.Text && pieceWords.spells(keyOf(cell.Name()[len(number):])) {
		cell.Text = number
	}
	return cell
}

func isPieces(cell table.Cell) bool { return isNumber(withoutPieces(cell)) }

func (v *view) pieces(row table.Row, f *field) shop.Number {
	amount, err := v.amount(withoutPieces(row.At(v.column(f))))
	n, tooLarge := v.values.Round(amount)
	if err := cmp.Or(err, tooLarge, value.InRange(n)); err != nil {
		v.report(row, v.column(f), err)
		return shop.Unit
	}
	return n
}
