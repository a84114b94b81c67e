package document

import (
	"maps"
	"slices"

	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

func (e *encoder) replan(in *shop.Instance, replan *result.Replan) {
	e.lineKey("replan")
	e.raw("{")
	e.indent = "  "
	e.lineKey("late_before")
	e.texts(replan.LateBefore)
	e.lineKey("previous")
	e.plan(in, replan.Previous)
	e.lineKey("least_changed")
	e.plan(in, replan.LeastChanged)
	if replan.Recommended != nil {
		e.lineKey("recommended")
		e.plan(in, *replan.Recommended)
	}
	if len(replan.Rests) > 0 {
		e.lineKey("rests")
		e.rests(replan.Rests)
	}
	e.indent = ""
	e.raw("\n  }")
}

func (d *planDecoder) replan() *result.Replan {
	replan := new(result.Replan)
	d.object(func(key string) {
		switch key {
		case "late_before":
			replan.LateBefore = d.texts()
		case "previous":
			replan.Previous = d.plan()
		case "least_changed":
			replan.LeastChanged = d.plan()
		case "recommended":
			replan.Recommended = new(d.plan())
		case "rests":
			replan.Rests = d.rests()
		default:
			d.skip()
		}
	})
	d.require(replan.Previous.Operations != nil, "previous")
	d.require(replan.LeastChanged.Operations != nil, "least_changed")
	return replan
}

// rests writes steps as people count them, from 1.
func (e *encoder) rests(rests map[string][]int) {
	e.raw("{")
	for _, id := range slices.Sorted(maps.Keys(rests)) {
		e.key(id)
		e.raw("[")
		for _, s := range rests[id] {
			e.comma(" ")
			e.number(shop.Number(s+1) * shop.Unit)
		}
		e.raw("]")
	}
	e.raw("}")
}

func (d *planDecoder) rests() map[string][]int {
	rests := map[string][]int{}
	d.object(func(id string) {
		d.list(func() { rests[id] = append(rests[id], int(d.number(d.values.Exact)/shop.Unit)-1) })
	})
	return rests
}
