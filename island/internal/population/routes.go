package population

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/archipelago"
)

// A team that works through its first member is one island to the topology: a link to or from any member is the first's.

// delegate returns the island that migrates for the given one, on a shop in pieces.
func (is *Island) delegate(index int) int {
	if is.delegates == nil {
		is.delegates = archipelago.Teams(is.policies.Topology, is.settings)
	}
	return is.delegates[index]
}

// linked returns the other islands that the topology joins to this one, by the given links, in ascending order.
func (is *Island) linked(links func(index int) []int) (islands []int) {
	if !is.inPieces {
		return links(is.index)
	}
	if is.index != is.team[0] || len(is.team) == is.settings.Islands {
		return nil
	}
	for _, member := range is.team {
		for _, other := range links(member) {
			islands = append(islands, is.delegate(other))
		}
	}
	slices.Sort(islands)
	return slices.DeleteFunc(slices.Compact(islands), func(other int) bool { return other == is.index })
}

// penFriends returns the teammates with which the island exchanges letters.
func (is *Island) penFriends() []int {
	switch {
	case !is.inPieces:
		return nil
	case is.index == is.team[0]:
		return is.team[1:]
	default:
		return is.team[:1]
	}
}

func (is *Island) receivers(epoch int) []int {
	return is.linked(func(from int) []int { return archipelago.Receivers(is.policies.Topology, is.settings, from, epoch) })
}

// Senders implements archipelago.Island.
func (is *Island) Senders(epoch int) []int {
	senders := is.linked(func(to int) []int { return archipelago.Senders(is.policies.Topology, is.settings, to, epoch) })
	return slices.Sorted(slices.Values(append(senders, is.penFriends()...)))
}
