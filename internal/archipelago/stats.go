package archipelago

import (
	"cmp"
	"maps"
	"math/bits"
	"slices"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/result"
)

// Stats count an island's effort and its migration.
type Stats struct {
	Iterations  int   `msgpack:"iterations"`
	Evaluations int64 `msgpack:"evaluations"`
	// Links is sorted. The sender counts Sent, and the receiver Accepted.
	Links []LinkCount `msgpack:"flows"`
}

// LinkCount is the traffic on one link in one period. Period k ends with epoch 2^k, so a long run has few.
type LinkCount struct {
	From     int `msgpack:"f"`
	To       int `msgpack:"t"`
	Period   int `msgpack:"p"`
	Sent     int `msgpack:"s,omitempty"`
	Accepted int `msgpack:"a,omitempty"`
}

func linkAt(from, to, epoch int) LinkCount {
	return LinkCount{From: from, To: to, Period: bits.Len(uint(max(epoch, 1) - 1))}
}

func compareLinks(a, b LinkCount) int {
	return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To), cmp.Compare(a.Period, b.Period))
}

// Link returns the counts of a link in the period that holds the epoch.
func (s *Stats) Link(from, to, epoch int) *LinkCount {
	key := linkAt(from, to, epoch)
	at, found := slices.BinarySearchFunc(s.Links, key, compareLinks)
	if !found {
		s.Links = slices.Insert(s.Links, at, key)
	}
	return &s.Links[at]
}

// Summarize joins the counts of all islands, given in order, and credits migrants with the plans of the front.
func Summarize(s config.Settings, stats []Stats, front []pareto.Solution) ([]result.Island, []result.Link) {
	islands, traffic := make([]result.Island, len(stats)), map[LinkCount]result.Traffic{}
	for i, own := range stats {
		islands[i] = result.Island{Number: i + 1, Algorithm: VariantOf(s, i).Algorithm, Iterations: own.Iterations, Evaluations: own.Evaluations}
		for _, link := range own.Links {
			islands[i].MigrantsSent += link.Sent
			islands[i].MigrantsAccepted += link.Accepted
			if min(link.From, link.To, link.Period) >= 0 && max(link.From, link.To) < len(stats) && link.Period < 40 {
				key := LinkCount{From: link.From, To: link.To, Period: link.Period}
				traffic[key] = plus(traffic[key], result.Traffic{Sent: link.Sent, Accepted: link.Accepted})
			}
		}
	}
	credited := map[pareto.Via]bool{{}: true}
	for _, plan := range front {
		key := linkAt(plan.Via.From, plan.Via.To, plan.Via.Iteration/s.MigrationInterval)
		if counted, known := traffic[key]; known && !credited[plan.Via] {
			traffic[key], credited[plan.Via] = plus(counted, result.Traffic{Fruitful: 1}), true
		}
	}

	var links []result.Link
	for _, key := range slices.SortedFunc(maps.Keys(traffic), compareLinks) {
		if last := len(links) - 1; last < 0 || links[last].From != key.From+1 || links[last].To != key.To+1 {
			links = append(links, result.Link{From: key.From + 1, To: key.To + 1})
		}
		link := &links[len(links)-1]
		link.Traffic = plus(link.Traffic, traffic[key])
		until := min(s.MigrationInterval<<key.Period, stats[key.From].Iterations)
		link.Periods = append(link.Periods, result.Period{Until: until, Traffic: traffic[key]})
	}
	return islands, links
}

func plus(a, b result.Traffic) result.Traffic {
	return result.Traffic{Sent: a.Sent + b.Sent, Accepted: a.Accepted + b.Accepted, Fruitful: a.Fruitful + b.Fruitful}
}
