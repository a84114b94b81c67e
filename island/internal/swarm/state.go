package swarm

import (
	"errors"
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
)

// State is all that a Swarm remembers. The broker stores it, so its keys are part of the format.
type State struct {
	Particles []Particle `msgpack:"particles"`
	Anneals   int        `msgpack:"flights"` // begun so far
	Anneal    Anneal     `msgpack:"flight"`
	// Granted is the work allowed by the iterations so far, and Explored the work spent on exploring the archive.
	Granted  int64 `msgpack:"granted"`
	Explored int64 `msgpack:"explored"`
	// News is what the team has yet to hear. The slice is replaced, never changed.
	News []pareto.Solution `msgpack:"news,omitempty"`
}

// Particle is a plan on the move, and the best that it has been.
type Particle struct {
	Position pareto.Solution `msgpack:"position"`
	Best     pareto.Solution `msgpack:"best"`
}

// Anneal is one particle's turn at the neighbourhood search, which may last many iterations.
type Anneal struct {
	Particle int `msgpack:"particle"`
	Aim      `msgpack:",inline"`
	Length   int64 `msgpack:"length"` // in work
	Left     int64 `msgpack:"left"`
	// Record is the cost of the global best when the anneal began.
	Record float64 `msgpack:"record"`
}

// Check refuses counts and weights that no swarm can have had. It does not look at the plans.
func (s *State) Check() error {
	a := &s.Anneal
	if min(s.Explored, s.Granted, int64(a.Particle), int64(s.Anneals), slices.Min(a.Ideal[:])) < 0 {
		return errors.New("it has a negative count")
	}
	impossible := func(factor float64) bool { return !(factor >= 0 && factor <= largestFactor) }
	if a.Left > a.Length || slices.ContainsFunc(slices.Concat(a.Weights[:], a.Bend[:]), impossible) {
		return errors.New("its anneal is impossible")
	}
	return nil
}
