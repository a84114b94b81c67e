package main

import "math/bits"

// tile is the number of parts in flight. Their completions and masks, and the sums, fill 24 of the 32 registers.
const tile = 4

// The first parameters of flow.
const (
	start general = iota
	finish
	trace
	costs
	flowTimes
	terms
)

const (
	inAll    = firstFree + iota // the lanes that take every step of the tile
	inAny                       // and those that take one at least
	firstRow                    // the times of each part in the tile, from here on
)

func done(q int) pair     { return pairAt(2 * q) }
func stepMask(q int) pair { return pairAt(2 * (tile + q)) }

// sums are earliness in even lanes, in odd lanes, and then the same of tardiness.
var (
	sums = [4]pair{pairAt(16), pairAt(18), pairAt(20), pairAt(22)}
	work = pairAt(24)
)

// flow emits the twin of the kernel's plainFlow. A tile of parts passes the machines together. NEON has no masked add,
// so a tile that all lanes take has a shorter loop of its own, and one that no lane takes is skipped.
func (e emitter) flow() {
	e.function("flow", []string{"start", "finish", "trace", "costs"}, []string{"times", "terms", "parts", "masks"})
	e.op("MOVD %s, %s", finish, cursor)
	e.eachMachine("start", func() {
		e.op("VLD1R.P %d(%s), [%s.%s]", e.laneBytes, start, spread, e.shape())
		e.storeNext(pair{spread, spread}, cursor, e.rowBytes())
	})
	for _, sum := range sums {
		e.fill(0, sum)
	}

	e.label("tile")
	e.beginTile()
	e.op("MOVD %s, %s", finish, cursor)
	e.op("CBZ %s, idle", inAny)
	e.op("EOR $%d, %s", 1<<e.callLanes()-1, inAll)
	e.op("CBZ %s, whole", inAll)
	e.passTile("masked", true)
	e.op("B charge")

	e.label("idle")
	e.op("SUB $1, %s, %s", machines, temporary)
	e.op("ADD %s<<%d, %s", temporary, bits.TrailingZeros(uint(e.rowBytes())), cursor) // the last machine's row
	for q := range tile {
		e.load(done(q), cursor)
		e.storeNext(done(q), trace, e.rowBytes())
	}
	e.op("ADD $%d, %s", 4*tile, parts)
	e.op("B next")

	e.label("whole")
	e.passTile("unmasked", false)

	e.label("charge")
	for q := range tile {
		e.storeNext(done(q), trace, e.rowBytes())
		e.charge(done(q), stepMask(q))
	}

	e.label("next")
	e.op("SUBS $%d, %s", tile, steps)
	e.op("BGT tile")
	for _, sum := range sums {
		e.storeNext(sum, costs, e.rowBytes())
	}
	e.op("RET")
}

// beginTile reads the next masks, and finds the parts' times.
func (e emitter) beginTile() {
	e.op("MOVD $-1, %s", inAll)
	e.op("MOVD ZR, %s", inAny)
	for q := range tile {
		e.op("MOVWU %d(%s), %s", 4*q, parts, temporary)
		e.timesOf(temporary, flowTimes, firstRow+general(q))
		e.op("MOVWU.P 4(%s), %s", masks, laneMask)
		e.op("LSR %s, %s", firstLane, laneMask)
		e.op("AND %s, %s", laneMask, inAll)
		e.op("ORR %s, %s", laneMask, inAny)
		e.mask(laneMask, stepMask(q))
		e.fill(0, done(q))
	}
	e.op("AND $%d, %s", 1<<e.callLanes()-1, inAll)
	e.op("AND $%d, %s", 1<<e.callLanes()-1, inAny)
}

func (e emitter) passTile(label string, masked bool) {
	e.eachMachine(label, func() {
		free := work
		e.load(free, cursor)
		for q := range tile {
			var mask *pair
			if masked {
				mask = new(stepMask(q))
			}
			e.process(done(q), free, e.spreadNext(firstRow+general(q)), mask)
			free = done(q)
		}
		e.storeNext(free, cursor, e.rowBytes())
	})
}

// charge adds the next part's earliness and tardiness. Its terms are four words: due date, two rates and a spare.
func (e emitter) charge(done, mask pair) {
	e.op("MOVWU.P 4(%s), %s", parts, temporary)
	e.op("ADD %s<<4, %s, %s", temporary, terms, temporary)
	due := e.spreadNext(temporary)
	e.excess(due, done, mask, work)
	e.excess(done, due, mask, done)
	e.op("VLD2R (%s), [%s.S4, %s.S4]", temporary, spare[0], spare[1])
	e.accumulate(work, spare[0], sums[0], sums[1])
	e.accumulate(done, spare[1], sums[2], sums[3])
}
