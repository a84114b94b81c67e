package sheet

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cellswarm/cellswarm/internal/format/table"
	"github.com/cellswarm/cellswarm/internal/format/value"
)

// stepsBeforeField is the column "after" where it names steps. A route is a chain, so a part whose steps branch
// becomes several parts, each after those that feed it.
var stepsBeforeField = &field{name: "the steps before"}

// node is one step among those that a column of predecessors links.
type node struct {
	part    *draft
	options []option
	before  []*node
	parts   []mention // whole ones that it waits for
	next    []*node
	chain   *draft
	mark    *node // of the last search that came here
}

func (n *node) row() table.Row { return n.options[0].row }

func (n *node) isEmpty() bool {
	return !slices.ContainsFunc(n.options, func(o option) bool { return o.Time > 0 || o.wait.Sign() > 0 })
}

// followPredecessors replaces the parts by their chains of steps.
func (r *reader) followPredecessors() {
	if !r.main.has(stepsBeforeField) {
		return
	}
	links := r.main.bestLinks()
	nodes := links.nodes()
	if !links.join(nodes) {
		return
	}
	for _, ofPart := range nodes {
		linkLoose(ofPart)
	}
	for k := range nodes {
		for _, n := range nodes[k] {
			n.passOverEmpty()
		}
	}
	for k := range nodes {
		nodes[k] = slices.DeleteFunc(nodes[k], (*node).isEmpty)
		for _, n := range nodes[k] {
			n.dropImplied(len(nodes[k]))
			for _, other := range n.before {
				other.next = append(other.next, n)
			}
		}
	}
	parts := r.order
	r.order = nil
	var split []string
	for k, part := range parts {
		chains := r.cutChains(part, nodes[k], links.column)
		if r.order = append(r.order, chains...); len(chains) > 1 {
			split = append(split, part.ID)
		}
	}
	for _, n := range slices.Concat(nodes...) {
		for _, other := range n.before {
			if n.chain != other.chain && n.chain != nil && other.chain != nil {
				n.chain.after = append(n.chain.after, mention{part: other.chain})
			}
		}
	}
	if len(split) > 0 {
		r.main.note("steps that run side by side are planned as parts of their own, in %s", quoted(split, 10))
	}
}

// linkLoose puts a step that names none of its part, and that none names, where its number or its row says.
func linkLoose(nodes []*node) {
	linked := map[*node]bool{}
	for _, n := range nodes {
		for _, other := range n.before {
			if other.part == n.part {
				linked[n], linked[other] = true, true
			}
		}
	}
	var previous, level []*node
	for _, n := range nodes {
		if len(level) > 0 && level[0].options[0].number != n.options[0].number {
			previous, level = level, nil
		}
		level = append(level, n)
		for _, other := range previous {
			if !linked[n] || !linked[other] {
				n.before = append(n.before, other)
			}
		}
	}
}

// passOverEmpty has a step wait for what its predecessors wait for, where those take no time or are left out.
func (n *node) passOverEmpty() {
	if n.isEmpty() {
		return
	}
	queue, met := n.before, map[*node]bool{}
	for n.before = nil; len(queue) > 0; queue = queue[1:] {
		switch other := queue[0]; {
		case met[other]:
		case other.isEmpty():
			queue, n.parts = append(queue, other.before...), append(n.parts, other.parts...)
		default:
			n.before = append(n.before, other)
		}
		met[queue[0]] = true
	}
}

// dropImplied drops the predecessors that come before another one anyway. That only saves cuts, so huge parts go without.
func (n *node) dropImplied(steps int) {
	const mostSteps = 2000
	if len(n.before) < 2 || steps > mostSteps {
		return
	}
	var stack []*node
	for _, other := range n.before {
		stack = append(stack, other.before...)
	}
	for len(stack) > 0 {
		other := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; other.mark != n && other.part == n.part && other != n {
			other.mark, stack = n, append(stack, other.before...)
		}
	}
	n.before = slices.DeleteFunc(n.before, func(other *node) bool { return other.mark == n })
}

func (n *node) continuesChain() bool {
	return len(n.before) == 1 && len(n.parts) == 0 && n.before[0].part == n.part && len(n.before[0].next) == 1
}

// cutChains returns the part's chains. Those that end it have its due date, and the last of them has its name.
func (r *reader) cutChains(part *draft, nodes []*node, nameColumn int) (chains []*draft) {
	if len(nodes) == 0 {
		return []*draft{part}
	}
	whole := *part
	var ends []*draft
	for _, n := range nodes {
		if n.continuesChain() {
			continue
		}
		chain := new(whole)
		chain.options, chain.after = nil, slices.Concat(whole.after, n.parts)
		chain.ID = whole.ID + "/" + cmp.Or(n.row().At(nameColumn).Name(), n.options[0].Machine)
		last := chain.takeSteps(n)
		if chains = append(chains, chain); slices.ContainsFunc(last.next, func(n *node) bool { return n.part == part }) {
			chain.Due = nil
		} else {
			ends = append(ends, chain)
		}
	}
	if at := slices.IndexFunc(nodes, func(n *node) bool { return n.chain == nil }); at >= 0 || len(ends) == 0 {
		r.main.fail(nodes[max(at, 0)].row(), r.main.column(stepsBeforeField), "steps of part %s wait for each other in a circle: remove one of their predecessors", value.Quote(part.ID))
		return []*draft{part}
	}
	main := ends[len(ends)-1]
	main.ID, main.otherEnds, r.parts[whole.ID] = whole.ID, ends[:len(ends)-1], main
	if at := slices.Index(r.ordersOf[part.product], part); at >= 0 {
		r.ordersOf[part.product][at] = main
	}
	for _, chain := range chains {
		for name, n := chain.ID, 2; chain != main && r.parts[chain.ID] != nil; n++ {
			chain.ID = fmt.Sprintf("%s #%d", name, n)
		}
		if r.parts[chain.ID] = chain; len(chains) > 1 && r.hasSetups {
			chain.Family = cmp.Or(chain.Family, whole.ID)
		}
	}
	if len(ends) > 1 && whole.Due != nil {
		r.main.warn("some parts end in several steps, for which no other waits: each of those has the due date, and counts by itself if it is late")
	}
	return chains
}

// takeSteps gives a chain the steps from the first on, and returns the last.
func (chain *draft) takeSteps(n *node) *node {
	for ; ; n = n.next[0] {
		n.chain = chain
		follows := len(chain.options) > 0 && chain.options[len(chain.options)-1].number == n.options[0].number
		for _, o := range n.options {
			if follows {
				o.number = unnumbered(n.row())
			}
			chain.options = append(chain.options, o)
		}
		if len(n.next) != 1 || !n.next[0].continuesChain() {
			return n
		}
	}
}
