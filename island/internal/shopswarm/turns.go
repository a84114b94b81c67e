package shopswarm

import (
	"math"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/island/internal/disjunctive"
	"github.com/cellswarm/cellswarm/island/internal/search"
	"github.com/cellswarm/cellswarm/island/internal/timetable"
)

const (
	firstCycle = 6   // rounds
	cycleHeat  = 0.5 // the temperature at the start of a cycle, in cost units
	// confinedShare is the part of a turn that a member of a team spends within its region.
	confinedShare = 0.6
)

// turns is the swarm of a large shop. Its particles take turns of some iterations each. The members of a team take
// the same turns on the same plans, each in a region of its own. They hear of each other's changes one turn later,
// while another particle has its turn, and all merge them alike.
type turns struct {
	compass
	*State
	order  []direction
	length int // of a turn, in iterations
}

func newTurns(c compass, state *State) *turns {
	s := &turns{compass: c, State: state, order: c.rota(), length: max(4, len(c.shop.Operations)/1500)}
	if team := c.env.Team; team.Size > 1 {
		s.length = (s.length + team.Interval - 1) / team.Interval * team.Interval
	}
	c.uncounted(s.resume)
	return s
}

// Iterate implements search.Algorithm.
func (s *turns) Iterate() {
	until := s.Granted + iterationWork
	if s.Stage == idle {
		s.beginTurn()
	}
	if s.Stage == confined && float64(s.Step) >= confinedShare*float64(s.length) {
		s.endRegion()
	}
	s.search(until)
	if s.env.Halted() {
		return
	}
	s.Granted, s.Step = until, s.Step+1
	if s.Step >= s.length {
		s.endTurn()
	}
}

func (s *turns) directionOf(turn int) direction { return s.order[turn%len(s.order)] }

// round returns how many turns the particle whose turn it is has had before.
func (s *turns) round() int {
	d, before, all := s.directionOf(s.Turn), 0, 0
	for k, other := range s.order {
		if other == d {
			all++
			if k < s.Turn%len(s.order) {
				before++
			}
		}
	}
	return s.Turn/len(s.order)*all + before
}

// cycle returns how many rounds the particle has cooled for, and how many that will be in all. Then it is heated
// again, for a longer cycle.
func (s *turns) cycle() (done, length int) {
	for done, length = s.round(), firstCycle; done >= length; length = length + 1 + length*2/5 {
		done -= length
	}
	return done, length
}

func (s *turns) beginTurn() {
	s.Turn = max(s.Turn, s.Heard) // an island of an async run catches up with its team
	s.Direction, s.Stage, s.News = s.directionOf(s.Turn), annealing, news{Rank: s.env.Team.Rank, Turn: s.Turn}
	particle := &s.Particles[s.Direction]
	if s.Direction == roaming {
		s.Aim, s.Temperature = s.startRoaming(particle.Migrant), s.between(roamingHeat, 5)
		s.Temperature *= s.plan.CostUnit()
		particle.Migrant = pareto.Solution{}
		return
	}
	s.merge(particle)
	if len(particle.Bests) == 0 {
		s.construct()
		return
	}
	s.Aim = s.aim(s.Direction, particle.Bests[0].Point)
	switch {
	case s.Direction == leastMakespan && s.graph != nil && (s.round()%2 == 1 || !s.shop.HasSetups && !s.shop.HasDowntime):
		s.Stage, s.Position = tabuSearch, particle.Bests[0]
	case s.env.Team.Size > 1:
		s.Stage = confined
	}
	s.prepare()
	if s.Stage != tabuSearch {
		s.Temperature = s.plan.CostUnit()
	}
}

// construct begins a particle's first turn, with the best of the front and of some dispatch rules.
func (s *turns) construct() {
	s.Aim = s.aim(s.Direction, s.env.Archive.At(0).Point)
	s.env.Via = pareto.Via{}
	s.dispatch(s.Direction, s.Aim, s.env.Work+int64(s.length)*iterationWork/5)
	start := s.env.Archive.Best(&s.Aim.Weights).Solution
	s.Aim = s.aim(s.Direction, start.Point)
	s.take(start, s.Aim)
	s.Temperature = s.plan.CostUnit()
}

// prepare sets the island's share of the common plan up for the stage.
func (s *turns) prepare() {
	common := s.Particles[s.Direction].Bests[0]
	s.env.Via = common.Via
	if s.Stage == tabuSearch {
		s.openWindow(common)
		return
	}
	s.plan.SetAim(s.Aim)
	s.plan.Load(common.Genes)
	if s.Stage == annealing {
		return
	}
	regions := s.regions()
	if region := s.plan.Region(s.env.Team.Rank%regions, regions, s.seed()); len(region) == 0 {
		return
	} else if s.Stage == confined {
		s.plan.Confine(region)
	} else {
		s.plan.Release(region)
	}
}

// regions is as many as there are islands, unless they would get too small.
func (s *turns) regions() int {
	const fewestOperations = 150
	return min(s.env.Team.Size, len(s.shop.Operations)/fewestOperations)
}

