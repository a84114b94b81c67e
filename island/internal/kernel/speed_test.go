package kernel

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

func onEverySize(b *testing.B, sizes [][2]int, measure func(b *testing.B, k Kernel, sequence []uint32)) {
	for _, size := range sizes {
		for _, path := range append(Paths(), Plain) {
			b.Run(fmt.Sprintf("%dx%d/%s", size[0], size[1], path), func(b *testing.B) {
				r := rand.New(rand.NewPCG(1, 1))
				measure(b, randomSample(r, size[0], size[1], 100, 20).kernel(path), shuffled(r, size[0]))
			})
		}
	}
}

// BenchmarkInsertions scores one part in every gap of the others. An operation is as many neighbours as there are parts.
func BenchmarkInsertions(b *testing.B) {
	onEverySize(b, [][2]int{{50, 40}, {500, 50}}, func(b *testing.B, k Kernel, sequence []uint32) {
		part, others := sequence[0], sequence[1:]
		var programs []Program
		for first := 0; first < len(sequence); first += Lanes {
			programs = append(programs, insertions(part, others[first:]))
			if first > 0 {
				k.Extend(first/Lanes-1, others[first-Lanes:first])
			}
		}
		var scores Scores
		for b.Loop() {
			for mark := range programs {
				k.Run(mark, &programs[mark], min(Lanes, len(sequence)-mark*Lanes), &scores)
			}
		}
	})
}

// BenchmarkSlots finds the best other gaps of Lanes parts.
func BenchmarkSlots(b *testing.B) {
	onEverySize(b, [][2]int{{100, 20}, {500, 20}}, func(b *testing.B, k Kernel, sequence []uint32) {
		first := len(sequence) / 3
		var positions []int
		for lane := range Lanes {
			positions = append(positions, first+lane)
		}
		var least [Lanes]int64
		for b.Loop() {
			k.Slots(sequence, sequence[first:][:Lanes], positions, &least)
		}
	})
}
