package shopswarm

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/island/internal/search"
	"github.com/cellswarm/cellswarm/island/internal/timetable"
)

const (
	// smallestCrew is the fewest islands that gain more from sharing out a plan than from sharing out the directions.
	smallestCrew = 6
	// soloists work alone beside a crew, since some shops need one long anneal more than many short ones.
	soloists = 2
)

// turns is the swarm of a large shop. Its particles take turns of some iterations each; a particle's turns are its
// rounds. The members of a team take the same turns on the same plans. They hear of each other's work one turn later,
// while another particle has its turn, and all merge it alike.
type turns struct {
	compass
	*State
	team   search.Team
	order  []direction
	length int // of a turn, in iterations
}

func newTurns(c compass, state *State) *turns {
	s := &turns{compass: c, State: state, team: c.env.Team, order: c.rota(), length: max(4, len(c.shop.Operations)/1500)}
	// A turn on a shared plan lasts whole epochs. Where those are long, too few turns would be left.
	seldom := s.team.Interval > 5*s.length
	crew := s.team.Size
	if len(s.order) > 1 {
		crew -= soloists
	}
	s.inCrew = !seldom && s.team.Rank < crew && (crew >= smallestCrew || len(s.order) == 1)
	if s.inCrew {
		s.team.Size = crew
	} else if s.team.Size > 1 {
		// The member works alone, on the main direction or on all the others. Migrants carry their plans across.
		main, takesMain := s.order[0], s.team.Rank%2 == 0 || len(s.order) == 1
		if !seldom && crew >= smallestCrew {
			takesMain = s.team.Rank > crew // a ring leads from the last member to the first, which looks for rivals
		}
		s.order = slices.DeleteFunc(s.order, func(d direction) bool { return (d == main) != takesMain })
		s.team = search.Team{Size: 1, Seed: s.team.Seed + uint64(s.team.Rank)<<32}
	}
	if s.team.Size > 1 {
		s.length = (s.length + s.team.Interval - 1) / s.team.Interval * s.team.Interval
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
	s.search(until)
	if s.env.Halted() {
		return
	}
	s.Granted, s.Step = until, s.Step+1
	if s.Step >= s.length {
		s.endTurn()
	}
}

func (s *turns) beginTurn() {
	s.Turn = max(s.Turn, s.Heard) // an island of an async run catches up with its team
	s.Direction, s.Stage, s.News = s.directionOf(s.Turn), annealing, news{Rank: s.team.Rank, Turn: s.Turn}
	particle := &s.Particles[s.Direction]
	if s.Direction == roaming {
		s.Aim = s.startRoaming(particle.Migrant)
		s.Temperature, particle.Migrant = s.between(roamingHeat, 5)*s.plan.CostUnit(), pareto.Solution{}
		return
	}
	s.merge(particle)
	if len(particle.Bests) == 0 {
		s.construct()
	} else {
		s.Aim, s.Stage, s.Position = s.aim(s.Direction, particle.Bests[0].Point), s.chooseStage(), particle.Bests[0]
		if s.Stage == mending {
			s.Aim = forMending(s.Aim)
		}
		s.prepare()
	}
	if s.Stage != tabuSearch {
		s.Temperature = s.plan.CostUnit()
	}
}

// chooseStage shares a round out. A team anneals in regions while a new plan gains everywhere, and when a long cycle
// heats it. Otherwise it mends the plan, which takes moves that reach across the shop.
func (s *turns) chooseStage() stage {
	const roughTurns = 24 // of all members together, in which a plan is new
	done, length := s.cycle()
	switch plain := !s.shop.HasSetups && !s.shop.HasDowntime; {
	case s.Direction == leastMakespan && s.graph != nil && (plain || done%2 == 1):
		return tabuSearch
	case s.team.Size == 1:
		return annealing
	case s.roundsBefore(s.Turn) <= max(1, roughTurns/s.team.Size), length >= shortestHeated && done < length*2/3:
		return confined
	default:
		return mending
	}
}

// construct begins a particle's first turn, with the best of the front and of some dispatch rules.
func (s *turns) construct() {
	s.Aim = s.aim(s.Direction, s.env.Archive.At(0).Point)
	s.env.Via = pareto.Via{}
	work := int64(s.length) * iterationWork * 9 / 10
	if s.Direction == leastMakespan {
		work = int64(s.length) * iterationWork / 3
	}
	s.dispatch(s.Direction, s.Aim, s.env.Work+work)
	start := s.env.Archive.Best(&s.Aim.Weights).Solution
	s.Aim = s.aim(s.Direction, start.Point)
	s.take(start, s.Aim)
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
	switch region := s.plan.Region(s.team.Rank%s.regions(), s.regions(), s.seed()); {
	case len(region) == 0:
	case s.Stage == confined:
		s.plan.Confine(region)
	default:
		s.plan.Release(region)
	}
}

// regions is as many as there are islands, unless they would get too small.
func (s *turns) regions() int {
	const fewestOperations = 150
	return min(s.team.Size, len(s.shop.Operations)/fewestOperations)
}

// seed is the same for a whole team, and differs from turn to turn.
func (s *turns) seed() uint64 { return s.team.Seed + uint64(s.Turn) }

func (s *turns) search(until int64) {
	switch s.Stage {
	case tabuSearch:
		s.window.Search(until)
		s.env.Work = max(s.env.Work, until) // a window without a move must not hold up the team
	case mending:
		for _, gain := range s.plan.Mend(until, s.Temperature) {
			s.News.Gains = append(s.News.Gains, encodeChanges(s.shop, gain))
		}
	default:
		s.plan.Anneal(timetable.Cooling{Until: until, From: s.temperatureAt(s.Step), To: s.temperatureAt(s.Step + 1)})
		if quarter := s.length / 4; s.Direction == roaming && (s.Step+1)%quarter == 0 && s.Step+1 < s.length {
			s.plan.Offer(0)
		}
	}
}

func (s *turns) endTurn() {
	particle := &s.Particles[s.Direction]
	switch s.Stage {
	case tabuSearch:
		s.News.Window, s.News.Cost = s.window.Best(), s.window.Shortest()
	case confined:
		s.News.Region, s.News.Cost = encodeChanges(s.shop, s.plan.Changes(s.shop.Placings(particle.Bests[0].Genes))), s.plan.Cost()
		s.plan.Release(nil)
	case mending:
		s.News.Cost = s.plan.Cost()
		s.plan.Release(nil)
	default:
		s.plan.Tighten()
		s.plan.Offer(s.retimings())
		if s.Direction != roaming {
			s.News.Whole, s.News.Cost = s.plan.Snapshot(), s.plan.Cost()
		}
	}
	if s.Direction != roaming {
		s.report(particle)
	}
	s.Stage, s.Step, s.Turn, s.News = idle, 0, s.Turn+1, news{}
}

// retimings is how many other makespans a plan is offered with. A plan that has cooled for long is worth many.
func (s *turns) retimings() int {
	if done, length := s.cycle(); s.Direction == leastCost && done == length-1 {
		return max(2, min(length, 24)/s.team.Size)
	}
	return 2
}

// report hands the outcome of a turn to the island's own inbox, and to its team.
func (s *turns) report(particle *Particle) {
	// The global best pulls a particle back where a cycle has led nowhere, or another particle or island has done better.
	// A few members look for it, since it travels as a whole plan.
	looks := len(particle.Bests) > 0 && s.team.Rank <= min(s.team.Size/8, 3)
	if done, length := s.cycle(); looks && (done == length-1 || s.Stage == tabuSearch || s.Stage == mending && length < shortestHeated) {
		if best := s.env.Archive.Best(&s.Aim.Weights).Solution; s.Aim.Weights.Cost(best.Point) < s.Aim.Weights.Cost(particle.Bests[0].Point) {
			s.News.Rival = best
		}
	}
	if s.team.Size > 1 {
		s.Outbox = s.News.encode()
	}
	s.News.Own = true
	s.Inbox = append(s.Inbox, s.News)
}

// Flush implements Algorithm.
func (s *turns) Flush() { s.flush(s.State) }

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
