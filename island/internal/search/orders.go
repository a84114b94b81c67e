package search

import (
	"math/rand/v2"
	"slices"
)

// RandomOrder returns every token once, led by a group token if there is one.
func RandomOrder(r *rand.Rand, items, groups int) []int32 {
	order := make([]int32, items+groups)
	for k, token := range r.Perm(len(order)) {
		order[k] = int32(token)
	}
	return LeadWithGroup(order, items)
}

// LeadWithGroup moves the first group token, if there is one, to the front.
func LeadWithGroup(order []int32, items int) []int32 {
	if first := slices.IndexFunc(order, func(token int32) bool { return int(token) >= items }); first > 0 {
		Shift(order, first, 0)
	}
	return order
}

// Shift moves the element at one index to another, and closes up the rest.
func Shift[T any](list []T, from, to int) {
	moved := list[from]
	if from < to {
		copy(list[from:to], list[from+1:])
	} else {
		copy(list[to+1:], list[to:from])
	}
	list[to] = moved
}

// Stretch returns random bounds with from < to <= length.
func Stretch(r *rand.Rand, length int) (from, to int) {
	a, b := r.IntN(length), r.IntN(length)
	return min(a, b), max(a, b) + 1
}

// OrderCrossover is OX in its linear form, which suits schedules: the child keeps a random stretch of b in place,
// and has the other tokens in a's order.
func OrderCrossover(r *rand.Rand, a, b []int32) []int32 {
	from, to := Stretch(r, len(b))
	inStretch := make([]bool, len(b))
	for _, token := range b[from:to] {
		inStretch[token] = true
	}
	rest := slices.DeleteFunc(slices.Clone(a), func(token int32) bool { return inStretch[token] })
	return slices.Insert(rest, from, b[from:to]...)
}