// seed is the same for a whole team, and differs from turn to turn.
func (s *turns) seed() uint64 { return s.env.Team.Seed + uint64(s.Turn) }

func (s *turns) search(until int64) {
	switch s.Stage {
	case tabuSearch:
		s.window.Search(until)
		s.env.Work = max(s.env.Work, until) // a window without a move must not hold up the team
	case probing:
		var gains [][]timetable.Change
		s.plan.Anneal(timetable.Cooling{Until: until, Gains: &gains, Much: s.Temperature})
		const mostGains = 64
		for _, gain := range gains[:min(len(gains), mostGains-len(s.News.Gains))] {
			s.News.Gains = append(s.News.Gains, encodeChanges(s.shop, gain))
		}
	default:
		s.plan.Anneal(timetable.Cooling{Until: until, From: s.temperatureAt(s.Step), To: s.temperatureAt(s.Step + 1)})
	}
}

func (s *turns) temperatureAt(step int) float64 {
	steps := float64(s.length)
	if s.Stage == confined {
		steps = math.Ceil(confinedShare * steps)
	}
	left := 1 - float64(float64(step)/steps)
	if s.Direction == roaming {
		return s.Temperature * left * left
	}
	done, length := s.cycle()
	left = (float64(length-done-1) + left) / float64(length)
	return cycleHeat * s.Temperature * left * left
}

// endRegion notes the changes to the region, and lets the moves reach beyond it.
func (s *turns) endRegion() {
	s.News.Cost = s.plan.Cost()
	s.News.Region = encodeChanges(s.shop, s.plan.Changes(s.shop.Placings(s.Particles[s.Direction].Bests[0].Genes)))
	s.plan.Release(s.plan.CurrentRegion())
	s.Stage = probing
}

func (s *turns) endTurn() {
	particle := &s.Particles[s.Direction]
	switch s.Stage {
	case tabuSearch:
		s.News.Window, s.News.Cost = s.window.Best(), s.window.Shortest()
	case confined:
		s.endRegion()
		fallthrough
	default:
		s.plan.Release(nil)
		s.plan.Offer(1)
	}
	if s.Direction != roaming {
		s.report(particle)
	}
	s.Stage, s.Step, s.Turn = idle, 0, s.Turn+1
}

// report hands the outcome of a turn to the island's own inbox, and to its team.
func (s *turns) report(particle *Particle) {
	team := s.env.Team
	if s.Stage == annealing && (team.Size == 1 || len(particle.Bests) == 0) {
		s.plan.Tighten()
		if team.Size == 1 {
			particle.Bests = []pareto.Solution{s.plan.Snapshot()}
		} else {
			s.News.Rival = s.plan.Snapshot()
		}
	}
	// The global best pulls a particle back where a cycle has led nowhere, or another particle or island has done better.
	if done, length := s.cycle(); done == length-1 && len(particle.Bests) > 0 {
		if best := s.env.Archive.Best(&s.Aim.Weights).Solution; s.Aim.Weights.Cost(best.Point) < s.Aim.Weights.Cost(particle.Bests[0].Point) &&
			(s.Stage == tabuSearch || s.Aim.Weights.Cost(best.Point) < 0.99*s.Aim.Weights.Cost(s.plan.Point())) {
			s.News.Rival = best
		}
	}
	if !team.InStep && team.Size > 1 && s.round()%team.Size == team.Rank && len(particle.Bests) > 0 {
		s.News.Common = particle.Bests[0]
	}
	s.Inbox = append(s.Inbox, s.News)
	if team.Size > 1 {
		s.Outbox = s.News.encode()
	}
	s.News = news{}
}

// Flush implements Algorithm.
func (s *turns) Flush() {
	switch s.Tabu = (disjunctive.State{}); s.Stage {
	case idle:
		s.Position = pareto.Solution{}
	case tabuSearch:
		s.Tabu = s.window.State()
	default:
		s.Position = s.plan.Solution()
	}
}

// resume undoes Flush.
func (s *turns) resume() {
	if s.Stage == tabuSearch && (s.graph == nil || len(s.Particles[s.Direction].Bests) == 0) {
		s.Stage = annealing
	}
	if s.Stage == graphAnnealing {
		s.Stage = annealing
	}
	if s.Stage > annealing {
		s.prepare()
	}
	if s.Stage == tabuSearch {
		s.window.Resume(s.Tabu)
	} else if s.Stage != idle {
		s.env.Via = s.Position.Via
		s.plan.SetAim(s.Aim)
		s.plan.Load(s.Position.Genes)
	}
}

// Residents implements search.Algorithm.
func (s *turns) Residents() ([]pareto.Solution, []search.Direction) { return s.residents(s.State) }

// Replace implements search.Algorithm. A common plan must stay as the team has it, so the roaming particle gets the migrant.
func (s *turns) Replace(_ int, migrant pareto.Solution) { s.Particles[roaming].Migrant = migrant }
