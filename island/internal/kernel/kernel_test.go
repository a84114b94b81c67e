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

// onEveryPath tries random shops in each lane width, with values close to what the width holds.
func onEveryPath(t *testing.T, try func(t *testing.T, r *rand.Rand, s sample, k Kernel)) {
	for _, path := range Paths() {
		for bits, reach := range map[int]int64{16: math.MaxUint16 - 1, 32: math.MaxUint32 - 1, 64: 1 << 40} {
			t.Run(fmt.Sprint(path, " ", bits), func(t *testing.T) {
				r := rand.New(rand.NewPCG(1, uint64(bits)))
				for range 40 {
					parts, machines := 1+r.IntN(45), 1+r.IntN(12)
					s := randomSample(r, parts, machines, reach/int64(parts+machines+1), 65_000/int64(parts))
					if s.LaneBits() != bits {
						t.Fatalf("a reach of %d takes %d-bit lanes", reach, s.LaneBits())
					}
					try(t, r, s, s.kernel(path))
				}
			})
		}
	}
}

func TestEachLaneScoresTheStepsThatItTakes(t *testing.T) {
	onEveryPath(t, func(t *testing.T, r *rand.Rand, s sample, k Kernel) {
		sequence := shuffled(r, len(s.Times))
		marked, lanes := r.IntN(len(sequence)), 1+r.IntN(Lanes)
		k.Extend(0, sequence[:marked])
		var program Program
		for _, part := range sequence[marked:] {
			program.Add(part, r.Uint32()|r.Uint32())
		}
		var scores Scores
		k.Run(1, &program, lanes, &scores)
		var completions [Lanes]int64
		watched := r.IntN(program.Len())
		k.Completions(watched, &completions)

		for lane := range lanes {
			taken := slices.Clone(sequence[:marked])
			for step, part := range program.parts {
				if program.masks[step]>>lane&1 == 1 {
					taken = append(taken, part)
				}
				if want, _, _ := s.evaluate(taken); step == watched && completions[lane] != want {
					t.Fatalf("lane %d finishes step %d at %d, want %d", lane, step, completions[lane], want)
				}
			}
			makespan, earliness, tardiness := s.evaluate(taken)
			got := [3]int64{scores.Makespan[lane], scores.Earliness[lane], scores.Tardiness[lane]}
			if want := [3]int64{makespan, earliness, tardiness}; got != want {
				t.Fatalf("lane %d scores %v, want %v", lane, got, want)
			}
		}
	})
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
			if got := k.Gaps(lane, nil); gaps != nil && (least[lane] != best || !slices.Equal(got, gaps)) {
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
