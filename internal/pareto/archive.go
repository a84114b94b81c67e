package pareto

import (
	"math"
	"math/bits"
	"slices"
)

// Member is a solution in an Archive.
type Member struct {
	Solution `msgpack:"s,noinline"`
	// Visits counts how often the search has looked at its neighbours.
	Visits int `msgpack:"n,omitempty"`
}

type entry struct {
	point  Point
	member *Member
}

// Archive keeps the non-dominated solutions that it is given, sorted by their points.
// At twice its capacity it truncates itself to the capacity.
type Archive struct {
	// Metric is that of its truncation, at first Shifted.
	Metric   Metric
	capacity int
	entries  []entry
	grid     grid
	added    int // since the grid was laid
}

// NewArchive returns an archive of the given members, which must be sorted and dominate none of each other.
func NewArchive(capacity int, members []Member) *Archive {
	a := &Archive{Metric: Shifted, capacity: capacity}
	for _, member := range members {
		a.entries = append(a.entries, entry{member.Point, &member})
	}
	a.layGrid()
	return a
}

// Len returns the number of members.
func (a *Archive) Len() int { return len(a.entries) }

// At returns the i-th member.
func (a *Archive) At(i int) *Member { return a.entries[i].member }

// Members returns copies of the members, in order.
func (a *Archive) Members() []Member {
	members := make([]Member, len(a.entries))
	for i, e := range a.entries {
		members[i] = *e.member
	}
	return members
}

// Front returns the members' solutions, in order.
func (a *Archive) Front() []Solution {
	front := make([]Solution, len(a.entries))
	for i, e := range a.entries {
		front[i] = e.member.Solution
	}
	return front
}

// Points returns the members' points, in order.
func (a *Archive) Points() []Point {
	points := make([]Point, len(a.entries))
	for i, e := range a.entries {
		points[i] = e.point
	}
	return points
}

// Best returns the first member of least cost. The archive must not be empty.
func (a *Archive) Best(weights *Weights) *Member {
	best, least := 0, math.Inf(1)
	for i := range a.entries {
		if cost := weights.Cost(a.entries[i].point); cost < least {
			best, least = i, cost
		}
	}
	return a.entries[best].member
}

// Admits reports whether no member covers a point. It allocates nothing, and mostly takes one look-up.
func (a *Archive) Admits(makespan, earliness, tardiness int64) bool {
	if a.grid.covers(makespan, earliness, tardiness) {
		return false
	}
	rivals := a.entries[:a.after(makespan)]
	for i := len(rivals) - 1; i >= 0; i-- {
		if q := &rivals[i].point; (earliness-q[1])|(tardiness-q[2]) >= 0 {
			return false
		}
	}
	return true
}

// Add takes in s unless a member covers it, and drops the members that it dominates.
func (a *Archive) Add(s Solution) bool {
	p := s.Point
	if !a.Admits(p[0], p[1], p[2]) {
		return false
	}
	from := a.after(p[0] - 1)
	for from < len(a.entries) && a.entries[from].point.Compare(p) < 0 {
		from++
	}
	kept := from
	for i := from; i < len(a.entries); i++ {
		if q := &a.entries[i].point; (q[1]-p[1])|(q[2]-p[2]) < 0 {
			if kept != i {
				a.entries[kept] = a.entries[i]
			}
			kept++
		}
	}
	clear(a.entries[kept:])
	a.entries = slices.Insert(a.entries[:kept], from, entry{p, &Member{Solution: s}})

	a.added++
	switch {
	case len(a.entries) >= 2*a.capacity:
		a.entries = Pick(a.entries, Survivors(a.Points(), a.capacity, a.Metric))
		a.layGrid()
	case a.added > 2*len(a.entries)+gridSide:
		a.layGrid()
	default:
		a.grid.add(p)
	}
	return true
}

// after returns the index of the first member with a greater makespan.
func (a *Archive) after(makespan int64) int {
	low, size := 0, len(a.entries)
	for size > 1 {
		half := size / 2
		low += half &^ int((makespan-a.entries[low+half].point[0])>>63)
		size -= half
	}
	if size == 1 && a.entries[low].point[0] <= makespan {
		low++
	}
	return low
}

func (a *Archive) layGrid() {
	a.added = 0
	a.grid.lay(a.Points())
}

const gridSide = 128

// grid speeds Admits up and never changes its answer. It divides makespan and earliness into boxes, and holds for
// each the least tardiness among the members that cover the box's best corner.
type grid struct {
	origin [2]int64
	shift  [2]uint8
	floor  [gridSide][gridSide]int64
}

func (g *grid) covers(makespan, earliness, tardiness int64) bool {
	i, j := (makespan-g.origin[0])>>(g.shift[0]&63), (earliness-g.origin[1])>>(g.shift[1]&63)
	return i|j >= 0 && g.floor[min(i, gridSide-1)][min(j, gridSide-1)] <= tardiness
}

// above returns the first box whose best corner p covers.
func (g *grid) above(p Point) (i, j int64) {
	return max(0, (p[0]-g.origin[0]-1)>>g.shift[0]+1), max(0, (p[1]-g.origin[1]-1)>>g.shift[1]+1)
}

func (g *grid) add(p Point) {
	i, first := g.above(p)
	for ; i < gridSide && first < gridSide && g.floor[i][first] > p[2]; i++ {
		for j := first; j < gridSide && g.floor[i][j] > p[2]; j++ {
			g.floor[i][j] = p[2]
		}
	}
}

// lay fits the boxes to the points, which are sorted by makespan.
func (g *grid) lay(points []Point) {
	if len(points) > 0 {
		ideal, nadir := Bounds(points)
		for k := range g.origin {
			g.origin[k] = ideal[k]
			g.shift[k] = uint8(bits.Len64(uint64(nadir[k]-ideal[k]) / (gridSide - 1)))
		}
	}
	var row [gridSide]int64
	for j := range row {
		row[j] = math.MaxInt64
	}
	for i := range g.floor {
		for ; len(points) > 0; points = points[1:] {
			first, j := g.above(points[0])
			if first > int64(i) {
				break
			}
			for ; j < gridSide && row[j] > points[0][2]; j++ {
				row[j] = points[0][2]
			}
		}
		g.floor[i] = row
	}
}
