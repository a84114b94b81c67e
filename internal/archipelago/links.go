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
	if !seeksTeam(s, index) {
		return []int{index}
	}
	return networkOf(topology, s).team(s, index)
}

// Teams returns for each island the first member of its team.
func Teams(topology migration.Topology, s config.Settings) []int {
	links, firsts := networkOf(topology, s), make([]int, s.Islands)
	for index := range firsts {
		firsts[index] = index
	}
	for index, first := range firsts {
		if first == index && seeksTeam(s, index) {
			for _, member := range links.team(s, index) {
				firsts[member] = index
			}
		}
	}
	return firsts
}

func seeksTeam(s config.Settings, index int) bool {
	return s.TeamSize > 1 && s.Migrants > 0 && VariantOf(s, index).Algorithm == GAPSO
}

// network holds the links of the first epoch, by island.
type network struct{ sendsTo, hearsFrom [][]int }

func networkOf(topology migration.Topology, s config.Settings) network {
	n := network{make([][]int, s.Islands), make([][]int, s.Islands)}
	for from := range s.Islands {
		n.sendsTo[from] = Receivers(topology, s, from, 1)
		for _, to := range n.sendsTo[from] {
			n.hearsFrom[to] = append(n.hearsFrom[to], from)
		}
	}
	return n
}

func (n network) team(s config.Settings, index int) []int {
	own, downstream, upstream := VariantOf(s, index), reached(n.sendsTo, index), reached(n.hearsFrom, index)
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
