package timetable

import (
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/island/internal/floor"
)

// Aim turns a plan into one cost. Islands store it, so its keys are part of the format.
type Aim struct {
	Weights pareto.Weights `msgpack:"weights"`
	// Limit, unless 0, is a makespan to stay within. Each part pays Overtime for each unit by which it ends later.
	// Unlike a weight on the makespan, that rewards a move which helps one of many last parts.
	Limit    int64   `msgpack:"limit"`
	Overtime float64 `msgpack:"overtime"`
	// Setups is a price on setup time. It rewards moves that free capacity before any part has gained from that.
	Setups float64 `msgpack:"setups"`
}

func (a *Aim) overtime(end int64) int64 {
	if a.Limit == 0 {
		return 0
	}
	return max(0, end-a.Limit)
}

// change returns by how much the cost rises between two totals.
func (a *Aim) change(from, to *totals) float64 {
	return a.Weights.Of(to.makespan-from.makespan, to.earliness-from.earliness, to.tardiness-from.tardiness) +
		float64(a.Overtime*float64(to.overtime-from.overtime)) + float64(a.Setups*float64(to.setups-from.setups)) +
		float64(a.Weights[pareto.Tardiness]*float64(to.handover-from.handover)/2)
}

// Cost judges a plan by its objectives alone, as if one part had all its overtime.
func (a *Aim) Cost(point pareto.Point) float64 {
	return a.Weights.Cost(point) + float64(a.Overtime*float64(a.overtime(point[pareto.Makespan])))
}

// SetAim says what the moves go for in the next plan that is taken in hand.
func (p *Plan) SetAim(aim Aim) { p.aim = aim }

// Cost returns that of the plan in hand, by its aim.
func (p *Plan) Cost() float64 {
	now := p.totals
	now.makespan, now.handover = p.latestEnd(), 0
	return p.aim.change(&totals{}, &now)
}

// targetOf returns the start at which a last step costs least. Where downtime lies across the due date, that is the
// one that ends just before it or just after.
func (p *Plan) targetOf(op *operation) int64 {
	part := &p.shop.Parts[op.part]
	if !op.last || part.Earliness == 0 || p.aim.Weights[pareto.Earliness] == 0 {
		return 0
	}
	due := part.Due
	if p.aim.Limit > 0 {
		due = min(due, p.aim.Limit)
	}
	shifts := p.shop.Machines[op.machine].Calendar
	start, end, spell := shifts.Latest(due, floor.Never, 0, op.time, op.spell)
	if start < 0 || end == due {
		return max(start, 0)
	}
	nextStart, nextEnd, _ := shifts.Soonest(start+p.shop.Tick, 0, 0, op.time, spell)
	if p.completionCost(part, nextEnd) < p.completionCost(part, end) {
		return nextStart
	}
	return start
}

func (p *Plan) completionCost(part *floor.Part, end int64) float64 {
	earliness, tardiness := part.Costs(end)
	return p.aim.Weights.Of(0, earliness, tardiness) + float64(p.aim.Overtime*float64(p.aim.overtime(end)))
}
