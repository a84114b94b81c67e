// Package kernel times many sequences of a flow shop at once, one in each vector lane.
//
// All lanes follow one Program, a list of parts, and each lane takes only the steps whose mask names it. So every
// lane meets the same part at the same moment: its times are broadcast, nothing is gathered, and one max and one add
// per machine serve all lanes. AVX-512, AVX2 and the plain Go twin give identical numbers.
package kernel

import "math"

//go:generate go -C gen run . -out ../vector_amd64.s -stubs ../stubs_amd64.go -pkg kernel

// Lanes is the same on every processor, so that the search makes the same choices on all of them.
const Lanes = 32

// AllLanes is the mask of a step that every lane takes.
const AllLanes = math.MaxUint32

// Path is a way to run the kernel.
type Path string

// The paths, fastest first.
const (
	AVX512 Path = "AVX-512"
	AVX2   Path = "AVX2"
	Plain  Path = "plain Go"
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
	// Completions returns when each lane of the last Run finished the given step.
	Completions(step int, completions *[Lanes]int64)

	// Slots finds, for up to Lanes parts, the least makespan of the sequence with that part put in another gap.
	// positions holds each part's index in the sequence, or -1 if it is not there. It takes O(parts × machines).
	Slots(sequence, parts []uint32, positions []int, least *[Lanes]int64)
	// Gaps appends the gaps where a lane of the last Slots found its least makespan. Gap g lies before sequence[g].
	Gaps(lane int, gaps []int) []int
}

// New returns a kernel on one of Paths. Lanes of 64 bits always take the plain path.
func New(shop Shop, path Path) Kernel {
	switch bits := shop.LaneBits(); bits {
	case 16:
		return newKernel[uint16, uint32](shop, vectorFor(path, bits))
	case 32:
		return newKernel[uint32, uint64](shop, vectorFor(path, bits))
	default:
		return newKernel[uint64, uint64](shop, nil)
	}
}

// vector is the assembly for one instruction set and lane width. A call serves one register's lanes.
type vector struct {
	lanes int
	flow  func(start, finish, trace, costs *byte, times, terms, parts, masks *uint32, steps, machines, firstLane int)
	slots func(own, heads, scratch, spans, least *byte, times, parts, masks *uint32, steps, machines, firstLane int)
}
