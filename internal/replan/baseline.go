package replan

import (
	"cmp"
	"slices"

	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/shop"
)

// none stands for no operation, machine or step.
const none = -1

// Baseline is an earlier plan, laid over the operations of today's problem.
type Baseline struct {
	*layout
	earlier []earlierStep // by operation
	queues  [][]int       // by machine, the operations that it had and that are still open, in their earlier order
}

// earlierStep is where the earlier plan had an operation.
type earlierStep struct {
	shop.Span
	step    int // in the earlier route; none if the operation is new
	machine int // none if the shop no longer has it
}

func (e earlierStep) isNew() bool { return e.step == none }

// NewBaseline matches a plan's parts to the problem's by name, and their steps by machine and position.
// A step with the machine "" counts as new. Without Plan.Machines, only positions decide.
func NewBaseline(p *problem.Problem, earlier shop.Plan) *Baseline {
	b := &Baseline{layout: newLayout(p), earlier: make([]earlierStep, p.Operations), queues: make([][]int, len(p.CellOf))}
	for i := range p.Instance.Parts {
		part := &p.Instance.Parts[i]
		spans, machines := earlier.Operations[part.ID], earlier.Machines[part.ID]
		if len(machines) != len(spans) {
			machines = nil
		}
		for s, match := range matchSteps(part, machines, len(spans)) {
			o := p.FirstOperation[i] + s
			b.earlier[o] = earlierStep{step: none, machine: none}
			if match == none || machines != nil && machines[match] == "" {
				continue
			}
			j := p.Routes[i][s]
			if machines != nil {
				j = b.machineNamed(machines[match])
			}
			b.earlier[o] = earlierStep{spans[match], match, j}
			if j != none && b.isOpen(o) {
				b.queues[j] = append(b.queues[j], o)
			}
		}
	}
	for _, queue := range b.queues {
		slices.SortStableFunc(queue, func(x, y int) int { return cmp.Compare(b.earlier[x].Start, b.earlier[y].Start) })
	}
	return b
}

// matchSteps returns for each step of a part its index in an earlier route of count steps, or none.
// It aligns the two routes as an edit distance does, and prefers to pair a step with one on a machine that it may use.
func matchSteps(part *shop.Part, machines []string, count int) []int {
	const largestTable, sameMachine, otherMachine = 1 << 20, 3, 1
	steps := len(part.Route)
	matches := slices.Repeat([]int{none}, steps)
	unchanged := len(machines) == steps
	for s := 0; unchanged && s < steps; s++ {
		unchanged = machines[s] == "" || offers(part, s, machines[s])
	}
	if unchanged || machines == nil || steps*count > largestTable {
		for s := range min(steps, count) {
			matches[s] = s
		}
		return matches
	}
	width := count + 1
	best := make([]int32, (steps+1)*width) // the score of the two routes from these steps on
	paired := func(s, t int) int32 {
		if offers(part, s, machines[t]) {
			return sameMachine + best[(s+1)*width+t+1]
		}
		return otherMachine + best[(s+1)*width+t+1]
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

func offers(part *shop.Part, s int, machine string) bool {
	return part.Route[s].Machine == machine ||
		s < len(part.Alternatives) && slices.ContainsFunc(part.Alternatives[s], func(other shop.Step) bool { return other.Machine == machine })
}

// WithMachines returns plans of an instance with their machines named even where there was no choice,
// which lets a Baseline recognise the steps of a route that has changed. The plans share those names.
func WithMachines(in *shop.Instance, plans ...shop.Plan) []shop.Plan {
	routes := make(map[string][]string, len(in.Parts))
	for _, part := range in.Parts {
		machines := make([]string, len(part.Route))
		for s, step := range part.Route {
			machines[s] = step.Machine
		}
		routes[part.ID] = machines
	}
	named := slices.Clone(plans)
	for k, plan := range named {
		if plan.Machines == nil && plan.Operations != nil {
			named[k].Machines = routes
		}
	}
	return named
}
