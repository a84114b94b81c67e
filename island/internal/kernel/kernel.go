// Package kernel times many sequences of a flow shop at once, one in each vector lane.
//
// All lanes follow one Program, a list of parts, and each lane takes only the steps whose mask names it. So every
// lane meets the same part at the same moment: its times are broadcast, nothing is gathered, and one max and one add
// per machine serve all lanes. Every Path gives identical numbers.
package kernel

import "math"

//go:generate go -C gen run . -out ../vector_amd64.s -stubs ../stubs_amd64.go -pkg kernel
//go:generate go -C gen run ./neon -out ../vector_arm64.s -stubs ../stubs_arm64.go

// Lanes is the same on every processor, so that the search makes the same choices on all of them.
const Lanes = 32

// AllLanes is the mask of a step that every lane takes.
const AllLanes = math.MaxUint32

// Path is a way to run the kernel.
type Path string

// The paths. Plain is the twin with which tests compare the others, and is not among Paths.
const (
	AVX512   Path = "AVX-512"
	AVX2     Path = "AVX2"
	NEON     Path = "NEON"
	Portable Path = "portable"
	Plain    Path = "plain"
)

// Shop is what a kernel needs to know of an instance. Times are in any one integer unit.
type Shop struct {
	Times [][]int64 // by part and machine
	// Horizon bounds every makespan and due date, and Lead how far a due date may lie before 0.
	Horizon, Lead int64
	// Rates bounds the sum of all parts' earliness rates, and that of their tardiness rates.
	Rates int64
}

// LaneBits returns the narrowest lanes in which nothing overflows. Costs are summed in twice that width, or in 64 bits.
func (s Shop) LaneBits() int {
	reach := s.Horizon + s.Lead
	switch {
	case reach < math.MaxUint16 && s.Rates <= math.MaxUint32/(reach+1):
		return 16
	case reach < math.MaxUint32 && s.Rates <= math.MaxUint32:
		return 32
	default:
		return 64
	}
}

// Scores are the outcome of a Program, by lane.
type Scores struct{ Makespan, Earliness, Tardiness [Lanes]int64 }

// Kernel holds scratch space, so one goroutine uses it at a time. Once warm, no method allocates.
//
// A mark is the stored state after a sequence of parts, from which programs go on. Mark 0 is the empty shop.
type Kernel interface {
	// SetTerms gives a part its due date and its costs per unit of time. They start at 0.
	SetTerms(part uint32, due, earliness, tardiness int64)
	// Extend sets mark+1 to the state after the parts have followed mark.
	Extend(mark int, parts []uint32)
	// Run scores the program in the first lanes, going on from mark.
	Run(mark int, program *Program, lanes int, scores *Scores)
	// Completions returns when each lane of the last Run finished the given step. Other lanes hold no meaning.
	Completions(step int, completions *[Lanes]int64)

	// Slots finds, for up to Lanes parts, the least makespan of the sequence with that part put in another gap.
	// positions holds each part's index in the sequence, or -1 if it is not there. It takes O(parts × machines).
	// A part that is the whole sequence has no other gap, and gets math.MaxInt64.
	Slots(sequence, parts []uint32, positions []int, least *[Lanes]int64)
	// Gaps appends the gaps where a lane of the last Slots found its least makespan. Gap g lies before sequence[g].
	Gaps(lane int, gaps []int) []int
}

// New returns a kernel on one of Paths, or on Plain. There is no assembly for lanes of 64 bits, so they are portable.
func New(shop Shop, path Path) Kernel {
	bits := shop.LaneBits()
	switch {
	case path == Plain && bits == 64:
		return newKernel[uint64, uint64](shop, nil)
	case path == Portable && bits == 16 && shop.Horizon+shop.Lead <= maxPacked:
		return newPortable[uint16](shop)
	case path == Portable || bits == 64:
		return newPortable[uint64](shop)
	case bits == 16:
		return newKernel[uint16, uint32](shop, vectorFor(path, bits))
	default:
		return newKernel[uint32, uint64](shop, vectorFor(path, bits))
	}
}

// vector is the assembly for one instruction set and lane width. A call serves one register's lanes.
type vector struct {
	lanes int
	flow  func(start, finish, trace, costs *byte, times, terms, parts, masks *uint32, steps, machines, firstLane int)
	slots func(own, heads, scratch, spans, least *byte, times, parts, masks *uint32, steps, machines, firstLane int)
}
