package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// lanes is the kernel's Lanes. A row in memory always has that many, and a call works on one register of them.
const lanes = 32

// isa emits unsigned lane arithmetic for one instruction set and lane width.
type isa struct {
	laneBytes int
	wide      bool        // AVX-512 rather than AVX2
	laneBits  operand.Mem // AVX2 only
}

func (s isa) name(kernel string) string {
	if s.wide {
		return fmt.Sprintf("%s%dAVX512", kernel, 8*s.laneBytes)
	}
	return fmt.Sprintf("%s%dAVX2", kernel, 8*s.laneBytes)
}

func (s isa) rowBytes() int { return lanes * s.laneBytes }

func (s isa) vector() reg.VecVirtual {
	if s.wide {
		return build.ZMM()
	}
	return build.YMM()
}

func (s isa) vectorBytes() int { return int(s.vector().Size()) }

type instruction func(...operand.Op)

func (s isa) byWidth(words, doublewords instruction) instruction {
	if s.laneBytes == 2 {
		return words
	}
	return doublewords
}

func (s isa) max(ops ...operand.Op) { s.byWidth(build.VPMAXUW, build.VPMAXUD)(ops...) }
func (s isa) min(ops ...operand.Op) { s.byWidth(build.VPMINUW, build.VPMINUD)(ops...) }
func (s isa) add(ops ...operand.Op) { s.byWidth(build.VPADDW, build.VPADDD)(ops...) }
func (s isa) sub(ops ...operand.Op) { s.byWidth(build.VPSUBW, build.VPSUBD)(ops...) }

func (s isa) move(from, to operand.Op) {
	if s.wide {
		build.VMOVDQU64(from, to)
	} else {
		build.VMOVDQU(from, to)
	}
}

func (s isa) load(from operand.Mem) reg.VecVirtual {
	v := s.vector()
	s.move(from, v)
	return v
}

func (s isa) zero() reg.VecVirtual {
	v := s.vector()
	if s.wide {
		build.VPXORQ(v, v, v)
	} else {
		build.VPXOR(v, v, v)
	}
	return v
}

// ones has the greatest value in every lane.
func (s isa) ones() reg.VecVirtual {
	v := s.vector()
	if s.wide {
		build.VPTERNLOGD(operand.U8(0xff), v, v, v)
	} else {
		build.VPCMPEQD(v, v, v)
	}
	return v
}

// spread fills a register from a 32-bit word. A 16-bit value is stored twice in its word, since this load needs no shuffle.
func (s isa) spread(word operand.Mem) reg.VecVirtual {
	v := s.vector()
	build.VPBROADCASTD(word, v)
	return v
}

// mask turns the low bits of a register into a mask of lanes.
func (s isa) mask(bits reg.GPVirtual) reg.Register {
	if s.wide {
		k := build.K()
		build.KMOVD(bits.As32(), k)
		return k
	}
	v := build.YMM()
	build.VMOVD(bits.As32(), v.AsX())
	s.byWidth(build.VPBROADCASTW, build.VPBROADCASTD)(v.AsX(), v)
	build.VPAND(s.laneBits, v, v)
	if s.laneBytes == 2 {
		build.VPCMPEQW(s.laneBits, v, v)
	} else {
		build.VPCMPEQD(s.laneBits, v, v)
	}
	return v
}

// process is the flow-shop recurrence: done = max(done, free) + time, with time 0 outside the mask.
// A part that takes no time anywhere leaves every machine as it was, so that is the same as skipping it.
func (s isa) process(done reg.Register, free operand.Op, time operand.Mem, mask reg.Register) {
	s.max(free, done, done)
	times := s.spread(time)
	if s.wide {
		s.add(times, done, mask, done)
	} else {
		build.VPAND(mask, times, times)
		s.add(times, done, done)
	}
}

// excess returns max(0, a-b) inside the mask, and 0 outside.
func (s isa) excess(a, b, mask reg.Register) reg.VecVirtual {
	v := s.vector()
	s.max(a, b, v)
	switch {
	case !s.wide:
		s.sub(b, v, v)
		build.VPAND(mask, v, v)
	case s.laneBytes == 2:
		build.VPSUBW_Z(b, v, mask, v)
	default:
		build.VPSUBD_Z(b, v, mask, v)
	}
	return v
}

// accumulate adds value × rate to two sums of twice the lane width: one for even lanes, one for odd. It spoils value.
func (s isa) accumulate(value reg.Register, rate operand.Mem, even, odd reg.Register) {
	rates, high := s.spread(rate), s.vector()
	if s.laneBytes == 2 {
		build.VPSRLD(operand.U8(16), value, high)
		build.VPSLLD(operand.U8(16), value, value)
		build.VPSRLD(operand.U8(16), value, value)
	} else {
		build.VPSRLQ(operand.U8(32), value, high)
	}
	multiply, add := s.byWidth(build.VPMULLD, build.VPMULUDQ), s.byWidth(build.VPADDD, build.VPADDQ)
	multiply(rates, value, value)
	multiply(rates, high, high)
	add(value, even, even)
	add(high, odd, odd)
}

// argument loads a parameter afresh. There are too few registers to hold them all.
func argument(name string) reg.GPVirtual {
	r := build.GP64()
	build.Load(build.Param(name), r)
	return r
}

func argumentIn(name string) operand.Mem {
	resolved, err := build.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return resolved.Addr
}

func at(base reg.Register, offset int) operand.Mem { return operand.Mem{Base: base, Disp: offset} }

func advance(pointer reg.Register, bytes int) { build.ADDQ(operand.I32(bytes), pointer) }

// laneMask reads a step's mask, shifted to the lanes of this call.
func laneMask(word operand.Mem) reg.GPVirtual {
	bits, first := build.GP64(), argument("firstLane")
	build.SHRXL(first.As32(), word, bits.As32())
	return bits
}

// timesOf returns the address of the times of the part whose number is at the given address.
func timesOf(part operand.Mem) reg.GPVirtual {
	row := build.GP64()
	build.MOVL(part, row.As32())
	build.IMULQ(argumentIn("machines"), row)
	build.LEAQ(operand.Mem{Base: argument("times"), Index: row, Scale: 4}, row)
	return row
}

// eachMachine emits a loop that counts a register up from 0 through the machines.
func eachMachine(label string, body func(machine reg.Register)) {
	machine := build.GP64()
	build.XORQ(machine, machine)
	build.Label(label)
	body(machine)
	build.INCQ(machine)
	build.CMPQ(machine, argumentIn("machines"))
	build.JB(operand.LabelRef(label))
}
