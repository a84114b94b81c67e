// Command gen writes the kernel's assembly. It is a module of its own, so that users need not fetch avo.
package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

func main() {
	build.ConstraintExpr("amd64,!purego")
	for _, laneBytes := range []int{2, 4} {
		for _, set := range []isa{
			{laneBytes: laneBytes, wide: true},
			{laneBytes: laneBytes, laneBits: laneBits(laneBytes)},
		} {
			set.flow()
			set.slots()
		}
	}
	build.Generate()
}

// laneBits is an AVX2 register's worth of lanes, in which lane l holds 1<<l.
func laneBits(laneBytes int) operand.Mem {
	bits := make([]byte, 32)
	for lane := range len(bits) / laneBytes {
		bits[lane*laneBytes+lane/8] = 1 << (lane % 8)
	}
	return build.ConstData(fmt.Sprintf("laneBits%d", 8*laneBytes), operand.String(bits))
}
