package sequence

import (
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/island/internal/search"
)

// Tokens implements search.Orders.
func (s *Space) Tokens() (items, groups int) { return len(s.parts), s.cells }

// Order implements search.Orders. Empty cells come last.
func (s *Space) Order(solution pareto.Solution) []int32 {
	order, used := make([]int32, 0, len(s.parts)+s.cells), make([]bool, s.cells)
	for k := range len(solution.Genes) / 2 {
		token := problem.Token(solution.Genes, k)
		order = append(order, int32(token))
		if token >= len(s.parts) {
			used[token-len(s.parts)] = true
		}
	}
	for cell, inUse := range used {
		if !inUse {
			order = append(order, int32(len(s.parts)+cell))
		}
	}
	return order
}

// Build implements search.Orders.
func (s *Space) Build(order []int32) pareto.Solution {
	s.loadOrder(order)
	return s.solution()
}

func (s *Space) loadOrder(order []int32) {
	s.clear()
	cell := 0
	for _, token := range search.LeadWithGroup(order, len(s.parts)) {
		if int(token) >= len(s.parts) {
			cell = int(token) - len(s.parts)
		} else {
			s.append(uint32(token), cell)
		}
	}
	s.evaluate()
}
