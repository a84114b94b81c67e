package timing

import (
	"cmp"

	"github.com/cellswarm/cellswarm/shop"
)

// Agenda is a binary heap of operations, the earliest first. container/heap would allocate for every entry.
type Agenda []Entry

// Entry is an operation on an agenda.
type Entry struct {
	At        shop.Number
	Operation int
}

// Compare orders entries as an agenda does.
func (e Entry) Compare(other Entry) int {
	if e.At != other.At {
		return cmp.Compare(e.At, other.At)
	}
	return e.Operation - other.Operation
}

func (e Entry) before(other Entry) bool {
	return e.At < other.At || e.At == other.At && e.Operation < other.Operation
}

// Push adds an operation.
func (a *Agenda) Push(at shop.Number, operation int) {
	heap := *a
	heap = append(heap, Entry{at, operation})
	for k := len(heap) - 1; k > 0 && heap[k].before(heap[(k-1)/2]); k = (k - 1) / 2 {
		heap[k], heap[(k-1)/2] = heap[(k-1)/2], heap[k]
	}
	*a = heap
}

// Pop takes the earliest operation off.
func (a *Agenda) Pop() Entry {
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
