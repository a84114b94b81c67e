package pareto

import (
	"math"
	"slices"
)

// Metric says how the distance from one point to another is measured.
type Metric int

const (
	// Euclidean is the distance of textbook SPEA2.
	Euclidean Metric = iota
	// Shifted counts only the objectives in which the other point is worse (Li, Yang and Liu, 2014).
	// A point that gains little over its neighbours is then crowded, however far behind them it lies.
	Shifted
	// Perspective is Euclidean, but counts a distance for less the more the plans cost.
	Perspective
)

// toBox returns the squared distance from v to the nearest place in a box.
func (m Metric) toBox(v, low, high *Vector) float64 {
	var sum float64
	for k, value := range v {
		if gap := low[k] - value; gap > 0 {
			sum += float64(gap * gap)
		} else if gap := value - high[k]; gap > 0 && m != Shifted {
			sum += float64(gap * gap)
		}
	}
	return sum
}

type neighbour struct {
	point    int // -1 where there are too few
	distance float64
}

// neighbours are sorted, nearest first.
type neighbours [3]neighbour

const leafSize = 8

// tree is a k-d tree from which points can be removed. Node i has the children 2i and 2i+1, which halve its points.
type tree struct {
	metric  Metric
	vectors []Vector
	removed []bool
	order   []int // the points that were there at the last build
	boxes   [][2]Vector
	left    int
}

func newTree(vectors []Vector, metric Metric) *tree {
	t := &tree{metric: metric, vectors: vectors, removed: make([]bool, len(vectors)), order: indexes(len(vectors)), left: len(vectors)}
	t.boxes = make([][2]Vector, 4*(len(vectors)/leafSize+1))
	t.build(1, t.order)
	return t
}

func (t *tree) build(node int, points []int) {
	low, high := t.vectors[points[0]], t.vectors[points[0]]
	for _, i := range points {
		for k, value := range &t.vectors[i] {
			if value < low[k] {
				low[k] = value
			} else if value > high[k] {
				high[k] = value
			}
		}
	}
	t.boxes[node] = [2]Vector{low, high}
	if len(points) <= leafSize {
		return
	}
	widest := 0
	for k := range low {
		if high[k]-low[k] > high[widest]-low[widest] {
			widest = k
		}
	}
	half := len(points) / 2
	selectNth(points, half, func(i int) float64 { return t.vectors[i][widest] })
	t.build(2*node, points[:half])
	t.build(2*node+1, points[half:])
}

// selectNth reorders items so that the n-th is in its sorted place, with none greater before it and none less after.
func selectNth[T any](items []T, n int, key func(T) float64) {
	for low, high := 0, len(items)-1; low < high; {
		pivot, i, j := key(items[n]), low, high
		for i <= j {
			for key(items[i]) < pivot {
				i++
			}
			for key(items[j]) > pivot {
				j--
			}
			if i <= j {
				items[i], items[j] = items[j], items[i]
				i, j = i+1, j-1
			}
		}
		if j < n {
			low = i
		}
		if n < i {
			high = j
		}
	}
}

func (t *tree) remove(point int) {
	t.removed[point] = true
	t.left--
	if t.left > leafSize && 2*t.left < len(t.order) {
		t.order = slices.DeleteFunc(t.order, func(i int) bool { return t.removed[i] })
		t.build(1, t.order)
	}
}

func (t *tree) holdsAll(found neighbours) bool {
	return !slices.ContainsFunc(found[:], func(n neighbour) bool { return n.point >= 0 && t.removed[n.point] })
}

func (t *tree) nearest(point int) neighbours {
	none := neighbour{-1, math.Inf(1)}
	found := neighbours{none, none, none}
	t.search(1, t.order, point, &found)
	return found
}

func (t *tree) search(node int, points []int, from int, found *neighbours) {
	v, worst := &t.vectors[from], &found[len(found)-1]
	if len(points) <= leafSize {
		for _, i := range points {
			if t.removed[i] || i == from {
				continue
			}
			if distance := t.metric.toBox(v, &t.vectors[i], &t.vectors[i]); distance < worst.distance {
				*worst = neighbour{i, distance}
				for k := len(found) - 1; k > 0 && distance < found[k-1].distance; k-- {
					found[k], found[k-1] = found[k-1], found[k]
				}
			}
		}
		return
	}
	halves := [2][]int{points[:len(points)/2], points[len(points)/2:]}
	var distances [2]float64
	for side := range halves {
		box := &t.boxes[2*node+side]
		distances[side] = t.metric.toBox(v, &box[0], &box[1])
	}
	first := 0
	if distances[1] < distances[0] {
		first = 1
	}
	for _, side := range [2]int{first, 1 - first} {
		if distances[side] < worst.distance {
			t.search(2*node+side, halves[side], from, found)
		}
	}
}
