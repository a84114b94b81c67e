package shop

import (
	"slices"
	"strconv"
	"strings"

	"github.com/cellswarm/cellswarm/internal/input/fault"
)

func (v *validator) alternatives(at place, part Part) {
	if len(part.Alternatives) > len(part.Route) {
		v.Add("%s has alternatives for %d steps, but a route of %d: remove the rest", at, len(part.Alternatives), len(part.Route))
		return
	}
	for s, others := range part.Alternatives {
		if len(others) == 0 {
			continue
		}
		if s < len(part.Fixed) {
			v.Add("%s, step %d is fixed but has options: give it the one machine that it runs on", at, s+1)
		}
		for _, other := range others {
			v.machine(at, other.Machine)
			v.value(at, "time", other.Time)
			if other.Time == 0 {
				v.Add("%s, step %d takes no time on %q: give a time above 0, or remove that option", at, s+1, other.Machine)
			}
		}
		alone := map[string]bool{} // a machine may recur with resources
		for option, with := range part.Options(s) {
			if len(with) > 0 {
				continue
			}
			if alone[option.Machine] {
				v.Add("%s, step %d lists machine %q twice: keep one", at, s+1, option.Machine)
			}
			alone[option.Machine] = true
		}
	}
}

func (v *validator) fixedSteps(at place, part Part) {
	if len(part.Fixed) > len(part.Route) {
		v.Add("%s has %d fixed steps, but a route of %d: remove the rest", at, len(part.Fixed), len(part.Route))
	}
	for s, span := range part.Fixed {
		v.value(at, "start", span.Start)
		v.value(at, "end", span.End)
		if span.End < span.Start {
			v.Add("%s, step %d ends at %s, before its start at %s: swap the two", at, s+1, span.End, span.Start)
		}
	}
}

// assemblies checks every part's After.
func (v *validator) assemblies() {
	partAt := make(map[string]int, len(v.in.Parts))
	for i, part := range v.in.Parts {
		partAt[part.ID] = i
	}
	waitsFor := make([][]int, len(v.in.Parts))
	for i, part := range v.in.Parts {
		for _, id := range part.After {
			other, known := partAt[id]
			if !known {
				v.Add("part %q comes after %q, which is not listed: %s", part.ID, id, fault.Among(id, partAt))
				continue
			}
			if before := &v.in.Parts[other]; len(part.Fixed) > 0 && len(before.Fixed) < len(before.Route) {
				v.Add("part %q has begun, but comes after %q, which has open steps: give those their times, or drop it from \"after\"", part.ID, id)
			}
			waitsFor[i] = append(waitsFor[i], other)
		}
	}
	var names []string
	for _, i := range findCycle(waitsFor) {
		names = append(names, strconv.Quote(v.in.Parts[i].ID))
	}
	if len(names) > 0 {
		v.Add("parts wait for each other in a cycle, %s after %s: remove one of these from \"after\"", strings.Join(names, " after "), names[0])
	}
}

// findCycle returns the nodes of one cycle, in order, or nil.
func findCycle(arcs [][]int) []int {
	const unseen, onPath, done = 0, 1, 2
	state, followed := make([]int8, len(arcs)), make([]int, len(arcs))
	for root := range arcs {
		for path := []int{root}; len(path) > 0; {
			node := path[len(path)-1]
			if followed[node] == len(arcs[node]) {
				state[node], path = done, path[:len(path)-1]
				continue
			}
			next := arcs[node][followed[node]]
			state[node] = onPath
			followed[node]++
			switch state[next] {
			case onPath:
				return path[slices.Index(path, next):]
			case unseen:
				path = append(path, next)
			}
		}
	}
	return nil
}
