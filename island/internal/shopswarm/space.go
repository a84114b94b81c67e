// Package shopswarm is gapso for the shop model. Each of its few particles has a direction: the least total cost, the
// least makespan, the least tardiness, or a point drawn anew between them. On a small shop a particle keeps a pool of
// personal bests and relinks them. A large shop is solved in pieces, by all the islands of a team.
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

// large is the number of operations above which a shop is solved in pieces.
const large = 1024

// Space is a shop with the tools that search it.
type Space struct {
	env      *search.Env
	shop     *floor.Shop
	flowShop *flowShop // nil unless every part takes one route

	// triaged is part of the state, and says that delays have been worked out before.
	triaged *bool
	delays  []int64

	// These are made when they are first needed, since most islands of a large shop do without.
	whole  *timetable.Plan
	orders *timetable.Orders
	graph  *disjunctive.Graph
	window *disjunctive.Window
}

// NewSpace returns the tools for a shop, which it leaves as it is.
func NewSpace(shop *floor.Shop, env *search.Env) *Space {
	return &Space{env: env, shop: shop, flowShop: newFlowShop(shop, env)}
}

// InPieces reports whether a shop is so large that it is solved in pieces.
func InPieces(shop *floor.Shop) bool { return len(shop.Operations) > large && !isOnlyShortened(shop) }

// plan returns the timetable of the whole shop.
func (s *Space) plan() *timetable.Plan {
	if s.whole == nil {
		s.whole = timetable.New(s.shop, s.env)
	}
	return s.whole
}

func (s *Space) wholeGraph() *disjunctive.Graph {
	if s.graph == nil {
		s.graph = disjunctive.NewGraph(s.shop, 0, s.env)
	}
	return s.graph
}

// openWindow begins a search of the graph of a plan, which may be that of a piece.
func (s *Space) openWindow(shop *floor.Shop, placings []problem.Placing, end int64) {
	if s.window == nil {
		s.window = &disjunctive.Window{}
	}
	graph := disjunctive.NewGraph(shop, end, s.env)
	graph.Load(placings)
	s.window.Open(graph)
}

func (s *Space) asOrders() *timetable.Orders {
	if s.orders == nil {
		s.orders = timetable.NewOrders(s.plan())
	}
	return s.orders
}

// Tokens implements search.Orders.
func (s *Space) Tokens() (items, groups int) { return s.asOrders().Tokens() }

// Order implements search.Orders.
func (s *Space) Order(plan pareto.Solution) []int32 { return s.asOrders().Order(plan) }

// Build implements search.Orders.
func (s *Space) Build(order []int32) pareto.Solution { return s.asOrders().Build(order) }

// Traits returns what an algorithm should know of the instance.
func (s *Space) Traits() search.Traits {
	return search.Traits{Varies: s.shop.Varies, Floor: s.shop.Bound, Particles: int(directions)}
}

// FindRoom puts a first plan on the front of a shop whose downtime repeats. The search falls back on the front
// whenever it has left a step without room.
func (s *Space) FindRoom() error {
	if !s.shop.Repeats {
		return nil
	}
	plan, err := s.shop.Problem.SolutionOf(s.shop.Problem.SimplePlan())
	if err == nil {
		s.env.Offer(plan)
	}
	return err
}

// Enumerate offers the archive the whole front if the instance is small enough for that, and says whether it did.
func (s *Space) Enumerate() bool { return s.plan().Enumerate() }

// Construct offers the archive a first plan, and one for the end of least earliness.
func (s *Space) Construct(*pareto.Weights) pareto.Solution {
	s.plan().SetAim(timetable.Aim{})
	s.plan().Dispatch(firstRule)
	s.plan().Offer(0)
	if s.shop.Varies[pareto.Earliness] {
		s.plan().OfferWithoutEarliness()
	}
	return s.plan().Snapshot()
}

// NewAlgorithm returns the swarm that suits the shop's size, which keeps its memory in state. A focus other than zero
// takes the place of the least total cost. A pool size of 0 lets the swarm choose.
func (s *Space) NewAlgorithm(focus search.Direction, poolSize int, state *State) Algorithm {
	if state.Particles == nil { // the island is new, or its state is from a release that searched otherwise
		state.Particles, state.Granted = make([]Particle, directions), s.env.Work
	}
	c := compass{s, focus}
	if InPieces(s.shop) {
		return newTurns(c, state)
	}
	return newDescents(c, poolSize, state)
}

// Algorithm is a swarm whose state is whole only after Flush.
type Algorithm interface {
	search.Algorithm
	// Flush writes the search in progress into the state. It changes nothing else.
	Flush()
}

// between draws a number from the least up to so many doublings of it, each doubling as likely as the next.
func (s *Space) between(least float64, doublings int) float64 {
	return float64(least * float64(int(1)<<s.env.Rand.IntN(doublings)) * (1 + float64(s.env.Rand.Float64())))
}

// load puts a plan in hand just as it is.
func (s *Space) load(plan pareto.Solution, aim timetable.Aim) {
	s.env.Via = plan.Via
	s.plan().SetAim(aim)
	s.plan().Load(plan.Genes)
}

// take puts a plan in hand, ready for moves towards an aim.
func (s *Space) take(plan pareto.Solution, aim timetable.Aim) {
	s.load(plan, aim)
	s.plan().Tighten()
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
