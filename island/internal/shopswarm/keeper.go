package shopswarm

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
)

const (
	// A turn gives each operation and each option at least this work, which is several times what cutting and pasting take.
	turnWork, optionWork = 5000, 500
	// mostTurns lets them lengthen in a long run: a turn lasts that fraction of the run so far.
	mostTurns = 200
	// A member gets a share as long as it has answered one of so many latest turns.
	lately = 3
)

// Books are what a keeper remembers. The broker stores them, so their keys are part of the format.
type Books struct {
	// Clock counts iterations. Turn is the latest, which began at Began.
	Clock int `msgpack:"clock"`
	Turn  int `msgpack:"turn"`
	Began int `msgpack:"began"`
	// Open holds the turns that are yet to be pasted, the oldest first.
	Open []turn `msgpack:"open"`
	// Heard holds for each member the latest turn that it has answered. Patience is how many iterations the keeper
	// waits for an answer that is due.
	Heard    []int `msgpack:"heard"`
	Patience int   `msgpack:"patience"`

	// Plan is the one for the main direction, which cools over a Cycle of turns.
	Plan  pareto.Solution `msgpack:"plan"`
	Cycle cycle           `msgpack:"cycle"`
	// Shortest is the one for the makespan. It may end after the front's LeastMakespan while fewer of its parts end late.
	Shortest      pareto.Solution `msgpack:"shortest"`
	LeastMakespan int64           `msgpack:"least_makespan"`
	// Rules are for the main direction, and for the makespan.
	Rules [2]RuleSearch `msgpack:"rules"`
	// Sides counts the turns for the other directions.
	Sides int `msgpack:"sides"`
}

// turn is one that has been given out.
type turn struct {
	Number    int       `msgpack:"number"`
	Direction direction `msgpack:"direction"`
	Task      task      `msgpack:"task"` // without outlines
	// Ranks are the members that have a share, and Answers what they have answered.
	Ranks   []int     `msgpack:"ranks"`
	Answers []*answer `msgpack:"answers"`
	// From is the plan that was cut, in Shares shares. Owners holds a uvarint for each operation: its piece, plus 1.
	From   pareto.Solution `msgpack:"from"`
	Owners []byte          `msgpack:"owners"`
	Groups int             `msgpack:"groups"`
	Shares int             `msgpack:"shares"`
	Pieces int             `msgpack:"pieces"`
}

// areSound is false for books that no keeper can have kept.
func (b *Books) areSound() bool {
	impossible := func(t turn) bool {
		isCut := t.Task.Method != tryRules
		return !t.Task.isSound() || len(t.Ranks) == 0 || len(t.Answers) != len(t.Ranks) || slices.Min(t.Ranks) < 0 || slices.Max(t.Ranks) >= len(b.Heard) ||
			isCut && (t.Shares < 1 || t.Pieces < t.Shares || t.Pieces > 2*t.Shares || t.Shares > len(t.Owners)) ||
			isCut && t.Task.Method != tabu && (t.Groups < 1 || t.From.Genes == nil) || t.Task.Method == tabu && b.Shortest.Genes == nil
	}
	return min(b.Clock, b.Turn, b.Sides, b.Cycle.Done) >= 0 && isTemperature(b.Cycle.Heat) &&
		(len(b.Heard) == 0 || len(b.Open) > 0) && !slices.ContainsFunc(b.Open, impossible)
}

// keeper holds a team's plans, and decides its turns.
type keeper struct {
	compass
	*Books
	main  direction
	sides []direction
}

