package tune

import (
	"context"
	"errors"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"
)

const (
	firstTest  = 5 // rounds before any candidate is dropped
	mostRounds = 100

	// The confirmation has a quarter of the budget, or up to half where it needs that for enoughToConfirm rounds.
	enoughToConfirm = 10
	mostToConfirm   = 30
	mostFinalists   = 3
)

var errBudgetSpent = errors.New("the budget is spent")

// race holds a race's state. Each decision follows from the trials alone, so a race that is run again with its
// journal retraces its steps, and then goes on.
type race struct {
	Options
	hashes       [][]byte // of the instances
	spent        time.Duration
	trials       int
	rounds       []*round
	confirmation []*round
	droppedAfter []int // by candidate, the round; 0 for a contender
	finalists    []int
	scorers      []scorer // by instance
}

// Run races the candidates. If ctx ends first, it returns the outcome so far, which names no winner.
func Run(ctx context.Context, o Options) (*Outcome, error) {
	r := newRace(o)
	err := r.eliminate(ctx)
	if err == nil && len(r.rounds) > 0 {
		err = r.confirm(ctx)
	}
	interrupted := err != nil && ctx.Err() != nil
	if err != nil && !interrupted && !errors.Is(err, errBudgetSpent) {
		return nil, err
	}
	return r.outcome(interrupted), nil
}

func (r *race) eliminate(ctx context.Context) error {
	for len(r.rounds) < max(mostRounds, len(r.Instances)) && len(r.contenders()) > 1 {
		runners := with(r.contenders(), defaultCandidate, noMigration)
		reserve := max(r.Budget/4, min(r.Budget/2, r.forecast(enoughToConfirm*mostFinalists)))
		if r.spent+r.forecast(len(runners)) > r.Budget-reserve {
			break
		}
		played, err := r.play(ctx, 0, len(r.rounds), runners)
		if err != nil {
			return err
		}
		r.rounds = append(r.rounds, played)
		if len(r.rounds) >= r.leastRounds() {
			r.dropLosers()
		}
	}
	return nil
}

// confirm runs the leader and its rivals on seeds that the race has not seen. Only the clock ends it early,
// never the scores. A race that is extended confirms on other seeds again.
func (r *race) confirm(ctx context.Context) error {
	r.finalists = r.chooseFinalists()
	for len(r.confirmation) < max(mostToConfirm, len(r.Instances)) && r.spent+r.forecast(len(r.finalists)) <= r.Budget {
		played, err := r.play(ctx, len(r.rounds), len(r.confirmation), r.finalists)
		if err != nil {
			return err
		}
		r.confirmation = append(r.confirmation, played)
	}
	return nil
}

// dropLosers drops the contenders that rank significantly below the best.
func (r *race) dropLosers() {
	contenders := r.contenders()
	test := newFriedman(r.scores(contenders))
	best := floats.MaxIdx(test.sums)
	others := slices.Delete(slices.Clone(contenders), best, best+1)
	var p []float64
	switch {
	case len(others) == 1: // for a pair, Wilcoxon's test is exact and has more power
		p = append(p, 2*signedRank(gains(r.rounds, contenders[best], others[0])))
	case test.p <= r.Alpha:
		for _, c := range others {
			p = append(p, test.conover(best, slices.Index(contenders, c)))
		}
	}
	var dropped []string
	for k, adjusted := range holm(p) {
		if adjusted <= r.Alpha {
			r.droppedAfter[others[k]] = len(r.rounds)
			dropped = append(dropped, r.Candidates[others[k]].Name)
		}
	}
	if dropped != nil {
		r.tell(Progress{Round: len(r.rounds), Dropped: dropped})
	}
}

func (r *race) contenders() (left []int) {
	for c, round := range r.droppedAfter {
		if round == 0 {
			left = append(left, c)
		}
	}
	return left
}

// standings orders all candidates: the contenders by their ranks, and then the dropped by their gain.
func (r *race) standings() []int {
	contenders := r.contenders()
	merit := make([]float64, len(r.Candidates))
	for c := range merit {
		merit[c] = estimate(gains(r.rounds, c, defaultCandidate), r.Alpha).Mean / 100
	}
	if len(r.rounds) > 0 {
		for k, sum := range newFriedman(r.scores(contenders)).sums {
			merit[contenders[k]] = 1 + sum // above any gain
		}
	}
	floats.Scale(-1, merit)
	order := make([]int, len(merit))
	floats.ArgsortStable(merit, order)
	return order
}

// chooseFinalists returns the leader and its rivals. The first rival is the one that it must beat:
// the default or, if it is the default itself, the runner-up.
func (r *race) chooseFinalists() []int {
	standings := r.standings()
	leader, first := standings[0], defaultCandidate
	if leader == defaultCandidate {
		first = standings[1]
	}
	if leader == noMigration || first == noMigration {
		return []int{leader, first}
	}
	return []int{leader, first, noMigration}
}

// scores returns a row for each round of the race, with a column for each of the candidates.
func (r *race) scores(candidates []int) [][]float64 {
	rows := make([][]float64, len(r.rounds))
	for k, played := range r.rounds {
		for _, c := range candidates {
			rows[k] = append(rows[k], played.trials[c].score)
		}
	}
	return rows
}

// gains returns a's score less b's, for each round in which a ran. b must have run in those.
func gains(rounds []*round, a, b int) (differences []float64) {
	for _, played := range rounds {
		if played.trials[a] != nil {
			differences = append(differences, played.trials[a].score-played.trials[b].score)
		}
	}
	return differences
}

func (r *race) tell(p Progress) {
	p.Contenders, p.Spent = len(r.contenders()), r.spent
	if r.Progress != nil {
		r.Progress(p)
	}
}

func with(set []int, more ...int) []int {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(set, more))))
}
