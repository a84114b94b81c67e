package replan

import "github.com/cellswarm/cellswarm/shop"

// agenda is a binary heap of operations, the earliest first. container/heap would allocate for every entry.
type agenda []entry

type entry struct {
	at        shop.Number
	operation int
}

func (e entry) before(other entry) bool {
	return e.at < other.at || e.at == other.at && e.operation < other.operation
}

func (a *agenda) push(at shop.Number, operation int) {
	heap := *a
	heap = append(heap, entry{at, operation})
	for k := len(heap) - 1; k > 0 && heap[k].before(heap[(k-1)/2]); k = (k - 1) / 2 {
		heap[k], heap[(k-1)/2] = heap[(k-1)/2], heap[k]
	}
	*a = heap
}

func (a *agenda) pop() entry {
	first, heap := (*a)[0], (*a)[:len(*a)-1]
	(*a)[0] = (*a)[len(heap)]
	for k, child := 0, 1; child < len(heap); k, child = child, 2*child+1 {
		if child+1 < len(heap) && heap[child+1].before(heap[child]) {
			child++
		}
		if !heap[child].before(heap[k]) {
			break
		}
		heap[k], heap[child] = heap[child], heap[k]
	}
	*a = heap
	return first
}
