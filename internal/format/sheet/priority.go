package sheet

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/shop"
)

// Which end of a priority column is the urgent one.
const (
	highestFirst = "highest"
	lowestFirst  = "lowest"
)

var priorityLevels = fieldsNamed("priority 1", "priority 2", "priority 3", "priority 4")

// priority is a part's urgency as a sheet gives it.
type priority struct {
	level   shop.Number
	inWords bool
}

func (v *view) readPriority(row table.Row, part *draft) {
	cell := row.At(v.column(priorityField))
	if isBlank(cell) || part.priority != nil {
		return
	}
	key := keyOf(cell.Name())
	if level := slices.IndexFunc(priorityLevels, func(f *field) bool { return f.spells(key) }); level >= 0 {
		part.priority = &priority{shop.Number(level+1) * shop.Unit, true}
		return
	}
	if !isNumber(cell) {
		v.fail(row, v.column(priorityField), "%s is no priority: write a number, or low, normal, high or urgent", value.Quote(cell.Name()))
		return
	}
	part.priority = &priority{level: v.numberAt(row, v.column(priorityField), tardinessField)}
}

// applyPriorities makes tardiness costs of the priorities, for parts that have none. Lateness is never free.
func (r *reader) applyPriorities() {
	var levels []shop.Number
	for _, part := range r.order {
		if part.priority != nil && !part.priority.inWords {
			levels = append(levels, part.priority.level)
		}
	}
	var least, most shop.Number
	if len(levels) > 0 {
		least, most = slices.Min(levels), slices.Max(levels)
	}
	applied := false
	for _, part := range r.order {
		if _, hasCost := part.given[tardinessField]; hasCost || part.priority == nil {
			continue
		}
		part.TardinessCost, applied = part.priority.level, true
		switch {
		case part.priority.inWords:
		case r.Priority == lowestFirst:
			part.TardinessCost = most - part.priority.level + shop.Unit
		case least == 0:
			part.TardinessCost += shop.Unit
		}
	}
	if r.Priority != "" && !applied {
		r.unmet("priority", `--priority finds no part with a priority and without a tardiness cost: name the column with --column "priority=HEADING", or leave the flag out`)
	}
}
