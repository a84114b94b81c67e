package island

import (
	"slices"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/migration"
)

// Batch is what one island sends another at the end of an epoch. Epochs count from 1, and last one migration interval.
type Batch struct {
	From     int               `msgpack:"from"`
	To       int               `msgpack:"to"`
	Epoch    int               `msgpack:"epoch"`
	Migrants []pareto.Solution `msgpack:"migrants"`
}

// Emigrate returns a batch for each receiver. Call it once after each iteration that ends an epoch.
// In an epoch that an adaptive interval skips, the batches are empty.
func (is *Island) Emigrate() []Batch {
	epoch := is.Iteration() / is.settings.MigrationInterval
	front := is.Front()
	points := pareto.Points(front)
	due := !is.settings.AdaptiveInterval || is.memory.Pace.due(epoch, points)
	plans := pareto.Scaled(points)

	var batches []Batch
	for _, to := range receivers(is.policies.topology, is.settings, is.index, epoch) {
		batch := Batch{From: is.index, To: to, Epoch: epoch}
		if due && is.settings.Migrants > 0 {
			batch.Migrants = is.emigrantsFor(to, front, plans)
			is.memory.Stats.flow(is.index, to, epoch).Sent += len(batch.Migrants)
		}
		batches = append(batches, batch)
	}
	return batches
}

func (is *Island) emigrantsFor(receiver int, front []pareto.Solution, plans []migration.Point) []pareto.Solution {
	count := is.settings.Migrants
	if len(front) <= count {
		return front
	}
	chosen := is.policies.emigrants.Choose(migration.Departure{Plans: plans, Count: count, Wanted: is.directions(receiver), Rand: is.env.Rand})
	chosen = distinctBelow(chosen, len(front))
	return pareto.Pick(front, chosen[:min(count, len(chosen))])
}

// Senders returns the islands that have a batch for this one in an epoch, in ascending order.
func (is *Island) Senders(epoch int) []int {
	var senders []int
	for from := range is.settings.Islands {
		if from != is.index && slices.Contains(is.policies.topology.Receivers(from, roundOf(is.settings, epoch)), is.index) {
			senders = append(senders, from)
		}
	}
	return senders
}

// Immigrate accepts the migrants that join the front or displace a resident. Since most do neither, and checking is
// dear, it asks only of those whether they are sound.
func (is *Island) Immigrate(batch Batch, sound func(pareto.Solution) bool) {
	ideal, nadir := pareto.Bounds(is.env.Archive.Points())
	for seat, migrant := range batch.Migrants {
		point := migrant.Point
		if slices.Min(point[:]) < 0 { // it is false, and would overflow the scaling and the archive's comparisons
			continue
		}
		resident, displaces := is.rival(point, ideal, nadir)
		if wanted := displaces || is.env.Archive.Admits(point[0], point[1], point[2]); !wanted || !sound(migrant) {
			continue
		}
		migrant.Via = pareto.Via{From: batch.From, To: is.index, Iteration: batch.Epoch * is.settings.MigrationInterval, Seat: seat}
		if is.env.Archive.Add(migrant); displaces {
			is.algorithm.Replace(resident, migrant)
		}
		is.memory.Stats.flow(batch.From, is.index, batch.Epoch).Accepted++
	}
}

// rival returns the resident whom a migrant would displace, if any. The front's bounds take part in the scaling,
// so that aims mean here what they mean to the particles.
func (is *Island) rival(migrant, ideal, nadir pareto.Point) (resident int, found bool) {
	residents, aims := is.algorithm.Residents()
	if len(residents) == 0 {
		return 0, false
	}
	scaled := pareto.Scaled(append(pareto.Points(residents), migrant, ideal, nadir))
	arrival := migration.Arrival{Migrant: scaled[len(residents)], Residents: scaled[:len(residents)], Aims: slices.Clone(aims), Rand: is.env.Rand}
	resident = is.policies.replacement.Displace(arrival)
	return resident, resident >= 0 && resident < len(residents)
}

func roundOf(s config.Settings, epoch int) migration.Round {
	return migration.Round{Islands: s.Islands, Epoch: epoch, Seed: s.Seed}
}

func receivers(topology migration.Topology, s config.Settings, from, epoch int) []int {
	listed := distinctBelow(topology.Receivers(from, roundOf(s, epoch)), s.Islands)
	slices.Sort(listed)
	return slices.DeleteFunc(listed, func(to int) bool { return to == from })
}

// distinctBelow cleans what a policy returns, which may be a user's.
func distinctBelow(indexes []int, limit int) []int {
	seen := make([]bool, limit)
	var distinct []int
	for _, i := range indexes {
		if i >= 0 && i < limit && !seen[i] {
			distinct, seen[i] = append(distinct, i), true
		}
	}
	return distinct
}
