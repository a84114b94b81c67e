package sequence

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
)

// markSpacing is the number of parts between the kernel's stored states: two of its widest tiles.
const markSpacing = 14

// load takes a plan in hand.
func (s *Space) load(solution pareto.Solution) {
	s.clear()
	cell := 0
	for k := range len(solution.Genes) / 2 {
		if token := problem.Token(solution.Genes, k); token >= len(s.parts) {
			cell = token - len(s.parts)
		} else {
			s.append(uint32(token), cell)
		}
	}
	s.point = solution.Point
}

func (s *Space) clear() {
	s.sequence, s.travel, s.marks = s.sequence[:0], 0, 0
	clear(s.sizes)
	s.env.Spend(50+3*len(s.parts), 0)
}

// solution encodes the plan in hand, which must be whole and have its point up to date.
func (s *Space) solution() pareto.Solution {
	genes, open := make([]byte, 0, 2*(len(s.parts)+s.cells)), -1
	for _, i := range s.sequence {
		if s.cellOf[i] != open {
			open = s.cellOf[i]
			genes = problem.AppendToken(genes, len(s.parts)+open)
		}
		genes = problem.AppendToken(genes, int(i))
	}
	s.env.Spend(50+2*len(s.parts), 0)
	return pareto.Solution{Point: s.point, Genes: genes, Via: s.env.Via}
}

// finish offers the archive the plan in hand, and returns it.
func (s *Space) finish() pareto.Solution {
	solution := s.solution()
	s.env.Offer(solution)
	return solution
}

// join counts a part into a cell. Travel delays its completion, which the kernel sees as an earlier due date.
func (s *Space) join(i uint32, cell int) {
	pt := &s.parts[i]
	s.cellOf[i] = cell
	s.sizes[cell]++
	s.travel += pt.travel[cell]
	s.kernel.SetTerms(i, pt.due-pt.travel[cell], pt.earliness, pt.tardiness)
}

func (s *Space) leave(i uint32) {
	s.sizes[s.cellOf[i]]--
	s.travel -= s.parts[i].travel[s.cellOf[i]]
}

func (s *Space) append(i uint32, cell int) {
	s.sequence = append(s.sequence, i)
	s.join(i, cell)
}

// slot is a place for a part: the gap before sequence[gap], and a cell that may stand there.
type slot struct{ gap, cell int }

func (s *Space) insert(i uint32, at slot) {
	s.sequence = slices.Insert(s.sequence, at.gap, i)
	s.join(i, at.cell)
	s.changedFrom(at.gap)
}

// remove takes a part out, and returns it with the slot that it had.
func (s *Space) remove(position int) (uint32, slot) {
	i := s.sequence[position]
	s.sequence = slices.Delete(s.sequence, position, position+1)
	s.leave(i)
	s.changedFrom(position)
	return i, slot{position, s.cellOf[i]}
}

func (s *Space) changedFrom(position int) { s.marks = min(s.marks, position/markSpacing) }

// begin starts a program that has every lane take the parts before the given position, and returns its mark.
func (s *Space) begin(position int) int {
	mark := position / markSpacing
	for ; s.marks < mark; s.marks++ {
		s.kernel.Extend(s.marks, s.sequence[s.marks*markSpacing:][:markSpacing])
		s.env.Spend(40+markSpacing*s.stepWork, 0)
	}
	s.program.Reset()
	s.program.AddAll(s.sequence[mark*markSpacing : position])
	return mark
}

// run ends the program with the parts from the given position on, and scores it.
func (s *Space) run(mark, position, lanes int) {
	s.program.AddAll(s.sequence[position:])
	s.kernel.Run(mark, &s.program, lanes, &s.scores)
	s.env.Spend(100+s.program.Len()*s.stepWork+7*lanes, lanes)
}

// pointOf returns the objectives in a lane of the last run.
func (s *Space) pointOf(lane int) pareto.Point {
	return pareto.Point{(s.scores.Makespan[lane] + s.travel) * s.tick, s.scores.Earliness[lane] * s.tick, s.scores.Tardiness[lane] * s.tick}
}

// evaluate brings the point of the plan in hand up to date.
func (s *Space) evaluate() {
	position := s.marks * markSpacing
	s.run(s.begin(position), position, 1)
	s.point = s.pointOf(0)
}

// cellStarts returns the position at which each cell in use begins, and then the sequence's length.
func (s *Space) cellStarts() []int {
	starts := s.scratch.starts[:0]
	for position := 0; position < len(s.sequence); position += s.sizes[s.cellOf[s.sequence[position]]] {
		starts = append(starts, position)
	}
	starts = append(starts, len(s.sequence))
	s.scratch.starts = starts
	return starts
}
