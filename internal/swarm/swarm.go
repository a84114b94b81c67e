// Package swarm is gapso: a swarm of particles, each with its own weights, moved by genetic operators.
package swarm

import (
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/search"
)

// iterationWork makes an iteration the same effort on every instance, as far as its moves can be divided.
const iterationWork = 5 * search.Millisecond

// Particle is a plan on the move, and the best that it has been.
type Particle struct {
	Position pareto.Solution `msgpack:"position"`
	Best     pareto.Solution `msgpack:"best"`
}

// State is all that a Swarm remembers.
type State struct {
	Particles []Particle `msgpack:"particles"`
	Flights   int        `msgpack:"flights"`
	// Explored is the work spent on exploring the archive.
	Explored int64 `msgpack:"explored"`
}

// Swarm implements search.Algorithm.
type Swarm struct {
	*State
	env        *search.Env
	space      search.Space
	directions []search.Direction
	scale      pareto.Weights
}

// New returns a swarm with a particle for each direction, which keeps its memory in state.
func New(env *search.Env, space search.Space, directions []search.Direction, state *State) *Swarm {
	return &Swarm{State: state, env: env, space: space, directions: directions}
}

// Iterate implements search.Algorithm.
func (s *Swarm) Iterate() {
	s.rescale()
	for limit := s.env.Work + iterationWork; s.env.Work < limit && !s.env.Halted(); {
		if 3*s.Explored < s.env.Work && len(s.Particles) == len(s.directions) {
			s.explore()
		} else {
			s.fly()
		}
	}
}

func (s *Swarm) fly() {
	i := min(s.Flights%len(s.directions), len(s.Particles))
	s.Flights++
	aim := s.aim(i)
	if i == len(s.Particles) {
		s.env.Via = pareto.Via{}
		start := s.space.Construct(aim)
		s.Particles = append(s.Particles, Particle{start, start})
	}
	p := &s.Particles[i]
	s.env.Via = p.Position.Via
	next := s.space.Improve(s.space.Mutate(p.Position, aim), aim)
	if aim.Cost(next.Point)-aim.Cost(p.Position.Point) <= s.space.Tolerance(aim)*s.env.Exponential() {
		p.Position = next
	}
	if aim.Cost(next.Point) < aim.Cost(p.Best.Point) {
		p.Best = next
	}
}

func (s *Swarm) explore() {
	before, archive := s.env.Work, s.env.Archive
	member := archive.At(s.env.Rand.IntN(archive.Len()))
	for range 8 {
		if other := archive.At(s.env.Rand.IntN(archive.Len())); other.Visits < member.Visits {
			member = other
		}
	}
	member.Visits++
	s.env.Via = member.Via
	s.space.Explore(member.Solution, member.Visits-1)
	s.Explored += s.env.Work - before
}

func (s *Swarm) rescale() {
	ideal, nadir := pareto.Bounds(s.env.Archive.Points())
	for k := range s.scale {
		s.scale[k] = 1 / float64(max(nadir[k]-ideal[k], nadir[k]/50, 1))
	}
}

func (s *Swarm) aim(particle int) *pareto.Weights {
	var aim pareto.Weights
	for k, share := range s.directions[particle] {
		aim[k] = (share + 0.001) * s.scale[k]
	}
	return &aim
}

// Residents implements search.Algorithm.
func (s *Swarm) Residents() ([]pareto.Solution, []search.Direction) {
	positions := make([]pareto.Solution, len(s.Particles))
	for i, p := range s.Particles {
		positions[i] = p.Position
	}
	return positions, s.directions[:len(positions)]
}

// Replace implements search.Algorithm. The particle still remembers its own best.
func (s *Swarm) Replace(resident int, migrant pareto.Solution) {
	s.Particles[resident].Position = migrant
}
