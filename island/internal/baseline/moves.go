// Package baseline holds the two algorithms that the paper compares, as it describes them: its GA-PSO and NSGA-II.
// Both see a plan as a permutation, and evaluate one plan at a time.
package baseline

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/island/internal/search"
)

// localIterations is the paper's setting for both algorithms.
const localIterations = 5

// State is all that either algorithm remembers.
type State struct {
	Population []pareto.Solution `msgpack:"population"`
	// The rest belongs to the GA-PSO.
	PersonalBests []pareto.Solution `msgpack:"personal_bests"`
	Archive       []pareto.Solution `msgpack:"archive"`
	Ideal         pareto.Point      `msgpack:"ideal"`
}

// Population is the paper's size for an instance: 50 for its small ones, of up to ten parts, and else 200.
func Population(parts int) int {
	if parts <= 10 {
		return 50
	}
	return 200
}

// mover makes the moves that the algorithms share. In the paper model, a part that is moved among the parts of
// another cell joins that cell, and a cell is moved with its parts; so every plan can be reached.
type mover struct {
	*State
	env           *search.Env
	orders        search.Orders
	items, groups int
	size          int
}

func newMover(env *search.Env, orders search.Orders, size int, state *State) mover {
	items, groups := orders.Tokens()
	return mover{State: state, env: env, orders: orders, items: items, groups: groups, size: size}
}

// Residents implements search.Algorithm.
func (m *mover) Residents() ([]pareto.Solution, []search.Direction) { return m.Population, nil }

// Replace implements search.Algorithm.
func (m *mover) Replace(resident int, migrant pareto.Solution) { m.Population[resident] = migrant }

func (m *mover) random() pareto.Solution {
	m.env.Via = pareto.Via{}
	return m.orders.Build(search.RandomOrder(m.env.Rand, m.items, m.groups))
}

// vary evaluates what a move makes of a solution.
func (m *mover) vary(s pareto.Solution, move func(order []int32)) pareto.Solution {
	order := m.orders.Order(s)
	move(order)
	m.env.Via = s.Via
	return m.orders.Build(search.LeadWithGroup(order, m.items))
}

func (m *mover) cross(a, b pareto.Solution) pareto.Solution {
	return m.vary(a, func(order []int32) { copy(order, search.OrderCrossover(m.env.Rand, order, m.orders.Order(b))) })
}

// neighbourhoods are those of the paper's section 4.5: one, two and three insertions, and repeated swaps.
const neighbourhoods = 4

func (m *mover) neighbour(s pareto.Solution, neighbourhood int) pareto.Solution {
	move, times := m.insertion, neighbourhood+1
	if neighbourhood == neighbourhoods-1 {
		move, times = m.swap, 1+m.env.Rand.IntN(3)
	}
	return m.vary(s, func(order []int32) {
		for range times {
			move(order)
		}
	})
}

// insertion moves a random part before a random token, or a random cell before a random cell.
func (m *mover) insertion(order []int32) {
	from := m.env.Rand.IntN(len(order))
	if !m.isGroup(order[from]) {
		lead := min(m.groups, 1)
		search.Shift(order, from, lead+m.env.Rand.IntN(len(order)-lead))
		return
	}
	to := from + 1
	for to < len(order) && !m.isGroup(order[to]) {
		to++
	}
	group, rest := slices.Clone(order[from:to]), slices.Concat(order[:from], order[to:])
	target := slices.Index(rest, int32(m.items+m.env.Rand.IntN(m.groups)))
	if target < 0 {
		target = len(rest)
	}
	copy(order, slices.Insert(rest, target, group...))
}

// swap exchanges two random parts, or the labels of two random cells.
func (m *mover) swap(order []int32) {
	a := m.env.Rand.IntN(len(order))
	other := m.env.Rand.IntN(m.items)
	if m.isGroup(order[a]) {
		other = m.items + m.env.Rand.IntN(m.groups)
	}
	b := slices.Index(order, int32(other))
	order[a], order[b] = order[b], order[a]
}

func (m *mover) isGroup(token int32) bool { return int(token) >= m.items }

// selectByRank keeps the population's size of the candidates, by non-dominated rank and crowding, best first.
// Repeats of a point come after all others.
func (m *mover) selectByRank(candidates []pareto.Solution) []pareto.Solution {
	distinct, repeats := splitRepeats(candidates)
	ranked := append(pareto.Pick(distinct, pareto.ByRankAndCrowding(pareto.Points(distinct))), repeats...)
	return ranked[:min(m.size, len(ranked))]
}

func splitRepeats(solutions []pareto.Solution) (distinct, repeats []pareto.Solution) {
	seen := make(map[pareto.Point]bool, len(solutions))
	for _, s := range solutions {
		if seen[s.Point] {
			repeats = append(repeats, s)
		} else {
			distinct, seen[s.Point] = append(distinct, s), true
		}
	}
	return distinct, repeats
}

func (m *mover) report(solutions []pareto.Solution) {
	for _, s := range solutions {
		m.env.Offer(s)
	}
}
