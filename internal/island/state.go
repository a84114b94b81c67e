package island

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/classic"
	"github.com/cellswarm/cellswarm/internal/kernel"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/swarm"
)

// State is all that an island remembers between iterations. The broker stores it, so its keys are part of format 1.
type State struct {
	Generator  []byte          `msgpack:"generator"`
	Work       int64           `msgpack:"work"`
	Enumerated bool            `msgpack:"enumerated"`
	Archive    []pareto.Member `msgpack:"archive"`
	Swarm      swarm.State     `msgpack:"swarm"`
	Classic    classic.State   `msgpack:"classic"`
	Pace       Pace            `msgpack:"pace"`
	Stats      Stats           `msgpack:"stats"`
}

// State returns a copy that later iterations leave alone.
func (is *Island) State() State {
	state := is.memory.clone()
	state.Generator, _ = is.generator.MarshalBinary() // it cannot fail
	state.Work, state.Stats.Evaluations, state.Archive = is.env.Work, is.env.Evaluations, is.env.Archive.Members()
	return state
}

func (s State) clone() State {
	s.Swarm.Particles = slices.Clone(s.Swarm.Particles)
	s.Classic.Population = slices.Clone(s.Classic.Population)
	s.Classic.PersonalBests = slices.Clone(s.Classic.PersonalBests)
	s.Classic.Archive = slices.Clone(s.Classic.Archive)
	s.Stats.Flows = slices.Clone(s.Stats.Flows)
	return s
}

// Restore returns an island that goes on exactly as the saved one would have. It evaluates every plan in the state anew.
func Restore(p *problem.Problem, s config.Settings, index int, state State) (*Island, error) {
	if err := state.check(p); err != nil {
		return nil, fmt.Errorf("the state of island %d is damaged: %w", index+1, err)
	}
	is, err := assemble(p, s, index, state.clone(), kernel.Paths()[0])
	if err != nil {
		return nil, err
	}
	if err := is.generator.UnmarshalBinary(state.Generator); err != nil {
		return nil, fmt.Errorf("the state of island %d is damaged: %w", index+1, err)
	}
	return is, nil
}

func (s State) check(p *problem.Problem) error {
	var front []pareto.Solution
	for _, member := range s.Archive {
		front = append(front, member.Solution)
	}
	byMakespan := func(a, b pareto.Solution) int { return cmp.Compare(a.Point[pareto.Makespan], b.Point[pareto.Makespan]) }
	if len(front) == 0 || !slices.IsSortedFunc(front, byMakespan) || len(pareto.Merge(front)) != len(front) {
		return errors.New("its archive is not a sorted front")
	}
	if min(s.Work, s.Stats.Evaluations, s.Swarm.Explored, s.Swarm.Granted, int64(s.Swarm.Flight.Particle), int64(s.Stats.Iterations), int64(s.Swarm.Flights)) < 0 {
		return errors.New("it has a negative count")
	}
	if flight := s.Swarm.Flight; flight.Left > flight.Length || slices.ContainsFunc(flight.Aim[:], func(w float64) bool { return !(w >= 0 && w < 2) }) {
		return errors.New("its flight is impossible")
	}
	if bests := len(s.Classic.PersonalBests); bests > 0 && (bests != len(s.Classic.Population) || len(s.Classic.Archive) == 0) {
		return errors.New("its swarm is incomplete")
	}
	plans := slices.Concat(front, s.Classic.Population, s.Classic.PersonalBests, s.Classic.Archive)
	for _, particle := range s.Swarm.Particles {
		plans = append(plans, particle.Position, particle.Best)
	}
	for _, plan := range plans {
		if err := p.Verify(plan); err != nil {
			return err
		}
	}
	return nil
}
