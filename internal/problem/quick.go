package problem

import "github.com/cellswarm/cellswarm/internal/pareto"

// A paperTable lays a paper-model instance out for Verify, which checks every migrant and so must be quick.
type paperTable struct {
	times  []int64 // by part and machine
	travel []int64 // by part and cell
}

func (p *Problem) newPaperTable() *paperTable {
	machines := len(p.CellOf)
	t := &paperTable{times: make([]int64, len(p.Routes)*machines)}
	for i, route := range p.Routes {
		inside := make([]int, len(p.Cells))
		for s, j := range route {
			t.times[i*machines+j] = int64(p.Instance.Parts[i].Route[s].Time)
			inside[p.CellOf[j]]++
		}
		for c := range p.Cells {
			t.travel = append(t.travel, int64(len(route)-inside[c])*int64(p.moveTime(i, c)))
		}
	}
	return t
}

// paperPoint scores genes without spelling the plan out. If they are no plan, it leaves saying why to score, its twin.
func (p *Problem) paperPoint(genes []byte) (point pareto.Point, ok bool) {
	parts, cells, table := len(p.Routes), len(p.Cells), p.paperTable()
	seen, free := make([]bool, parts+cells), make([]int64, len(p.CellOf))
	var clock, travelled int64
	cell, placed := -1, 0
	for k := range len(genes) / 2 {
		token := Token(genes, k)
		if token >= len(seen) || seen[token] || token < parts && cell < 0 {
			return point, false
		}
		if seen[token] = true; token >= parts {
			cell = token - parts
			continue
		}
		clock = 0
		for j, time := range table.times[token*len(free):][:len(free)] {
			clock = max(clock, free[j]) + time
			free[j] = clock
		}
		travel := table.travel[token*cells+cell]
		due, earliness, tardiness := p.Rates(token)
		point[pareto.Earliness] += earliness * max(0, due-clock-travel)
		point[pareto.Tardiness] += tardiness * max(0, clock+travel-due)
		travelled, placed = travelled+travel, placed+1
	}
	point[pareto.Makespan] = clock + travelled
	return point, placed == parts && len(genes)%2 == 0
}
