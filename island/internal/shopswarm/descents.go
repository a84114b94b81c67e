package shopswarm

import (
	"bytes"
	"cmp"
	"math"
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/wire"
	"github.com/cellswarm/cellswarm/island/internal/disjunctive"
	"github.com/cellswarm/cellswarm/island/internal/search"
	"github.com/cellswarm/cellswarm/island/internal/timetable"
)

// mutationRate is the share of position updates before annealing that mutate although they could relink.
const mutationRate = 0.2

// descents is the swarm of a small shop. Its particles take turns at a descent: a position update, and then a local
// search that may last many iterations. Descents lengthen as the run goes on, so the first front comes at once and a
// long run still searches deeply, without knowing its budget.
type descents struct {
	compass
	*State
	shares     [directions]float64
	pools      [directions]pool
	shorteners shorteners
}

func newDescents(c compass, poolSize int, state *State) *descents {
	s := &descents{compass: c, State: state, shorteners: newShorteners(c.shop, c.env)}
	rota := c.rota()
	for _, d := range rota {
		s.shares[d] += 1 / float64(len(rota))
	}
	for d := range directions {
		s.pools[d] = newPool(c.shop, &state.Particles[d].Bests, cmp.Or(poolSize, s.poolSize(d)))
	}
	c.uncounted(s.resume)
	return s
}

// poolSize is smaller where descents are dear, and larger where a team fills the pool.
func (s *descents) poolSize(d direction) int {
	const largest = 30
	size := min(6, 1+1000/max(1, len(s.shop.Operations)))
	switch {
	case d == leastMakespan && s.shorteners[lineAnnealing] != nil:
		size = 1
	case d == leastMakespan && s.shorteners.exist():
		size = 4
	case s.flowShop != nil:
		size = 5
	case s.shop.SuitsGraph() && d == leastMakespan:
		size = 10
	case s.shop.SuitsGraph() && !s.shop.Varies[pareto.Earliness]:
		size = 6
	}
	return min(size+(s.env.Team.Size+2)/4, largest)
}

// AlwaysRelinks reports whether a small shop's swarm never mutates, as long as it has its crossover and its usual pool.
func (s *Space) AlwaysRelinks() bool {
	swarm := descents{compass: compass{Space: s}, shorteners: newShorteners(s.shop, s.env)}
	return swarm.rota()[0] == leastMakespan && swarm.poolSize(leastMakespan) > 1
}

// Iterate implements search.Algorithm.
func (s *descents) Iterate() {
	until := s.Granted + iterationWork
	for s.env.Work < until {
		switch {
		case s.env.Halted():
			return
		case s.Stage != idle:
			s.descend(until)
		case s.explorationIsDue():
			s.explore()
		default:
			s.beginDescent()
		}
	}
	s.Granted = until
}

// beginDescent moves the particle that is furthest behind its share of the work.
func (s *descents) beginDescent() {
	began, behind := s.env.Work, math.Inf(1)
	for d, share := range s.shares {
		if share > 0 && float64(s.Particles[d].Spent)/share < behind {
			s.Direction, behind = direction(d), float64(s.Particles[d].Spent)/share
		}
	}
	particle := &s.Particles[s.Direction]
	if s.Direction == roaming {
		s.Aim = s.startRoaming(particle.Migrant)
	} else {
		s.updatePosition(particle)
	}
	s.chooseSearch(particle.Spent)
	particle.Migrant, particle.Spent = pareto.Solution{}, particle.Spent+s.env.Work-began
}

// chooseSearch begins a local search from the plan in hand. Its length is a few sweeps over the operations, and a
// fraction of all that the particle has spent. Shops differ in the temperature that suits them, so that is drawn.
func (s *descents) chooseSearch(spent int64) {
	sweep := int64(len(s.shop.Operations)) * search.Microsecond
	if s.Direction == leastMakespan && s.shorteners.exist() {
		s.chooseShortener(sweep, spent)
		s.begin()
		return
	}
	switch {
	case s.Direction == roaming:
		s.Stage, s.Length, s.Temperature = annealing, 2*sweep+spent/100, s.between(roamingHeat, 5)
	case s.Direction == leastMakespan && s.shop.SuitsGraph() && s.env.Chance(s.tabuShare()):
		// A larger team fills the pool sooner, and so can afford deeper searches.
		s.Stage, s.Length, s.Temperature = tabuSearch, 10*sweep+spent*int64(min(max(s.env.Team.Size, 2), 16))/80, 0
	case s.onlyTardinessCounts() && s.env.Chance(0.9):
		s.Stage, s.Length, s.Temperature = graphAnnealing, 60*sweep+spent/40, s.between(0.5, 2)
	case s.flowShop != nil:
		s.Stage, s.Length, s.Temperature = annealing, 100*sweep+spent/20, s.between(0.2, 3)
	default:
		s.Stage, s.Length, s.Temperature = annealing, 10*sweep+spent/20, s.between(0.1, 4)
	}
	s.Temperature *= s.plan().CostUnit()
	s.begin()
}

