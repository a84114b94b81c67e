package timing

import (
	"fmt"
	"math"
	"slices"

	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/input/limits"
	"github.com/cellswarm/cellswarm/internal/problem/calendar"
	"github.com/cellswarm/cellswarm/shop"
)

// calendars holds the downtime of all holders. Those with the same windows are of one kind, and share one calendar;
// so do pairs of a machine and a resource that are of the same kinds.
type calendars struct {
	common calendar.Rota
	kinds  []kind
	kindOf []int32 // by holder

	until  int64 // the last time for which single and joint are true
	single []calendar.Calendar
	joint  map[pair]*calendar.Calendar
}

type kind struct {
	own   calendar.Rota
	apart bool // the common windows do not apply
}

// pair holds the kinds of a machine and a resource. Without a resource, both are the machine's.
type pair [2]int32

// need is all that decides where work fits.
type need struct {
	pair
	time, attended int64
	unbroken       bool
}

func newCalendars(in *shop.Instance, holderAt map[string]int, unlimited []bool) calendars {
	var common calendar.Rota
	kinds := make([]kind, len(unlimited))
	rotaOf := func(id string) *calendar.Rota {
		if id == "" {
			return &common
		}
		return &kinds[holderAt[id]].own
	}
	for _, down := range in.Downtime {
		switch rota, window := rotaOf(down.Machine), (calendar.Window{Start: int64(down.Start), End: int64(down.End)}); {
		case down.End == down.Start:
		case down.Every > 0:
			rota.Repeating = append(rota.Repeating, calendar.Repeat{Window: window, Every: int64(down.Every)})
		default:
			rota.Once = append(rota.Once, window)
		}
	}
	for _, extra := range in.Overtime {
		rota := rotaOf(extra.Machine)
		rota.Overtime = append(rota.Overtime, calendar.Window{Start: int64(extra.Start), End: int64(extra.End)})
	}
	for h := range kinds {
		kinds[h].apart = unlimited[h]
	}
	return shared(common, kinds)
}

// shared takes a kind for each holder, and keeps one of those that are equal.
func shared(common calendar.Rota, byHolder []kind) calendars {
	c := calendars{common: common, kindOf: make([]int32, len(byHolder))}
	known := map[string]int32{}
	for h, k := range byHolder {
		key := fmt.Sprint(k)
		if _, seen := known[key]; !seen {
			known[key], c.kinds = int32(len(c.kinds)), append(c.kinds, k)
		}
		c.kindOf[h] = known[key]
	}
	return c
}

// steady returns the calendars that go on for ever after a time, on a clock that is 0 then.
func (c *calendars) steady(origin int64) calendars {
	byHolder := make([]kind, len(c.kindOf))
	for h, k := range c.kindOf {
		byHolder[h] = kind{c.kinds[k].own.Steady(origin), c.kinds[k].apart}
	}
	return shared(c.common.Steady(origin), byHolder)
}

func (c *calendars) rota(k int32) calendar.Rota {
	if c.kinds[k].apart {
		return c.kinds[k].own
	}
	return c.kinds[k].own.With(c.common)
}

// repeats lists the repeating downtime of all holders.
func (c *calendars) repeats() []calendar.Repeat {
	all := slices.Clone(c.common.Repeating)
	for _, k := range c.kinds {
		all = append(all, k.own.Repeating...)
	}
	return all
}

func (c *calendars) pair(option Option) pair {
	if option.Resource == None {
		return pair{c.kindOf[option.Machine], c.kindOf[option.Machine]}
	}
	return pair{c.kindOf[option.Machine], c.kindOf[option.Resource]}
}

// mixedPairs lists the pairs of two kinds that options have, each once.
func (c *calendars) mixedPairs(options [][]Option) (pairs []pair) {
	seen := map[pair]bool{}
	for _, listed := range options {
		for _, option := range listed {
			if p := c.pair(option); p[0] != p[1] && !seen[p] {
				seen[p], pairs = true, append(pairs, p)
			}
		}
	}
	return pairs
}

// reach returns how far the calendars, and the joint ones of some pairs, can be unrolled within the limit.
func (c *calendars) reach(pairs []pair) float64 {
	windows := limits.Unrolled
	density, once := make([]float64, len(c.kinds)), make([]int, len(c.kinds))
	var total float64
	for k, kind := range c.kinds {
		density[k], once[k] = kind.own.Density(), len(kind.own.Once)
		if !kind.apart {
			density[k], once[k] = density[k]+c.common.Density(), once[k]+len(c.common.Once)
		}
		total += density[k]
	}
	for _, p := range pairs {
		total += density[p[0]] + density[p[1]]
		windows -= max(once[p[0]], once[p[1]])
	}
	if windows < 0 {
		return 0
	}
	return min(float64(windows+1)/total, float64(limits.Horizon*shop.Unit))
}

func (c *calendars) unroll(pairs []pair, until int64) {
	c.until, c.single, c.joint = until, make([]calendar.Calendar, len(c.kinds)), make(map[pair]*calendar.Calendar, len(pairs))
	for k := range c.single {
		c.single[k] = c.rota(int32(k)).Until(until)
	}
	for _, p := range pairs {
		c.joint[p] = new(calendar.Joint(&c.single[p[0]], &c.single[p[1]]))
	}
}

func (c *calendars) need(option Option, terms *Terms) need {
	return need{c.pair(option), int64(option.Time), int64(terms.Attendance(option)), terms.Unbroken}
}

func (c *calendars) work(option Option, terms *Terms) Work {
	n := c.need(option, terms)
	w := Work{machine: &c.single[n.pair[0]], time: n.time, attended: n.attended, lastStart: math.MaxInt64, unbroken: n.unbroken}
	if w.joint = w.machine; n.pair[0] != n.pair[1] {
		w.joint = c.joint[n.pair]
	}
	return w
}

// Until returns rules whose calendars are true up to a time. They are r itself if its own already are.
func (r *Rules) Until(clock shop.Number) (*Rules, error) {
	if r.Calendars != nil && int64(clock) <= r.downtime.until {
		return r, nil
	}
	pairs := r.downtime.mixedPairs(r.Options)
	if reach := r.downtime.reach(pairs); float64(clock) > reach {
		return nil, r.tooFar(float64(clock), reach)
	}
	longer := *r
	longer.unroll(pairs, int64(clock))
	return &longer, nil
}

// Reach returns the latest time that Until takes.
func (r *Rules) Reach() shop.Number {
	return shop.Number(r.downtime.reach(r.downtime.mixedPairs(r.Options)))
}

func (r *Rules) unroll(pairs []pair, until int64) {
	r.downtime.unroll(pairs, until)
	if len(r.downtime.repeats()) == 0 {
		r.downtime.until = math.MaxInt64
	}
	r.Calendars = make([]calendar.Calendar, len(r.Stations))
	for h, k := range r.downtime.kindOf {
		r.Calendars[h] = r.downtime.single[k]
	}
}

func (r *Rules) tooFar(needed, reach float64) error {
	if reach == 0 {
		return fault.Input("machines and resources with downtime of their own pair up to more than the limit of %d windows: "+
			"give fewer of them their own, or steps fewer resources to choose from", limits.Unrolled)
	}
	var shortest shop.Number
	for _, repeat := range r.downtime.repeats() {
		if every := shop.Number(repeat.Every); shortest == 0 || every < shortest {
			shortest = every
		}
	}
	return fault.Input("the calendars must reach to %.0f or later, but downtime that returns every %s passes the limit of %d windows at %.0f: "+
		"let it return less often, or remove what lies far ahead", needed/1e3, shortest, limits.Unrolled, reach/1e3)
}
