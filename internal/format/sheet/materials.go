package sheet

import (
	"slices"
	"strings"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
)

// workKeys returns for each row what it says of the work, without one column.
func (v *view) workKeys(without int) []string {
	keys := v.ownerIDs()
	for k, row := range v.rows() {
		var key strings.Builder
		key.WriteString(keys[k])
		for _, f := range []*field{stepField, machineField, workField, setupField, operatorField, quantityField} {
			if c := v.column(f); c != without {
				key.WriteString("\x00" + row.At(c).Name())
			}
		}
		keys[k] = key.String()
	}
	return keys
}

// joinMaterials makes one row of those that repeat an operation for each of its materials.
func (v *view) joinMaterials() {
	_, partIsMapped := v.mapped[partField.name]
	isSure := v.has(materialField) && (v.isMapped(materialField) || !v.headingOf(materialField).names(productField) && !v.has(secondNameField))
	without := v.column(quantityField) // it may be the material's
	if !isSure && isPerPiece(v.headingOf(workField)) {
		without = -1
	}
	v.dropUnless(materialField, func() bool {
		return isSure || (v.headingOf(partField).names(orderWords) || partIsMapped) && !v.has(secondNameField) && v.repeatsForMaterials(without)
	})
	if !v.has(materialField) {
		if !partIsMapped {
			v.warnOfRepeats()
		}
		return
	}
	h, before := v.headingOf(materialField), len(v.rows())
	if quantitiesDiffer := v.joinRows(without); quantitiesDiffer {
		v.dropUnless(quantityField, func() bool { return false })
	}
	switch said := "rows that differ only in " + value.Quote(h.text) + " are one operation"; {
	case before == len(v.rows()):
	case v.isMapped(materialField):
		v.note("%s", said)
	default:
		v.warn(`%s: if each is a product to be made, give --column "part=%s+%s"`, said, flagText(v.headingOf(partField).text), flagText(h.text))
	}
}

// repeatsForMaterials tells materials from the products of one order, under a heading that may mean either:
// wherever two of them share a step and a machine, all else is equal too.
func (v *view) repeatsForMaterials(without int) (repeats bool) {
	type place struct{ part, step, machine string }
	first, ids, keys, column := map[place]int{}, v.ownerIDs(), v.workKeys(without), v.column(materialField)
	for k, row := range v.rows() {
		at := place{ids[k], row.At(v.column(stepField)).Name(), row.At(v.column(machineField)).Name()}
		earlier, met := first[at]
		switch {
		case !met:
			first[at] = k
		case at.machine == "" || v.rows()[earlier].At(column).Name() == row.At(column).Name():
		case keys[earlier] != keys[k]:
			return false
		default:
			repeats = true
		}
	}
	return repeats
}

// joinRows lists the materials in an operation's first row. A material that comes again begins another operation.
func (v *view) joinRows(without int) (quantitiesDiffer bool) {
	type visit struct {
		key    string
		number int
	}
	column, keys := v.column(materialField), v.workKeys(without)
	visits, rowOf := map[[2]string]int{}, map[visit]int{}
	var kept []table.Row
	for k, row := range v.rows() {
		material := row.At(column).Name()
		visits[[2]string{keys[k], material}]++
		at := visit{keys[k], visits[[2]string{keys[k], material}]}
		earlier, met := rowOf[at]
		if !met || material == "" || kept[earlier].At(column).Empty() {
			rowOf[at], kept = len(kept), append(kept, row)
			continue
		}
		first := &kept[earlier]
		quantitiesDiffer = quantitiesDiffer || first.At(without) != row.At(without)
		first.Cells = slices.Clone(first.Cells)
		if listed := first.At(column).Name(); len(listed) < longestLabel {
			first.Cells[column] = table.Name(listed + ", " + material)
		}
	}
	v.records = kept
	return quantitiesDiffer
}

// warnOfRepeats notices an order's operation that stands twice, and differs only in a column that is not read.
func (v *view) warnOfRepeats() {
	if !v.headingOf(partField).names(orderWords) || len(v.freeHeadings()) == 0 {
		return
	}
	keys, rows := v.workKeys(-1), v.rows()
	for k := 1; k < len(rows); k++ {
		if keys[k] != keys[k-1] || rows[k].At(v.column(workField)).Empty() {
			continue
		}
		var differing []heading
		for c, h := range v.headings {
			if rows[k].At(c) != rows[k-1].At(c) && c != v.column(partField) {
				differing = append(differing, h)
			}
		}
		if len(differing) > 0 && !slices.ContainsFunc(differing, func(h heading) bool {
			return h.names(orderWords, stepField, operationNameWords, afterField, statusField)
		}) {
			v.warn("rows %d and %d give the same work, and both are planned: if an operation has a row for each material, give %s",
				rows[k-1].Number, rows[k].Number, differing[0].columnFlag(materialField))
			return
		}
	}
}