func (s *descents) begin() {
	s.Left = s.Length
	if s.Stage != annealing {
		s.Position = s.plan().Snapshot()
		s.openGraph()
	}
}

// onlyTardinessCounts reports whether the aim is one that the graph can judge exactly.
func (s *descents) onlyTardinessCounts() bool {
	w := s.Aim.Weights
	return s.shop.SuitsGraph() && !s.shop.HasDowntime && w[pareto.Makespan] == 0 && (w[pareto.Earliness] == 0 || !s.shop.Varies[pareto.Earliness]) &&
		w[pareto.Tardiness] == 1 && s.shop.Varies[pareto.Tardiness]
}

// tabuShare leaves some descents to annealing where moves of whole parts do more, or downtime matters.
func (s *descents) tabuShare() float64 {
	switch {
	case s.flowShop != nil:
		return 0.3
	case s.shop.HasDowntime || s.shop.HasSetups:
		return 0.6
	}
	return 1
}

// updatePosition puts in hand a new start for a particle: a plan between one of its personal bests and a guide, which
// is another of them, the global best or a migrant. Without a guide that differs, it mutates.
func (s *descents) updatePosition(particle *Particle) {
	pool := &s.pools[s.Direction]
	s.Aim = s.aim(s.Direction, s.env.Archive.At(0).Point)
	pool.admit(s.env.Archive.Best(&s.Aim.Weights).Solution, &s.Aim, false)
	if !pool.isFull() {
		s.env.Via = pareto.Via{}
		s.dispatch(s.Aim)
		return
	}
	own, guide := pool.drawTwo(s.env.Rand)
	if particle.Migrant.Genes != nil && !bytes.Equal(own.Genes, particle.Migrant.Genes) {
		guide = particle.Migrant
	}
	if s.env.Without.Crossover || bytes.Equal(own.Genes, guide.Genes) || s.Direction != leastMakespan && s.env.Chance(mutationRate) {
		s.take(own, s.Aim)
		if !s.env.Without.Mutation {
			s.plan().Mutate()
		}
		return
	}
	s.env.Via = cmp.Or(guide.Via, own.Via)
	s.plan().SetAim(s.Aim)
	s.plan().Relink(s.shop.Placings(own.Genes), s.shop.Placings(guide.Genes))
}

func (s *descents) openGraph() {
	if own := s.shorteners[s.Stage]; own != nil {
		own.Load(s.shop.Placings(s.Position.Genes))
		return
	}
	s.openWindow(s.shop, s.shop.Placings(s.Position.Genes), 0)
	if s.Stage == graphAnnealing {
		s.window.AimAtTardiness()
	}
}

// descend takes the local search as far as this iteration allows.
func (s *descents) descend(until int64) {
	began := s.env.Work
	until = min(until, began+s.Left)
	goesOn, from, to := true, s.temperatureAt(s.Left), s.temperatureAt(s.Left-(until-began))
	switch s.Stage {
	case tabuSearch:
		goesOn = s.window.Search(until)
	case graphAnnealing:
		goesOn = s.window.Anneal(until, from, to)
	case annealing:
		s.plan().Anneal(timetable.Cooling{Until: until, From: from, To: to}, &s.Particles[s.Direction].Merits)
	default:
		s.shorteners[s.Stage].Anneal(until, from, to)
	}
	s.Left -= s.env.Work - began
	if s.Left <= 0 || !goesOn {
		s.endDescent()
	}
	s.Particles[s.Direction].Spent += s.env.Work - began
}

func (s *descents) temperatureAt(left int64) float64 {
	share := float64(left) / float64(s.Length)
	switch {
	case s.shorteners[s.Stage] != nil: // they freeze well above 0
		return s.Temperature * (0.25 + float64(0.75*share))
	case s.Stage == graphAnnealing:
		return s.Temperature * share
	}
	return s.Temperature * share * share
}

