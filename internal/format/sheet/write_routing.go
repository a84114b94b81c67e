package sheet

import (
	"iter"
	"slices"
	"strings"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/shop"
)

// routing has a row for each machine of each step. It repeats a part's values in each of its rows, so that the rows
// can be sorted and filtered.
func routing(in *shop.Instance, withProgress bool) table.Table {
	cellOf, isPart, isResource := map[string]string{}, map[string]bool{}, map[string]bool{}
	for _, resource := range in.Resources {
		isResource[resource.ID] = true
	}
	for _, m := range in.Machines {
		cellOf[m.ID] = m.Cell
	}
	for _, part := range in.Parts {
		isPart[part.ID] = true
	}
	fields := routingFields(in, withProgress)
	t := headed(routingTable, fields...)
	for _, part := range in.Parts {
		ofPart := make([]table.Cell, len(fields))
		for c, f := range fields {
			ofPart[c] = partCell(part, f)
		}
		add := func(own map[*field]table.Cell) {
			cells := slices.Clone(ofPart)
			for c, f := range fields {
				if cell, given := own[f]; given {
					cells[c] = cell
				}
			}
			t.Add(cells...)
		}
		together, apart := afterCells(part.After, isPart)
		for s := range part.Route {
			own := map[*field]table.Cell{stepField: table.Decimal(shop.Number(s+1) * shop.Unit), afterField: table.Name(together)}
			if s < len(part.Fixed) {
				own[actualStartField], own[actualEndField] = momentCell(part.Fixed[s].Start), momentCell(part.Fixed[s].End)
			}
			detail := part.Detail(s)
			own[attendedField], own[waitField], own[unbrokenField] = lengthCell(detail.Attended), lengthCell(detail.Wait), yesCell(detail.Unbroken)
			for step, names := range rowsOfStep(&part, s, isResource) {
				own[machineField], own[workField], own[cellField] = table.Name(step.Machine), table.Decimal(step.Time), table.Name(cellOf[step.Machine])
				own[operatorField] = table.Name(names)
				add(own)
			}
		}
		for _, id := range apart {
			add(map[*field]table.Cell{afterField: table.Name(id)})
		}
	}
	return t
}

// rowsOfStep yields each option with the text of its resources. Of two that are alike, only the first counts.
func rowsOfStep(part *shop.Part, s int, isResource map[string]bool) iter.Seq2[shop.Step, string] {
	return func(yield func(shop.Step, string) bool) {
		var written [][2]string
		for step, with := range part.Options(s) {
			for _, names := range operatorCells(with, isResource) {
				key := [2]string{step.Machine, names}
				if !slices.Contains(written, key) && !yield(step, names) {
					return
				}
				written = append(written, key)
			}
		}
	}
}

// operatorCells offers the resources in one cell if they can be told apart there. Otherwise each needs a row of its own.
func operatorCells(with []string, isResource map[string]bool) []string {
	together := strings.Join(with, " or ")
	if len(with) == 0 || slices.Equal(with, splitList(together, choiceSeparators, func(id string) bool { return isResource[id] })) {
		return []string{together}
	}
	return with
}

// routingFields leaves out the columns that would say nothing.
func routingFields(in *shop.Instance, withProgress bool) []*field {
	fields := []*field{partField, stepField, machineField, workField}
	if slices.ContainsFunc(in.Machines, func(m shop.Machine) bool { return m.Cell != "" }) {
		fields = append(fields, cellField)
	}
	usual := shop.Part{TardinessCost: shop.Unit}
	for _, f := range partFields {
		if slices.ContainsFunc(in.Parts, func(part shop.Part) bool { return partCell(part, f) != partCell(usual, f) }) {
			fields = append(fields, f)
		}
	}
	if slices.ContainsFunc(in.Parts, func(part shop.Part) bool { return len(part.After) > 0 }) {
		fields = append(fields, afterField)
	}
	for f, applies := range []func(shop.Detail) bool{
		func(shop.Detail) bool { return len(in.Resources) > 0 },
		func(d shop.Detail) bool { return d.Attended > 0 && len(in.Resources) > 0 },
		func(d shop.Detail) bool { return d.Wait > 0 },
		func(d shop.Detail) bool { return d.Unbroken },
	} {
		if slices.ContainsFunc(in.Parts, func(part shop.Part) bool { return slices.ContainsFunc(part.Details, applies) }) {
			fields = append(fields, []*field{operatorField, attendedField, waitField, unbrokenField}[f])
		}
	}
	if withProgress || slices.ContainsFunc(in.Parts, func(part shop.Part) bool { return len(part.Fixed) > 0 }) {
		fields = append(fields, actualStartField, actualEndField)
	}
	return fields
}

// afterCells lists the parts in one cell if they can be told apart there. Otherwise each needs a row of its own.
func afterCells(after []string, isPart map[string]bool) (together string, apart []string) {
	together = strings.Join(after, ", ")
	if slices.Equal(after, splitList(together, partSeparators, func(id string) bool { return isPart[id] })) {
		return together, nil
	}
	return "", after
}

// partCell is empty for a field that is not the whole part's.
func partCell(part shop.Part, f *field) table.Cell {
	switch {
	case f == partField:
		return table.Name(part.ID)
	case f == earlinessField:
		return table.Decimal(part.EarlinessCost)
	case f == tardinessField:
		return table.Decimal(part.TardinessCost)
	case f == moveField:
		return table.Decimal(part.MoveTime)
	case f == releaseField:
		return momentCell(part.Release)
	case f == familyField:
		return table.Name(part.Family)
	case f == dueField && part.Due != nil:
		return momentCell(*part.Due)
	}
	return table.Cell{}
}
