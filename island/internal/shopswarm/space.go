// Package shopswarm is gapso for the shop model. Each of its few particles has a direction: the least total cost, the
// least makespan, the least tardiness, or a point drawn anew between them. On a small shop a particle keeps a pool of
// personal bests and relinks them. On a large one it is one plan, which a team of islands improves piece by piece.
package shopswarm

import (
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/island/internal/disjunctive"
	"github.com/cellswarm/cellswarm/island/internal/floor"
	"github.com/cellswarm/cellswarm/island/internal/search"
	"github.com/cellswarm/cellswarm/island/internal/timetable"
)

// iterationWork makes an iteration the same effort on every instance. One that overruns shortens the next.
const iterationWork = 5 * search.Millisecond

// large is the number of operations above which a particle is one plan.
const large = 1024

// Space is a shop with the tools that search it.
type Space struct {
	*timetable.Orders
	env      *search.Env
	shop     *floor.Shop
	plan     *timetable.Plan
	graph    *disjunctive.Graph // nil where tabu search does not apply
	window   *disjunctive.Window
	flowShop *flowShop // nil unless every part takes one route
	inCrew   bool
}

// NewSpace lays out a problem of the shop model.
func NewSpace(p *problem.Problem, env *search.Env) *Space {
	s := &Space{env: env, shop: floor.New(p)}
	s.plan = timetable.New(s.shop, env)
	s.Orders, s.flowShop = timetable.NewOrders(s.plan), newFlowShop(s.shop, env)
	if !s.shop.HasAssemblies {
		s.graph = disjunctive.NewGraph(s.shop, env)
		s.window = disjunctive.NewWindow(s.graph)
	}
	return s
}

// Traits returns what an algorithm should know of the instance.
func (s *Space) Traits() search.Traits {
	return search.Traits{Varies: s.shop.Varies, Floor: s.shop.Bound, Particles: int(directions)}
}

// Enumerate offers the archive the whole front if the instance is small enough for that, and says whether it did.
func (s *Space) Enumerate() bool { return s.plan.Enumerate() }

// Construct offers the archive a first plan, and one for the end of least earliness.
func (s *Space) Construct(*pareto.Weights) pareto.Solution {
	s.plan.SetAim(timetable.Aim{})
	s.plan.Dispatch(timetable.Rule{Worth: 1, Slack: 0.2, Flow: 6, Setup: 1.5, Idle: 15})
	s.plan.Offer(0)
	if s.shop.Varies[pareto.Earliness] {
		s.plan.OfferWithoutEarliness()
	}
	return s.plan.Snapshot()
}

// NewAlgorithm returns the swarm that suits the shop's size, which keeps its memory in state. A focus other than zero
// takes the place of the least total cost. A pool size of 0 lets the swarm choose.
func (s *Space) NewAlgorithm(focus search.Direction, poolSize int, state *State) Algorithm {
	if state.Particles == nil { // the island is new, or its state is from a release that searched otherwise
		state.Particles, state.Granted = make([]Particle, directions), s.env.Work
	}
	c := compass{s, focus}
	if len(s.shop.Operations) > large {
		return newTurns(c, state)
	}
	return newDescents(c, poolSize, state)
}

// Algorithm is a swarm whose state is whole only after Flush.
type Algorithm interface {
	search.Algorithm
	search.Teamwork
	// Flush writes the search in progress into the state. It changes nothing else.
	Flush()
}

// between draws a number from the least up to so many doublings of it, each doubling as likely as the next.
func (s *Space) between(least float64, doublings int) float64 {
	return float64(least * float64(int(1)<<s.env.Rand.IntN(doublings)) * (1 + float64(s.env.Rand.Float64())))
}

// take puts a plan in hand, ready for moves towards an aim.
func (s *Space) take(plan pareto.Solution, aim timetable.Aim) {
	s.env.Via = plan.Via
	s.plan.SetAim(aim)
	s.plan.Load(plan.Genes)
	s.plan.Tighten()
}

// flush writes the search in progress into a state. A search of the graph keeps the position from which it began.
func (s *Space) flush(state *State) {
	state.Tabu = disjunctive.State{}
	switch state.Stage {
	case idle:
		state.Position = pareto.Solution{}
	case tabuSearch, graphAnnealing:
		state.Tabu = s.window.State()
	default:
		state.Position = s.plan.Solution()
	}
}

// uncounted does work that a restored island needs, and one that was never stopped does not.
func (s *Space) uncounted(work func()) {
	done, evaluations := s.env.Work, s.env.Evaluations
	work()
	s.env.Work, s.env.Evaluations = done, evaluations
}

// isSound checks a plan from another island.
func (s *Space) isSound(plan pareto.Solution) bool {
	s.env.Spend(250*len(s.shop.Operations), 1)
	return s.shop.Problem.Verify(plan) == nil
}
