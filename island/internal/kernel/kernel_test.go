package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// sample is a random shop with the terms of its parts.
type sample struct {
	Shop
	due, earliness, tardiness []int64
}

func randomSample(r *rand.Rand, parts, machines int, longest, dearest int64) sample {
	s := sample{Shop: Shop{Horizon: int64(parts+machines) * longest, Lead: longest, Rates: int64(parts) * dearest}}
	for range parts {
		times := make([]int64, machines)
		for j := range times {
			times[j] = max(0, r.Int64N(2*longest)-longest+1)
		}
		s.Times = append(s.Times, times)
		s.due = append(s.due, r.Int64N(s.Horizon/2+s.Lead)-s.Lead)
		s.earliness, s.tardiness = append(s.earliness, r.Int64N(dearest+1)), append(s.tardiness, r.Int64N(dearest+1))
	}
	return s
}

func (s sample) kernel(path Path) Kernel {
	k := New(s.Shop, path)
	for i := range s.Times {
		k.SetTerms(uint32(i), s.due[i], s.earliness[i], s.tardiness[i])
	}
	return k
}

// evaluate is the textbook evaluation of one sequence.
func (s sample) evaluate(sequence []uint32) (makespan, earliness, tardiness int64) {
	free := make([]int64, len(s.Times[0]))
	for _, part := range sequence {
		makespan = 0
		for j, time := range s.Times[part] {
			makespan = max(makespan, free[j]) + time
			free[j] = makespan
		}
		earliness += s.earliness[part] * max(0, s.due[part]-makespan)
		tardiness += s.tardiness[part] * max(0, makespan-s.due[part])
	}
	return makespan, earliness, tardiness
}

func shuffled(r *rand.Rand, parts int) []uint32 {
	var sequence []uint32
	for _, part := range r.Perm(parts) {
		sequence = append(sequence, uint32(part))
	}
	return sequence
}

// insertions has lane k take the part before others[k].
func insertions(part uint32, others []uint32) (program Program) {
	passed := others[:min(len(others), Lanes-1)]
	for k, other := range passed {
		program.Add(other, AllLanes<<(k+1))
	}
	program.Add(part, AllLanes)
	for k, other := range passed {
		program.Add(other, ^(AllLanes << (k + 1)))
	}
	program.AddAll(others[len(passed):])
	return program
}

// randomProgram has stretches of steps that all lanes take, or none, or a range, or any: kernels treat each differently.
func randomProgram(r *rand.Rand, parts []uint32) (program Program) {
	if len(parts) > 0 && r.IntN(4) == 0 {
		return insertions(parts[0], parts[1:])
	}
	kind := r.IntN(6)
	for _, part := range parts {
		if r.IntN(6) == 0 {
			kind = r.IntN(6)
		}
		edge := r.IntN(Lanes)
		program.Add(part, [...]uint32{AllLanes, 0, AllLanes << edge, AllLanes >> edge, ^(1 << edge), r.Uint32()}[kind])
	}
	return program
}

// widths are the greatest reach of each kind of lane, and the least that is too great to be packed.
var widths = []struct {
	bits  int
	reach int64
}{{16, maxPacked}, {16, maxPacked + 1}, {16, math.MaxUint16 - 1}, {32, math.MaxUint32 - 1}, {64, 1 << 40}}

// onEveryPath tries random shops in each lane width. A kernel is used several times, as the search does.
func onEveryPath(t *testing.T, try func(t *testing.T, r *rand.Rand, s sample, k Kernel)) {
	for _, path := range append(Paths(), Plain) {
		for _, width := range widths {
			t.Run(fmt.Sprint(path, " ", width.reach), func(t *testing.T) {
				r := rand.New(rand.NewPCG(1, uint64(width.reach)))
				for trial := range 24 {
					parts, machines := 1+r.IntN(45), 1+r.IntN(12)
					s := randomSample(r, parts, machines, width.reach/int64(parts+machines+1), 65_000/int64(parts))
					if trial%3 == 0 {
						s.stretchTo(width.reach)
					}
					if s.LaneBits() != width.bits {
						t.Fatalf("a reach of %d takes %d-bit lanes", width.reach, s.LaneBits())
					}
					k := s.kernel(path)
					for range 3 {
						try(t, r, s, k)
					}
				}
			})
		}
	}
}

