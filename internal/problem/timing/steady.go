package timing

import (
	"math"
	"slices"

	"github.com/cellswarm/cellswarm/internal/problem/calendar"
	"github.com/cellswarm/cellswarm/shop"
)

// steady is the shop after all that happens once, when the calendars only repeat. It tells which work always finds
// room again, and how long that can take.
//
// Such times are counted in the up-time of one calendar, the yardstick, so that a weekend which all share is not
// charged to every operation.
type steady struct {
	calendars
	// period is that of all calendars together, or a long sample where they take ages to fall into step again.
	period    int64
	yardstick *calendar.Calendar
	paces     map[*calendar.Calendar]pace
	waits     map[need]int64
}

// pace bounds the yardstick's up-time that passes while a calendar gives some up-time of its own.
type pace struct{ rate, burst float64 }

func (p pace) of(work int64) float64 { return float64(p.rate*float64(work)) + p.burst }

func (r *Rules) newSteady() *steady {
	const periods = 3 // work that is ready in the first starts by the second, and ends by the third
	s := &steady{calendars: r.downtime.steady(r.settled), paces: map[*calendar.Calendar]pace{}, waits: map[need]int64{}}
	pairs := s.mixedPairs(r.Options)
	repeats, common, longest := s.repeats(), 1.0, 1.0
	for _, repeat := range repeats {
		longest = max(longest, float64(repeat.Every))
		if common < 1<<53 {
			common *= float64(shop.Number(repeat.Every) / GCD(shop.Number(common), shop.Number(repeat.Every)))
		}
	}
	reach := s.reach(pairs) / periods
	s.period = int64(max(1, min(common, reach, max(longest, reach/16))))
	s.unroll(pairs, periods*s.period)

	uses := make([]int, len(s.kinds))
	for _, options := range r.Options {
		if k := s.kindOf[options[0].Machine]; s.single[k].Uptime(s.period) > 0 {
			uses[k]++
		}
	}
	s.yardstick = new(calendar.Calendar)
	if most := slices.Max(uses); most > 0 {
		s.yardstick = &s.single[slices.Index(uses, most)]
	}
	return s
}

// recurs reports whether an option finds room in every period.
func (s *steady) recurs(option Option, terms *Terms) bool {
	w := s.work(option, terms)
	if !w.unbroken {
		return w.joint.Uptime(s.period) > 0
	}
	return s.longestWait(&w, s.need(option, terms)) >= 0
}

// longest bounds the time for a setup and an option that recurs, wherever they are ready to begin.
func (s *steady) longest(option Option, terms *Terms, setup int64) float64 {
	w := s.work(option, terms)
	alone, joint := s.pace(w.machine), s.pace(w.joint)
	if w.unbroken {
		return alone.of(setup) + float64(s.longestWait(&w, s.need(option, terms))+w.time)
	}
	return min(joint.of(setup+w.time), alone.of(setup)+joint.of(w.attended)+alone.of(w.time-w.attended))
}

// rest bounds the time that is left of an option whose resource is no longer needed.
func (s *steady) rest(option Option) float64 {
	if machine := &s.single[s.kindOf[option.Machine]]; machine.Uptime(s.period) > 0 {
		return s.pace(machine).of(int64(option.Time))
	}
	return 0
}

// longestWait returns how long unbroken work can wait for room, or -1 if there is none.
func (s *steady) longestWait(w *Work, n need) int64 {
	longest, known := s.waits[n]
	for from := int64(0); !known && from <= s.period; {
		start, _, _ := w.Soonest(from)
		if from == 0 && start >= s.period {
			longest = -1
			break
		}
		longest = max(longest, s.yardstick.Uptime(start)-s.yardstick.Uptime(from))
		from = 1 + min(w.joint.Next(start).Start-w.attended, w.machine.Next(start).Start-w.time)
	}
	s.waits[n] = longest
	return longest
}

func (s *steady) pace(c *calendar.Calendar) pace {
	p, known := s.paces[c]
	if known {
		return p
	}
	p = pace{rate: 1}
	if both := calendar.Joint(c, s.yardstick); both.Uptime(s.period) < s.yardstick.Uptime(s.period) {
		p.rate = float64(s.yardstick.Uptime(s.period)) / float64(c.Uptime(s.period))
		var least, most float64
		for _, w := range slices.Concat(c.Windows(), s.yardstick.Windows()) {
			for _, clock := range []int64{min(w.Start, s.period), min(w.End, s.period)} {
				lead := float64(s.yardstick.Uptime(clock)) - float64(p.rate*float64(c.Uptime(clock)))
				least, most = min(least, lead), max(most, lead)
			}
		}
		p.burst = most - least
	}
	s.paces[c] = p
	return p
}

// clock returns a time by which the yardstick has been up for longer than given.
func (s *steady) clock(uptime float64) float64 {
	each := float64(s.yardstick.Uptime(s.period))
	periods := math.Floor(uptime / each)
	rest := min(each, max(0, uptime-float64(periods*each)))
	return float64(periods*float64(s.period)) + float64(s.yardstick.End(int64(rest)+2))
}

// GCD returns the greatest common divisor of a and b; that of 0 and b is b.
func GCD(a, b shop.Number) shop.Number {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
