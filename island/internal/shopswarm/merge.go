package shopswarm

import (
	"cmp"
	"math"
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/wire"
	"github.com/cellswarm/cellswarm/island/internal/timetable"
)

// Share implements search.Teamwork.
func (s *turns) Share(int) []byte {
	data := s.Outbox
	s.Outbox = nil
	return data
}

// Combine implements search.Teamwork. The news waits for its particle's next turn.
func (s *turns) Combine(rank, _ int, data []byte) {
	if !s.inCrew {
		return
	}
	heard, err := wire.Decode[news](data)
	if err != nil || heard.Rank != rank || heard.Own || heard.Turn < 0 || heard.Turn >= math.MaxInt32 || s.directionOf(heard.Turn) == roaming {
		return
	}
	if !s.team.InStep {
		s.Heard = max(s.Heard, heard.Turn+1)
	}
	s.Inbox = append(slices.DeleteFunc(s.Inbox, func(old news) bool {
		return old.Rank == rank && (old.Turn == heard.Turn || old.Turn < heard.Turn-2*max(len(s.order), 2))
	}), heard)
}

// merge is the crossover: the common plan takes over what the members of the team have found, piece by piece, and
// keeps each piece that helps. In a sync run all members have the same news, and so come to the same plan.
func (s *turns) merge(particle *Particle) {
	lag := min(s.team.Size, 2) // but the order of a whole plan replaces all, and need not wait for the others
	var due []news
	s.Inbox = slices.DeleteFunc(s.Inbox, func(n news) bool {
		if s.directionOf(n.Turn) == s.Direction && (n.Turn <= s.Turn-lag || len(n.Window.Operations) == len(s.shop.Operations)) {
			due = append(due, n)
			return true
		}
		return false
	})
	slices.SortFunc(due, func(a, b news) int {
		return cmp.Or(cmp.Compare(a.Turn, b.Turn), cmp.Compare(a.Cost, b.Cost), cmp.Compare(a.Rank, b.Rank))
	})
	s.adoptWhole(particle, due)
	if len(particle.Bests) > 0 {
		s.adoptWindows(particle, due)
		s.adoptChanges(particle, due)
		s.adoptRivals(particle, due)
	}
}

// adoptWhole goes on from the best whole plan of the latest round.
func (s *turns) adoptWhole(particle *Particle, due []news) {
	for _, n := range due {
		if n.Turn == due[len(due)-1].Turn && n.Whole.Genes != nil && (n.Own || s.isSound(n.Whole)) {
			particle.Bests = []pareto.Solution{n.Whole}
			return
		}
	}
}

func (s *turns) adoptRivals(particle *Particle, due []news) {
	weights := s.aim(s.Direction, pareto.Point{}).Weights
	for _, n := range due {
		if n.Rival.Genes != nil && weights.Cost(n.Rival.Point) < weights.Cost(particle.Bests[0].Point) && (n.Own || s.isSound(n.Rival)) {
			s.take(n.Rival, s.aim(s.Direction, n.Rival.Point))
			s.settleOn(particle)
		}
	}
}

// settleOn makes the plan in hand the common one.
func (s *turns) settleOn(particle *Particle) {
	particle.Bests = []pareto.Solution{s.plan.Snapshot()}
	s.plan.Offer(s.retimings())
}

func (s *turns) adoptChanges(particle *Particle, due []news) {
	due = slices.DeleteFunc(slices.Clone(due), func(n news) bool { return n.Region == nil && n.Gains == nil })
	if len(due) == 0 {
		return
	}
	if s.env.Without.Crossover {
		due = due[:1]
	}
	common := particle.Bests[0]
	s.env.Via = common.Via
	s.plan.SetAim(s.aim(s.Direction, common.Point))
	s.plan.Load(common.Genes)
	s.Temperature = s.plan.CostUnit()
	s.adoptRegions(due)
	s.plan.SetAim(forMending(s.aim(s.Direction, common.Point)))
	s.adoptGains(due)
	s.plan.Tighten()
	s.settleOn(particle)
}

// adoptRegions lets a region lose a little, since it comes from annealing. Of several islands in one, the best counts.
func (s *turns) adoptRegions(due []news) {
	allowance, taken := 100*s.temperatureAt(0), map[[2]int]bool{}
	if done, _ := s.cycle(); done == 0 {
		allowance = 0
	}
	for _, n := range due {
		if region := [2]int{n.Turn, n.Rank % s.regions()}; n.Region != nil && !taken[region] {
			taken[region] = s.plan.Adopt(decodeChanges(s.shop, n.Region), allowance)
		}
	}
}

// adoptGains takes each member's episodes in their own order, since the later build on the earlier. One that overlaps
// much with what other members have changed seldom helps, and is not tried.
func (s *turns) adoptGains(due []news) {
	until := s.env.Work + int64(s.length)*iterationWork*2/5
	changedBy := make([]*news, len(s.shop.Operations))
	overlap := func(changes []timetable.Change, own *news) (count int) {
		for _, c := range changes {
			if by := changedBy[c.Operation]; by != nil && by != own {
				count++
			}
		}
		return count
	}
	for k := range due {
		for _, gain := range due[k].Gains {
			if s.env.Work >= until {
				return
			}
			changes := decodeChanges(s.shop, gain)
			s.env.Spend(10*len(changes), 0)
			if 4*overlap(changes, &due[k]) < len(changes) && s.plan.Adopt(changes, 0) {
				for _, c := range changes {
					changedBy[c.Operation] = &due[k]
				}
			}
		}
	}
}
