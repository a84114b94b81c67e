package pareto

import (
	"cmp"
	"container/heap"
	"slices"
)

// Truncate cuts a front to size by Survivors, keeping its order.
func Truncate(front []Solution, size int) []Solution { return Euclidean.Truncate(front, size) }

// Truncate cuts a front to size by Survivors with this metric.
func (m Metric) Truncate(front []Solution, size int) []Solution {
	if len(front) <= size {
		return front
	}
	return Pick(front, Survivors(Points(front), size, m))
}

// Survivors is SPEA2's truncation (Zitzler, Laumanns and Thiele, 2001) on scaled objectives: it drops the point
// nearest to another, with ties settled by the second and third nearest, until size remain. Each objective's best
// point stays, and so do the recommended and the cheapest, as far as size allows. It returns ascending indexes,
// does not depend on the order of the points, and takes O(n log n).
func Survivors(points []Point, size int, metric Metric) []int {
	if len(points) <= size {
		return indexes(len(points))
	}
	kept := extremes(points)
	kept = kept[:min(len(kept), size)]
	place := Scaled
	if metric == Perspective {
		place = inPerspective
	}
	tree := newTree(place(points), metric)
	queue := &crowdQueue{points: points}
	for i := range points {
		if !slices.Contains(kept, i) {
			queue.items = append(queue.items, crowd{i, tree.nearest(i)})
		}
	}
	heap.Init(queue)
	for len(queue.items)+len(kept) > size {
		// Distances only grow as points go, so an entry needs renewing only once it is at the top.
		if top := &queue.items[0]; tree.holdsAll(top.neighbours) {
			tree.remove(top.point)
			heap.Pop(queue)
		} else {
			top.neighbours = tree.nearest(top.point)
			heap.Fix(queue, 0)
		}
	}
	for _, item := range queue.items {
		kept = append(kept, item.point)
	}
	slices.Sort(kept)
	return kept
}

// Landmarks returns the plans that truncation keeps first: the best in each objective, the recommended and the cheapest.
func Landmarks(front []Solution) []Solution { return Pick(front, extremes(Points(front))) }

// extremes returns the distinct indexes of the points best in makespan, tardiness and earliness, of the recommended
// point, and of that of least total cost. While the last two are kept, the recommendation stays what it is.
func extremes(points []Point) []int {
	least := func(value func(Point) int64) int {
		best := 0
		for i, p := range points {
			if v, least := value(p), value(points[best]); v < least || v == least && p.Compare(points[best]) < 0 {
				best = i
			}
		}
		return best
	}
	best := func(objective int) int { return least(func(p Point) int64 { return p[objective] }) }
	var found []int
	for _, i := range []int{best(Makespan), best(Tardiness), best(Earliness), Recommend(points), least(Point.TotalCost)} {
		if !slices.Contains(found, i) {
			found = append(found, i)
		}
	}
	return found
}

func indexes(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

type crowd struct {
	point      int
	neighbours neighbours
}

// crowdQueue is a heap with the most crowded point on top.
type crowdQueue struct {
	points []Point
	items  []crowd
}

func (q *crowdQueue) Len() int      { return len(q.items) }
func (q *crowdQueue) Swap(i, j int) { q.items[i], q.items[j] = q.items[j], q.items[i] }
func (q *crowdQueue) Push(any)      {}

func (q *crowdQueue) Pop() any {
	q.items = q.items[:len(q.items)-1]
	return nil
}

func (q *crowdQueue) Less(i, j int) bool {
	a, b := &q.items[i], &q.items[j]
	for k, near := range a.neighbours {
		if far := b.neighbours[k]; near.distance != far.distance {
			return near.distance < far.distance
		}
	}
	return cmp.Or(q.points[a.point].Compare(q.points[b.point]), cmp.Compare(a.point, b.point)) > 0
}
