package search

import (
	"math/bits"
	"math/rand/v2"

	"github.com/cellswarm/cellswarm/internal/archipelago"
	"github.com/cellswarm/cellswarm/internal/pareto"
)

// Work is counted, never timed, so that runs repeat. A unit is about a nanosecond of a core with AVX-512.
const (
	Microsecond = 1000
	Millisecond = 1000 * Microsecond
)

// Env is what an island's algorithm and space share.
type Env struct {
	Rand    *rand.Rand
	Archive *pareto.Archive
	Without archipelago.Steps
	Team    Team
	// IterationsLeft is how many more a run that is bounded by time is expected to get, or 0 if that is unknown.
	IterationsLeft int
	// Via is the ancestry of the plan in hand, which everything made from it inherits.
	Via pareto.Via

	Work, Evaluations int64

	done     <-chan struct{}
	nextPoll int64
	halted   bool
}

// Watch makes the Env halt once done is closed.
func (e *Env) Watch(done <-chan struct{}) { e.done, e.halted, e.nextPoll = done, false, 0 }

// Branch returns an Env for a side search, with its own archive and counts, that halts when e does.
func (e *Env) Branch(archive *pareto.Archive) Env {
	return Env{Rand: e.Rand, Archive: archive, Without: e.Without, done: e.done}
}

// Spend counts work and evaluated plans.
func (e *Env) Spend(work, evaluations int) {
	e.Work += int64(work)
	e.Evaluations += int64(evaluations)
}

// Halted reports whether the search should return as soon as it can. It is cheap enough for inner loops.
func (e *Env) Halted() bool {
	if e.Work >= e.nextPoll && !e.halted {
		e.nextPoll = e.Work + 100*Microsecond
		select {
		case <-e.done:
			e.halted = true
		default:
		}
	}
	return e.halted
}

// Offer gives the archive a solution, and reports whether it took it.
func (e *Env) Offer(s pareto.Solution) bool {
	added := e.Archive.Add(s)
	if added {
		e.Spend(500+2*e.Archive.Len(), 0)
	}
	return added
}

// Chance is true with the given probability.
func (e *Env) Chance(probability float64) bool { return e.Rand.Float64() < probability }

// Exponential draws from close to the exponential distribution with mean 1. It takes the logarithm piecewise
// linearly, because the last digit of math.Log and math.Exp depends on the processor.
func (e *Env) Exponential() float64 {
	const ln2 = 0.6931471805599453
	u := e.Rand.Uint64()
	return float64(ln2 * (float64(bits.LeadingZeros64(u)) + float64(float64(uint16(u))/(1<<16))))
}

// Cooled returns the present temperature of a search that cools evenly from one value to another, between two counts of work.
func (e *Env) Cooled(began, until int64, from, to float64) float64 {
	return max(0, from+float64((to-from)*float64(e.Work-began)/float64(until-began)))
}
