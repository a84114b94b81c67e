package timetable

import (
	"math"

	"github.com/cellswarm/cellswarm/internal/archipelago"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/island/internal/floor"
)

// A move places operations around a chosen one, and reports whether there is anything to settle.
type move func(p *Plan, o int32) bool

const moveCount = 10

// moves are in the order in which Merits are stored, which is part of the format.
var moves = [moveCount]move{
	(*Plan).reinsert, (*Plan).unblock, (*Plan).joinFamily, (*Plan).fillGap, (*Plan).overtake, (*Plan).nudge,
	(*Plan).changeMachine, (*Plan).followAlikePart, (*Plan).swapAlikeParts, (*Plan).reinsertPart,
}

// repertoire says how often each move is drawn before anything is known of its merit.
type repertoire [moveCount]int

// movesFor leaves out those that cannot help in a shop.
func movesFor(shop *floor.Shop, without archipelago.Steps) repertoire {
	routed, waits, flows := len(shop.Operations) > len(shop.Parts), shop.Varies[pareto.Earliness], shop.IsFlowShop()
	alike, swaps := flows || !routed && !shop.IsPiece, !without.Swaps
	times := func(count int, useful bool) int {
		if useful {
			return count
		}
		return 0
	}
	return repertoire{
		8, 3, times(4, shop.HasSetups && !flows), times(3, routed && !flows), times(5, !flows && swaps), times(3, waits),
		times(6, shop.HasOptions), times(10, alike), times(4, alike && swaps), times(5, routed && !flows),
	}
}

// kind is a move, and whether it starts from a random operation or from a costly part.
type kind uint8

func (k kind) move() move       { return moves[k/2] }
func (k kind) isCritical() bool { return k%2 == 1 }

// Merits hold for each kind of move its share of the recent gains, and of the recent work. Islands store them, so
// their keys are part of the format.
type Merits [2 * moveCount]struct {
	Gain float32 `msgpack:"g"`
	Work float32 `msgpack:"w"`
}

// add counts each stretch of annealing alike, whatever it had to gain, and lets the older ones fade.
func (m *Merits) add(seen *Merits) {
	const memory = 0.97
	var gain, work float32
	for _, s := range seen {
		gain, work = gain+s.Gain, work+s.Work
	}
	if gain == 0 || gain > math.MaxFloat32 {
		return
	}
	for k, s := range seen {
		m[k].Gain, m[k].Work = float32(memory*m[k].Gain)+s.Gain/gain, float32(memory*m[k].Work)+s.Work/work
	}
}

// deck lists each kind of move as often as it should be drawn: the more it has gained for its work, the more often.
func (m *Merits) deck(usual repertoire) (deck []kind) {
	const (
		prior  = 0.05 // of gain and of work, which stands until more has been seen
		widest = 5.0  // factor by which that changes how often it is drawn
	)
	for k, merit := range m {
		factor := float64(merit.Gain+prior) / float64(merit.Work+prior)
		if !(factor > 1/widest) {
			factor = 1 / widest
		}
		for range int(math.Ceil(float64(usual[k/2]) * 4 * min(factor, widest))) {
			deck = append(deck, kind(k))
		}
	}
	return deck
}
