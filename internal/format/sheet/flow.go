package sheet

import (
	"cmp"
	"slices"
	"strings"

	"github.com/cellswarm/cellswarm/shop"
)

// listMachines keeps the order of a table of machines or of a matrix. A routing table has no order of its own.
func (r *reader) listMachines() {
	for _, m := range r.inOrder() {
		r.in.Machines = append(r.in.Machines, m.Machine)
	}
	if !r.isComplete {
		r.in.Machines = flowOrder(r.in.Machines, r.in.Parts)
	}
}

// flowOrder sorts machines so that every route runs forward, and by name where that leaves a choice or cannot be done.
func flowOrder(machines []shop.Machine, parts []shop.Part) []shop.Machine {
	byName := slices.SortedFunc(slices.Values(machines), func(a, b shop.Machine) int { return compareNames(a.ID, b.ID) })
	at := map[string]int{}
	for j, m := range byName {
		at[m.ID] = j
	}
	next, waiting := make([][]int, len(byName)), make([]int, len(byName))
	for _, part := range parts {
		for s := 1; s < len(part.Route); s++ {
			from, to := at[part.Route[s-1].Machine], at[part.Route[s].Machine]
			next[from] = append(next[from], to)
			waiting[to]++
		}
	}
	var flow []shop.Machine
	for range byName {
		j := slices.Index(waiting, 0)
		if j < 0 {
			return byName
		}
		flow, waiting[j] = append(flow, byName[j]), -1
		for _, to := range next[j] {
			waiting[to]--
		}
	}
	return flow
}

// compareNames puts M2 before M10.
func compareNames(a, b string) int {
	stemA, stemB := strings.TrimRight(a, "0123456789"), strings.TrimRight(b, "0123456789")
	return cmp.Or(cmp.Compare(stemA, stemB), cmp.Compare(len(a), len(b)), cmp.Compare(a, b))
}
