package swarm

import "github.com/cellswarm/cellswarm/island/internal/search"

// The team's work so far sets the number of directions and the length of an anneal. The budget never does, since a
// resumed run may be given another. So the first front comes at once, and a long run still cools slowly.
const (
	// The directions double each time that the team has done sweepsPerDirection for every one of them.
	sweepsPerDirection               = 10
	fewestDirections, mostDirections = 2, 8 // times the particles that suit the instance

	// An anneal lasts the shortest time, plus leastSweeps and a fraction of the team's work,
	// but no more than a fraction of the island's own.
	shortestAnneal = 300 * search.Microsecond
	leastSweeps    = 10
	teamFraction   = 160
	islandFraction = 8
	// With one objective there is one direction, and an anneal lasts this fraction of the island's work.
	soleFraction = 80
)

func (s *Swarm) teamWork() int64 { return int64(s.env.Team.Size) * s.Granted }

// size returns the number of this island's particles. Together the team's particles cover all its directions.
func (s *Swarm) size() int {
	if s.options.Directions != nil {
		return len(s.options.Directions)
	}
	traits := s.space.Traits()
	if traits.Objectives() == 1 {
		return 1
	}
	directions := fewestDirections * traits.Particles
	for directions < mostDirections*traits.Particles && s.teamWork()/int64(directions) >= sweepsPerDirection*traits.SweepWork {
		directions *= 2
	}
	return (directions + s.env.Team.Size - 1) / s.env.Team.Size
}

// direction deals one well-spread sequence of directions round the team. Giving its members stretches of one plan
// instead measured worse, with 16 islands and with 64: three objectives have directions enough to keep them busy.
func (s *Swarm) direction(particle int) search.Direction {
	if s.options.Directions != nil {
		return s.options.Directions[particle]
	}
	return search.Spread(particle*s.env.Team.Size+s.env.Team.Rank, s.space.Traits().Varies, s.options.Focus)
}

func (s *Swarm) annealLength() int64 {
	traits := s.space.Traits()
	if traits.Objectives() == 1 {
		return shortestAnneal + s.Granted/soleFraction
	}
	return shortestAnneal + min(leastSweeps*traits.SweepWork+s.teamWork()/teamFraction, s.Granted/islandFraction)
}
