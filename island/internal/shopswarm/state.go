package shopswarm

import (
	"errors"
	"math"
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/island/internal/disjunctive"
	"github.com/cellswarm/cellswarm/island/internal/timetable"
)

// State is all that a swarm remembers. The broker stores it, so its keys are part of the format.
type State struct {
	Particles []Particle `msgpack:"particles"` // by direction
	// Granted is the work allowed by the iterations so far.
	Granted int64 `msgpack:"granted"`

	// These describe the search in progress.
	Direction direction         `msgpack:"direction"`
	Aim       timetable.Aim     `msgpack:"aim"`
	Stage     stage             `msgpack:"stage"`
	Position  pareto.Solution   `msgpack:"position"`
	Tabu      disjunctive.State `msgpack:"tabu"`

	// These serve a small shop. Explored, Length and Left are work.
	Explored    int64   `msgpack:"explored"`
	Length      int64   `msgpack:"length"`
	Left        int64   `msgpack:"left"`
	Temperature float64 `msgpack:"temperature"`

	// News is what the island has to tell its team.
	News news `msgpack:"news"`

	// These serve a large shop.
	Desk  Desk  `msgpack:"desk"`
	Books Books `msgpack:"books"`
}

// stage is the kind of search in progress.
type stage int

const (
	idle stage = iota
	annealing
	tabuSearch
	graphAnnealing
	_ // format 2 had these two for large shops
	_
	networkAnnealing
	listAnnealing
	lineAnnealing
	mirroredAnnealing
	stages
)

// Particle is what a direction has come to.
type Particle struct {
	// Bests are its personal bests.
	Bests []pareto.Solution `msgpack:"bests"`
	// Migrant is a plan from another island that it has yet to cross with.
	Migrant pareto.Solution  `msgpack:"migrant"`
	Merits  timetable.Merits `msgpack:"merits"`
	Spent   int64            `msgpack:"spent"`
}

// Clone returns a copy that later iterations leave alone.
func (s State) Clone() State {
	s.Particles, s.News.Elites = slices.Clone(s.Particles), slices.Clone(s.News.Elites)
	s.Desk.Answer.Placings, s.Desk.Answer.Gains = slices.Clone(s.Desk.Answer.Placings), slices.Clone(s.Desk.Answer.Gains)
	s.Books.Open, s.Books.Heard = slices.Clone(s.Books.Open), slices.Clone(s.Books.Heard)
	for k := range s.Books.Open {
		s.Books.Open[k].Answers = slices.Clone(s.Books.Open[k].Answers)
	}
	for d := range s.Particles {
		s.Particles[d].Bests = slices.Clone(s.Particles[d].Bests)
	}
	return s
}

// Plans returns the plans in the state that must be sound.
func (s State) Plans() []pareto.Solution {
	plans := []pareto.Solution{s.Position, s.Books.Plan, s.Books.Shortest}
	for _, t := range s.Books.Open {
		plans = append(plans, t.From)
	}
	for _, particle := range s.Particles {
		plans = append(append(plans, particle.Migrant), particle.Bests...)
	}
	return slices.DeleteFunc(plans, func(plan pareto.Solution) bool { return plan.Genes == nil })
}

// Check refuses a state that no swarm can have been in.
func (s State) Check() error {
	if s.Particles == nil {
		return nil
	}
	switch {
	case len(s.Particles) != int(directions) || s.Direction < 0 || s.Direction >= directions || s.Stage < idle || s.Stage >= stages:
		return errors.New("its swarm has unknown directions")
	case min(s.Granted, s.Explored) < 0 || s.Left > s.Length:
		return errors.New("its swarm has an impossible count")
	case !s.Aim.IsSound() || !isTemperature(s.Temperature):
		return errors.New("its swarm has an impossible aim")
	case s.Stage != idle && s.Position.Genes == nil:
		return errors.New("its swarm searches without a plan")
	case s.Desk.Task.Work != 0 && !s.Desk.Task.isSound(), !s.Books.areSound():
		return errors.New("its swarm has an impossible turn")
	}
	return nil
}

func isTemperature(t float64) bool { return t >= 0 && t <= math.MaxFloat32 }

// upgrade moves to the archive the plans that the particles of a large shop had in format 2.
func (s *State) upgrade(archive *pareto.Archive) {
	old := State{Position: s.Position, Particles: s.Particles}
	for _, plan := range old.Plans() {
		archive.Add(plan)
	}
	s.Particles, s.Position, s.Stage, s.Tabu = make([]Particle, directions), pareto.Solution{}, idle, disjunctive.State{}
}
