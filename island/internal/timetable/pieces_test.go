package timetable

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
	"github.com/cellswarm/cellswarm/island/internal/floor"
	"github.com/cellswarm/cellswarm/island/internal/search"
)

// inPieces cuts the plan in hand, sends each piece the way that it travels, and pastes what work has made of them.
func inPieces(t *testing.T, p *Plan, count int, work func(piece *Plan)) {
	t.Helper()
	p.Tighten()
	p.SetAim(p.AimForPieces())
	p.Survey(false)
	cut, placings := p.Partition(count, count), slices.Clone(p.Placings())
	held := 0
	for _, drawn := range p.Cut(cut.Owners, cut.Pieces, Leeway{Deadline: 0.5, Ready: 0.5}) {
		if len(drawn.Legs) == 0 {
			continue
		}
		outline, sound := p.shop.DecodeOutline(p.shop.EncodeOutline(&drawn))
		if !sound || !reflect.DeepEqual(outline.Placings, drawn.Placings) {
			t.Fatalf("%+v arrives as %+v", drawn, outline)
		}
		laidOut, sound := p.shop.Piece(outline)
		if !sound {
			t.Fatalf("%+v is no piece", outline)
		}
		piece, members := New(laidOut.Shop, p.env), outline.Members()
		piece.SetAim(p.aim)
		piece.ArrangeTightly(laidOut.Placings)
		work(piece)
		returned, sound := p.shop.DecodePlacings(members, p.shop.EncodePlacings(members, piece.Placings()))
		for k := 0; sound && k < len(members); k++ {
			placings[members[k]], held = returned[k], held+1
		}
	}
	if held != int(p.count) {
		t.Fatalf("%d of %d operations have come back", held, p.count)
	}
	p.Paste(placings, cut)
}

func TestPiecesKeepTrueTotalsAndPasteToAFeasiblePlan(t *testing.T) {
	kept := 0
	eachShop(t, 4, func(p *Plan, r *rand.Rand) {
		inPieces(t, p, 1+r.IntN(4), func(piece *Plan) {
			piece.sortTopologically()
			piece.findPrices()
			deck := new(Merits).deck(piece.moves)
			for range 40 {
				before := piece.Cost()
				if !piece.tryMove(deck[r.IntN(len(deck))], 20*piece.DelayCost()) {
					piece.journal.totals = piece.totals
				} else {
					kept++
				}
				loss := piece.loss()
				piece.recount()
				if off := piece.Cost() - before - loss; max(off, -off) > 1e-6*(1+max(before, -before)) {
					t.Fatalf("a move is said to lose %g, but takes the cost from %g to %g", loss, before, piece.Cost())
				}
			}
		})
		verify(t, p, p.Solution())
	})
	if kept < 5000 {
		t.Errorf("only %d moves were kept", kept)
	}
}

func TestAnyPlacingsPasteToAFeasiblePlan(t *testing.T) {
	eachShop(t, 6, func(p *Plan, r *rand.Rand) {
		p.Tighten()
		p.Survey(false)
		cut, placings := p.Partition(1+r.IntN(4), 4), make([]problem.Placing, p.count)
		for o := range placings {
			placings[o] = problem.Placing{Start: p.shop.Tick * r.Int64N(40), Choice: r.Int32N(int32(len(p.shop.Operations[o].Options)))}
		}
		p.Paste(placings, cut)
		verify(t, p, p.Solution())
	})
}

func TestTheGainsOfPiecesAddUp(t *testing.T) {
	for seed := range uint64(5) {
		p := newPlan(t, generate.Plant(300, 30, 6, seed, 30, 10), rand.New(rand.NewPCG(4, seed)))
		p.SetAim(Aim{Weights: pareto.Weights{0, 1, 1}})
		p.Dispatch(Rule{Worth: 1, Slack: 0.2, Flow: 3, Setup: 2, Idle: 6, Early: 8})
		before, promised := p.Point().TotalCost(), int64(0)
		inPieces(t, p, 6, func(piece *Plan) {
			promised += piece.Point().TotalCost()
			piece.Anneal(Cooling{Until: p.env.Work + 3*search.Millisecond}, new(Merits))
			promised -= piece.Point().TotalCost()
		})
		if gained := before - p.Point().TotalCost(); promised < before/20 || gained < promised*97/100 {
			t.Errorf("seed %d: of %d, the pieces gain %d apart and %d together", seed, before, promised, gained)
		}
	}
}

func TestCutsFollowTheShop(t *testing.T) {
	halls, coupled := generate.Factory(400, 20, 4, 1), generate.Factory(400, 20, 4, 1)
	for i := range halls.Parts {
		for s := range halls.Parts[i].Route {
			halls.Parts[i].Route[s].Machine = halls.Machines[i%4*5+(i/4+s)%5].ID
			coupled.Parts[i].Route[s].Machine = coupled.Machines[(i+s*(1+i%19))%20].ID
		}
	}
	for seed := range uint64(5) {
		for wanted, p := range map[int]*Plan{4: newPlan(t, halls, rand.New(rand.NewPCG(seed, 1))), 1: newPlan(t, coupled, rand.New(rand.NewPCG(seed, 1)))} {
			p.SetAim(Aim{Weights: pareto.Weights{0, 0, 1}})
			p.Dispatch(Rule{Slack: 1, Flow: 1, Idle: 6})
			p.Tighten()
			p.Survey(false)
			cut := p.Partition(4, 4)
			legs := 0
			for _, outline := range p.Cut(cut.Owners, cut.Pieces, Leeway{}) {
				legs += len(outline.Legs)
			}
			if cut.Groups != wanted || wanted == 4 && legs != len(halls.Parts) {
				t.Errorf("seed %d: got %d groups of machines and %d legs, want %d groups", seed, cut.Groups, legs, wanted)
			}
		}
	}
}

func TestADamagedOutlineDoesNoHarm(t *testing.T) {
	searched := 0
	eachShop(t, 7, func(p *Plan, r *rand.Rand) {
		p.Tighten()
		p.Survey(false)
		cut := p.Partition(2, 2)
		for _, drawn := range p.Cut(cut.Owners, cut.Pieces, Leeway{}) {
			data := p.shop.EncodeOutline(&drawn)
			data[r.IntN(len(data))] ^= 1 << r.IntN(8)
			var piece *floor.Piece
			outline, sound := p.shop.DecodeOutline(data)
			if sound {
				piece, sound = p.shop.Piece(outline)
			}
			if sound {
				plan := New(piece.Shop, p.env)
				plan.SetAim(p.AimForPieces())
				plan.ArrangeTightly(piece.Placings)
				plan.Anneal(Cooling{Until: p.env.Work + 20*search.Microsecond, From: plan.DelayCost()}, new(Merits))
				searched++
			}
		}
	})
	if searched < 100 {
		t.Errorf("only %d damaged outlines were still pieces", searched)
	}
}
