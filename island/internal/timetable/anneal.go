package timetable

import (
	"math"

	"github.com/cellswarm/cellswarm/internal/pareto"
)

const (
	// small is the most operations at which every move is followed to its end.
	small = 1024
	// harvestable is the most operations at which every plan on the way is worth offering to the archive.
	harvestable = 300

	criticalRate, criticalRateIfLarge = 0.6, 0.5 // of moves, that start from a costly part
	farRate                           = 0.05     // of those, that are followed far
	firmRate                          = 0.3      // of moves, in which parts that are on time stay so
	// criticalHeat is how much warmer it is around the costly parts of a large plan, where more is at stake.
	criticalHeat, criticalHeatInRegion = 12, 4
)

var (
	near      = reach{gains: 30, delays: 70, yields: 40}
	far       = reach{gains: 300, delays: 600, yields: 40}
	unbounded = reach{gains: math.MaxInt, delays: math.MaxInt, yields: math.MaxInt, eager: true}
)

// Cooling is a stretch of annealing. A temperature is the mean loss that is accepted.
type Cooling struct {
	Until    int64 // the Env's Work at which it ends
	From, To float64
}

// Anneal makes random moves, most of them aimed at the parts that cost most.
func (p *Plan) Anneal(c Cooling) {
	began := p.env.Work
	for p.env.Work < c.Until && !p.env.Halted() {
		p.refocus()
		done := float64(p.env.Work-began) / float64(c.Until-began)
		temperature := c.From + float64(min(done, 1)*(c.To-c.From))
		for moves := 100 + p.count/4; moves > 0 && p.env.Work < c.Until; moves-- {
			if p.tryMove(temperature) && p.count <= harvestable && p.totals != p.journal.totals {
				p.offerIfNew()
			}
		}
	}
}

// CostUnit is the scale of temperatures: what a part costs on average, but within bounds of what it costs to delay one
// by an average operation.
func (p *Plan) CostUnit() float64 {
	var rates float64
	for i := range p.shop.Parts {
		part := &p.shop.Parts[i]
		rates += max(p.aim.Weights.Of(0, part.Earliness, 0), p.aim.Weights.Of(0, 0, part.Tardiness))
	}
	p.env.Spend(2*len(p.shop.Parts), 0)
	parts, meanTime := float64(len(p.shop.Parts)), float64(p.shop.MeanTime)
	delay := meanTime * rates / parts
	perPart := p.aim.Weights.Of(0, p.earliness, p.tardiness) / parts
	most := 2.0
	if p.count > small {
		most = 0.6
	}
	return min(max(perPart, 0.3*delay), most*delay) + float64(meanTime*p.aim.Weights[pareto.Makespan]*0.3)
}

// tryMove makes one random move, and reports whether it was kept.
func (p *Plan) tryMove(temperature float64) bool {
	p.env.Work += 150
	rate := criticalRate
	if p.count > small {
		rate = criticalRateIfLarge
	}
	critical := len(p.focus) > 0 && p.env.Chance(rate)
	switch {
	case p.count <= small:
		p.reach = unbounded
	case critical && p.env.Chance(farRate):
		p.reach = far
	default:
		p.reach = near
	}
	o := p.draw()
	if critical {
		o = p.drawCritical()
	}
	if critical && p.count > small && p.region == nil {
		temperature *= criticalHeat
	} else if critical && p.count > small {
		temperature *= criticalHeatInRegion
	}
	p.begin()
	if !p.moves[p.env.Rand.IntN(len(p.moves))](p, o) {
		p.undo()
		return false
	}
	return p.settle(temperature*p.env.Exponential(), p.env.Chance(firmRate))
}

// Mutate moves a few parts, whatever it costs.
func (p *Plan) Mutate() {
	p.reach = unbounded
	for range 1 + p.env.Rand.IntN(3) {
		p.begin()
		if p.shiftPart(p.draw()) {
			p.settle(math.Inf(1), false)
		} else {
			p.undo()
		}
	}
}

// Explore offers the archive neighbours of the plan in hand, and leaves it as it is.
func (p *Plan) Explore(tries int) {
	p.reach = unbounded
	for range tries {
		p.begin()
		p.env.Spend(150, 1)
		if p.moves[p.env.Rand.IntN(len(p.moves))](p, p.draw()) && p.pushLater(math.Inf(1), p.coin()) && p.pushEarlier() {
			p.offerIfNew()
		}
		p.undo()
	}
}
