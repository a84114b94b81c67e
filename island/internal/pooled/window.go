package pooled

import (
	"cmp"
	"math"
	"slices"
)

const (
	// The window holds so many operations. After so many tries it moves on by its stride.
	width, tries, stride = 18, 24, 4
	// A path weighs twice as much as one that is shorter by so many times the temperature.
	softness = 110
	// swapShare is that of the moves which swap two operations, or on a line two parts.
	swapShare = 0.6
)

// window is the stretch of the list that is being reordered.
type window struct {
	admitted []bool // by operation: it is in the window or ahead of it
	exits    []exit
	pools    []pool // that its operations use
	// A path weighs power(steepness × (its length − level)).
	level        int32
	steepness    int64
	trial, moved []int32
}

// exit is an operation from which a path leaves the window along the routes, with the length of the path beyond.
type exit struct{ op, beyond int32 }

// Anneal rolls a window over the list, backwards and forwards, until the Env has done the given work. The temperature, which
// is the mean loss accepted, falls from one value to another.
func (l *List) Anneal(until int64, from, to float64) {
	for began := l.env.Work; l.env.Work < until && !l.env.Halted(); {
		temperature := l.env.Cooled(began, until, from, to) / float64(l.Tick)
		l.steepness = int64(one / max(softness*temperature, 0.1))
		l.turn()
		l.roll(temperature)
		if l.turn(); l.level < l.shortest {
			l.note(l.time(l.list))
		}
		l.roll(temperature)
		l.note(slices.Max(l.ahead.ends))
	}
}

func (l *List) note(makespan int32) {
	if makespan <= l.shortest {
		l.best, l.shortest = append(l.best[:0], l.list...), makespan
	}
}

// roll takes the window once through the list. What lies ahead of it starts early, and what lies behind it late, so a
// move is judged by timing the window alone.
func (l *List) roll(temperature float64) {
	copy(l.ahead.free, l.ahead.opening)
	copy(l.behind.free, l.behind.opening)
	for _, o := range slices.Backward(l.list) {
		l.reserve(o)
	}
	admitted := 0
	for from := 0; from < len(l.list); {
		to := min(len(l.list), from+width)
		for ; admitted < to; admitted++ {
			l.admit(l.list[admitted])
		}
		l.reorder(l.list[from:to], temperature)
		next := min(to, from+stride)
		l.start(l.list[from:next], l.ahead.free)
		from = next
	}
}

func (l *List) reorder(list []int32, temperature float64) {
	l.findExits(list)
	weight := l.weigh(list)
	for range tries {
		l.moved = append(l.moved[:0], list...)
		l.env.Work += 60
		if !l.move(l.moved) {
			continue
		}
		if now := l.weigh(l.moved); now <= weight*power(int64(float64(temperature*l.env.Exponential())*float64(l.steepness))) {
			weight = now
			copy(list, l.moved)
		}
	}
}

func (l *List) findExits(list []int32) {
	l.exits, l.pools = l.exits[:0], l.pools[:0]
	for _, o := range list {
		op := &l.behind.ops[o]
		beyond := op.ready
		for _, other := range op.earlier {
			if !l.admitted[other] {
				beyond = max(beyond, l.behind.ends[other])
			}
		}
		if beyond > 0 || len(op.earlier) == 0 {
			l.exits = append(l.exits, exit{o, beyond})
		}
		for _, p := range [2]pool{op.machines, op.resources} {
			if p.size > 0 && !slices.Contains(l.pools, p) {
				l.pools = append(l.pools, p)
			}
		}
	}
	l.env.Spend(15*len(list), 0)
}

// weigh sums the weights of the paths that leave the window: a smooth stand-in for the longest. In a pool, the member
// that is free first serves the longest path beyond.
func (l *List) weigh(list []int32) (weight float64) {
	copy(l.trial, l.ahead.free)
	l.start(list, l.trial)
	paths := len(l.exits)
	for _, e := range l.exits {
		weight += power(l.steepness * int64(l.ahead.ends[e.op]+e.beyond-l.level))
	}
	for _, p := range l.pools {
		needed := p.in(l.behind.free)
		for k, free := range p.in(l.trial) {
			weight += power(l.steepness * int64(free+needed[len(needed)-1-k]-l.level))
		}
		paths += len(needed)
	}
	l.env.Spend(30+2*paths, 1)
	return weight
}

// one is the unit of the exponents of power.
const one = 1 << 20

// power is close to 2 to the power of x, and the same on every processor: it is linear between whole powers.
func power(x int64) float64 {
	const most, bias = 400 * one, 1023 * one
	return math.Float64frombits(uint64(min(max(x, -most), most)+bias) << 32)
}

// move shifts a random operation as far towards a random place as the routes allow, or swaps it with the one there.
// It reports whether that can change any time.
func (l *List) move(list []int32) (matters bool) {
	from, to := l.env.Rand.IntN(len(list)), l.env.Rand.IntN(len(list))
	at, matters := l.shift(list, from, to)
	if at == to && from != to && l.env.Chance(swapShare) {
		l.shift(list, to+cmp.Compare(from, to), from)
	}
	return matters
}

func (l *List) shift(list []int32, from, to int) (at int, matters bool) {
	o := list[from]
	op := &l.ahead.ops[o]
	step, bars := 1, l.behind.ops[o].earlier
	if to < from {
		step, bars = -1, op.earlier
	}
	for at = from; at != to && !slices.Contains(bars, list[at+step]); at += step {
		other := &l.ahead.ops[list[at+step]]
		list[at], matters = list[at+step], matters || other.machines == op.machines || op.resources.size > 0 && other.resources == op.resources
	}
	list[at] = o
	return at, matters
}
