package shopswarm

import (
	"encoding/binary"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/island/internal/search"
	"github.com/cellswarm/cellswarm/island/internal/timetable"
)

const (
	// A piece of largestPiece operations about fits a core's own cache. Smaller ones have more borders, and lose by that.
	largestPiece  = 12000
	smallestPiece = 200
	// sideHeat is the least temperature at which a turn for another direction starts, in units of DelayCost.
	sideHeat = 0.02
)

// cutMain goes on with the main direction's plan.
func (k *keeper) cutMain(t *turn) [][]byte {
	if k.Plan.Genes == nil || k.Clock >= k.Cycle.To {
		k.beginCycle(len(t.Ranks))
	}
	k.load(k.Plan, k.aim(k.main, k.Plan.Point))
	unit, outlines := k.plan().DelayCost(), k.cut(t)
	t.Task.Method = anneal
	k.cool(&t.Task, unit*max(1, k.depth(t)))
	return outlines
}

// depth scales a turn's heat by the work that each operation gets in it: more work can repair more.
func (k *keeper) depth(t *turn) float64 {
	const usual, shallowest, deepest = 50 * search.Microsecond, 0.1, 2.5
	work := float64(t.Task.Work) * float64(min(t.Shares, len(t.Ranks))) / float64(len(k.shop.Operations))
	return min(max(work/usual, shallowest), deepest)
}

// cutSide starts from the front's best plan for another direction, which cools within the turn.
func (k *keeper) cutSide(t *turn) [][]byte {
	if t.Direction == roaming {
		k.startRoaming(pareto.Solution{})
	} else {
		from := k.env.Archive.Best(new(k.aim(t.Direction, pareto.Point{}).Weights)).Solution
		k.load(from, k.aim(t.Direction, from.Point))
	}
	unit, outlines := k.plan().DelayCost(), k.cut(t)
	t.Task.Method, t.Task.Strict, t.Task.Hot = quench, true, k.between(sideHeat, 4)*unit*k.depth(t)
	return outlines
}

// cut divides the plan in hand among a turn's members. Where there are too many, several get the same share.
func (k *keeper) cut(t *turn) [][]byte {
	operations, members := len(k.shop.Operations), len(t.Ranks)
	fewest := (operations-1)/largestPiece + 1
	most := min(members*((fewest-1)/members+1), operations/smallestPiece)
	t.Task.Aim = k.plan().AimForPieces()
	k.plan().SetAim(t.Task.Aim)
	k.plan().Survey(false)
	partition := k.plan().Partition(fewest, most)
	t.From, t.Shares, t.Groups = k.plan().Snapshot(), partition.Shares, partition.Groups
	return k.outlines(t, partition.Owners, partition.Pieces, timetable.Leeway{Deadline: 0.5, Ready: 0.5})
}

// outlines notes in a turn whose each operation is, and returns the pieces as they travel.
func (k *keeper) outlines(t *turn, owners []int32, pieces int, leeway timetable.Leeway) (encoded [][]byte) {
	t.Pieces, t.Owners = pieces, make([]byte, 0, len(owners))
	for _, owner := range owners {
		t.Owners = binary.AppendUvarint(t.Owners, uint64(owner+1))
	}
	for _, outline := range k.plan().Cut(owners, pieces, leeway) {
		encoded = append(encoded, k.shop.EncodeOutline(&outline))
	}
	k.env.Spend(25*len(owners), 0)
	return encoded
}

// piecesOf returns those of the member at a place among the turn's.
func (t *turn) piecesOf(place int) (pieces []int) {
	for piece := range t.Pieces {
		if takers := min(t.Shares, len(t.Ranks)); piece%t.Shares%takers == place%takers {
			pieces = append(pieces, piece)
		}
	}
	return pieces
}

// outcome is what has become of a piece.
type outcome struct {
	members  []int32
	placings []problem.Placing // nil if it stays as it was
	gain     float64
}

// outcomes returns each operation's piece, and for each piece the answer that gains most. Without the crossover, only
// one member's answers count.
func (k *keeper) outcomes(t *turn) (owners []int32, outcomes []outcome) {
	owners, outcomes = make([]int32, len(k.shop.Operations)), make([]outcome, t.Pieces)
	data := t.Owners
	for o := range owners {
		number, size := binary.Uvarint(data)
		if owners[o], data = int32(min(number, uint64(t.Pieces)))-1, data[max(size, 0):]; owners[o] >= 0 {
			outcomes[owners[o]].members = append(outcomes[owners[o]].members, int32(o))
		}
	}
	bestPlace := t.bestPlace()
	for place, a := range t.Answers {
		if a == nil || len(a.Gains) != len(a.Placings) || k.env.Without.Crossover && place != bestPlace {
			continue
		}
		pieces := t.piecesOf(place)
		for n := range min(len(pieces), len(a.Placings)) {
			if best := &outcomes[pieces[n]]; best.placings == nil || a.Gains[n] > best.gain {
				if placings, sound := k.shop.DecodePlacings(best.members, a.Placings[n]); sound {
					best.placings, best.gain = placings, a.Gains[n]
				}
			}
		}
	}
	k.env.Spend(25*len(owners), 0)
	return owners, outcomes
}

// bestPlace returns that of the member whose pieces have gained most.
func (t *turn) bestPlace() (best int) {
	var most float64
	for place, a := range t.Answers {
		var gain float64
		for n := 0; a != nil && n < len(a.Gains); n++ {
			gain += a.Gains[n]
		}
		if gain > most {
			best, most = place, gain
		}
	}
	return best
}

// paste is the crossover: one plan takes over the orders that all members have found.
func (k *keeper) paste(t *turn) {
	placings := k.shop.Placings(t.From.Genes)
	owners, outcomes := k.outcomes(t)
	kept := 0.0
	for _, piece := range outcomes {
		if piece.gain > 0 {
			kept += float64(len(piece.members)) / float64(len(owners))
		}
		for n, placing := range piece.placings {
			placings[piece.members[n]] = placing
		}
	}
	k.env.Via = t.From.Via
	k.plan().SetAim(t.Task.Aim)
	k.plan().Paste(placings, timetable.Partition{Owners: owners, Groups: t.Groups})
	if t.Task.Method == quench {
		k.plan().Offer(4)
	} else if k.Plan = k.plan().Snapshot(); t.Task.Cold == 0 {
		k.endCycle(kept)
		k.plan().Offer(min(2+k.Clock/50, 24))
	} else {
		k.plan().OfferIfNew()
	}
}
