package timing

import (
	"math"
	"slices"

	"github.com/cellswarm/cellswarm/shop"
)

// Prepare makes indexed rules ready for planning: it finds the horizon, unrolls the calendars up to it, and leaves out
// options that can never run. It refuses a step that has none left.
//
// The horizon bounds the makespan of every plan that waits for nothing but a due date. Where downtime repeats, it is
// cut to what limits.Unrolled allows, and if possible to the given length, as long as a simple plan has ample room.
func (r *Rules) Prepare(tick shop.Number, affordable float64) (horizon float64, err error) {
	var lastDue shop.Number
	for i := range r.in.Parts {
		if due := r.in.Parts[i].Due; due != nil {
			lastDue = max(lastDue, *due)
		}
	}
	pairs := r.downtime.mixedPairs(r.Options)
	reach := r.downtime.reach(pairs)
	if reach == 0 {
		return 0, r.tooFar(0, reach)
	}
	r.settled = int64(r.lastEvent())
	if len(r.downtime.repeats()) == 0 {
		r.unroll(pairs, 0)
		inClockTime := func(_ int, option Option, setup shop.Number) float64 { return float64(setup + option.Time) }
		return r.oneAtATime(inClockTime) + float64(r.settled) + float64(lastDue), nil
	}

	for _, extra := range r.in.Overtime {
		r.settled = max(r.settled, int64(extra.End))
	}
	r.settled = max(r.settled, int64(lastDue))
	onTick := func(length float64) float64 { return float64(math.Floor(length/float64(tick)) * float64(tick)) }
	sound := onTick(float64(r.settled) + r.steadyLength() + float64(tick))
	r.unroll(pairs, int64(min(sound, reach)))
	if sound > reach && float64(r.in.Now+lastDue) > reach {
		return 0, r.tooFar(float64(max(r.in.Now, lastDue)), reach)
	}
	if err := r.dropImpossible(); err != nil {
		return 0, err
	}
	if err := r.checkCrowding(); err != nil {
		return 0, err
	}
	if sound <= min(reach, affordable) {
		return sound, nil
	}
	switch ample := 2*float64(r.simpleMakespan()) + float64(lastDue); {
	case ample <= min(reach, affordable):
		return onTick(min(reach, affordable)), nil
	case min(ample, sound) > reach:
		return 0, r.tooFar(ample, reach)
	}
	return onTick(min(sound, reach)), nil
}

// lastEvent returns the latest of now, releases, fixed steps and downtime as it first comes.
func (r *Rules) lastEvent() shop.Number {
	last := r.in.Now
	for _, down := range r.in.Downtime {
		last = max(last, down.End)
	}
	for i := range r.in.Parts {
		last = max(last, r.in.Parts[i].Release)
		for _, span := range r.in.Parts[i].Fixed {
			last = max(last, span.End)
		}
	}
	return last
}

// steadyLength bounds how long all work takes after r.settled, and notes the work that has no room from then on.
func (r *Rules) steadyLength() float64 {
	s := r.newSteady()
	r.scarce = map[need]bool{}
	return s.clock(r.oneAtATime(func(o int, option Option, setup shop.Number) float64 {
		terms := &r.Terms[o]
		switch {
		case terms.Fixed:
		case s.recurs(option, terms):
			return s.longest(option, terms, int64(setup))
		default:
			r.scarce[r.downtime.need(option, terms)] = true
			return s.rest(option) // it may begin just before then
		}
		return 0
	}))
}

// oneAtATime sums all operations on their slowest options, with the longest setup, travel and their waits.
func (r *Rules) oneAtATime(length func(o int, option Option, setup shop.Number) float64) (total float64) {
	var setup, travel shop.Number
	for _, transfer := range r.in.Transfers {
		travel = max(travel, transfer.Time)
	}
	for _, rule := range r.in.Setups {
		setup = max(setup, rule.Time)
	}
	assembled := slices.ContainsFunc(r.After, func(others []int) bool { return len(others) > 0 })
	for i := range r.in.Parts {
		farthest := max(travel, r.in.Parts[i].MoveTime)
		for _, time := range r.in.Parts[i].MoveTimes {
			farthest = max(farthest, time)
		}
		for o := r.FirstOperation[i]; o < r.FirstOperation[i+1]; o++ {
			var longest float64
			for _, option := range r.Options[o] {
				longest = max(longest, length(o, option, setup))
			}
			total += longest + float64(r.Terms[o].Wait)
			if o > r.FirstOperation[i] && !r.Flexible {
				total += float64(r.Travel(i, r.Options[o-1][0].Machine, r.Options[o][0].Machine))
			} else if o > r.FirstOperation[i] {
				total += float64(farthest)
			}
		}
		if assembled {
			total += float64(farthest)
		}
	}
	return total
}

// dispatch books each open operation on the option where it ends soonest. It takes them as they arrive, but earlier
// by the lead of their part.
func (r *Rules) dispatch(leads []shop.Number) []Slot {
	board := r.NewBoard(make([]Slot, len(r.Options)))
	rank := func(o int) shop.Number {
		return r.Arrival(board.Slots, o, r.Options[o][0].Machine) - leads[r.PartOf[o]]
	}
	for o := range r.InOrder(rank) {
		board.Book(o, board.Quickest(o, 0))
	}
	return board.Slots
}

func (r *Rules) simpleMakespan() (makespan shop.Number) {
	for o, slot := range r.SimplePlan() {
		makespan = max(makespan, r.Done(o, slot.End))
	}
	return makespan
}