func (s *descents) endDescent() {
	if own := s.shorteners[s.Stage]; own != nil {
		best := own.Best()
		s.plan().Schedule(best.Operations, best.Choices)
	} else if s.Stage != annealing {
		best := s.window.Best()
		s.plan().Schedule(best.Operations, best.Choices)
	}
	s.plan().Offer(2)
	if s.Stage == lineAnnealing || s.Stage == mirroredAnnealing {
		s.polish()
		return
	}
	s.Stage, s.Left = idle, 0
	if s.Direction == roaming {
		return
	}
	found := s.plan().Snapshot()
	if s.pools[s.Direction].admit(found, &s.Aim, true) && s.env.Team.Size > 1 {
		const mostElites = 4 // the latest are the deepest
		s.News.Elites = append(s.News.Elites[max(0, len(s.News.Elites)+1-mostElites):], elite{s.Direction, found})
	}
}

// explorationIsDue gives exploration more of the work the smaller the shop is.
func (s *descents) explorationIsDue() bool {
	share := min(0.5, 8/float64(len(s.shop.Operations)))
	return !s.env.Without.Exploration && s.shares[roaming] > 0 && float64(s.Explored) < share*float64(s.env.Work)
}

// explore is Pareto local search: the least visited of a few members offers the archive its neighbours.
func (s *descents) explore() {
	const candidates, tries, farthest = 8, 60, 16
	began, archive := s.env.Work, s.env.Archive
	member := archive.At(s.env.Rand.IntN(archive.Len()))
	for range candidates - 1 {
		if other := archive.At(s.env.Rand.IntN(archive.Len())); other.Visits < member.Visits {
			member = other
		}
	}
	member.Visits++
	s.env.Via = member.Via
	aim := timetable.Aim{Weights: pareto.Weights{0, s.between(1.0/64, 12), 1}}
	if s.env.Chance(0.3) { // parts then wait for about this makespan at most
		aim.Limit = max(1, member.Point[pareto.Makespan]/s.shop.Tick+s.env.Rand.Int64N(3)-1) * s.shop.Tick
	}
	s.plan().SetAim(aim)
	s.plan().Load(member.Genes)
	if member.Visits > len(s.shop.Operations) { // its own neighbours are known by now
		s.plan().Stray(s.env.Rand.IntN(farthest))
	}
	s.plan().Explore(tries)
	s.Explored += s.env.Work - began
}

// Flush implements Algorithm. A search of the graph keeps the position from which it began.
func (s *descents) Flush() {
	s.Tabu = disjunctive.State{}
	switch s.Stage {
	case idle:
		s.Position = pareto.Solution{}
	case tabuSearch, graphAnnealing:
		s.Tabu = s.window.State()
	case annealing:
		s.Position = s.plan().Solution()
	default:
		s.Tabu = s.shorteners[s.Stage].State()
	}
}

// resume undoes Flush.
func (s *descents) resume() {
	if s.Stage == idle {
		return
	}
	s.env.Via = s.Position.Via
	s.plan().SetAim(s.Aim)
	s.plan().Load(s.Position.Genes)
	switch own := s.shorteners[s.Stage]; {
	case own != nil:
		s.openGraph()
		own.Resume(s.Tabu)
	case (s.Stage == tabuSearch || s.Stage == graphAnnealing) && s.shop.SuitsGraph():
		s.openGraph()
		s.window.Resume(s.Tabu)
	default:
		s.Stage = annealing
	}
}

// Residents implements search.Algorithm: each particle's best, and for the roaming one the last migrant or else the shortest plan.
func (s *descents) Residents() ([]pareto.Solution, []search.Direction) {
	return s.residents(s.Particles)
}

// Replace implements search.Algorithm. The migrant guides the particle's next position update.
func (s *descents) Replace(resident int, migrant pareto.Solution) {
	s.Particles[resident].Migrant = migrant
}

// Share implements search.Teamwork.
func (s *descents) Share(int) []byte {
	if len(s.News.Elites) == 0 {
		return nil
	}
	data := s.News.encode()
	s.News = news{}
	return data
}

// Combine implements search.Teamwork. The members of a team thus keep much the same pools.
func (s *descents) Combine(_, _ int, data []byte) {
	heard, err := wire.Decode[news](data)
	if err != nil {
		return
	}
	for _, e := range heard.Elites {
		if e.Direction < 0 || e.Direction >= roaming || slices.Min(e.Plan.Point[:]) < 0 {
			continue
		}
		aim := s.aim(e.Direction, s.env.Archive.At(0).Point)
		if pool := &s.pools[e.Direction]; pool.mayAdmit(e.Plan, &aim) && s.isSound(e.Plan) {
			pool.admit(e.Plan, &aim, true)
		}
	}
}
