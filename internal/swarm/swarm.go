// Package swarm is gapso: a swarm of particles, each with its own weights, moved by genetic operators.
package swarm

import (
	"github.com/cellswarm/cellswarm/internal/knob"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/search"
)

// iterationWork makes an iteration the same effort on every instance, as far as its moves can be divided.
const iterationWork = 5 * search.Millisecond

var (
	kShare = knob.F("SHARE", 0.15)
	kXG    = knob.F("XG", 0)
	kXP    = knob.F("XP", 0)
	kG     = knob.F("G", 1)
	kJit   = knob.F("JIT", 0.2)
	kEps   = knob.F("EPS", 0.002)
	kMut   = knob.F("MUT", 0.5)
	kPow   = knob.I("POW", 2)
	kDiv   = int64(knob.F("DIV", 100))
	kMin   = int64(knob.F("MIN", 0.3) * search.Millisecond)
)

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
	Explored int64  `msgpack:"explored"`
	Flight   Flight `msgpack:"flight"`
}

// Flight is the search of one particle, which may last many iterations.
type Flight struct {
	Particle int            `msgpack:"particle"`
	Aim      pareto.Weights `msgpack:"aim"`
	Draw     float64        `msgpack:"draw"`
	Length   int64          `msgpack:"length"`
	Left     int64          `msgpack:"left"`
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
	for end := (s.env.Work/iterationWork + 1) * iterationWork; s.env.Work < end && !s.env.Halted(); {
		switch {
		case s.Flight.Left > 0:
			s.fly(end)
		case s.space.Traits().Objectives() > 1 && float64(s.Explored) < kShare*float64(s.env.Work):
			s.explore()
		default:
			s.takeOff()
		}
	}
}

func (s *Swarm) takeOff() {
	i := min(s.Flights%len(s.directions), len(s.Particles))
	s.Flights++
	s.rescale()
	aim := s.aim(i)
	length := kMin + s.env.Work/kDiv
	s.Flight = Flight{Particle: i, Aim: *aim, Length: length, Left: length, Draw: s.env.Rand.Float64()}
	if i == len(s.Particles) {
		s.env.Via = pareto.Via{}
		start := s.space.Construct(aim)
		s.Particles = append(s.Particles, Particle{start, start})
	}
	p := &s.Particles[i]
	global := s.env.Archive.Best(aim).Solution
	s.env.Via = p.Position.Via
	switch u := s.env.Rand.Float64(); {
	case u < kXG:
		p.Position = s.space.Cross(p.Position, global, aim)
	case u < kXG+kXP:
		p.Position = s.space.Cross(p.Position, p.Best, aim)
	default:
		if s.env.Chance(kG) {
			p.Position = global
		} else if aim.Cost(p.Best.Point) < aim.Cost(p.Position.Point) {
			p.Position = p.Best
		}
		s.env.Via = p.Position.Via
		if s.env.Chance(kMut) {
			p.Position = s.space.Mutate(p.Position, aim)
		}
	}
}

func (s *Swarm) fly(until int64) {
	f := &s.Flight
	p, end := &s.Particles[f.Particle], s.env.Work+f.Left
	s.env.Via = p.Position.Via
	p.Position = s.space.Improve(p.Position, &f.Aim, search.Leg{Until: min(until, end), Start: end - f.Length, End: end, Draw: f.Draw})
	f.Left = end - s.env.Work
	if f.Aim.Cost(p.Position.Point) < f.Aim.Cost(p.Best.Point) {
		p.Best = p.Position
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
	s.space.Explore(member.Solution)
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
	total := 0.0
	for k, share := range s.directions[particle] {
		x := max(0, share+kJit*(s.env.Rand.Float64()-0.5))
		aim[k] = 1
		for range kPow {
			aim[k] *= x
		}
		total += aim[k]
	}
	for k := range aim {
		aim[k] = (aim[k]/total + kEps) * s.scale[k]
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
