// Package population is the inside of an island: its algorithm, its front, its migrants and its saved state.
package population

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/archipelago"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/island/internal/baseline"
	"github.com/cellswarm/cellswarm/island/internal/kernel"
	"github.com/cellswarm/cellswarm/island/internal/search"
	"github.com/cellswarm/cellswarm/island/internal/sequence"
	"github.com/cellswarm/cellswarm/island/internal/shopswarm"
	"github.com/cellswarm/cellswarm/island/internal/swarm"
)

// Island implements archipelago.Island.
type Island struct {
	problem   *problem.Problem
	settings  config.Settings
	policies  archipelago.Policies
	index     int
	team      []int // its members, this island included
	trusted   bool
	inPieces  bool  // the shop is solved so
	delegates []int // by island; nil until they are needed

	generator *rand.PCG
	env       *search.Env
	space     space
	algorithm search.Algorithm
	// memory is the part of the State that the island changes in place. The rest is in generator and env.
	memory State
}

// space is what an island itself needs of a model.
type space interface {
	search.Orders
	Traits() search.Traits
	Enumerate() bool
	Construct(aim *pareto.Weights) pareto.Solution
}

// New implements archipelago.New.
func New(at archipelago.Place) (*Island, error) {
	is, err := assemble(at, State{}, kernel.Paths()[0])
	if err != nil {
		return nil, err
	}
	if floor, isShop := is.space.(*shopswarm.Space); isShop {
		if err := floor.FindRoom(); err != nil {
			return nil, err
		}
	}
	is.start()
	return is, nil
}

func (is *Island) start() {
	is.memory.Enumerated = is.space.Enumerate()
	if is.memory.Enumerated {
		return
	}
	if own := archipelago.VariantOf(is.settings, is.index); own.Algorithm == archipelago.GAPSO {
		is.space.Construct(&pareto.Weights{1, 0, 0})
	} else {
		items, groups := is.space.Tokens()
		is.env.Offer(is.space.Build(search.RandomOrder(is.env.Rand, items, groups)))
	}
}

func assemble(at archipelago.Place, state State, path kernel.Path) (*Island, error) {
	p, s, index := at.Problem, at.Settings, at.Index
	chosen, err := archipelago.PoliciesOf(s)
	if err != nil {
		return nil, err
	}
	if index < 0 || index >= s.Islands {
		return nil, errors.New("the run has no such island")
	}
	is := &Island{problem: p, settings: s, policies: chosen, index: index, trusted: at.Trusted, memory: state}
	is.generator = rand.NewPCG(s.Seed, 0x9e3779b97f4a7c15*uint64(index+1))
	is.env = &search.Env{
		Rand: rand.New(is.generator), Archive: pareto.NewArchive(capacity(p, s), state.Archive), Without: chosen.Without,
		Work: state.Work, Evaluations: state.Stats.Evaluations,
	}
	is.memory.Archive = nil
	is.team = archipelago.TeamOf(chosen.Topology, s, index)
	is.env.Team = search.Team{
		Rank: slices.Index(is.team, index), Size: len(is.team), Interval: s.MigrationInterval,
		InStep: s.MigrationMode == "sync", Seed: s.Seed + 0x9e3779b97f4a7c15*uint64(is.team[0]),
	}
	if len(is.team) == 1 { // it waits for no letters, so the interval is not to set its pace
		is.env.Team.Interval = config.Default().MigrationInterval
	}
	if p.IsPaper() {
		is.space = sequence.New(p, is.env, path)
	} else {
		layout := layoutOf(p)
		is.space, is.env.Archive.Metric, is.inPieces = shopswarm.NewSpace(layout, is.env), p.Metric(), shopswarm.InPieces(layout)
	}

	own := archipelago.VariantOf(s, index)
	switch size := is.population(index); own.Algorithm {
	case archipelago.GAPSO:
		is.algorithm = is.newSwarm(own)
	case archipelago.GAPSOPaper:
		is.algorithm = baseline.NewGAPSO(is.env, is.space, size, own.Weights, &is.memory.Baseline)
	case archipelago.NSGA2:
		is.algorithm = baseline.NewNSGA2(is.env, is.space, size, &is.memory.Baseline)
	}
	return is, nil
}

// capacity is the size to which the archive is cut when it has grown to twice that. Large plans get a smaller one,
// which bounds memory and checkpoints.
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
	switch own := archipelago.VariantOf(is.settings, index); {
	case own.Algorithm == archipelago.GAPSO && (own.Population == 0 || is.inPieces):
		return is.space.Traits().Particles
	case own.Population > 0:
		return own.Population
	default:
		return baseline.Population(len(is.problem.Routes))
	}
}

// directions returns those of any island's particles. In the paper model the islands deal one sequence among themselves.
func (is *Island) directions(index int) []search.Direction {
	directions := make([]search.Direction, is.population(index))
	for i := range directions {
		n := i
		if is.problem.IsPaper() {
			n = i*is.settings.Islands + index
		}
		directions[i] = search.Spread(n, is.space.Traits().Varies, archipelago.VariantOf(is.settings, index).Weights)
	}
	return directions
}

func (is *Island) newSwarm(own config.Island) search.Algorithm {
	if floor, isShop := is.space.(*shopswarm.Space); isShop {
		is.memory.Swarm = swarm.State{} // format 1 kept a shop's particles there; the archive has had their plans
		return floor.NewAlgorithm(own.Weights, own.Population, &is.memory.Shop)
	}
	options := swarm.Options{Focus: own.Weights, Verify: is.problem.Verify, VerifyWork: len(is.problem.Routes) * len(is.problem.Instance.Machines)}
	if own.Population > 0 {
		options.Directions = is.directions(is.index)
	}
	return swarm.New(is.env, is.space.(search.Space), options, &is.memory.Swarm)
}

// Seed implements archipelago.Island.
func (is *Island) Seed(plans []pareto.Solution) {
	for _, plan := range plans {
		plan.Via = pareto.Via{}
		is.env.Archive.Add(plan)
	}
}

// Iterate implements archipelago.Island.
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

// Expect implements archipelago.Island.
func (is *Island) Expect(iterations int) { is.env.IterationsLeft = iterations }

// Iteration implements archipelago.Island.
func (is *Island) Iteration() int { return is.memory.Stats.Iterations }

// Complete implements archipelago.Island.
func (is *Island) Complete() bool {
	return is.memory.Enumerated || is.env.Archive.At(0).Point == is.space.Traits().Floor
}

// Front implements archipelago.Island.
func (is *Island) Front() []pareto.Solution { return is.env.Archive.Front() }

// Stats implements archipelago.Island.
func (is *Island) Stats() archipelago.Stats {
	return archipelago.Stats{Iterations: is.Iteration(), Evaluations: is.env.Evaluations, Links: slices.Clone(is.memory.Stats.Links)}
}
