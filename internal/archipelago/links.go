package archipelago

import (
	"slices"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/migration"
)

// Senders returns the islands that send to one in an epoch, in ascending order.
func Senders(topology migration.Topology, s config.Settings, to, epoch int) []int {
	var senders []int
	for from := range s.Islands {
		if from != to && slices.Contains(topology.Receivers(from, roundOf(s, epoch)), to) {
			senders = append(senders, from)
		}
	}
	return senders
}

func roundOf(s config.Settings, epoch int) migration.Round {
	return migration.Round{Islands: s.Islands, Epoch: epoch, Seed: s.Seed}
}

// Receivers returns the islands to which one sends in an epoch, in ascending order.
func Receivers(topology migration.Topology, s config.Settings, from, epoch int) []int {
	listed := DistinctBelow(topology.Receivers(from, roundOf(s, epoch)), s.Islands)
	slices.Sort(listed)
	return slices.DeleteFunc(listed, func(to int) bool { return to == from })
}

// DistinctBelow cleans what a policy returns, which may be a user's.
func DistinctBelow(indexes []int, limit int) []int {
	seen := make([]bool, limit)
	var distinct []int
	for _, i := range indexes {
		if i >= 0 && i < limit && !seen[i] {
			distinct, seen[i] = append(distinct, i), true
		}
	}
	return distinct
}
