package population

import (
	"fmt"
	"slices"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/archipelago"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/wire"
	"github.com/cellswarm/cellswarm/island/internal/search"
	"github.com/cellswarm/cellswarm/migration"
)

// cargo is the data of a batch. The broker stores it, so its keys are part of the format.
type cargo struct {
	Migrants []pareto.Solution `msgpack:"front"`
}

// Emigrate implements archipelago.Island. In an epoch that an adaptive interval skips, the batches are empty.
func (is *Island) Emigrate() ([]archipelago.Batch, error) {
	epoch := is.Iteration() / is.settings.MigrationInterval
	var batches []archipelago.Batch
	if teamwork, shares := is.algorithm.(search.Teamwork); shares && len(is.team) > 1 {
		batches = append(batches, archipelago.Batch{From: is.index, To: archipelago.Team, Epoch: epoch, Data: teamwork.Share(epoch)})
	}
	if star, isStar := is.algorithm.(search.Star); isStar && len(is.team) > 1 {
		letters := star.Letters()
		for _, to := range is.penFriends() {
			batches = append(batches, archipelago.Batch{From: is.index, To: to, Epoch: epoch, Data: letters[slices.Index(is.team, to)]})
		}
	}
	front := is.Front()
	points := pareto.Points(front)
	due := !is.settings.AdaptiveInterval || is.memory.Pace.due(epoch, points)
	plans, count := pareto.Scaled(points), is.migrantsIn(epoch, len(front[0].Genes))

	for _, to := range is.receivers(epoch) {
		batch := archipelago.Batch{From: is.index, To: to, Epoch: epoch}
		if due && count > 0 {
			migrants := is.emigrantsFor(to, count, front, plans)
			data, err := wire.Encode(cargo{migrants})
			if err != nil {
				return nil, err
			}
			batch.Data = data
			is.memory.Stats.Link(is.index, to, epoch).Sent += len(migrants)
		}
		batches = append(batches, batch)
	}
	return batches, nil
}

// migrantsIn returns how many plans of a given size leave over a link in an epoch. A team spreads its gains as
// differences, so by default its members send only as many whole plans as a few bytes an iteration allow. Another
// number of migrants changes that in proportion.
func (is *Island) migrantsIn(epoch, planBytes int) int {
	const bytesPerIteration = 4096
	if len(is.team) == 1 || is.problem.IsPaper() {
		return is.settings.Migrants
	}
	plansBy := func(epoch int) int {
		return epoch * is.settings.MigrationInterval * bytesPerIteration / max(1, planBytes)
	}
	usual := config.Default().Migrants
	return (min(usual, plansBy(epoch)-plansBy(epoch-1))*is.settings.Migrants + usual - 1) / usual
}

func (is *Island) emigrantsFor(receiver, count int, front []pareto.Solution, plans []migration.Point) []pareto.Solution {
	if len(front) <= count {
		return front
	}
	chosen := is.policies.Emigrants.Choose(migration.Departure{Plans: plans, Count: count, Wanted: is.directions(receiver), Rand: is.env.Rand})
	chosen = archipelago.DistinctBelow(chosen, len(front))
	return pareto.Pick(front, chosen[:min(count, len(chosen))])
}

// Hear implements archipelago.Island.
func (is *Island) Hear(batch archipelago.Batch) {
	if star, isStar := is.algorithm.(search.Star); isStar && len(batch.Data) > 0 && slices.Contains(is.penFriends(), batch.From) {
		star.Read(slices.Index(is.team, batch.From), batch.Data)
	}
}

// Immigrate implements archipelago.Island.
func (is *Island) Immigrate(batch archipelago.Batch) error {
	if batch.To == archipelago.Team {
		rank := slices.Index(is.team, batch.From)
		if teamwork, shares := is.algorithm.(search.Teamwork); shares && rank >= 0 && batch.From != is.index {
			teamwork.Combine(rank, batch.Epoch, batch.Data)
		}
		return nil
	}
	if len(batch.Data) == 0 || slices.Contains(is.penFriends(), batch.From) {
		return nil
	}
	arrived, err := wire.Decode[cargo](batch.Data)
	if err != nil {
		return fmt.Errorf("the migrants from island %d in epoch %d: %w", batch.From+1, batch.Epoch, err)
	}
	is.admit(batch, arrived.Migrants)
	return nil
}

// admit accepts the migrants that join the front or displace a resident. Most do neither, and are spared the check.
func (is *Island) admit(batch archipelago.Batch, migrants []pareto.Solution) {
	ideal, nadir := pareto.Bounds(is.env.Archive.Points())
	for seat, migrant := range migrants {
		point := migrant.Point
		if slices.Min(point[:]) < 0 { // it is false, and would overflow the scaling and the archive's comparisons
			continue
		}
		resident, displaces := is.rival(point, ideal, nadir)
		if wanted := displaces || is.env.Archive.Admits(point[0], point[1], point[2]); !wanted || !is.trusted && is.problem.Verify(migrant) != nil {
			continue
		}
		migrant.Via = pareto.Via{From: batch.From, To: is.index, Iteration: batch.Epoch * is.settings.MigrationInterval, Seat: seat}
		is.env.Archive.Add(migrant)
		if displaces {
			is.algorithm.Replace(resident, migrant)
		}
		is.memory.Stats.Link(batch.From, is.index, batch.Epoch).Accepted++
	}
}

// rival returns the resident whom a migrant would displace, if any. The front's bounds take part in the scaling,
// so that aims mean here what they mean to the particles. A keeper has only its front.
func (is *Island) rival(migrant, ideal, nadir pareto.Point) (resident int, found bool) {
	if _, isStar := is.algorithm.(search.Star); isStar {
		return 0, false
	}
	residents, aims := is.algorithm.Residents()
	if len(residents) == 0 {
		return 0, false
	}
	scaled := pareto.Scaled(append(pareto.Points(residents), migrant, ideal, nadir))
	arrival := migration.Arrival{Migrant: scaled[len(residents)], Residents: scaled[:len(residents)], Aims: slices.Clone(aims), Rand: is.env.Rand}
	resident = is.policies.Replacement.Displace(arrival)
	return resident, resident >= 0 && resident < len(residents)
}

// Teammates implements archipelago.Island.
func (is *Island) Teammates() []int {
	if _, shares := is.algorithm.(search.Teamwork); !shares {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(is.team), func(member int) bool { return member == is.index })
}
