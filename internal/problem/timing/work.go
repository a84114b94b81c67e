package timing

import (
	"math"

	"github.com/cellswarm/cellswarm/internal/problem/calendar"
)

// Work is one option of an operation, with all that decides how it lies in the calendars. Its methods allocate nothing.
//
// They answer for any time, but the calendars are true only up to the horizon, and always up some time after it.
// So work that has no room left, such as an unbroken step that only fits into overtime, lands past the horizon.
type Work struct {
	machine *calendar.Calendar
	joint   *calendar.Calendar // of machine and resource
	// attended is the time itself unless a resource is needed for less.
	time, attended int64
	lastStart      int64 // no unbroken run starts later, which spares a search of all the calendar
	unbroken       bool
}

// Soonest returns the first run that starts at or after a time: its start, when its resource is free, and its end.
// Without a resource, released is the end.
func (w *Work) Soonest(from int64) (start, released, end int64) {
	if w.unbroken {
		start = w.soonestUnbroken(from)
		return start, start + w.attended, start + w.time
	}
	down := w.joint.Next(from)
	if from+w.time <= down.Start {
		return from, from + w.attended, from + w.time
	}
	if start = from; down.Start <= from {
		start = down.End
	}
	released = w.joint.Finish(start, w.attended)
	return start, released, w.machine.Finish(released, w.time-w.attended)
}

// Attended returns for how much of the work the resource is needed.
func (w *Work) Attended() int64 { return w.attended }

// Spell returns the stretch around a start in which machine and resource are both up. Any run within it is unbroken.
func (w *Work) Spell(start int64) (from, to int64) {
	return w.joint.Previous(start).End, w.joint.Next(start).Start
}

func (w *Work) soonestUnbroken(start int64) int64 {
	for {
		if start > w.lastStart {
			return max(start, w.joint.Previous(math.MaxInt64).End)
		}
		if down := w.joint.Next(start); down.Start < start+w.attended {
			start = down.End
		} else if down = w.machine.Next(start); down.Start < start+w.time {
			start = down.End
		} else {
			return start
		}
	}
}

// Latest returns the last run that ends by one time and frees its resource by another. If none starts at 0 or later,
// the start is negative.
func (w *Work) Latest(endBy, releasedBy int64) (start, released, end int64) {
	start = min(endBy-w.time, releasedBy-w.attended)
	switch {
	case start < 0:
	case w.unbroken:
		start = w.latestUnbroken(start)
	case w.joint.Next(start).Start < start+w.time:
		if rest := w.time - w.attended; rest > 0 {
			endBy = w.machine.Start(w.machine.Uptime(endBy) - rest)
		}
		if start = w.joint.Uptime(min(endBy, releasedBy)) - w.attended; start >= 0 {
			return w.Soonest(w.joint.Start(start))
		}
	}
	start = max(start, -1)
	return start, start + w.attended, start + w.time
}

func (w *Work) latestUnbroken(start int64) int64 {
	for start = min(start, w.lastStart); start >= 0; {
		if down := w.joint.Previous(start + w.attended); down.End > start {
			start = down.Start - w.attended
		} else if down = w.machine.Previous(start + w.time); down.End > start {
			start = down.Start - w.time
		} else {
			break
		}
	}
	return start
}
