package pareto

import (
	"container/heap"
	"slices"
)

const (
	// volumeLimit is how far volume counts, on objectives scaled to their ranges.
	volumeLimit = 1.1
	// Volumes take quadratic time. They choose among this many times the size, and for no size above the largest.
	candidatesPerPlan, largestByVolume = 4, 1000
)

// TruncateByVolume is Truncate with a finer measure of crowding for the last removals: the volume that a plan alone
// dominates. Distance spreads the plans evenly, whereas volume also prefers those that are ahead of their neighbours.
// The front must be sorted as Merge leaves it.
func TruncateByVolume(front []Solution, size int) []Solution {
	if len(front) <= size || size > largestByVolume || size <= len(Landmarks(front)) {
		return Truncate(front, size)
	}
	front = Pick(front, Survivors(Points(front), candidatesPerPlan*size, Shifted))
	points := Points(front)
	vectors, left, kept := Scaled(points), indexes(len(front)), extremes(points)
	queue := &crowdQueue{points: points}
	for i := range points {
		if !slices.Contains(kept, i) {
			queue.items = append(queue.items, crowd{point: i})
		}
	}
	heap.Init(queue)
	// Volumes only grow as points go, so an entry needs renewing only once it is at the top.
	for len(left) > size {
		top := &queue.items[0]
		at, _ := slices.BinarySearch(left, top.point)
		if volume := soleVolume(vectors, at); volume > top.neighbours[0].distance {
			top.neighbours[0].distance = volume
			heap.Fix(queue, 0)
		} else {
			left, vectors = slices.Delete(left, at, at+1), slices.Delete(vectors, at, at+1)
			heap.Pop(queue)
		}
	}
	return Pick(front, left)
}

// soleVolume returns the volume that the i-th vector dominates and no other does.
func soleVolume(vectors []Vector, i int) float64 {
	// A vector that is worse in one objective only bounds that volume in this objective.
	p, corner := vectors[i], Vector{volumeLimit, volumeLimit, volumeLimit}
	for j := range vectors {
		switch q := &vectors[j]; {
		case j == i:
		case q[1] <= p[1] && q[2] <= p[2]:
			corner[0] = min(corner[0], q[0])
		case q[0] <= p[0] && q[2] <= p[2]:
			corner[1] = min(corner[1], q[1])
		case q[0] <= p[0] && q[1] <= p[1]:
			corner[2] = min(corner[2], q[2])
		}
	}
	var shared []Vector
	for j := range vectors {
		if q := &vectors[j]; j != i && q[0] < corner[0] && q[1] < corner[1] && q[2] < corner[2] {
			shared = append(shared, Vector{max(q[0], p[0]), max(q[1], p[1]), max(q[2], p[2])})
		}
	}
	box := float64(max(0, corner[0]-p[0]) * max(0, corner[1]-p[1]) * max(0, corner[2]-p[2]))
	return box - Hypervolume(shared, corner)
}
