package document

import (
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
		default:
			d.skip()
		}
	})
	d.require(replan.Previous.Operations != nil, "previous")
	d.require(replan.LeastChanged.Operations != nil, "least_changed")
	return replan
}
