package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// tile is the number of parts in flight. AVX-512 has seven mask registers; AVX2 runs out of vectors after four.
func (s isa) tile() int {
	if s.wide {
		return 7
	}
	return 4
}

// flow emits the twin of the kernel's plainFlow. A tile of parts passes the machines together, so each machine's
// row is loaded and stored once a tile, and the parts' chains of max and add overlap.
func (s isa) flow() {
	build.TEXT(s.name("flow"), build.NOSPLIT,
		"func(start, finish, trace, costs *byte, times, terms, parts, masks *uint32, steps, machines, firstLane int)")
	build.Pragma("noescape")
	s.spreadStart()

	sums := []reg.Register{s.zero(), s.zero(), s.zero(), s.zero()}
	step, trace := build.GP64(), argument("trace")
	build.XORQ(step, step)
	ofStep := func(array string, ahead int) operand.Mem {
		return operand.Mem{Base: argument(array), Index: step, Scale: 4, Disp: 4 * ahead}
	}

	build.Label("tile")
	var rows, masks, done []reg.Register
	for q := range s.tile() {
		rows = append(rows, timesOf(ofStep("parts", q)))
		masks = append(masks, s.mask(laneMask(ofStep("masks", q))))
		done = append(done, s.zero())
	}
	finish := argument("finish")
	eachMachine("machine", func(machine reg.Register) {
		var free operand.Op = at(finish, 0)
		for q := range done {
			s.process(done[q], free, operand.Mem{Base: rows[q], Index: machine, Scale: 4}, masks[q])
			free = done[q]
		}
		s.move(free, at(finish, 0))
		advance(finish, s.rowBytes())
	})
	for q := range done {
		s.move(done[q], at(trace, q*s.rowBytes()))
		s.charge(ofStep("parts", q), done[q], masks[q], sums)
	}
	advance(trace, s.tile()*s.rowBytes())
	advance(step, s.tile())
	build.CMPQ(step, argumentIn("steps"))
	build.JB(operand.LabelRef("tile"))

	costs := argument("costs")
	for k, sum := range sums {
		s.move(sum, at(costs, k*s.rowBytes()))
	}
	build.VZEROUPPER()
	build.RET()
}

func (s isa) spreadStart() {
	start, finish := argument("start"), argument("finish")
	eachMachine("start", func(machine reg.Register) {
		v := s.vector()
		s.byWidth(build.VPBROADCASTW, build.VPBROADCASTD)(operand.Mem{Base: start, Index: machine, Scale: uint8(s.laneBytes)}, v)
		s.move(v, at(finish, 0))
		advance(finish, s.rowBytes())
	})
}

// charge adds one part's earliness and tardiness. Its terms are four words: due date, two rates and a spare.
func (s isa) charge(part operand.Mem, done, mask reg.Register, sums []reg.Register) {
	terms := build.GP64()
	build.MOVL(part, terms.As32())
	build.SHLQ(operand.U8(4), terms)
	build.ADDQ(argumentIn("terms"), terms)
	due := s.spread(at(terms, 0))
	s.accumulate(s.excess(due, done, mask), at(terms, 4), sums[0], sums[1])
	s.accumulate(s.excess(done, due, mask), at(terms, 8), sums[2], sums[3])
}
