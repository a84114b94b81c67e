package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// slots emits the twin of the kernel's plainSlots: Taillard's heads and tails, with a different part in each lane.
// The scratch space holds a register per machine for each step, filled from the last step to the first.
func (s isa) slots() {
	build.TEXT(s.name("slots"), build.NOSPLIT,
		"func(own, heads, scratch, spans, least *byte, times, parts, masks *uint32, steps, machines, firstLane int)")
	build.Pragma("noescape")
	tails := s.tails()

	heads := argument("heads")
	nothing := s.zero()
	eachMachine("clear", func(reg.Register) {
		s.move(nothing, at(heads, 0))
		advance(heads, s.rowBytes())
	})

	least, spans, step, previous := s.ones(), argument("spans"), build.GP64(), build.GP64()
	build.XORQ(step, step)
	build.MOVQ(operand.I32(-1), previous)
	build.Label("gap")
	row := timesOf(operand.Mem{Base: argument("parts"), Index: step, Scale: 4})
	present := laneMask(operand.Mem{Base: argument("masks"), Index: step, Scale: 4})
	mask, head, inserted, span := s.mask(present), s.zero(), s.zero(), s.zero()
	heads, own := argument("heads"), argument("own")
	eachMachine("head", func(machine reg.Register) {
		free, through := s.load(at(heads, 0)), s.vector()
		s.process(head, free, operand.Mem{Base: row, Index: machine, Scale: 4}, mask)
		s.move(head, at(heads, 0))
		s.max(free, inserted, inserted)
		s.add(at(own, 0), inserted, inserted)
		advance(tails, -s.vectorBytes())
		s.add(at(tails, 0), inserted, through)
		s.max(through, span, span)
		advance(heads, s.rowBytes())
		advance(own, s.rowBytes())
	})
	build.Comment("The two gaps beside a part's own place are no move.")
	build.ANDQ(present, previous)
	build.NOTQ(previous)
	if beside := s.mask(previous); s.wide {
		s.max(s.ones(), span, beside, span)
	} else {
		build.VPOR(beside, span, span)
	}
	build.MOVQ(present, previous)
	s.move(span, at(spans, 0))
	s.min(span, least, least)
	advance(spans, s.rowBytes())
	build.INCQ(step)
	build.CMPQ(step, argumentIn("steps"))
	build.JBE(operand.LabelRef("gap"))

	s.move(least, at(argument("least"), 0))
	build.VZEROUPPER()
	build.RET()
}

// tails fills the scratch space, and returns the address of its end.
func (s isa) tails() reg.Register {
	later, out, nothing := argument("scratch"), argument("scratch"), s.zero()
	eachMachine("last", func(reg.Register) {
		s.move(nothing, at(out, 0))
		advance(out, s.vectorBytes())
	})
	step := argument("steps")
	build.Label("step")
	row := timesOf(operand.Mem{Base: argument("parts"), Index: step, Scale: 4, Disp: -4})
	mask := s.mask(laneMask(operand.Mem{Base: argument("masks"), Index: step, Scale: 4, Disp: -4}))
	tail, machine := s.zero(), argument("machines")
	build.Label("tail")
	s.process(tail, at(later, 0), operand.Mem{Base: row, Index: machine, Scale: 4, Disp: -4}, mask)
	s.move(tail, at(out, 0))
	advance(later, s.vectorBytes())
	advance(out, s.vectorBytes())
	build.DECQ(machine)
	build.JNZ(operand.LabelRef("tail"))
	build.DECQ(step)
	build.JNZ(operand.LabelRef("step"))
	return out
}
