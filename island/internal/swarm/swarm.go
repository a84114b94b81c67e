// Package swarm is gapso in the paper model: a swarm of particles, each with its own direction, moved by genetic
// operators and improved by annealing. The islands of a team make up one swarm.
package swarm

import (
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/island/internal/search"
)

const (
	// iterationWork makes an iteration the same effort on every instance. One that overruns shortens the next.
	iterationWork = 5 * search.Millisecond
	// tangents is how often an anneal renews the weighted sum that stands for its aim, if it has as many sweeps.
	tangents = 32

	globalRate      = 0.9  // of position updates that follow the global best rather than the personal one
	mutationRate    = 0.6  // of position updates
	explorationRate = 0.07 // of all work
	// With up to about 15 parts the whole front is within reach, and only exploration finds its last plans.
	tinySweep, tinyExplorationRate = 12 * search.Microsecond, 0.5
)

// Options are what a swarm needs to know besides its space.
type Options struct {
	// Directions gives each particle its own. If nil, the swarm chooses how many there are, and draws them towards Focus.
	Directions []search.Direction
	Focus      search.Direction
	// Verify accepts only a feasible plan with true objectives, and costs VerifyWork.
	Verify     func(pareto.Solution) error
	VerifyWork int
}

// Swarm implements search.Algorithm and search.Teamwork.
type Swarm struct {
	*State
	env     *search.Env
	space   search.Space
	options Options
}

// New returns a swarm that keeps its memory in state.
func New(env *search.Env, space search.Space, options Options, state *State) *Swarm {
	if state.Anneal.Particle >= len(state.Particles) {
		state.Anneal = Anneal{}
	}
	return &Swarm{State: state, env: env, space: space, options: options}
}

// Iterate implements search.Algorithm. Particles are annealed in turn, and in between the archive is explored.
func (s *Swarm) Iterate() {
	until := s.Granted + iterationWork
	for s.env.Work < until {
		switch {
		case s.env.Halted():
			return
		case s.Anneal.Left > 0:
			s.continueAnneal(until)
		case s.explorationIsDue():
			s.explore()
		default:
			s.beginAnneal()
		}
	}
	s.Granted = until
}

// beginAnneal gives the next particle an aim and a new position. A new particle starts from the global best.
func (s *Swarm) beginAnneal() {
	i := min(s.Anneals%s.size(), len(s.Particles))
	aim, length := s.aim(s.direction(i)), s.annealLength()
	best := s.globalBest(&aim)
	if i == len(s.Particles) {
		s.Particles = append(s.Particles, Particle{best, best})
	}
	s.Particles[i].Position = s.nextPosition(&s.Particles[i], best, &aim)
	s.Anneal = Anneal{Particle: i, Aim: aim, Length: length, Left: length, Record: aim.cost(best.Point)}
	s.Anneals++
}

// nextPosition is the position update: the personal or the global best, crossed with a neighbour and mostly mutated.
func (s *Swarm) nextPosition(p *Particle, globalBest pareto.Solution, aim *Aim) pareto.Solution {
	p.remember(aim)
	guide := p.Best
	if s.env.Chance(globalRate) {
		guide = globalBest
	}
	guide = s.cross(guide, s.neighbour(aim), aim)
	if s.env.Without.Mutation || !s.env.Chance(mutationRate) {
		return guide
	}
	s.env.Via = guide.Via
	return s.space.Mutate(guide, aim.tangent(guide.Point))
}

// cross returns the better of two plans, with whatever helps of the other.
func (s *Swarm) cross(a, b pareto.Solution, aim *Aim) pareto.Solution {
	if aim.cost(b.Point) < aim.cost(a.Point) {
		a, b = b, a
	}
	if s.env.Without.Crossover || a.Point == b.Point {
		return a
	}
	s.env.Via = a.Via
	if child := s.space.Cross(a, b, aim.tangent(a.Point)); aim.cost(child.Point) < aim.cost(a.Point) {
		return child
	}
	return a
}

// continueAnneal goes on for one tangent, or as far as this iteration allows.
func (s *Swarm) continueAnneal(until int64) {
	a := &s.Anneal
	p, end := &s.Particles[a.Particle], s.env.Work+a.Left
	until = min(until, end, s.env.Work+max(a.Length/tangents, s.space.Traits().SweepWork))
	s.env.Via = p.Position.Via
	p.Position = s.space.Improve(p.Position, a.tangent(p.Position.Point), search.Cooling{Until: until, Start: end - a.Length, End: end})
	a.Left = end - s.env.Work
	p.remember(&a.Aim)
	if a.Left <= 0 {
		s.endAnneal(p)
	}
}

// endAnneal crosses the outcome with the global best, since an anneal gains in some stretches and loses in others.
func (s *Swarm) endAnneal(p *Particle) {
	aim := &s.Anneal.Aim
	best := s.cross(s.globalBest(aim), p.Position, aim)
	if aim.cost(best.Point) < s.Anneal.Record {
		s.announce(best)
	}
}

func (p *Particle) remember(aim *Aim) {
	if aim.cost(p.Position.Point) <= aim.cost(p.Best.Point) {
		p.Best = p.Position
	}
}

func (s *Swarm) explorationIsDue() bool {
	traits, rate := s.space.Traits(), explorationRate
	if traits.SweepWork <= tinySweep {
		rate = tinyExplorationRate
	}
	return !s.env.Without.Exploration && traits.Objectives() > 1 && float64(s.Explored) < rate*float64(s.env.Work)
}

// explore is Pareto local search: the least visited of a few members offers the archive its neighbours.
func (s *Swarm) explore() {
	const candidates = 8
	before, archive := s.env.Work, s.env.Archive
	var member *pareto.Member
	for range candidates {
		if other := archive.At(s.env.Rand.IntN(archive.Len())); member == nil || other.Visits < member.Visits {
			member = other
		}
	}
	s.env.Via = member.Via
	s.space.Explore(member.Solution, member.Visits)
	member.Visits++
	s.Explored += s.env.Work - before
}

// Residents implements search.Algorithm. Stored state may hold more particles than are now in use.
func (s *Swarm) Residents() ([]pareto.Solution, []search.Direction) {
	count := min(len(s.Particles), s.size())
	positions, directions := make([]pareto.Solution, count), make([]search.Direction, count)
	for i, p := range s.Particles[:count] {
		positions[i], directions[i] = p.Position, s.direction(i)
		if s.isAnnealing(i) {
			positions[i] = p.Best
		}
	}
	return positions, directions
}

// Replace implements search.Algorithm. The particle still remembers its own best. One that is being annealed goes on
// undisturbed, since heat makes it look worse than it is, and the migrant becomes its best instead.
func (s *Swarm) Replace(resident int, migrant pareto.Solution) {
	if p := &s.Particles[resident]; s.isAnnealing(resident) {
		p.Best = migrant
	} else {
		p.Position = migrant
	}
}

func (s *Swarm) isAnnealing(particle int) bool {
	return s.Anneal.Left > 0 && s.Anneal.Particle == particle
}
