// Package island runs one population of the search. It has no sockets and no clock, draws from its own seeded
// generator, and can be saved and restored between any two iterations.
package island

import (
	"context"
	"errors"
	"math/rand/v2"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/classic"
	"github.com/cellswarm/cellswarm/internal/flow"
	"github.com/cellswarm/cellswarm/internal/kernel"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/search"
	"github.com/cellswarm/cellswarm/internal/swarm"
	"github.com/cellswarm/cellswarm/internal/timetable"
)

// Island is used by one goroutine at a time.
type Island struct {
	problem  *problem.Problem
	settings config.Settings
	policies policies
	index    int

	generator *rand.PCG
	env       *search.Env
	space     search.Space
	algorithm search.Algorithm
	// memory is the part of the State that the island changes in place. The rest is in generator and env.
	memory State
}

// New returns an island, counted from 0, whose front already holds a plan.
func New(p *problem.Problem, s config.Settings, index int) (*Island, error) {
	is, err := assemble(p, s, index, State{}, kernel.Paths()[0])
	if err != nil {
		return nil, err
	}
	is.start()
	return is, nil
}

func (is *Island) start() {
	if is.memory.Enumerated = is.space.Enumerate(); is.memory.Enumerated {
		return
	}
	if own := variantOf(is.settings, is.index); own.Algorithm == gapso {
		is.space.Construct(&pareto.Weights{1, 0, 0})
	} else {
		items, groups := is.space.Tokens()
		is.env.Offer(is.space.Build(search.RandomOrder(is.env.Rand, items, groups)))
	}
}

func assemble(p *problem.Problem, s config.Settings, index int, state State, path kernel.Path) (*Island, error) {
	chosen, err := policiesOf(s)
	if err != nil {
		return nil, err
	}
	if index < 0 || index >= s.Islands {
		return nil, errors.New("the run has no such island")
	}
	is := &Island{problem: p, settings: s, policies: chosen, index: index, memory: state}
	is.generator = rand.NewPCG(s.Seed, 0x9e3779b97f4a7c15*uint64(index+1))
	is.env = &search.Env{
		Rand: rand.New(is.generator), Archive: pareto.NewArchive(capacity(p, s), state.Archive), Without: chosen.without,
		Work: state.Work, Evaluations: state.Stats.Evaluations,
	}
	is.memory.Archive = nil
	if p.IsPaper() {
		is.space = flow.New(p, is.env, path)
	} else {
		is.space = timetable.New(p, is.env)
	}

	own := variantOf(s, index)
	switch size := is.population(index); own.Algorithm {
	case gapso:
		is.algorithm = swarm.New(is.env, is.space, is.directions(index), &is.memory.Swarm)
	case gapsoPaper:
		is.algorithm = classic.NewGAPSO(is.env, is.space, size, own.Weights, &is.memory.Classic)
	case nsga2:
		is.algorithm = classic.NewNSGA2(is.env, is.space, size, &is.memory.Classic)
	}
	return is, nil
}

// capacity is the size to which the archive is cut when it has grown to twice that. Large plans get a smaller one.
func capacity(p *problem.Problem, s config.Settings) int {
	const plans, bytes, fewest = 1000, 2 << 20, 24
	planBytes := 3 * p.Operations
	if p.IsPaper() {
		planBytes = 2 * (len(p.Routes) + len(p.Cells))
	}
	affordable := max(fewest, bytes/planBytes)
	return max(min(plans, affordable), min(s.FrontSize, 4*affordable))
}

func (is *Island) population(index int) int {
	switch own := variantOf(is.settings, index); {
	case own.Population > 0:
		return own.Population
	case own.Algorithm == gapso:
		return is.space.Traits().Particles
	default:
		return classic.Population(len(is.problem.Routes))
	}
}

// directions returns those of any island's particles. The islands share one sequence, so no two particles have the same.
func (is *Island) directions(index int) []search.Direction {
	directions := make([]search.Direction, is.population(index))
	for i := range directions {
		directions[i] = search.Spread(i*is.settings.Islands+index, is.space.Traits().Varies, variantOf(is.settings, index).Weights)
	}
	return directions
}

// Seed puts earlier plans on the front, from where the search takes them up. Call it before the first iteration.
func (is *Island) Seed(plans []pareto.Solution) {
	for _, plan := range plans {
		plan.Via = pareto.Via{}
		is.env.Archive.Add(plan)
	}
}

// Iterate does one iteration. If ctx ends first it returns ctx.Err(); the island is then sound, but what follows
// depends on the moment at which it stopped.
func (is *Island) Iterate(ctx context.Context) error {
	is.env.Watch(ctx.Done())
	if !is.Complete() {
		is.algorithm.Iterate()
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	is.memory.Stats.Iterations++
	return nil
}

// Iteration returns the number of iterations completed.
func (is *Island) Iteration() int { return is.memory.Stats.Iterations }

// Complete reports whether the front is known to be exact: every plan was tried, or one reaches all lower bounds.
func (is *Island) Complete() bool {
	return is.memory.Enumerated || is.env.Archive.At(0).Point == is.space.Traits().Floor
}

// Front returns the island's non-dominated plans, sorted. There is at least one.
func (is *Island) Front() []pareto.Solution { return is.env.Archive.Front() }
