// Package swarm is gapso: a swarm of particles, each with its own direction, moved by genetic operators.
package swarm

import (
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/island/internal/search"
)

const (
	// iterationWork makes an iteration the same effort on every instance. One that overruns shortens the next.
	iterationWork = 5 * search.Millisecond
	// A flight is the shortest, plus this fraction of all the island's work so far.
	shortestFlight = 300 * search.Microsecond
	flightFraction = 80

	globalRate      = 0.5 // of position updates that follow the global best rather than the personal one
	crossoverRate   = 0.2
	mutationRate    = 0.5  // of those without crossover
	explorationRate = 0.15 // of all work
)

// State is all that a Swarm remembers.
type State struct {
	Particles []Particle `msgpack:"particles"`
	Flights   int        `msgpack:"flights"`
	Flight    Flight     `msgpack:"flight"`
	// Granted is the work allowed by the iterations so far, and Explored the work spent on exploring the archive.
	Granted  int64 `msgpack:"granted"`
	Explored int64 `msgpack:"explored"`
}

// Particle is a plan on the move, and the best that it has been.
type Particle struct {
	Position pareto.Solution `msgpack:"position"`
	Best     pareto.Solution `msgpack:"best"`
}

// Flight is one particle's turn at the neighbourhood search, which may last many iterations.
type Flight struct {
	Particle int            `msgpack:"particle"`
	Aim      pareto.Weights `msgpack:"aim"`
	Draw     float64        `msgpack:"draw"`
	Length   int64          `msgpack:"length"` // in work
	Left     int64          `msgpack:"left"`
}

// Swarm implements search.Algorithm.
type Swarm struct {
	*State
	env        *search.Env
	space      search.Space
	directions []search.Direction
}

// New returns a swarm with a particle for each direction, which keeps its memory in state.
func New(env *search.Env, space search.Space, directions []search.Direction, state *State) *Swarm {
	// Stored state may come from a release that chose a larger swarm.
	state.Particles = state.Particles[:min(len(state.Particles), len(directions))]
	if state.Flight.Particle >= len(state.Particles) {
		state.Flight = Flight{}
	}
	return &Swarm{State: state, env: env, space: space, directions: directions}
}

// Iterate implements search.Algorithm. Particles fly in turn, and between flights the archive is explored.
func (s *Swarm) Iterate() {
	until := s.Granted + iterationWork
	for s.env.Work < until {
		switch {
		case s.env.Halted():
			return
		case s.Flight.Left > 0:
			s.fly(until)
		case s.explorationIsDue():
			s.explore()
		default:
			s.takeOff()
		}
	}
	s.Granted = until
}

// takeOff gives the next particle an aim and a new position. Flights lengthen as the run goes on,
// so the first front comes at once and a long run still cools slowly.
func (s *Swarm) takeOff() {
	i := min(s.Flights%len(s.directions), len(s.Particles))
	aim := s.aim(s.directions[i])
	if i == len(s.Particles) {
		s.env.Via = pareto.Via{}
		start := s.space.Construct(&aim)
		s.Particles = append(s.Particles, Particle{start, start})
	}
	s.Particles[i].Position = s.nextPosition(&s.Particles[i], &aim)
	length := shortestFlight + s.env.Work/flightFraction
	s.Flight = Flight{Particle: i, Aim: aim, Draw: s.env.Rand.Float64(), Length: length, Left: length}
	s.Flights++
}

// nextPosition is the position update: the personal or the global best, crossed with the position or mutated.
func (s *Swarm) nextPosition(p *Particle, aim *pareto.Weights) pareto.Solution {
	p.remember(aim)
	guide := p.Best
	if s.env.Chance(globalRate) {
		guide = s.env.Archive.Best(aim).Solution
	}
	s.env.Via = guide.Via
	switch {
	case s.env.Chance(crossoverRate) && guide.Point != p.Position.Point && !s.env.Without.Crossover:
		return s.space.Cross(guide, p.Position, aim)
	case s.env.Chance(mutationRate) && !s.env.Without.Mutation:
		return s.space.Mutate(guide, aim)
	default:
		return guide
	}
}

// fly takes the flight as far as this iteration allows.
func (s *Swarm) fly(until int64) {
	f := &s.Flight
	p, end := &s.Particles[f.Particle], s.env.Work+f.Left
	s.env.Via = p.Position.Via
	p.Position = s.space.Improve(p.Position, &f.Aim, search.Leg{Until: min(until, end), Start: end - f.Length, End: end, Draw: f.Draw})
	f.Left = end - s.env.Work
	p.remember(&f.Aim)
}

func (p *Particle) remember(aim *pareto.Weights) {
	if aim.Cost(p.Position.Point) <= aim.Cost(p.Best.Point) {
		p.Best = p.Position
	}
}

func (s *Swarm) explorationIsDue() bool {
	return !s.env.Without.Exploration && s.space.Traits().Objectives() > 1 && float64(s.Explored) < explorationRate*float64(s.env.Work)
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

// Residents implements search.Algorithm.
func (s *Swarm) Residents() ([]pareto.Solution, []search.Direction) {
	positions := make([]pareto.Solution, len(s.Particles))
	for i, p := range s.Particles {
		if positions[i] = p.Position; s.inFlight(i) {
			positions[i] = p.Best
		}
	}
	return positions, s.directions[:len(positions)]
}

// Replace implements search.Algorithm. The particle still remembers its own best. One in flight goes on undisturbed,
// since heat makes it look worse than it is, and the migrant becomes its best instead.
func (s *Swarm) Replace(resident int, migrant pareto.Solution) {
	if p := &s.Particles[resident]; s.inFlight(resident) {
		p.Best = migrant
	} else {
		p.Position = migrant
	}
}

func (s *Swarm) inFlight(particle int) bool {
	return s.Flight.Left > 0 && s.Flight.Particle == particle
}
