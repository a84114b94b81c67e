package calendar

import "slices"

// Repeat is a window that returns at a distance, for ever.
type Repeat struct {
	Window
	Every int64
}

func (r Repeat) isEndless() bool { return r.End-r.Start >= r.Every }

// Rota is downtime as an instance states it, which may go on for ever.
type Rota struct {
	Once      []Window
	Repeating []Repeat
	Overtime  []Window // lifts what repeats
}

// With returns the rota that has the windows of both.
func (r Rota) With(other Rota) Rota {
	return Rota{slices.Concat(r.Once, other.Once), slices.Concat(r.Repeating, other.Repeating), slices.Concat(r.Overtime, other.Overtime)}
}

// Density returns how many windows Until unrolls for each unit of time.
func (r Rota) Density() (density float64) {
	for _, repeat := range r.Repeating {
		if !repeat.isEndless() {
			density += 1 / float64(repeat.Every)
		}
	}
	return density
}

// Until returns a calendar that is true up to and including a clock time.
func (r Rota) Until(clock int64) Calendar {
	var down []Window
	for _, repeat := range r.Repeating {
		if repeat.isEndless() {
			down = append(down, Window{repeat.Start, clock + 1})
			continue
		}
		for w := repeat.Window; w.Start <= clock; w = (Window{w.Start + repeat.Every, w.End + repeat.Every}) {
			down = append(down, Window{max(w.Start, 0), w.End})
		}
	}
	if len(r.Overtime) > 0 {
		down = without(joined(down), joined(r.Overtime))
	}
	return New(append(down, r.Once...))
}

// Steady returns what goes on for ever, on a clock that is 0 at the given time. Every repeat must have begun by then.
func (r Rota) Steady(origin int64) (steady Rota) {
	for _, repeat := range r.Repeating {
		start := -((origin - repeat.Start) % repeat.Every)
		if repeat.isEndless() {
			start = 0
		}
		steady.Repeating = append(steady.Repeating, Repeat{Window{start, start + repeat.End - repeat.Start}, repeat.Every})
	}
	return steady
}

// without cuts holes out of windows. Both are joined.
func without(windows, holes []Window) []Window {
	left := make([]Window, 0, len(windows)+len(holes))
	for _, w := range windows {
		for len(holes) > 0 && holes[0].End <= w.Start {
			holes = holes[1:]
		}
		for _, hole := range holes {
			if hole.Start >= w.End {
				break
			}
			left, w.Start = append(left, Window{w.Start, hole.Start}), hole.End
		}
		left = append(left, w) // New drops those that are empty
	}
	return left
}
