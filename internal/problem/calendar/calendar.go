// Package calendar answers when a machine with downtime can work.
package calendar

import (
	"cmp"
	"math"
	"slices"
)

// Window is the downtime from Start up to, but not including, End.
type Window struct{ Start, End int64 }

// Calendar is one machine's downtime. The zero value is always up.
//
// It converts between the clock and up-time, the time that the machine has been up since 0.
// Work and setups are plain sums in up-time.
type Calendar struct {
	windows []Window // sorted, with up-time between them
	upAt    []int64  // the up-time when each window starts
}

// New joins windows, which may overlap and come in any order.
func New(windows []Window) Calendar {
	sorted := slices.SortedFunc(slices.Values(windows), func(a, b Window) int { return cmp.Compare(a.Start, b.Start) })
	var c Calendar
	for _, w := range sorted {
		last := len(c.windows) - 1
		switch {
		case w.End <= w.Start:
		case last >= 0 && w.Start <= c.windows[last].End:
			c.windows[last].End = max(c.windows[last].End, w.End)
		default:
			c.upAt = append(c.upAt, c.Uptime(w.Start))
			c.windows = append(c.windows, w)
		}
	}
	return c
}

// Windows returns the joined downtime in order. The caller must not change it.
func (c *Calendar) Windows() []Window { return c.windows }

// Uptime returns how long the machine has been up by the given clock time.
func (c *Calendar) Uptime(clock int64) int64 {
	low, high := 0, len(c.windows)
	for low < high {
		if mid := (low + high) / 2; c.windows[mid].Start < clock {
			low = mid + 1
		} else {
			high = mid
		}
	}
	if low == 0 {
		return clock
	}
	return c.upAt[low-1] + max(0, clock-c.windows[low-1].End)
}

// Start returns the clock time at which work begins after the given up-time: a moment when the machine is up.
func (c *Calendar) Start(uptime int64) int64 { return c.End(uptime+1) - 1 }

// End returns the first clock time by which the machine has been up for the given time.
func (c *Calendar) End(uptime int64) int64 {
	passed, _ := slices.BinarySearch(c.upAt, uptime)
	if passed == 0 {
		return uptime
	}
	return c.windows[passed-1].End + uptime - c.upAt[passed-1]
}

// Spell returns the bounds of the time without downtime around a moment when the machine is up.
func (c *Calendar) Spell(clock int64) (start, end int64) {
	start, end = 0, math.MaxInt64
	next, _ := slices.BinarySearchFunc(c.windows, clock, func(w Window, clock int64) int { return cmp.Compare(w.Start, clock) })
	if next > 0 {
		start = c.windows[next-1].End
	}
	if next < len(c.windows) {
		end = c.windows[next].Start
	}
	return start, end
}
