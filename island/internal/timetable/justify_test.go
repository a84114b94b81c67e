package timetable

import (
	"math/rand/v2"
	"testing"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
)

func TestJustifyingRaisesNoPartsCost(t *testing.T) {
	eachShop(t, 8, func(p *Plan, _ *rand.Rand) {
		costs := func() (each []float64) {
			for i := range p.shop.Parts {
				each = append(each, p.completionCost(&p.shop.Parts[i], p.ops[p.shop.Parts[i].Last].end))
			}
			return each
		}
		p.aim.Limit = 0 // a limit draws parts away from their due dates
		p.recount()
		p.Tighten()
		before := costs()
		p.justify()
		verify(t, p, p.Solution())
		for i, cost := range costs() {
			if cost > before[i] {
				t.Fatalf("the cost of part %d goes from %g to %g, by %+v", i, before[i], cost, p.aim)
			}
		}
	})
}

func TestJustifiedPiecesPasteToAFeasiblePlan(t *testing.T) {
	eachShop(t, 9, func(p *Plan, r *rand.Rand) {
		inPieces(t, p, 1+r.IntN(4), (*Plan).justify)
		verify(t, p, p.Solution())
	})
}

func TestJustifyingGainsWhatRetimingCannot(t *testing.T) {
	for seed := range uint64(5) {
		p := newPlan(t, generate.Plant(300, 30, 6, seed, 30, 10), rand.New(rand.NewPCG(4, seed)))
		p.SetAim(Aim{Weights: pareto.Weights{0, 1, 1}})
		p.Dispatch(Rule{Worth: 1, Slack: 0.2, Flow: 3, Setup: 2, Idle: 6, Early: 8})
		p.Compress(p.shop.Horizon)
		before := p.Point().TotalCost()
		for range 3 {
			p.justify()
		}
		if after := p.Point().TotalCost(); after > before*97/100 {
			t.Errorf("seed %d: the cost goes from %d to %d", seed, before, after)
		}
	}
}
