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

// TeamOf returns the members of an island's team, itself included, in ascending order. Where more islands could work
// together than TeamSize allows, they are split evenly.
func TeamOf(topology migration.Topology, s config.Settings, index int) []int {
	own := VariantOf(s, index)
	if s.TeamSize < 2 || s.Migrants == 0 || own.Algorithm != GAPSO {
		return []int{index}
	}
	sendsTo, hearsFrom := make([][]int, s.Islands), make([][]int, s.Islands)
	for from := range s.Islands {
		sendsTo[from] = Receivers(topology, s, from, 1)
		for _, to := range sendsTo[from] {
			hearsFrom[to] = append(hearsFrom[to], from)
		}
	}
	downstream, upstream := reached(sendsTo, index), reached(hearsFrom, index)
	var alike []int
	for other := range s.Islands {
		if downstream[other] && upstream[other] && VariantOf(s, other) == own {
			alike = append(alike, other)
		}
	}
	teams := (len(alike) + s.TeamSize - 1) / s.TeamSize
	teamAt := func(place int) int { return place * teams / len(alike) }
	mine := teamAt(slices.Index(alike, index))
	var team []int
	for place, other := range alike {
		if teamAt(place) == mine {
			team = append(team, other)
		}
	}
	return team
}

func reached(arcs [][]int, start int) []bool {
	seen := make([]bool, len(arcs))
	seen[start] = true
	for queue := []int{start}; len(queue) > 0; queue = queue[1:] {
		for _, next := range arcs[queue[0]] {
			if !seen[next] {
				seen[next], queue = true, append(queue, next)
			}
		}
	}
	return seen
}
