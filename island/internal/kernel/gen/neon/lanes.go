package main

import "fmt"

const (
	// rowLanes is the kernel's Lanes. A row in memory always has that many, and a call works on a pair's worth.
	rowLanes  = 32
	pairBytes = 32
)

// vector is a 128-bit register.
type vector int

func (v vector) String() string { return fmt.Sprintf("V%d", int(v)) }

// pair is two registers that hold the lanes of a call. One load or store moves both, and they share each broadcast.
type pair [2]vector

func pairAt(first int) pair { return pair{vector(first), vector(first + 1)} }

// Registers that both functions use alike. Those below V26 are each function's own.
var (
	laneBits = pairAt(26) // lane l holds 1<<l
	spare    = pairAt(28) // process overwrites these
	spread   = vector(30) // holds a broadcast value, or any other for a moment
)

func (e emitter) rowBytes() int  { return rowLanes * e.laneBytes }
func (e emitter) callLanes() int { return pairBytes / e.laneBytes }

// shape is the assembler's name for a register of lanes.
func (e emitter) shape() string { return map[int]string{2: "H8", 4: "S4"}[e.laneBytes] }

func (e emitter) laneBitsTable() {
	e.code.WriteString("\n")
	for lane := range e.callLanes() {
		fmt.Fprintf(e.code, "DATA laneBits%d<>+%d(SB)/%d, $%d\n", 8*e.laneBytes, lane*e.laneBytes, e.laneBytes, 1<<lane)
	}
	fmt.Fprintf(e.code, "GLOBL laneBits%d<>(SB), RODATA|NOPTR, $%d\n", 8*e.laneBytes, pairBytes)
}

func (e emitter) load(to pair, from general) { e.op("FLDPQ (%s), (F%d, F%d)", from, to[0], to[1]) }

// loadNext loads, and then moves the pointer on.
func (e emitter) loadNext(to pair, from general, stride int) {
	e.op("FLDPQ.P %d(%s), (F%d, F%d)", stride, from, to[0], to[1])
}

// storeNext stores, and then moves the pointer on.
func (e emitter) storeNext(from pair, to general, stride int) {
	e.op("FSTPQ.P (F%d, F%d), %d(%s)", from[0], from[1], stride, to)
}

// each emits an instruction for both halves of a pair.
func (e emitter) each(name, shape string, a, b, to pair) {
	for h := range to {
		e.op("%s %s.%s, %s.%s, %s.%s", name, a[h], shape, b[h], shape, to[h], shape)
	}
}

func (e emitter) max(a, b, to pair) { e.each("VUMAX", e.shape(), a, b, to) }
func (e emitter) min(a, b, to pair) { e.each("VUMIN", e.shape(), a, b, to) }
func (e emitter) add(a, b, to pair) { e.each("VADD", e.shape(), a, b, to) }
func (e emitter) and(a, b, to pair) { e.each("VAND", "B16", a, b, to) }
func (e emitter) or(a, b, to pair)  { e.each("VORR", "B16", a, b, to) }

// fill sets every byte of a pair.
func (e emitter) fill(value byte, to pair) {
	for _, v := range to {
		e.op("VMOVI $%d, %s.B16", value, v)
	}
}

// mask turns the low bits of a register into a mask of lanes.
func (e emitter) mask(bits general, to pair) {
	e.op("VDUP %s, %s.%s", bits, spread, e.shape())
	e.each("VCMTST", e.shape(), laneBits, pair{spread, spread}, to)
}

// spreadNext broadcasts a 32-bit word, in which a 16-bit value stands twice, and moves the pointer to the next.
func (e emitter) spreadNext(from general) pair {
	e.op("VLD1R.P 4(%s), [%s.S4]", from, spread)
	return pair{spread, spread}
}

// process is the flow-shop recurrence: done = max(done, free) + time, with time 0 outside the mask if there is one.
func (e emitter) process(done, free, time pair, mask *pair) {
	e.max(free, done, done)
	if mask != nil {
		e.and(*mask, time, spare)
		time = spare
	}
	e.add(time, done, done)
}

// encoded emits an instruction that Go's assembler lacks, from its opcode in the Arm Architecture Reference Manual.
// The size is that of the source lanes.
func (e emitter) encoded(name string, opcode, laneBytes int, m, n, d vector) {
	e.op("WORD $0x%08x // %s %s, %s, %s", opcode|laneBytes/2<<22|int(m)<<16|int(n)<<5|int(d), name, m, n, d)
}

// excess sets to = max(0, a-b) inside the mask, and 0 outside.
func (e emitter) excess(a, b, mask, to pair) {
	for h := range to {
		e.encoded("UQSUB", 0x6e202c00, e.laneBytes, b[h], a[h], to[h])
	}
	e.and(mask, to, to)
}

// accumulate adds value × rate to two sums of twice the lane width: one for even lanes, one for odd.
func (e emitter) accumulate(value pair, rate vector, even, odd pair) {
	if e.laneBytes == 4 {
		for parity, sum := range []pair{even, odd} {
			e.op("VUZP%d %s.S4, %s.S4, %s.S4", parity+1, value[1], value[0], spread)
			e.encoded("UMLAL", 0x2e208000, 4, rate, spread, sum[0])
			e.encoded("UMLAL2", 0x6e208000, 4, rate, spread, sum[1])
		}
		return
	}
	// A rate may need more than 16 bits, so the lanes are widened first.
	for h := range value {
		e.op("VUSHR $16, %s.S4, %s.S4", value[h], spread)
		e.encoded("MLA", 0x4e209400, 4, rate, spread, odd[h])
		e.op("VSHL $16, %s.S4, %s.S4", value[h], spread)
		e.op("VUSHR $16, %s.S4, %s.S4", spread, spread)
		e.encoded("MLA", 0x4e209400, 4, rate, spread, even[h])
	}
}
