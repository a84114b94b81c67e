package kernel

import "unsafe"

// plainFlow is what the assembly does, a lane at a time.
func (k *kernel[T, Sum]) plainFlow(start []T, program *Program, lanes int) {
	k.tails = rows(k.tails, k.machines)
	free := flat(k.tails)[:k.machines]
	for lane := range lanes {
		copy(free, start)
		var earliness, tardiness uint64
		for step, part := range program.parts {
			if program.masks[step]>>lane&1 == 1 {
				done, terms := uint64(pass(free, k.timesOf(part))), &k.terms[part]
				earliness += terms.earliness * (max(done, terms.due) - done)
				tardiness += terms.tardiness * (max(done, terms.due) - terms.due)
			}
			k.trace[step][lane] = free[k.machines-1]
		}
		for j, time := range free {
			k.finish[j][lane] = time
		}
		k.costs[lane%2][lane/2], k.costs[2+lane%2][lane/2] = Sum(earliness), Sum(tardiness)
	}
}

// pass takes one part through the machines, and returns when it leaves the last.
func pass[T unsigned](free, times []T) T {
	var done T
	for j, time := range times {
		done = max(done, free[j]) + time
		free[j] = done
	}
	return done
}

// plainSlots is Taillard's acceleration (1990), a lane at a time. The program's last step only marks the last gap.
func (k *kernel[T, Sum]) plainSlots(program *Program, lanes int) {
	m, last := k.machines, program.Len()-1
	space := flat(k.tails)
	heads, tails := space[:m], space[m:]
	for lane := range lanes {
		present := func(step int) bool { return step < 0 || program.masks[step]>>lane&1 == 1 }
		clear(tails[last*m:][:m])
		for step := last - 1; step >= 0; step-- {
			copy(tails[step*m:][:m], tails[(step+1)*m:])
			if present(step) {
				passBackwards(tails[step*m:][:m], k.timesOf(program.parts[step]))
			}
		}
		clear(heads)
		k.least[lane] = ^T(0)
		for gap, part := range program.parts {
			var inserted, span T
			for j, tail := range tails[gap*m:][:m] {
				inserted = max(inserted, heads[j]) + k.own[j][lane]
				span = max(span, inserted+tail)
			}
			if !present(gap-1) || !present(gap) {
				span = ^T(0)
			}
			k.trace[gap][lane], k.least[lane] = span, min(span, k.least[lane])
			if present(gap) {
				pass(heads, k.timesOf(part))
			}
		}
	}
}

func passBackwards[T unsigned](tails, times []T) {
	var tail T
	for j := len(times) - 1; j >= 0; j-- {
		tail = max(tail, tails[j]) + times[j]
		tails[j] = tail
	}
}

// flat views rows as one run of scratch space.
func flat[T unsigned](rows [][Lanes]T) []T { return unsafe.Slice(&rows[0][0], len(rows)*Lanes) }