// stretchTo leaves work on one machine only, and so much that every whole sequence ends exactly at the horizon.
func (s *sample) stretchTo(reach int64) {
	s.Horizon = reach - s.Lead
	left, busy := s.Horizon, len(s.Times[0])/2
	for i, times := range s.Times {
		clear(times)
		times[busy] = left / int64(len(s.Times)-i)
		left -= times[busy]
	}
	s.due[0], s.due[len(s.due)-1] = s.Horizon, -s.Lead
}

func TestEachLaneScoresTheStepsThatItTakes(t *testing.T) {
	onEveryPath(t, func(t *testing.T, r *rand.Rand, s sample, k Kernel) {
		sequence := shuffled(r, len(s.Times))
		marked, lanes := r.IntN(len(sequence)+1), 1+r.IntN(Lanes)
		k.Extend(0, sequence[:marked/2])
		k.Extend(1, sequence[marked/2:marked])
		program := randomProgram(r, sequence[marked:])
		var scores Scores
		k.Run(2, &program, lanes, &scores)
		completions := make([][Lanes]int64, program.Len())
		for step := range completions {
			k.Completions(step, &completions[step])
		}

		for lane := range lanes {
			taken := slices.Clone(sequence[:marked])
			makespan, earliness, tardiness := s.evaluate(taken)
			for step, part := range program.parts {
				if program.masks[step]>>lane&1 == 1 {
					taken = append(taken, part)
					makespan, earliness, tardiness = s.evaluate(taken)
				}
				if completions[step][lane] != makespan {
					t.Fatalf("lane %d finishes step %d at %d, want %d", lane, step, completions[step][lane], makespan)
				}
			}
			got := [3]int64{scores.Makespan[lane], scores.Earliness[lane], scores.Tardiness[lane]}
			if want := [3]int64{makespan, earliness, tardiness}; got != want {
				t.Fatalf("lane %d scores %v, want %v", lane, got, want)
			}
		}
	})
}

func TestAWarmKernelAllocatesNothing(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	s, sequence := randomSample(r, 40, 5, 100, 20), shuffled(r, 40)
	program, positions := insertions(sequence[8], sequence[9:]), []int{0, 1, 2, 3, 4}
	for _, path := range Paths() {
		k, scores, values, gaps := s.kernel(path), new(Scores), new([Lanes]int64), make([]int, 0, 41)
		allocations := testing.AllocsPerRun(3, func() {
			k.Extend(0, sequence[:8])
			k.Run(1, &program, Lanes, scores)
			k.Completions(0, values)
			k.Slots(sequence, sequence[:len(positions)], positions, values)
			k.Gaps(0, gaps)
		})
		if allocations > 0 {
			t.Errorf("%s allocates %v times", path, allocations)
		}
	}
}

func TestSlotsFindsTheBestOtherGaps(t *testing.T) {
	onEveryPath(t, func(t *testing.T, r *rand.Rand, s sample, k Kernel) {
		sequence := shuffled(r, len(s.Times))[:r.IntN(len(s.Times)+1)]
		parts := shuffled(r, len(s.Times))[:1+r.IntN(min(Lanes, len(s.Times)))]
		var positions []int
		for _, part := range parts {
			positions = append(positions, slices.Index(sequence, part))
		}
		var least [Lanes]int64
		k.Slots(sequence, parts, positions, &least)

		for lane, part := range parts {
			best, gaps := s.bestGaps(sequence, part, positions[lane])
			if got := k.Gaps(lane, nil); least[lane] != best || gaps != nil && !slices.Equal(got, gaps) {
				t.Fatalf("lane %d finds %d at %v, want %d at %v", lane, least[lane], got, best, gaps)
			}
		}
	})
}

func (s sample) bestGaps(sequence []uint32, part uint32, position int) (best int64, gaps []int) {
	best = math.MaxInt64
	for gap := range len(sequence) + 1 {
		if position >= 0 && (gap == position || gap == position+1) {
			continue
		}
		isPart := func(other uint32) bool { return other == part }
		before, after := slices.Clone(sequence[:gap]), slices.Clone(sequence[gap:])
		makespan, _, _ := s.evaluate(slices.Concat(slices.DeleteFunc(before, isPart), []uint32{part}, slices.DeleteFunc(after, isPart)))
		if makespan < best {
			best, gaps = makespan, nil
		}
		if makespan == best {
			gaps = append(gaps, gap)
		}
	}
	return best, gaps
}
