package main

// The first parameters of slots.
const (
	own general = iota
	heads
	tails // the scratch space: a pair for each step and machine, filled from the last step to the first
	spans
	leastOut
	slotTimes
)

const (
	step = firstFree + iota
	row
	later     // the tails of the step after
	ownCursor // walks through own, by machine
	previous  // the laneMask of the step before
)

var (
	present  = pairAt(0) // the lanes in whose sequence the step's part stands
	running  = pairAt(2) // its head or tail
	loaded   = pairAt(4)
	inserted = pairAt(6) // the head of each lane's own part
	span     = pairAt(8)
	least    = pairAt(10)
)

// slots emits the twin of the kernel's plainSlots: Taillard's heads and tails, with a different part in each lane.
func (e emitter) slots() {
	e.function("slots", []string{"own", "heads", "scratch", "spans", "least"}, []string{"times", "parts", "masks"})
	e.fill(0, running)
	e.op("MOVD %s, %s", heads, cursor)
	e.op("MOVD %s, %s", tails, later)
	e.eachMachine("clear", func() {
		e.storeNext(running, cursor, e.rowBytes())
		e.storeNext(running, tails, pairBytes)
	})
	e.fillTails()

	e.fill(0xff, least)
	e.op("MOVD $-1, %s", previous)
	e.op("SUB $%d, %s", pairBytes, tails)
	e.label("gap")
	e.beginStep()
	e.spanOfGap()
	e.op("// The two gaps beside a part's own place are no move.")
	e.op("AND %s, %s", laneMask, previous)
	e.op("MVN %s, %s", previous, previous)
	e.mask(previous, loaded)
	e.or(loaded, span, span)
	e.op("MOVD %s, %s", laneMask, previous)
	e.storeNext(span, spans, e.rowBytes())
	e.min(span, least, least)
	e.op("ADD $1, %s", step)
	e.op("CMP %s, %s", steps, step)
	e.op("BLE gap")

	e.storeNext(least, leastOut, pairBytes)
	e.op("RET")
}

// beginStep sets row, laneMask and present for the step, and clears running.
func (e emitter) beginStep() {
	e.op("MOVWU (%s)(%s<<2), %s", parts, step, temporary)
	e.timesOf(temporary, slotTimes, row)
	e.op("MOVWU (%s)(%s<<2), %s", masks, step, laneMask)
	e.op("LSR %s, %s", firstLane, laneMask)
	e.mask(laneMask, present)
	e.fill(0, running)
}

// fillTails leaves tails at the end of the scratch space, and step at 0.
func (e emitter) fillTails() {
	e.op("MOVD %s, %s", steps, step)
	e.label("step")
	e.op("SUB $1, %s", step)
	e.beginStep()
	e.op("ADD %s<<2, %s", machines, row)
	e.eachMachine("tail", func() {
		e.op("SUB $4, %s", row)
		e.op("VLD1R (%s), [%s.S4]", row, spread)
		e.loadNext(loaded, later, pairBytes)
		e.process(running, loaded, pair{spread, spread}, &present)
		e.storeNext(running, tails, pairBytes)
	})
	e.op("CBNZ %s, step", step)
}

// spanOfGap finds the makespan with each lane's part before the step, and moves the heads past the step.
func (e emitter) spanOfGap() {
	e.fill(0, inserted)
	e.fill(0, span)
	e.op("MOVD %s, %s", heads, cursor)
	e.op("MOVD %s, %s", own, ownCursor)
	e.eachMachine("head", func() {
		e.load(loaded, cursor)
		e.process(running, loaded, e.spreadNext(row), &present)
		e.storeNext(running, cursor, e.rowBytes())
		e.max(loaded, inserted, inserted)
		e.loadNext(loaded, ownCursor, e.rowBytes())
		e.add(loaded, inserted, inserted)
		e.loadNext(loaded, tails, -pairBytes)
		e.add(inserted, loaded, loaded)
		e.max(loaded, span, span)
	})
}
