package timetable

import "math/bits"

// positionSet holds positions in the list, a bit each.
type positionSet []uint64

func newPositionSet(size int) positionSet { return make(positionSet, (size+63)/64) }

func (p positionSet) add(position int32) { p[position>>6] |= 1 << (position & 63) }

// fill adds every position below size.
func (p positionSet) fill(size int) {
	for word := range p {
		p[word] = 1<<min(64, size-64*word) - 1
	}
}

// takeFirst removes and returns the least position, or -1. None may lie before from.
func (p positionSet) takeFirst(from int) int {
	for word := from >> 6; word < len(p); word++ {
		if set := p[word]; set != 0 {
			p[word] = set & (set - 1)
			return word<<6 + bits.TrailingZeros64(set)
		}
	}
	return -1
}

// takeLast removes and returns the greatest position, or -1. None may lie after from.
func (p positionSet) takeLast(from int) int {
	for word := from >> 6; word >= 0; word-- {
		if set := p[word]; set != 0 {
			bit := bits.Len64(set) - 1
			p[word] = set &^ (1 << bit)
			return word<<6 + bit
		}
	}
	return -1
}
