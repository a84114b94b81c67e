// Package calendar answers when a machine with downtime can work.
package calendar

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// Window is the downtime from Start up to, but not including, End.
type Window struct{ Start, End int64 }

// Calendar is the downtime of a machine or a resource. The zero value is always up, and so is any calendar after
// its last window.
//
// It converts between the clock and up-time, the time that the machine has been up since 0.
// Work and setups are plain sums in up-time.
type Calendar struct {
	windows []Window // sorted, with up-time between them
	upAt    []int64  // the up-time when each window starts
	// ended[b] counts the windows that have ended by the time b<<shift, which mostly leaves a search none to choose from.
	ended []int32
	shift uint8
}

// New joins windows, which may overlap and come in any order.
func New(windows []Window) Calendar {
	c := Calendar{windows: joined(windows)}
	if len(c.windows) == 0 {
		return Calendar{}
	}
	c.upAt = make([]int64, len(c.windows))
	var down int64
	for k, w := range c.windows {
		c.upAt[k], down = w.Start-down, down+w.End-w.Start
	}
	last := c.windows[len(c.windows)-1].End
	c.shift = uint8(bits.Len64(uint64(last) / uint64(4*len(c.windows))))
	c.ended = make([]int32, last>>c.shift+2)
	k := 0
	for b := range c.ended {
		for k < len(c.windows) && c.windows[k].End <= int64(b)<<c.shift {
			k++
		}
		c.ended[b] = int32(k)
	}
	return c
}

func joined(windows []Window) []Window {
	sorted := slices.Clone(windows)
	slices.SortFunc(sorted, func(a, b Window) int { return cmp.Compare(a.Start, b.Start) })
	kept := sorted[:0]
	for _, w := range sorted {
		switch last := len(kept) - 1; {
		case w.End <= w.Start:
		case last >= 0 && w.Start <= kept[last].End:
			kept[last].End = max(kept[last].End, w.End)
		default:
			kept = append(kept, w)
		}
	}
	return slices.Clone(kept) // often far shorter than what it was joined from
}

// Joint returns the calendar that is up while both are.
func Joint(a, b *Calendar) Calendar { return New(slices.Concat(a.windows, b.windows)) }

// Windows returns the joined downtime in order. The caller must not change it.
func (c *Calendar) Windows() []Window { return c.windows }

// endedBy counts the windows that have ended by a clock time.
func (c *Calendar) endedBy(clock int64) int {
	b := max(clock, 0) >> c.shift
	if b >= int64(len(c.ended)-1) {
		return len(c.windows)
	}
	low, high := int(c.ended[b]), int(c.ended[b+1])
	for low < high {
		if mid := (low + high) / 2; c.windows[mid].End <= clock {
			low = mid + 1
		} else {
			high = mid
		}
	}
	return low
}

// Next returns the first window that ends after a clock time. After the last, it starts and ends at math.MaxInt64.
func (c *Calendar) Next(clock int64) Window {
	if k := c.endedBy(clock); k < len(c.windows) {
		return c.windows[k]
	}
	return Window{math.MaxInt64, math.MaxInt64}
}

// Previous returns the last window that starts before a clock time. Before the first, it starts and ends at 0.
func (c *Calendar) Previous(clock int64) Window {
	switch k := c.endedBy(clock); {
	case k < len(c.windows) && c.windows[k].Start < clock:
		return c.windows[k]
	case k > 0:
		return c.windows[k-1]
	}
	return Window{}
}

// Uptime returns how long the machine has been up by the given clock time.
func (c *Calendar) Uptime(clock int64) int64 {
	switch k := c.endedBy(clock); {
	case k < len(c.windows):
		return c.upAt[k] - max(0, c.windows[k].Start-clock)
	case k > 0:
		return c.upAt[k-1] + clock - c.windows[k-1].End
	}
	return clock
}

// Finish returns when work ends that goes on from a clock time whenever the machine is up.
func (c *Calendar) Finish(clock, work int64) int64 {
	k := c.endedBy(clock)
	if work == 0 || k == len(c.windows) || clock+work <= c.windows[k].Start {
		return clock + work
	}
	uptime := c.upAt[k] - max(0, c.windows[k].Start-clock) + work
	if k+1 == len(c.windows) || uptime <= c.upAt[k+1] { // most work pauses once at the most
		return c.windows[k].End + uptime - c.upAt[k]
	}
	return c.End(uptime)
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
