package kernel

import (
	"math"
	"unsafe"
)

// packing says how the portable kernel fills a 64-bit word: with four lanes of uint16, or one of uint64.
// The compiler makes a copy of the code for each, in which the tests of the packing are gone.
type packing interface{ uint16 | uint64 }

const (
	// maxPacked is the greatest value of a 16-bit lane. Its top bit stays clear, to catch the borrow of a subtraction.
	maxPacked = math.MaxInt16

	lowBits   = 0x0001_0001_0001_0001
	topBits   = 0x8000_8000_8000_8000
	evenLanes = 0x0000_ffff_0000_ffff
)

func lanesPerWord[T packing]() int { return 8 / int(unsafe.Sizeof(T(0))) }

// spread puts a value in every lane.
func spread[T packing](value int64) uint64 {
	if unsafe.Sizeof(T(0)) == 8 {
		return uint64(value)
	}
	return uint64(value) * lowBits
}

func laneOf[T packing](word uint64, lane int) int64 { return int64(T(word >> (16 * lane))) }

// maxPlus returns max(a, b) + c in each lane. It is one function so that b + c need not wait for the comparison.
func maxPlus[T packing](a, b, c uint64) uint64 {
	if unsafe.Sizeof(T(0)) == 8 {
		return max(a, b) + c
	}
	difference := (a | topBits) - b
	noBorrow := difference & topBits
	return b + c + difference&(noBorrow-noBorrow>>15)
}

// wordMask has all bits set in those lanes of a word that a step's mask names.
func wordMask[T packing](mask uint32, word int) uint64 {
	if unsafe.Sizeof(T(0)) == 8 {
		return -uint64(mask >> (word & 31) & 1)
	}
	return fourLanes[mask>>(4*word&31)&15]
}

var fourLanes = func() (masks [16]uint64) {
	for bits := range masks {
		for lane := range 4 {
			masks[bits] |= uint64(bits>>lane&1) * math.MaxUint16 << (16 * lane)
		}
	}
	return masks
}()

// sums holds a cost for each lane of a word. Packed lanes get 32 bits each: the even ones first, then the odd.
type sums[T packing] struct{ even, odd uint64 }

func (s *sums[T]) add(word, rate uint64) {
	if unsafe.Sizeof(T(0)) == 8 {
		s.even += word * rate
		return
	}
	s.even += word & evenLanes * rate
	s.odd += word >> 16 & evenLanes * rate
}

func (s *sums[T]) of(lane int) int64 {
	if unsafe.Sizeof(T(0)) == 8 {
		return int64(s.even)
	}
	return int64(uint32([2]uint64{s.even, s.odd}[lane&1] >> (lane & 2 * 16)))
}
