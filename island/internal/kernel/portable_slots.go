package kernel

import (
	"math"
	"slices"
)

// portableSlots is the scratch space of the portable kernel's Slots.
type portableSlots struct {
	// heads and tails are those of the whole sequence, by gap and machine.
	heads, tails []uint64
	own, running []uint64 // by machine
	wordTails    []uint64 // by gap and machine
	masks        []uint32 // by position: the lanes whose part does not stand there
	spans        [Lanes][]int64
	least        [Lanes]int64
}

func resized[E any](s []E, length int) []E { return slices.Grow(s[:0], length)[:length] }

// Slots is Taillard's acceleration (1990). Heads before a part's position and tails after it do not miss the part,
// so all words share those of the whole sequence.
func (k *portable[T]) Slots(sequence, parts []uint32, positions []int, least *[Lanes]int64) {
	s, m, n := &k.slots, k.machines, len(sequence)
	s.heads, s.tails, s.wordTails = resized(s.heads, (n+1)*m), resized(s.tails, (n+1)*m), resized(s.wordTails, n*m)
	s.own, s.running, s.masks = resized(s.own, m), resized(s.running, m), resized(s.masks, n)
	clear(s.heads[:m])
	clear(s.tails[n*m:])
	for gap := range sequence {
		back := n - 1 - gap
		nextHeads[T](s.heads[(gap+1)*m:], s.heads[gap*m:], k.timesOf(sequence[gap]))
		nextTails[T](s.tails[back*m:], s.tails[(back+1)*m:], k.timesOf(sequence[back]))
		s.masks[gap] = AllLanes
	}
	for lane, position := range positions[:len(parts)] {
		s.spans[lane] = resized(s.spans[lane], n+1)
		if position >= 0 {
			s.masks[position] &^= 1 << lane
		}
	}
	for first := 0; first < len(parts); first += lanesPerWord[T]() {
		end := min(len(parts), first+lanesPerWord[T]())
		k.wordSlots(first/lanesPerWord[T](), sequence, parts[first:end], positions[first:end])
	}
	for lane, position := range positions[:len(parts)] {
		if position >= 0 { // the two gaps beside a part's own place are no move
			s.spans[lane][position], s.spans[lane][position+1] = math.MaxInt64, math.MaxInt64
		}
		s.least[lane] = slices.Min(s.spans[lane])
	}
	copy(least[:], s.least[:len(parts)])
}

// wordSlots finds the makespan in every gap for the parts of one word.
func (k *portable[T]) wordSlots(word int, sequence, parts []uint32, positions []int) {
	s, m := &k.slots, k.machines
	clear(s.own)
	firstOut, lastOut := len(sequence), -1
	for lane, part := range parts {
		only := wordMask[T](1<<lane, 0)
		for j, time := range k.timesOf(part) {
			s.own[j] |= time & only
		}
		if positions[lane] >= 0 {
			firstOut, lastOut = min(firstOut, positions[lane]), max(lastOut, positions[lane])
		}
	}
	timesAt := func(position int) []uint64 {
		return k.timesWithin(sequence[position], wordMask[T](s.masks[position], word), 0)
	}
	tailsAt := func(gap int) []uint64 {
		if gap > lastOut {
			return s.tails[gap*m:]
		}
		return s.wordTails[gap*m:]
	}
	for gap := lastOut; gap >= 0; gap-- {
		nextTails[T](tailsAt(gap), tailsAt(gap+1), timesAt(gap))
	}
	var heads []uint64
	for gap := range len(sequence) + 1 {
		if gap <= firstOut {
			heads = s.heads[gap*m:]
		} else {
			nextHeads[T](s.running, heads, timesAt(gap-1))
			heads = s.running
		}
		span := spanBetween[T](heads, tailsAt(gap), s.own)
		for lane := range parts {
			s.spans[word*lanesPerWord[T]()+lane][gap] = laneOf[T](span, lane)
		}
	}
}

func nextHeads[T packing](next, heads, times []uint64) {
	next, heads = next[:len(times)], heads[:len(times)]
	var head uint64
	for j, time := range times {
		head = maxPlus[T](head, heads[j], time)
		next[j] = head
	}
}

func nextTails[T packing](next, tails, times []uint64) {
	next, tails = next[:len(times)], tails[:len(times)]
	var tail uint64
	for j := len(times) - 1; j >= 0; j-- {
		tail = maxPlus[T](tail, tails[j], times[j])
		next[j] = tail
	}
}

// spanBetween returns the makespan with a part of the given times between the heads and the tails.
func spanBetween[T packing](heads, tails, times []uint64) (span uint64) {
	heads, tails = heads[:len(times)], tails[:len(times)]
	var done uint64
	for j, time := range times {
		done = maxPlus[T](done, heads[j], time)
		span = maxPlus[T](span, done+tails[j], 0)
	}
	return span
}

func (k *portable[T]) Gaps(lane int, gaps []int) []int {
	for gap, span := range k.slots.spans[lane] {
		if span == k.slots.least[lane] {
			gaps = append(gaps, gap)
		}
	}
	return gaps
}
