package problem

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/input/limits"
	"github.com/cellswarm/cellswarm/internal/problem/timing"
	"github.com/cellswarm/cellswarm/shop"
)

// costLimit keeps every cost of a Point, and a sum of a few, inside an int64.
const costLimit = 1 << 61

// Rates returns a part's due date and its costs in RateUnits. A part without a due date has zeros.
func (p *Problem) Rates(i int) (due, earliness, tardiness int64) {
	part := &p.Instance.Parts[i]
	if part.Due == nil {
		return 0, 0, 0
	}
	return int64(*part.Due), int64(part.EarlinessCost / p.RateUnit), int64(part.TardinessCost / p.RateUnit)
}

// measure sets Horizon, Tick and RateUnit, and refuses an instance on which the search's integers could overflow.
func (p *Problem) measure() error {
	var lastDue shop.Number
	for _, part := range p.Instance.Parts {
		if part.Due != nil {
			lastDue = max(lastDue, *part.Due)
			p.RateUnit = timing.GCD(timing.GCD(p.RateUnit, part.EarlinessCost), part.TardinessCost)
		}
	}
	p.RateUnit, p.Tick = max(p.RateUnit, 1), TickOf(p.Instance)

	var rates, longest float64
	for i := range p.Instance.Parts {
		_, earliness, tardiness := p.Rates(i)
		rates += float64(max(earliness, tardiness))
	}
	var err error
	if p.IsPaper() {
		longest = p.paperHorizon() + float64(lastDue)
	} else if longest, err = p.Prepare(p.Tick, 0.99*costLimit/rates); err != nil {
		return err
	}
	if longest > float64(limits.Horizon*shop.Unit) {
		return fault.Input("a plan could last %.3g, past the limit of %.3g: give times in a larger unit", longest/1e3, float64(limits.Horizon))
	}
	p.Horizon = shop.Number(longest)
	if longest >= 1<<53 { // from here on, each of a few million additions may have rounded the sum down
		p.Horizon += p.Horizon >> 28
	}
	if rates*longest > costLimit {
		toUser := p.RateUnit.Float64() / 1e3
		return fault.Input("a plan could cost %.3g, past the limit of %.3g for costs in steps of %s: "+
			"give times or costs in a larger unit, or costs with fewer decimals", rates*longest*toUser, costLimit*toUser, p.RateUnit)
	}
	return nil
}

// paperHorizon adds all travel to the longest path, which meets each part and each machine once.
func (p *Problem) paperHorizon() float64 {
	var total float64
	longestOn := make([]shop.Number, len(p.Instance.Machines))
	for i, part := range p.Instance.Parts {
		longest, move := shop.Number(0), part.MoveTime
		for s, step := range part.Route {
			longest = max(longest, step.Time)
			longestOn[p.Routes[i][s]] = max(longestOn[p.Routes[i][s]], step.Time)
		}
		for _, time := range part.MoveTimes {
			move = max(move, time)
		}
		total += float64(longest + move*shop.Number(len(part.Route)))
	}
	for _, time := range longestOn {
		total += float64(time)
	}
	return total
}

// TickOf returns the greatest unit that divides every time of an instance.
func TickOf(in *shop.Instance) shop.Number {
	unit := in.Now
	for _, part := range in.Parts {
		unit = timing.GCD(timing.GCD(unit, part.MoveTime), part.Release)
		for _, step := range part.Route {
			unit = timing.GCD(unit, step.Time)
		}
		for _, other := range slices.Concat(part.Alternatives...) {
			unit = timing.GCD(unit, other.Time)
		}
		for _, detail := range part.Details {
			unit = timing.GCD(timing.GCD(unit, detail.Wait), detail.Attended)
		}
		for _, span := range part.Fixed {
			unit = timing.GCD(timing.GCD(unit, span.Start), span.End)
		}
		for _, time := range part.MoveTimes {
			unit = timing.GCD(unit, time)
		}
		if part.Due != nil {
			unit = timing.GCD(unit, *part.Due)
		}
	}
	for _, transfer := range in.Transfers {
		unit = timing.GCD(unit, transfer.Time)
	}
	for _, setup := range in.Setups {
		unit = timing.GCD(unit, setup.Time)
	}
	for _, down := range in.Downtime {
		unit = timing.GCD(timing.GCD(timing.GCD(unit, down.Start), down.End), down.Every)
	}
	for _, extra := range in.Overtime {
		unit = timing.GCD(timing.GCD(unit, extra.Start), extra.End)
	}
	return unit
}
