package island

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
	// Flows is sorted. The sender counts Sent, and the receiver Accepted.
	Flows []Flow `msgpack:"flows"`
}

// Flow is the traffic on one link in one period. Period k ends with epoch 2^k, so a long run has few.
type Flow struct {
	From     int `msgpack:"f"`
	To       int `msgpack:"t"`
	Period   int `msgpack:"p"`
	Sent     int `msgpack:"s,omitempty"`
	Accepted int `msgpack:"a,omitempty"`
}

func flowAt(from, to, epoch int) Flow {
	return Flow{From: from, To: to, Period: bits.Len(uint(max(epoch, 1) - 1))}
}

func compareFlows(a, b Flow) int {
	return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To), cmp.Compare(a.Period, b.Period))
}

func (s *Stats) flow(from, to, epoch int) *Flow {
	key := flowAt(from, to, epoch)
	at, found := slices.BinarySearchFunc(s.Flows, key, compareFlows)
	if !found {
		s.Flows = slices.Insert(s.Flows, at, key)
	}
	return &s.Flows[at]
}

// Stats returns a copy of the counts.
func (is *Island) Stats() Stats {
	return Stats{Iterations: is.Iteration(), Evaluations: is.env.Evaluations, Flows: slices.Clone(is.memory.Stats.Flows)}
}

// Summarize joins the counts of all islands, given in order, and credits migrants with the plans of the front.
func Summarize(s config.Settings, stats []Stats, front []pareto.Solution) ([]result.Island, []result.Link) {
	islands, traffic := make([]result.Island, len(stats)), map[Flow]result.Traffic{}
	for i, own := range stats {
		islands[i] = result.Island{Number: i + 1, Algorithm: variantOf(s, i).Algorithm, Iterations: own.Iterations, Evaluations: own.Evaluations}
		for _, flow := range own.Flows {
			islands[i].MigrantsSent += flow.Sent
			islands[i].MigrantsAccepted += flow.Accepted
			if min(flow.From, flow.To, flow.Period) >= 0 && max(flow.From, flow.To) < len(stats) && flow.Period < 40 {
				key := Flow{From: flow.From, To: flow.To, Period: flow.Period}
				traffic[key] = plus(traffic[key], result.Traffic{Sent: flow.Sent, Accepted: flow.Accepted})
			}
		}
	}
	credited := map[pareto.Via]bool{{}: true}
	for _, plan := range front {
		key := flowAt(plan.Via.From, plan.Via.To, plan.Via.Iteration/s.MigrationInterval)
		if counted, known := traffic[key]; known && !credited[plan.Via] {
			traffic[key], credited[plan.Via] = plus(counted, result.Traffic{Fruitful: 1}), true
		}
	}

	var links []result.Link
	for _, key := range slices.SortedFunc(maps.Keys(traffic), compareFlows) {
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
