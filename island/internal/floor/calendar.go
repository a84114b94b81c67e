package floor

import (
	"math"

	"github.com/cellswarm/cellswarm/internal/problem/calendar"
)

// Never is later than any time, and leaves room to add one.
const Never = math.MaxInt64 / 2

// Spell is a stretch without downtime.
type Spell struct {
	From, To int64
	uptime   int64 // of the machine by From
}

// Calendar lists a machine's spells; the last never ends. Its methods take the index of a spell near the times in
// question, and return one for the next call. Any index gives the same answer. The twin is calendar.Calendar.
type Calendar []Spell

func newCalendar(windows []calendar.Window) Calendar {
	var spells Calendar
	var from, uptime int64
	for _, down := range windows {
		if down.Start > from {
			spells, uptime = append(spells, Spell{from, down.Start, uptime}), uptime+down.Start-from
		}
		from = down.End
	}
	return append(spells, Spell{from, Never, uptime})
}

// nearby is how many spells are walked past before the rest is halved.
const nearby = 3

// uptime returns how long the machine has been up by a clock time.
func (c Calendar) uptime(clock int64, near int32) (int64, int32) {
	k := int(near)
	for steps := 0; ; steps++ {
		switch {
		case steps == nearby:
			k = c.search(func(s *Spell) bool { return s.From <= clock })
		case k > 0 && clock < c[k].From:
			k--
		case k+1 < len(c) && clock >= c[k+1].From:
			k++
		default:
			return c[k].uptime + max(0, min(clock, c[k].To)-c[k].From), int32(k)
		}
	}
}

// start returns the moment at which work begins after the given up-time. Before the first spell, time runs on backwards.
func (c Calendar) start(uptime int64, near int32) (int64, int32) {
	k := int(near)
	for steps := 0; ; steps++ {
		switch {
		case steps == nearby:
			k = c.search(func(s *Spell) bool { return s.uptime <= uptime })
		case k > 0 && uptime < c[k].uptime:
			k--
		case k+1 < len(c) && uptime >= c[k+1].uptime:
			k++
		default:
			return c[k].From + uptime - c[k].uptime, int32(k)
		}
	}
}

// search returns the last spell that has begun, or the first.
func (c Calendar) search(begun func(*Spell) bool) int {
	low, high := 0, len(c)
	for high-low > 1 {
		if middle := (low + high) / 2; begun(&c[middle]) {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

func (c Calendar) span(uptime, time int64, near int32) (start, end int64, spell int32) {
	start, spell = c.start(uptime, near)
	if start+time <= c[spell].To {
		return start, start + time, spell
	}
	end, _ = c.start(uptime+time-1, spell)
	return start, end + 1, spell
}

// Soonest times work whose part is there at arrival, on a machine that can begin its setup when it is free.
func (c Calendar) Soonest(arrival, free, setup, time int64, near int32) (start, end int64, spell int32) {
	there, near := c.uptime(arrival, near)
	idle, _ := c.uptime(free, near)
	return c.span(max(there, idle+setup), time, near)
}

// Latest times work that must end by departure, and leave room for a setup before the machine is needed.
// If there is too little up-time for that, the start is negative.
func (c Calendar) Latest(departure, needed, setup, time int64, near int32) (start, end int64, spell int32) {
	gone, near := c.uptime(departure, near)
	taken, _ := c.uptime(needed, near)
	uptime := min(gone, taken-setup) - time
	if uptime < 0 {
		return -1, time - 1, 0
	}
	return c.span(uptime, time, near)
}

// Finish returns when work ends that may begin at the given time.
func (c Calendar) Finish(clock, time int64) int64 {
	_, end, _ := c.Soonest(clock, 0, 0, time, 0)
	return end
}

// Uptime returns how long the machine has been up by a clock time.
func (c Calendar) Uptime(clock int64) int64 {
	uptime, _ := c.uptime(clock, 0)
	return uptime
}

// Between returns how long the machine is up from one clock time to another.
func (c Calendar) Between(from, to int64, near int32) int64 {
	later, near := c.uptime(to, near)
	earlier, _ := c.uptime(from, near)
	return later - earlier
}
