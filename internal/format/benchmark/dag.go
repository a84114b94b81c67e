package benchmark

import (
	"slices"
	"strconv"

	"github.com/cellswarm/cellswarm/shop"
)

// isDAG recognises the files of Birgin and others by three counts, rows of two numbers, and then rows of options.
// One of the first two counts may be wrong, so that a damaged file is refused as what it is.
func (p *parser) isDAG() bool {
	counts, rest := p.rows[0].numbers, p.rows[1:]
	arcs := slices.IndexFunc(rest, func(r row) bool { return len(r.numbers) != 2 })
	if len(counts) != 3 || arcs < 0 {
		return false
	}
	listed := 0
	for _, r := range rest[arcs:] {
		if listsOptions(r) {
			listed++
		}
	}
	hasArcs, hasOperations := counts[1] == shop.Number(arcs)*shop.Unit, countOf(counts[0]) == len(rest)-arcs
	return 2*listed > len(rest)-arcs && (hasArcs && hasOperations || arcs > 0 && listed > 1 && (hasArcs || hasOperations))
}

func listsOptions(r row) bool {
	return len(r.numbers) > 1 && len(r.numbers)-1 == 2*countOf(r.numbers[0])
}

// graph holds by operation those that come just before and just after it.
type graph struct{ before, behind [][]int }

// dag reads operations, arcs and machines as counts; the arcs; and for each operation its options.
// Each chain of operations without a branch becomes a part, named after its first, that comes after those before it.
func (p *parser) dag() error {
	p.header = p.take(1)[0]
	counts := p.header.numbers
	if len(counts) != 3 || countOf(counts[0]) == 0 || countOf(counts[2]) == 0 || counts[1] != 0 && countOf(counts[1]) == 0 {
		return p.header.fault("expected the numbers of operations, arcs and machines: correct the line")
	}
	operations, arcs := countOf(counts[0]), countOf(counts[1])
	if found := slices.IndexFunc(p.rows, func(r row) bool { return len(r.numbers) != 2 }); found >= 0 && found != arcs {
		return p.rows[min(found, arcs)].fault("%d arcs of two numbers each are announced, but %d follow: correct this line, or the counts on line %d", arcs, found, p.header.line)
	}
	if len(p.rows)-arcs < operations {
		return p.header.fault("%d arcs and %d operations are announced, but the file ends sooner: copy it again, or correct the counts", arcs, operations)
	}
	p.machines = countOf(counts[2])
	if err := p.begin(); err != nil {
		return err
	}
	p.in.Model = shop.ShopModel
	g, err := readArcs(p.take(arcs), operations)
	if err != nil {
		return err
	}
	steps := slices.Clone(p.take(operations))
	for o, r := range steps {
		if !listsOptions(r) {
			return r.fault("operation %d should have a number of options, and as many pairs of machine and time: correct the line", o)
		}
		steps[o].numbers = r.numbers[1:]
	}
	return p.addChains(g, steps)
}

func readArcs(rows []row, operations int) (graph, error) {
	g, numbers := graph{make([][]int, operations), make([][]int, operations)}, numbering{0, operations}
	for _, r := range rows {
		from, to := numbers.index(r.numbers[0]), numbers.index(r.numbers[1])
		if from < 0 || to < 0 {
			return g, r.fault("the arc from %s to %s leaves the %d operations, which count from 0: correct it", r.numbers[0], r.numbers[1], operations)
		}
		g.behind[from], g.before[to] = append(g.behind[from], to), append(g.before[to], from)
	}
	if from, to := g.arcOfCycle(); from >= 0 {
		k := slices.IndexFunc(rows, func(r row) bool { return numbers.index(r.numbers[0]) == from && numbers.index(r.numbers[1]) == to })
		return g, rows[k].fault("the arc from %d to %d is part of a cycle: remove one of its arcs", from, to)
	}
	return g, nil
}

// arcOfCycle returns -1 if there is no cycle.
func (g graph) arcOfCycle() (from, to int) {
	waitsFor, free := make([]int, len(g.before)), []int(nil)
	for o, before := range g.before {
		if waitsFor[o] = len(before); len(before) == 0 {
			free = append(free, o)
		}
	}
	for k := 0; k < len(free); k++ {
		for _, next := range g.behind[free[k]] {
			if waitsFor[next]--; waitsFor[next] == 0 {
				free = append(free, next)
			}
		}
	}
	from = slices.IndexFunc(waitsFor, func(count int) bool { return count > 0 })
	for seen := make([]bool, len(waitsFor)); from >= 0 && !seen[from]; { // backwards along what still waits
		seen[from], to = true, from
		from = g.before[to][slices.IndexFunc(g.before[to], func(o int) bool { return waitsFor[o] > 0 })]
	}
	return from, to
}

func (g graph) continuesChain(o int) bool {
	return len(g.before[o]) == 1 && len(g.behind[g.before[o][0]]) == 1
}

func (p *parser) addChains(g graph, steps []row) error {
	machines, partOf := p.numberingOf(steps, 2), make([]string, len(steps))
	var firsts []int
	for first := range steps {
		if g.continuesChain(first) {
			continue
		}
		part := shop.Part{ID: "O" + strconv.Itoa(first), TardinessCost: shop.Unit}
		for o := first; ; o = g.behind[o][0] {
			options, err := p.optionsOf(steps[o], machines)
			if err != nil {
				return err
			}
			p.addOptions(&part, options)
			if partOf[o] = part.ID; len(g.behind[o]) != 1 || !g.continuesChain(g.behind[o][0]) {
				break
			}
		}
		p.in.Parts, firsts = append(p.in.Parts, part), append(firsts, first)
	}
	for i, first := range firsts {
		for _, o := range g.before[first] {
			p.in.Parts[i].After = append(p.in.Parts[i].After, partOf[o])
		}
	}
	return nil
}
