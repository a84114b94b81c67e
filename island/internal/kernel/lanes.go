package kernel

import (
	"math"
	"slices"
	"unsafe"
)

type unsigned interface{ uint16 | uint32 | uint64 }

type mark[T unsigned] struct {
	finish               []T // by machine
	earliness, tardiness int64
}

type term struct{ due, earliness, tardiness uint64 }

// kernel keeps times in T and sums costs in Sum. Its clocks start at lead, so that no due date is negative.
type kernel[T, Sum unsigned] struct {
	vector   *vector // nil on the plain path
	machines int
	lead     int64

	times []T // by part and machine
	terms []term
	// The assembly reads the same from 32-bit words.
	timeWords []uint32
	termWords [][4]uint32

	marks   []mark[T]
	program Program
	finish  [][Lanes]T // by machine
	trace   [][Lanes]T // by step
	// costs has earliness in even lanes, in odd lanes, and then the same of tardiness.
	costs *[4][Lanes / 2]Sum

	own, tails [][Lanes]T // for Slots, which also uses trace for its makespans
	least      *[Lanes]T
	gaps       int
}

func newKernel[T, Sum unsigned](shop Shop, v *vector) *kernel[T, Sum] {
	parts, machines := len(shop.Times), len(shop.Times[0])
	k := &kernel[T, Sum]{
		vector: v, machines: machines, lead: shop.Lead,
		terms: make([]term, parts), termWords: make([][4]uint32, parts),
		marks:  []mark[T]{{finish: slices.Repeat([]T{T(shop.Lead)}, machines)}},
		finish: rows[T](nil, machines), own: rows[T](nil, machines),
		costs: new([4][Lanes / 2]Sum), least: new([Lanes]T),
	}
	for _, times := range shop.Times {
		for _, time := range times {
			k.times = append(k.times, T(time))
			if v != nil {
				k.timeWords = append(k.timeWords, word[T](time))
			}
		}
	}
	return k
}

// word fills 32 bits with copies of a lane.
func word[T unsigned](value int64) uint32 {
	if unsafe.Sizeof(T(0)) == 2 {
		return uint32(value) * 0x10001
	}
	return uint32(value)
}

// rows returns at least count rows that start on a cache line, reusing those given if they suffice.
func rows[T unsigned](have [][Lanes]T, count int) [][Lanes]T {
	if len(have) >= count {
		return have
	}
	const line = 64
	count += count / 4
	space := make([]T, count*Lanes+line)
	skip := -uintptr(unsafe.Pointer(&space[0])) % line / unsafe.Sizeof(space[0])
	return unsafe.Slice((*[Lanes]T)(space[skip:]), count)
}

func address[T any](p *T) *byte { return (*byte)(unsafe.Pointer(p)) }

func (k *kernel[T, Sum]) SetTerms(part uint32, due, earliness, tardiness int64) {
	k.terms[part] = term{uint64(due + k.lead), uint64(earliness), uint64(tardiness)}
	k.termWords[part] = [4]uint32{word[T](due + k.lead), uint32(earliness), uint32(tardiness)}
}

func (k *kernel[T, Sum]) Extend(from int, parts []uint32) {
	if from+1 == len(k.marks) {
		k.marks = append(k.marks, mark[T]{finish: make([]T, k.machines)})
	}
	before, after := &k.marks[from], &k.marks[from+1]
	k.program.Reset()
	k.program.AddAll(parts)
	k.flow(before.finish, &k.program, 1)
	for j := range after.finish {
		after.finish[j] = k.finish[j][0]
	}
	after.earliness, after.tardiness = before.earliness+int64(k.costs[0][0]), before.tardiness+int64(k.costs[2][0])
}

func (k *kernel[T, Sum]) Run(from int, program *Program, lanes int, scores *Scores) {
	start := &k.marks[from]
	k.flow(start.finish, program, lanes)
	last, costs := &k.finish[k.machines-1], k.costs
	for lane := range uint(min(lanes, Lanes)) {
		scores.Makespan[lane] = int64(last[lane]) - k.lead
		scores.Earliness[lane] = start.earliness + int64(costs[lane%2][lane/2])
		scores.Tardiness[lane] = start.tardiness + int64(costs[2+lane%2][lane/2])
	}
}

func (k *kernel[T, Sum]) Completions(step int, completions *[Lanes]int64) {
	lead := k.lead
	for lane, time := range &k.trace[step] {
		completions[lane] = int64(time) - lead
	}
}

func (k *kernel[T, Sum]) flow(start []T, program *Program, lanes int) {
	k.trace = rows(k.trace, program.Len()+overrun+1)
	if k.vector == nil || program.Len() == 0 {
		k.plainFlow(start, program, lanes)
		return
	}
	program.pad()
	for first := 0; first < lanes; first += k.vector.lanes {
		k.vector.flow(address(&start[0]), address(&k.finish[0][first]), address(&k.trace[0][first]), address(&k.costs[0][first/2]),
			&k.timeWords[0], &k.termWords[0][0], &program.parts[0], &program.masks[0], program.Len(), k.machines, first)
	}
}

func (k *kernel[T, Sum]) timesOf(part uint32) []T {
	return k.times[int(part)*k.machines:][:k.machines]
}

func (k *kernel[T, Sum]) Slots(sequence, parts []uint32, positions []int, least *[Lanes]int64) {
	program := &k.program
	program.Reset()
	program.AddAll(sequence)
	program.Add(0, AllLanes) // the last gap is followed by a step whose times do not count
	own := k.own[:k.machines]
	for lane, part := range parts {
		if positions[lane] >= 0 {
			program.masks[positions[lane]] &^= 1 << lane
		}
		for j, time := range k.timesOf(part)[:len(own)] {
			own[j][lane%Lanes] = time
		}
	}
	k.gaps = program.Len()
	k.trace, k.tails = rows(k.trace, k.gaps), rows(k.tails, k.gaps*k.machines)
	if k.vector == nil || len(sequence) == 0 {
		k.plainSlots(program, len(parts))
	} else {
		for first := 0; first < len(parts); first += k.vector.lanes {
			k.vector.slots(address(&own[0][first]), address(&k.finish[0][first]), address(&k.tails[0]), address(&k.trace[0][first]),
				address(&k.least[first]), &k.timeWords[0], &program.parts[0], &program.masks[0], len(sequence), k.machines, first)
		}
	}
	for lane := range parts {
		least[lane] = int64(k.least[lane])
		if k.least[lane] == ^T(0) {
			least[lane] = math.MaxInt64
		}
	}
}

func (k *kernel[T, Sum]) Gaps(lane int, gaps []int) []int {
	least := k.least[lane]
	for gap := range k.trace[:k.gaps] {
		if k.trace[gap][lane] == least {
			gaps = append(gaps, gap)
		}
	}
	return gaps
}
