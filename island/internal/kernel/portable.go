package kernel

import (
	"math"
	"math/bits"
	"slices"
)

// tile is the number of parts that pass the machines together. More would not fit the registers of amd64.
const tile = 4

// portable is the kernel for processors without assembly. It works on a 64-bit word of lanes at a time, and saves
// what a vector cannot: a word skips the steps that none of its lanes takes, and words that begin alike share that work.
type portable[T packing] struct {
	machines int
	lead     int64
	times    []uint64 // by part and machine, in every lane
	terms    []term   // with the due date in every lane

	marks  []progress[T]
	words  []progress[T] // of the last Run
	masked []uint64      // by place in the tile and machine: the times of a step that only some lanes take
	idle   []uint64      // the times of no part

	slots portableSlots
}

// progress is the state of a word's lanes after some steps.
type progress[T packing] struct {
	free                 []uint64 // by machine
	earliness, tardiness sums[T]
	trace                []uint64 // the makespan after each step of the program
}

// resume makes p a copy of another.
func (p *progress[T]) resume(from *progress[T]) {
	p.free, p.trace = append(p.free[:0], from.free...), append(p.trace[:0], from.trace...)
	p.earliness, p.tardiness = from.earliness, from.tardiness
}

func newPortable[T packing](shop Shop) *portable[T] {
	machines := len(shop.Times[0])
	k := &portable[T]{
		machines: machines, lead: shop.Lead, terms: make([]term, len(shop.Times)),
		marks:  []progress[T]{{free: slices.Repeat([]uint64{spread[T](shop.Lead)}, machines)}},
		words:  make([]progress[T], Lanes/lanesPerWord[T]()),
		masked: make([]uint64, tile*machines), idle: make([]uint64, machines),
	}
	for _, times := range shop.Times {
		for _, time := range times {
			k.times = append(k.times, spread[T](time))
		}
	}
	return k
}

func (k *portable[T]) timesOf(part uint32) []uint64 {
	return k.times[int(part)*k.machines:][:k.machines]
}

func (k *portable[T]) SetTerms(part uint32, due, earliness, tardiness int64) {
	k.terms[part] = term{spread[T](due + k.lead), uint64(earliness), uint64(tardiness)}
}

func (k *portable[T]) Extend(from int, parts []uint32) {
	if from+1 == len(k.marks) {
		k.marks = append(k.marks, progress[T]{})
	}
	after := &k.marks[from+1]
	after.resume(&k.marks[from])
	for chunk := range slices.Chunk(parts, len(everyLane)) {
		k.advance(after, 0, chunk, everyLane[:])
	}
	after.trace = after.trace[:0]
}

// Run takes the last word through the program, and lets each other word branch off it where their masks first differ.
// When lane k holds a part in the k-th gap, that is about half of the work.
func (k *portable[T]) Run(from int, program *Program, lanes int, scores *Scores) {
	perWord := lanesPerWord[T]()
	k.words = k.words[:(min(lanes, Lanes)+perWord-1)/perWord]
	if len(k.words) == 0 {
		return
	}
	last, parts, masks := len(k.words)-1, program.parts, program.masks
	trunk, branches := &k.words[last], k.branchSteps(masks, last)
	trunk.resume(&k.marks[from])
	shared := 0
	for word, step := range branches[:last] {
		k.advance(trunk, last, parts[shared:step], masks[shared:])
		shared = step
		k.words[word].resume(trunk)
		k.advance(&k.words[word], word, parts[shared:], masks[shared:])
	}
	k.advance(trunk, last, parts[shared:], masks[shared:])

	for lane := range min(lanes, Lanes) {
		p, within := &k.words[lane/perWord], lane%perWord
		scores.Makespan[lane] = laneOf[T](p.free[k.machines-1], within) - k.lead
		scores.Earliness[lane], scores.Tardiness[lane] = p.earliness.of(within), p.tardiness.of(within)
	}
}

// branchSteps returns, for each word before the last, how many steps it and all words after it have in common.
func (k *portable[T]) branchSteps(masks []uint32, last int) (steps [Lanes]int) {
	perWord, word := lanesPerWord[T](), 0
	for step := 0; step < len(masks) && word < last; step++ {
		unlikeNext := (masks[step] ^ masks[step]>>perWord) & (1<<(last*perWord) - 1)
		for ; word*perWord < bits.Len32(unlikeNext); word++ {
			steps[word] = step
		}
	}
	for ; word < last; word++ {
		steps[word] = len(masks)
	}
	return steps
}

// advance takes a word through the given steps, a tile at a time.
func (k *portable[T]) advance(p *progress[T], word int, parts, masks []uint32) {
	for len(parts) > 0 {
		times, steps := [tile][]uint64{k.idle, k.idle, k.idle, k.idle}, 0
		for taken := 0; taken < tile && steps < len(parts); steps++ {
			if mask := wordMask[T](masks[steps], word); mask != 0 {
				times[taken] = k.timesWithin(parts[steps], mask, taken)
				taken++
			}
		}
		makespan := p.free[k.machines-1]
		done, taken := passTile[T](p.free, &times), 0
		for step, part := range parts[:steps] {
			if mask := wordMask[T](masks[step], word); mask != 0 {
				makespan = done[taken]
				taken++
				terms := &k.terms[part]
				later := maxPlus[T](makespan, terms.due, 0)
				p.earliness.add((later-makespan)&mask, terms.earliness)
				p.tardiness.add((later-terms.due)&mask, terms.tardiness)
			}
			p.trace = append(p.trace, makespan)
		}
		parts, masks = parts[steps:], masks[steps:]
	}
}

// timesWithin returns a part's times, with 0 outside the mask: a part that takes no time leaves the machines as they were.
// The result lasts until the next call for the same place in the tile.
func (k *portable[T]) timesWithin(part uint32, mask uint64, place int) []uint64 {
	times := k.timesOf(part)
	if mask == math.MaxUint64 {
		return times
	}
	masked := k.masked[place*k.machines:][:len(times)]
	for j, time := range times {
		masked[j] = time & mask
	}
	return masked
}

// passTile takes a tile of parts through the machines, and returns when each leaves the last.
// Their chains of max and add overlap, and each machine is loaded and stored once.
func passTile[T packing](free []uint64, times *[tile][]uint64) [tile]uint64 {
	first, second, third, fourth := times[0][:len(free)], times[1][:len(free)], times[2][:len(free)], times[3][:len(free)]
	var a, b, c, d uint64
	for j, before := range free {
		a = maxPlus[T](a, before, first[j])
		b = maxPlus[T](b, a, second[j])
		c = maxPlus[T](c, b, third[j])
		d = maxPlus[T](d, c, fourth[j])
		free[j] = d
	}
	return [tile]uint64{a, b, c, d}
}

func (k *portable[T]) Completions(step int, completions *[Lanes]int64) {
	perWord := lanesPerWord[T]()
	for lane := range len(k.words) * perWord {
		completions[lane] = laneOf[T](k.words[lane/perWord].trace[step], lane%perWord) - k.lead
	}
}