func newKeeper(c compass, books *Books) *keeper {
	k := &keeper{compass: c, Books: books, main: c.rota()[0]}
	for place, d := range c.rota() {
		if place%2 == 1 || len(c.rota()) == 1 {
			k.sides = append(k.sides, d)
		}
	}
	for n := range k.Rules {
		if swarm := k.Rules[n].Swarm; swarm.isEmpty() || !swarm.fits(c.shop.Zones) {
			k.Rules[n] = RuleSearch{}
		}
	}
	if size := c.env.Team.Size; len(k.Heard) != size { // the team is new, or has another size than before
		k.Heard, k.Patience = slices.Repeat([]int{k.Turn - 1}, size), 4*c.env.Team.Interval
		k.Open = []turn{{Number: k.Turn, Direction: k.main, Task: c.firstTask(), Ranks: k.present()}}
		k.Open[0].Answers = make([]*answer, size)
	}
	return k
}

// present returns the members that have answered lately.
func (k *keeper) present() (ranks []int) {
	for rank, heard := range k.Heard {
		if rank == 0 || heard >= k.Turn-lately {
			ranks = append(ranks, rank)
		}
	}
	return ranks
}

// note files a member's answer. One that comes just too late makes the keeper wait longer from now on.
func (k *keeper) note(rank int, a answer) {
	const mostEpochs = 128
	k.Heard[rank] = max(k.Heard[rank], min(a.Turn, k.Turn))
	for _, t := range k.Open {
		if place := slices.Index(t.Ranks, rank); t.Number == a.Turn {
			if place >= 0 {
				t.Answers[place] = &a
			}
			return
		}
	}
	if a.Turn >= k.Turn-lately {
		k.Patience = min(k.Patience+max(1, k.Patience/len(k.Heard)), mostEpochs*k.env.Team.Interval)
	}
}

// length is the number of iterations in a turn. It leaves most of the work to the moves, and a team the time for a
// letter each way.
func (k *keeper) length() int {
	work := (turnWork + int64(optionWork*k.shop.MeanOptions)) * int64(len(k.shop.Operations)) / int64(len(k.present()))
	length := max(2, int(work/iterationWork), k.Clock/mostTurns)
	if interval := k.env.Team.Interval; k.env.Team.Size > 1 {
		return max(2, (length+interval/2)/interval) * interval
	}
	return length
}

// turnIsOver reports whether the latest turn has had its time, and the answers to the one before are in or overdue.
func (k *keeper) turnIsOver() bool {
	age, length := k.Clock-k.Began, k.length()
	if k.Open[len(k.Open)-1].Task.Method == tryRules {
		length = min(length, 2*k.env.Team.Interval)
	}
	return k.Turn == 0 && k.env.Team.Size > 1 || age >= length && (len(k.Open) == 1 || k.Open[0].isAnswered() || age >= length+k.Patience)
}

func (t *turn) isAnswered() bool { return !slices.Contains(t.Answers, nil) }

// nextTurn takes in the answers that are due, and returns a task for each member.
func (k *keeper) nextTurn() []task {
	for len(k.Open) > 1 || len(k.Open) == 1 && k.Open[0].isAnswered() {
		k.takeIn(&k.Open[0])
		k.Open = k.Open[1:]
	}
	k.Turn, k.Began = k.Turn+1, k.Clock
	t := turn{Number: k.Turn, Ranks: k.present()}
	t.Answers, t.Task = make([]*answer, len(t.Ranks)), task{Turn: k.Turn, Work: int64(k.length()) * iterationWork}
	outlines := k.choose(&t)
	k.Open = append(k.Open, t)

	probe := k.firstTask() // for those without a share, whose answer is a sign of life
	probe.Turn = k.Turn
	tasks := slices.Repeat([]task{probe}, k.env.Team.Size)
	for place, rank := range t.Ranks {
		tasks[rank] = t.Task
		for _, piece := range t.piecesOf(place) {
			tasks[rank].Outlines = append(tasks[rank].Outlines, outlines[piece])
		}
	}
	return tasks
}

// takeIn makes a plan of a turn's answers, and offers it to the archive.
func (k *keeper) takeIn(t *turn) {
	switch t.Task.Method {
	case tryRules:
		k.takeRules(t)
	case tabu:
		k.takeWindows(t)
	default:
		k.paste(t)
	}
}
