package migration

import (
	"math/rand/v2"
	"slices"
)

var topologies = registry[Topology]{setting: "topology", policies: map[string]Topology{
	"none":               TopologyFunc(func(int, Round) []int { return nil }),
	"ring":               TopologyFunc(ring),
	"bidirectional-ring": TopologyFunc(bidirectionalRing),
	"star":               TopologyFunc(star),
	"torus":              TopologyFunc(torus),
	"hypercube":          TopologyFunc(hypercube),
	"complete":           TopologyFunc(complete),
	"random":             TopologyFunc(randomRing),
}}

func ring(from int, r Round) []int { return []int{(from + 1) % r.Islands} }

func bidirectionalRing(from int, r Round) []int {
	return []int{(from + 1) % r.Islands, (from + r.Islands - 1) % r.Islands}
}

// star has island 0 at its centre.
func star(from int, r Round) []int {
	if from == 0 {
		return complete(from, r)
	}
	return []int{0}
}

// torus fills the rows of a square grid. The last row may be short: rows and columns wrap round at their own ends.
func torus(from int, r Round) []int {
	width := 1
	for width*width < r.Islands {
		width++
	}
	row, column := from/width, from%width
	across := min(width, r.Islands-row*width)
	down := (r.Islands - column + width - 1) / width
	return []int{
		row*width + (column+1)%across, row*width + (column+across-1)%across,
		(row+1)%down*width + column, (row+down-1)%down*width + column,
	}
}

// hypercube joins islands whose numbers differ in one bit. With corners missing it is still connected.
func hypercube(from int, r Round) []int {
	var receivers []int
	for bit := 1; bit < r.Islands; bit *= 2 {
		receivers = append(receivers, from^bit)
	}
	return receivers
}

func complete(_ int, r Round) []int {
	all := make([]int, r.Islands)
	for i := range all {
		all[i] = i
	}
	return all
}

// randomRing draws a new ring for every epoch, so each island still sends once and receives once.
func randomRing(from int, r Round) []int {
	order := rand.New(rand.NewPCG(r.Seed, uint64(r.Epoch))).Perm(r.Islands)
	return []int{order[(slices.Index(order, from)+1)%r.Islands]}
}
