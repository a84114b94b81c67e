package timetable

import (
	"math"

	"github.com/cellswarm/cellswarm/internal/pareto"
)

const (
	// harvestable is the most operations at which every plan on the way is worth offering to the archive.
	harvestable = 300
	// firmRate is the share of moves in which parts that are on time stay so.
	firmRate = 0.3
	// criticalHeat is how much warmer it is around the costly parts of a piece, where more is at stake.
	criticalHeat = 4.0
)

// Cooling is a stretch of annealing. A temperature is the mean loss that is accepted.
type Cooling struct {
	Until    int64 // the Env's Work at which it ends
	From, To float64
}

// Anneal makes random moves, each as often as its merit says, and adds to the merits what it has seen.
func (p *Plan) Anneal(c Cooling, merits *Merits) {
	began := p.env.Work
	var seen Merits
	deck := merits.deck(p.moves)
	for first := true; p.env.Work < c.Until && !p.env.Halted(); first = false {
		if p.shop.IsPiece && p.env.Chance(p.justifyRate()) {
			p.justify()
			p.findPrices()
		} else if p.shop.IsPiece && first {
			p.sortTopologically()
			p.findPrices()
		}
		p.refocus()
		done := float64(p.env.Work-began) / float64(c.Until-began)
		temperature := c.From + float64(min(done, 1)*(c.To-c.From))
		for moves := 100 + p.count/4; moves > 0 && p.env.Work < c.Until; moves-- {
			drawn, work := deck[p.env.Rand.IntN(len(deck))], p.env.Work
			kept := p.tryMove(drawn, temperature)
			seen[drawn].Work += float32(p.env.Work - work)
			if kept {
				seen[drawn].Gain += float32(max(0, -p.loss()))
			}
			if kept && !p.shop.IsPiece && p.count <= harvestable && p.totals != p.journal.totals {
				p.OfferIfNew()
			}
		}
	}
	merits.add(&seen)
}

// DelayCost is what it costs to delay an average part by an average operation.
func (p *Plan) DelayCost() float64 {
	var rates float64
	for i := range p.shop.Parts {
		part := &p.shop.Parts[i]
		rates += max(p.aim.Weights.Of(0, part.Earliness, 0), p.aim.Weights.Of(0, 0, part.Tardiness))
	}
	p.env.Spend(2*len(p.shop.Parts), 0)
	return float64(p.shop.MeanTime) * (rates/float64(len(p.shop.Parts)) + float64(makespanRate*p.aim.Weights[pareto.Makespan]))
}

// CostUnit is the scale of a small shop's temperatures: what a part costs on average, but within bounds of DelayCost.
func (p *Plan) CostUnit() float64 {
	makespan := float64(float64(p.shop.MeanTime) * float64(makespanRate*p.aim.Weights[pareto.Makespan]))
	delay, perPart := max(0, p.DelayCost()-makespan), p.aim.Weights.Of(0, p.earliness, p.tardiness)/float64(len(p.shop.Parts))
	return min(max(perPart, 0.3*delay), 2*delay) + makespan
}

// tryMove makes one move of a kind, and reports whether it was kept.
func (p *Plan) tryMove(k kind, temperature float64) bool {
	if p.env.Work += 150; p.shop.IsPiece {
		p.env.Work += int64(min(p.count/10, 300)) // for the memory that is not in a core's first cache
	}
	o := p.draw()
	if k.isCritical() && len(p.focus) > 0 {
		o = p.drawCritical()
		if p.shop.IsPiece {
			temperature *= criticalHeat
		}
	}
	p.begin()
	if !k.move()(p, o) {
		p.undo()
		return false
	}
	return p.settle(temperature*p.env.Exponential(), p.env.Chance(firmRate))
}

// Mutate moves a few parts, whatever it costs.
func (p *Plan) Mutate() {
	for range 1 + p.env.Rand.IntN(3) {
		p.begin()
		p.shiftPart(p.draw())
		p.settle(math.Inf(1), false)
	}
}

// Stray tries so many moves of any kind, and keeps them whatever they cost.
func (p *Plan) Stray(moves int) {
	deck := new(Merits).deck(p.moves)
	for range moves {
		p.tryMove(deck[p.env.Rand.IntN(len(deck))], math.Inf(1))
	}
}

// Explore offers the archive neighbours of the plan in hand, and leaves it as it is.
func (p *Plan) Explore(tries int) {
	deck := new(Merits).deck(p.moves)
	for range tries {
		p.begin()
		p.env.Spend(150, 1)
		if deck[p.env.Rand.IntN(len(deck))].move()(p, p.draw()) && p.pushLater(math.Inf(1), p.coin()) && p.pushEarlier() && p.hasRoom() {
			p.OfferIfNew()
		}
		p.undo()
	}
}
