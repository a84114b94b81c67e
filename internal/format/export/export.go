// Package export lays fronts and plans out as tables for people.
package export

import (
	"strconv"

	"github.com/cellswarm/cellswarm/internal/format/table"
)

// column is a heading, with the way to fill its cell from an item.
type column[T any] struct {
	heading string
	cell    func(T) table.Cell
}

func tabulate[T any](name string, columns []column[T], items []T) table.Table {
	headings := make([]string, len(columns))
	for c, column := range columns {
		headings[c] = column.heading
	}
	t := table.Headed(name, headings...)
	for _, item := range items {
		cells := make([]table.Cell, len(columns))
		for c, column := range columns {
			cells[c] = column.cell(item)
		}
		t.Add(cells...)
	}
	return t
}

// when returns the columns if they apply.
func when[T any](apply bool, columns ...column[T]) []column[T] {
	if !apply {
		return nil
	}
	return columns
}

func whole(n int) table.Cell { return table.Cell{Text: strconv.Itoa(n), Kind: table.Number} }

func indices(count int) []int {
	all := make([]int, count)
	for i := range all {
		all[i] = i
	}
	return all
}
