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
	// farthestGoal is how many mean operations below the least makespan a turn for that may aim.
	farthestGoal = 9
)

// cutMain goes on with the main direction's plan.
func (k *keeper) cutMain(t *turn) [][]byte {
	k.advanceCycle(len(t.Ranks))
	k.load(k.Plan, k.Cycle.oscillate(k.aim(k.main, k.Plan.Point)))
	unit, outlines := k.plan().DelayCost(), k.cut(t)
	t.Task.Method = anneal
	k.Cycle.cool(&t.Task, unit)
	return outlines
}

// cutSide takes a plan for another direction, which cools within the turn.
func (k *keeper) cutSide(t *turn) [][]byte {
	switch t.Direction {
	case roaming:
		k.startRoaming(pareto.Solution{})
	case leastMakespan: // a limit far below also rewards the parts that have yet to get ahead of a night
		k.renewShortest()
		goal := k.LeastMakespan - k.env.Rand.Int64N(farthestGoal*k.shop.MeanTime+1)
		k.load(k.Shortest, k.aim(leastMakespan, pareto.Point{goal}))
	default:
		aim := k.aim(t.Direction, pareto.Point{})
		k.load(k.env.Archive.Best(&aim.Weights).Solution, aim)
	}
	unit, outlines := k.plan().DelayCost(), k.cut(t)
	t.Task.Method, t.Task.Hot = quench, k.between(sideHeat, 4)*unit*k.depth(t)
	return outlines
}

// renewShortest goes on from the front's shortest plan if that has become shorter.
func (k *keeper) renewShortest() {
	if best := k.env.Archive.At(0).Solution; k.Shortest.Genes == nil || best.Point[pareto.Makespan] < k.LeastMakespan {
		k.Shortest, k.LeastMakespan = best, best.Point[pareto.Makespan]
	}
}

// depth scales a turn's heat by the work that each operation gets in it: more work can repair more.
func (k *keeper) depth(t *turn) float64 {
	const usual, shallowest, deepest = 50 * search.Microsecond, 0.1, 2.5
	work := float64(t.Task.Work) * float64(min(t.Shares, len(t.Ranks))) / float64(len(k.shop.Operations))
	return min(max(work/usual, shallowest), deepest)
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
	for _, piece := range outcomes {
		for n, placing := range piece.placings {
			placings[piece.members[n]] = placing
		}
	}
	k.env.Via = t.From.Via
	k.plan().SetAim(t.Task.Aim)
	k.plan().Paste(placings, timetable.Partition{Owners: owners, Groups: t.Groups})
	if t.Task.Method == quench {
		if t.Direction == leastMakespan {
			k.Shortest = k.plan().Snapshot()
		}
		k.plan().Offer(4)
	} else if k.Plan = k.plan().Snapshot(); t.Task.Cold == 0 {
		k.endCycle()
		k.plan().Offer(min(2+k.Clock/50, 24))
	} else {
		k.plan().OfferIfNew()
	}
}
