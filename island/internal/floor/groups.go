package floor

import (
	"cmp"
	"maps"
	"math/rand/v2"
	"slices"
)

// tie counts how often work passes between two machines, or may choose between them.
type tie struct {
	a, b     int32
	strength float64
}

// findTies counts a choice of machine as several steps of a route, since a cut takes it away altogether.
func (s *Shop) findTies() {
	const perChoice = 4
	s.bound = NewSets(len(s.Machines))
	counts := map[[2]int32]int{}
	add := func(a, b int32, count int) {
		if a != b {
			counts[[2]int32{min(a, b), max(a, b)}] += count
		}
	}
	machineOf := func(o int32) int32 { // any of its options, so that all get their share
		options := s.Operations[o].Options
		return options[int(s.Operations[o].Part)%len(options)].Machine
	}
	for _, part := range s.Parts {
		for o := part.First; o <= part.Last; o++ {
			if o > part.First {
				add(machineOf(o-1), machineOf(o), 1)
			}
			for _, option := range s.Operations[o].Options {
				if add(machineOf(o), option.Machine, perChoice); option.Resource >= 0 {
					s.bound.Join(option.Machine, option.Resource)
				}
			}
		}
		for _, component := range part.Components {
			add(machineOf(s.Parts[component].Last), machineOf(part.First), 1)
		}
	}
	for _, pair := range slices.SortedFunc(maps.Keys(counts), func(x, y [2]int32) int { return slices.Compare(x[:], y[:]) }) {
		s.ties = append(s.ties, tie{pair[0], pair[1], float64(counts[pair])})
	}
}

// findZones splits the machines as finely as it can while few routes are cut, and each zone keeps work enough to judge it by.
func (s *Shop) findZones() {
	const mostCut, fewestOperations, mostZones = 0.12, 200, 128 // the first is of ties, for each operation
	weights := make([]float64, len(s.Machines))
	for _, operation := range s.Operations {
		for _, option := range operation.Options {
			weights[option.Machine] += 1 / float64(len(operation.Options))
		}
	}
	s.Zones = 1
	grouper := s.NewGrouper(weights, rand.New(rand.NewPCG(1, 1)))
	for count := 2; count <= min(mostZones, len(s.Operations)/fewestOperations); count += (count + 3) / 4 {
		if groups, cut, _ := grouper.Split(count, 1.1); cut <= mostCut*float64(len(s.Operations)) {
			s.Zones = int(slices.Max(groups)) + 1
			for j, group := range groups {
				s.Machines[j].Zone = group
			}
		}
	}
}

// Grouper splits a shop's machines along its weak links.
type Grouper struct {
	ties    []tie // the strongest first, give or take some chance
	bound   Sets
	weights []float64
	total   float64
	// Work counts what it has done.
	Work int
}

// NewGrouper takes a weight for each machine.
func (s *Shop) NewGrouper(weights []float64, r *rand.Rand) *Grouper {
	g := &Grouper{bound: s.bound, weights: weights, Work: (10 + SortWork) * len(s.ties)}
	draws := make([]int64, len(s.ties))
	for k, t := range s.ties {
		draws[k] = int64(64 * t.strength * (0.5 + float64(r.Float64())))
	}
	for _, k := range slices.Backward(Ascending(nil, len(draws), func(k int) int64 { return draws[k] })) {
		g.ties = append(g.ties, s.ties[k])
	}
	for _, weight := range weights {
		g.total += weight
	}
	return g
}

// Split gives each machine one of some groups of about equal weight, but keeps machines together up to so many times that. It returns the strength of the ties that it has
// cut, and the weight of the heaviest group over the mean.
func (g *Grouper) Split(count int, overweight float64) (groups []int32, cut, imbalance float64) {
	sets, weights := NewSets(len(g.weights)), slices.Clone(g.weights)
	for j := range int32(len(sets)) {
		if a, b := sets.Find(j), sets.Find(g.bound[j]); a != b {
			weights[sets.Join(a, b)] = weights[a] + weights[b]
		}
	}
	for _, t := range g.ties {
		if a, b := sets.Find(t.a), sets.Find(t.b); a != b && weights[a]+weights[b] <= overweight*g.total/float64(count) {
			weights[sets.Join(a, b)] = weights[a] + weights[b]
		}
	}
	var clusters []int32
	for j := range int32(len(sets)) {
		if sets.Find(j) == j {
			clusters = append(clusters, j)
		}
	}
	slices.SortStableFunc(clusters, func(a, b int32) int { return cmp.Compare(weights[b], weights[a]) })
	groups, loads := make([]int32, len(sets)), make([]float64, count)
	for _, cluster := range clusters {
		lightest := slices.Index(loads, slices.Min(loads))
		groups[cluster], loads[lightest] = int32(lightest), loads[lightest]+weights[cluster]
	}
	for j := range groups {
		groups[j] = groups[sets.Find(int32(j))]
	}
	for _, t := range g.ties {
		if groups[t.a] != groups[t.b] {
			cut += t.strength
		}
	}
	g.Work += 8*len(g.ties) + len(clusters)*(40+2*count)
	return groups, cut, slices.Max(loads) * float64(count) / g.total
}
