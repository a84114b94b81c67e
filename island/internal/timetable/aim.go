package timetable

import (
	"math"
	"slices"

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
	// Breach is what a piece pays for each unit of time by which it passes a deadline.
	Breach float64 `msgpack:"breach"`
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
		(to.exits - from.exits)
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
	now.makespan, now.exits = p.latestEnd(), 0
	if p.shop.IsPiece {
		for i := range p.shop.Parts {
			now.exits += p.exitCost(&p.shop.Parts[i].Exit, p.ops[p.shop.Parts[i].Last].end)
		}
		for j := range p.shop.Machines {
			now.exits += p.exitCost(&p.shop.Machines[j].Exit, p.ops[p.tail(int32(j))].end)
		}
	}
	return p.aim.change(&totals{}, &now)
}

// ZoneCosts shares each part's cost out among the zones of its operations. The makespan of a zone is its latest end.
func (p *Plan) ZoneCosts(weights *pareto.Weights) []float64 {
	costs, ends := make([]float64, p.shop.Zones), make([]int64, p.shop.Zones)
	for i := range p.shop.Parts {
		part := &p.shop.Parts[i]
		end := p.ops[part.Last].end
		earliness, tardiness := part.Costs(end)
		share := weights.Of(0, earliness, tardiness) / float64(part.Last-part.First+1)
		for o := part.First; o <= part.Last; o++ {
			zone := p.shop.Machines[p.ops[o].machine].Zone
			costs[zone], ends[zone] = costs[zone]+share, max(ends[zone], end+part.Wait)
		}
	}
	for zone, end := range ends {
		costs[zone] += weights.Of(end, 0, 0)
	}
	p.env.Spend(8*int(p.count), 0)
	return costs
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
		due = min(due, p.aim.Limit-part.Wait)
	}
	start, end := p.fitBy(op, due)
	if start < 0 || end == due {
		return max(start, 0)
	}
	nextStart, nextEnd := p.fit(op, start+p.shop.Tick)
	if nextEnd+part.Wait <= p.shop.Horizon && p.completionCost(part, nextEnd) < p.completionCost(part, end) {
		return nextStart
	}
	return start
}

func (p *Plan) completionCost(part *floor.Part, end int64) float64 {
	earliness, tardiness := part.Costs(end)
	return p.aim.Weights.Of(0, earliness, tardiness) + float64(p.aim.Overtime*float64(p.overtimeOf(part, end)))
}

func (p *Plan) overtimeOf(part *floor.Part, end int64) int64 {
	if part.GoesOn {
		return 0
	}
	return p.aim.overtime(end + part.Wait)
}

// exitShare is how much of an exit's price a piece earns, since the work beyond soon waits for something else.
const exitShare = 0.7

// exitCost is that of reaching an exit at the given time.
func (p *Plan) exitCost(exit *floor.Exit, time int64) float64 {
	switch late := float64(time - exit.Deadline); {
	case exit.Deadline == 0:
		return 0
	case late > 0:
		return float64(late * p.aim.Breach)
	default:
		return float64(late * exit.Price * exitShare)
	}
}

// IsSound is false for an aim that no search can have had.
func (a *Aim) IsSound() bool {
	weights := slices.Concat(a.Weights[:], []float64{a.Overtime, a.Setups, a.Breach})
	return a.Limit >= 0 && !slices.ContainsFunc(weights, func(w float64) bool { return !(w >= 0 && w <= math.MaxFloat32) })
}

// makespanRate is the share of a weight on the makespan that each of the last parts bears.
const makespanRate = 0.3

// AimForPieces returns the aim for the pieces of the plan in hand. None of them knows the makespan, so a limit takes
// its place. A breach is all but forbidden: where parts end just in time, a minute too much can cost a night.
func (p *Plan) AimForPieces() Aim {
	const forbidding = 1000
	aim := p.aim
	if weight := aim.Weights[pareto.Makespan]; weight > 0 && aim.Limit == 0 {
		aim.Limit, aim.Overtime = p.shop.Shorter(p.makespan), makespanRate*weight
	}
	aim.Weights[pareto.Makespan], aim.Breach = 0, forbidding*(p.DelayCost()/float64(p.shop.MeanTime)+aim.Overtime)
	return aim
}
