package population

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/cellswarm/cellswarm/internal/archipelago"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/wire"
	"github.com/cellswarm/cellswarm/island/internal/baseline"
	"github.com/cellswarm/cellswarm/island/internal/kernel"
	"github.com/cellswarm/cellswarm/island/internal/shopswarm"
	"github.com/cellswarm/cellswarm/island/internal/swarm"
)

// State is all that an island remembers between iterations. The broker stores it, so its keys are part of format 1.
type State struct {
	Generator  []byte            `msgpack:"generator"`
	Work       int64             `msgpack:"work"`
	Enumerated bool              `msgpack:"enumerated"`
	Archive    []pareto.Member   `msgpack:"archive"`
	Swarm      swarm.State       `msgpack:"swarm"`
	Shop       shopswarm.State   `msgpack:"shop"`
	Baseline   baseline.State    `msgpack:"classic"`
	Pace       Pace              `msgpack:"pace"`
	Stats      archipelago.Stats `msgpack:"stats"`
}

// State returns a copy that later iterations leave alone.
func (is *Island) State() State {
	if swarm, isShop := is.algorithm.(shopswarm.Algorithm); isShop {
		swarm.Flush()
	}
	state := is.memory.clone()
	state.Generator, _ = is.generator.MarshalBinary() // it cannot fail
	state.Work, state.Stats.Evaluations, state.Archive = is.env.Work, is.env.Evaluations, is.env.Archive.Members()
	return state
}

func (s State) clone() State {
	s.Swarm.Particles = slices.Clone(s.Swarm.Particles)
	s.Shop = s.Shop.Clone()
	s.Baseline.Population = slices.Clone(s.Baseline.Population)
	s.Baseline.PersonalBests = slices.Clone(s.Baseline.PersonalBests)
	s.Baseline.Archive = slices.Clone(s.Baseline.Archive)
	s.Stats.Links = slices.Clone(s.Stats.Links)
	return s
}

type checkpoint struct {
	State State `msgpack:"state"`
}

// Save implements archipelago.Island.
func (is *Island) Save() ([]byte, error) { return wire.Encode(checkpoint{is.State()}) }

// Restore implements archipelago.Restore.
func Restore(at archipelago.Place, saved []byte) (*Island, error) {
	stored, err := wire.Decode[checkpoint](saved)
	if err != nil {
		return nil, err
	}
	return fromState(at, stored.State)
}

func fromState(at archipelago.Place, state State) (*Island, error) {
	if err := state.check(at.Problem); err != nil {
		return nil, fmt.Errorf("the state of island %d is damaged: %w", at.Index+1, err)
	}
	is, err := assemble(at, state.clone(), kernel.Paths()[0])
	if err != nil {
		return nil, err
	}
	if err := is.generator.UnmarshalBinary(state.Generator); err != nil {
		return nil, fmt.Errorf("the state of island %d is damaged: %w", at.Index+1, err)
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
	if min(s.Work, s.Stats.Evaluations, int64(s.Stats.Iterations)) < 0 {
		return errors.New("it has a negative count")
	}
	if err := s.Swarm.Check(); err != nil {
		return err
	}
	if bests := len(s.Baseline.PersonalBests); bests > 0 && (bests != len(s.Baseline.Population) || len(s.Baseline.Archive) == 0) {
		return errors.New("its swarm is incomplete")
	}
	if err := s.Shop.Check(); err != nil {
		return err
	}
	plans := slices.Concat(front, s.Shop.Plans(), s.Swarm.News, s.Baseline.Population, s.Baseline.PersonalBests, s.Baseline.Archive)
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
