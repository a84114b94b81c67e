package export

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/format/label"
	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/shop"
)

// ownSetup returns how much of an operation's time is setup, according to its labels.
func (t *Timetable) ownSetup(o operation) shop.Number {
	step := t.step(o)
	return min(step.Time, label.SetupOf(&t.in.Parts[o.part], o.step, t.in.Machines[step.Machine].ID))
}

func (t *Timetable) anyOperation(test func(operation) bool) bool {
	return slices.ContainsFunc(t.byMachine, func(operations []operation) bool { return slices.ContainsFunc(operations, test) })
}

// needColumns say what a step takes besides its machine.
func (t *Timetable) needColumns() []column[operation] {
	type col = column[operation]
	withResource := func(cell func(o operation) table.Cell) func(operation) table.Cell {
		return func(o operation) table.Cell {
			if t.step(o).Resource < 0 {
				return table.Cell{}
			}
			return cell(o)
		}
	}
	hasResources := len(t.in.Resources) > 0
	return slices.Concat(
		when(label.HasSetups(t.in), col{"run", func(o operation) table.Cell { return table.Decimal(t.step(o).Time - t.ownSetup(o)) }}),
		when(hasResources,
			col{"operator", withResource(func(o operation) table.Cell { return table.Name(t.problem.Holder(t.step(o).Resource)) })},
			col{"operator_end", withResource(func(o operation) table.Cell { return table.Decimal(t.step(o).Released) })}),
		when(hasResources && value.Dated(t.in), col{"operator_end_date", withResource(func(o operation) table.Cell { return t.date(t.step(o).Released) })}),
		when(t.anyOperation(func(o operation) bool { return t.step(o).Done > t.step(o).End }),
			col{"wait", func(o operation) table.Cell { return table.Decimal(t.step(o).Done - t.step(o).End) }}),
	)
}

// delayColumns split the time for which a part stood at its machine.
func (t *Timetable) delayColumns() []column[operation] {
	type col = column[operation]
	return when(len(t.in.Resources) > 0,
		col{"waited_for_machine", func(o operation) table.Cell { return table.Decimal(t.step(o).Delay.Machine) }},
		col{"waited_for_operator", func(o operation) table.Cell { return table.Decimal(t.step(o).Delay.Resource) }})
}

// labelColumns has one for each of the names.
func labelColumns[T any](names []string, text func(item T, name string) string) (columns []column[T]) {
	for _, name := range names {
		columns = append(columns, column[T]{label.Heading(name), func(item T) table.Cell {
			if n, isNumber := value.Plain(text(item, name)); isNumber && name == label.Quantity && n.String() == text(item, name) {
				return table.Decimal(n)
			}
			return table.Name(text(item, name))
		}})
	}
	return columns
}

func (t *Timetable) operationLabels(names []string) []column[operation] {
	return labelColumns(names, func(o operation, name string) string { return label.Of(&t.in.Parts[o.part], o.step, name) })
}

func (t *Timetable) partLabels(names []string) []column[int] {
	names = slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		return !slices.ContainsFunc(t.in.Parts, func(part shop.Part) bool { return label.Text(part.Labels, name) != "" })
	})
	return labelColumns(names, func(i int, name string) string { return label.Text(t.in.Parts[i].Labels, name) })
}
