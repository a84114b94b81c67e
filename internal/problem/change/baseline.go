// Package change lays an earlier plan over today's operations, and tells what another plan has changed in it.
package change

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/timing"
	"github.com/cellswarm/cellswarm/shop"
)

const none = timing.None

// gone stands for a resource that the shop no longer has.
const gone = -2

// Place is where an earlier plan had an operation.
type Place struct {
	shop.Span
	Step     int // in the earlier route; None if the operation is new
	Machine  int // None if the shop no longer has it
	Resource int // None if it had none, and no holder's number if the shop no longer has it
}

// IsNew reports whether the earlier plan lacked the operation.
func (p Place) IsNew() bool { return p.Step == none }

// Places returns that of each operation of an instance. It matches a plan's parts to the instance's by name, and their
// steps by machine and position. A step with the machine "" counts as new. Without Plan.Machines, only positions decide.
// The parts that the plan was made for may be given, to settle ties.
func Places(in *shop.Instance, earlier shop.Plan, were ...shop.Part) (places []Place) {
	was := make(map[string]*shop.Part, len(were))
	for i := range were {
		was[were[i].ID] = &were[i]
	}
	machineAt, resourceAt := map[string]int{}, map[string]int{"": none}
	for j, machine := range in.Machines {
		machineAt[machine.ID] = j
	}
	for k, resource := range in.Resources {
		resourceAt[resource.ID] = len(in.Machines) + k
	}
	number := func(at map[string]int, id string, unlisted int) int {
		if holder, listed := at[id]; listed {
			return holder
		}
		return unlisted
	}
	for i := range in.Parts {
		part := &in.Parts[i]
		spans, machines, with := earlier.Operations[part.ID], earlier.Machines[part.ID], earlier.With[part.ID]
		if len(machines) != len(spans) {
			machines = nil
		}
		for s, match := range MatchSteps(part, machines, len(spans), Numbers(was[part.ID])) {
			place := Place{Step: none, Machine: none, Resource: none}
			if match != none && machines == nil {
				place = Place{spans[match], match, machineAt[part.Route[s].Machine], none}
			} else if match != none && machines[match] != "" {
				place = Place{spans[match], match, number(machineAt, machines[match], none), none}
			}
			if !place.IsNew() && len(with) == len(spans) {
				place.Resource = number(resourceAt, with[match], gone)
			}
			places = append(places, place)
		}
	}
	return places
}

// Baseline is an earlier plan, laid over the operations of today's problem.
type Baseline struct {
	Earlier []Place // by operation
	// Queues lists by machine the operations that it had and that are still open, in their earlier order.
	// An unlimited machine has no order to keep.
	Queues [][]int

	problem *problem.Problem
}

// NewBaseline matches a plan to a problem of the shop model, as Places does.
func NewBaseline(p *problem.Problem, earlier shop.Plan) *Baseline {
	b := &Baseline{Earlier: Places(p.Instance, earlier), Queues: make([][]int, len(p.CellOf)), problem: p}
	for o, place := range b.Earlier {
		if j := place.Machine; j != none && !p.Terms[o].Fixed && !p.Unlimited[j] {
			b.Queues[j] = append(b.Queues[j], o)
		}
	}
	for _, queue := range b.Queues {
		slices.SortStableFunc(queue, func(x, y int) int { return cmp.Compare(b.Earlier[x].Start, b.Earlier[y].Start) })
	}
	return b
}

// MatchSteps returns for each step of a part its index in an earlier route of count steps, or None.
// It aligns the two routes as an edit distance does, and prefers to pair a step with one on a machine that it may use.
// The earlier steps' numbers, if given, settle ties: an export may leave out the first of two steps on one machine.
func MatchSteps(part *shop.Part, machines []string, count int, numbers []string) []int {
	const largestTable, sameMachine, otherMachine = 1 << 20, 3 << 10, 1 << 10
	steps := len(part.Route)
	matches := slices.Repeat([]int{none}, steps)
	unchanged := len(machines) == steps
	for s := 0; unchanged && s < steps; s++ {
		unchanged = machines[s] == "" || Offers(part, s, machines[s])
	}
	if unchanged || machines == nil || steps*count > largestTable {
		for s := range min(steps, count) {
			matches[s] = s
		}
		return matches
	}
	width := count + 1
	best := make([]int32, (steps+1)*width) // the score of the two routes from these steps on
	own := Numbers(part)
	paired := func(s, t int) int32 {
		score := best[(s+1)*width+t+1]
		if t < len(numbers) && numbers[t] == own[s] {
			score++
		}
		if Offers(part, s, machines[t]) {
			return sameMachine + score
		}
		return otherMachine + score
	}
	for s := steps - 1; s >= 0; s-- {
		for t := count - 1; t >= 0; t-- {
			best[s*width+t] = max(paired(s, t), best[(s+1)*width+t], best[s*width+t+1])
		}
	}
	for s, t := 0, 0; s < steps && t < count; {
		switch best[s*width+t] {
		case paired(s, t):
			matches[s], s, t = t, s+1, t+1
		case best[(s+1)*width+t]:
			s++
		default:
			t++
		}
	}
	return matches
}

// Numbers returns the label "operation" of each step, or else its place from 1. It is nil for no part.
func Numbers(part *shop.Part) (numbers []string) {
	for s := 0; part != nil && s < len(part.Route); s++ {
		numbers = append(numbers, strconv.Itoa(s+1))
		for _, label := range part.Detail(s).Labels {
			if label.Name == "operation" {
				numbers[s] = label.Text
			}
		}
	}
	return numbers
}

// Offers reports whether a step may run on a machine.
func Offers(part *shop.Part, s int, machine string) bool {
	return part.Route[s].Machine == machine ||
		s < len(part.Alternatives) && slices.ContainsFunc(part.Alternatives[s], func(other shop.Step) bool { return other.Machine == machine })
}
