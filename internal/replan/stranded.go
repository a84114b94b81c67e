package replan

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cellswarm/cellswarm/internal/problem/timing"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

// stepOf names a step of a part, from 0.
type stepOf struct {
	part string
	step int
}

// freeStranded cuts each running step short whose rest would end sooner elsewhere than after a breakdown, or has no
// room left where it is. The rest becomes an open step of its own, in the instance and in the record.
func (h *history) freeStranded(in *shop.Instance, record *result.Replan) {
	known := make(map[shop.Downtime]bool, len(h.Earlier.Downtime))
	for _, down := range h.Earlier.Downtime {
		known[down] = true
	}
	breakdowns := map[string][]shop.Downtime{}
	for _, down := range in.Downtime {
		if down.Machine != "" && down.Every == 0 && down.End > h.Now && !known[down] {
			breakdowns[down.Machine] = append(breakdowns[down.Machine], down)
		}
	}
	stations := timing.Index(in).Stations
	for o := range h.events {
		e := &h.events[o]
		if !h.mayBeCut(o) {
			continue
		}
		cut, cause := h.Now, "has no room left"
		if e.End <= h.until {
			down, found := firstOf(slices.Concat(breakdowns[h.Holder(e.Machine)], breakdowns[h.Holder(e.Resource)]), e.End)
			if !found {
				continue
			}
			cut, cause = max(e.Start, down.Start), fmt.Sprintf("is held up, since %q is down until %s", down.Machine, h.Moment(down.End))
		}
		done := h.workDone(o, cut)
		share := float64(e.Time-done) / float64(e.Time)
		if done <= 0 || done >= e.Time || e.End <= h.until && !h.endsSoonerElsewhere(o, share, max(cut, h.Now), stations) {
			continue
		}
		i, s := h.PartOf[o], h.step(o)
		part := &in.Parts[i]
		part.Route, part.Fixed = slices.Clone(part.Route), slices.Clone(part.Fixed)
		rest := h.restOf(&h.Today.Parts[i], s, share, h.Holder(e.Machine), done)
		part.Route[s].Time, part.Fixed[s].End = done, cut
		rest.insertInto(part, s+1)
		recordRest(record, part.ID, s+1, cut)
		h.freed = append(h.freed, fmt.Sprintf("%s %s: its rest of %s is now step %d, and may move", h.name(o), cause, e.Time-done, s+2))
	}
}

// mayBeCut reports whether an operation is running, may pause, and has nothing fixed behind it.
func (h *history) mayBeCut(o int) bool {
	e := &h.events[o]
	for after := range h.Successors(o) {
		if h.events[after].fixed {
			return false
		}
	}
	return e.fixed && !e.stated && !h.Terms[o].Unbroken && e.Start < h.Now && e.End > h.Now
}

// firstOf returns the window that starts first, if that is before a time.
func firstOf(windows []shop.Downtime, before shop.Number) (first shop.Downtime, found bool) {
	if len(windows) == 0 {
		return first, false
	}
	first = slices.MinFunc(windows, func(a, b shop.Downtime) int { return cmp.Compare(a.Start, b.Start) })
	return first, first.Start < before
}

// workDone returns how much of its time a running operation has behind it at a moment. It counts back from the end,
// which allows for the pieces that were reported.
func (h *history) workDone(o int, at shop.Number) shop.Number {
	e := &h.events[o]
	if e.End > h.until {
		return h.Worked(o, e.Option, e.Start, at)
	}
	return e.Time - h.Worked(o, e.Option, e.Start, e.End) + h.Worked(o, e.Option, e.Start, at)
}

// endsSoonerElsewhere tries a share of an operation on its other options, behind their fixed steps. A cut must gain
// more than a quarter of the rest, and not just by a quicker machine.
func (h *history) endsSoonerElsewhere(o int, share float64, from shop.Number, stations []timing.Station) bool {
	e := &h.events[o]
	rest := scaled(e.Time, share, h.tick)
	for _, option := range h.Options[o] {
		machine := stations[option.Machine]
		if option.Machine == e.Machine {
			machine = h.Leaves(o, &e.Slot, e.Machine)
			machine.Free = from
		}
		resource := stations[max(option.Resource, 0)]
		if option.Resource == e.Resource {
			resource.Free = from
		}
		isOther, ready := option != e.Option, from+h.Travel(h.PartOf[o], e.Machine, option.Machine)
		if option.Time = max(rest, scaled(option.Time, share, h.tick)); isOther && h.Behind(o, option, ready, machine, resource).End+rest/4 < e.End {
			return true
		}
	}
	return false
}

// piece is one step of a route, whole.
type piece struct {
	options []shop.Step
	detail  shop.Detail
}

func pieceOf(part *shop.Part, s int) (p piece) {
	for option := range part.Options(s) {
		p.options = append(p.options, option)
	}
	p.detail = part.Detail(s)
	return p
}

// restOf returns a share of a step, of which some work was done on a machine. If that has used up the attended time,
// the rest needs no resource there. Elsewhere it is attended afresh.
func (r *Request) restOf(part *shop.Part, s int, share float64, machine string, done shop.Number) piece {
	rest := piece{detail: part.Detail(s)}
	isLoaded, stays := rest.detail.Attended > 0 && done >= rest.detail.Attended, false
	var own [][]string
	for option, with := range part.Options(s) {
		if option.Time = scaled(option.Time, share, r.tick); isLoaded && option.Machine == machine {
			if stays {
				continue
			}
			with, stays = nil, true
		}
		rest.options, own = append(rest.options, option), append(own, with)
	}
	if stays {
		rest.detail.With, rest.detail.OptionWith = nil, nil
		if slices.ContainsFunc(own, func(with []string) bool { return len(with) > 0 }) {
			rest.detail.OptionWith = own
		}
	}
	return rest
}

// insertInto makes the piece step s of a part, which takes over the wait of the step before.
// It changes no slice that the part shares with another.
func (p piece) insertInto(part *shop.Part, s int) {
	pieces := make([]piece, len(part.Route))
	for k := range pieces {
		pieces[k] = pieceOf(part, k)
	}
	pieces[s-1].detail.Wait = 0
	setRoute(part, slices.Insert(pieces, s, p))
}

func setRoute(part *shop.Part, pieces []piece) {
	part.Route, part.Alternatives, part.Details = nil, nil, nil
	for s, p := range pieces {
		part.Route = append(part.Route, p.options[0])
		if len(p.options) > 1 {
			part.Alternatives = append(append(part.Alternatives, make([][]shop.Step, s-len(part.Alternatives))...), p.options[1:])
		}
		part.SetDetail(s, p.detail)
	}
}

// recordRest has the earlier plan go on with step s where it was.
func recordRest(record *result.Replan, id string, s int, cut shop.Number) {
	previous := &record.Previous
	span := previous.Operations[id][s-1]
	previous.Operations[id] = slices.Insert(previous.Operations[id], s, shop.Span{Start: cut, End: max(cut, span.End)})
	previous.Operations[id][s-1].End = max(span.Start, cut)
	previous.Machines[id] = slices.Insert(previous.Machines[id], s, previous.Machines[id][s-1])
	if previous.With != nil {
		previous.With[id] = slices.Insert(previous.With[id], s, previous.With[id][s-1])
	}
	if record.Rests == nil {
		record.Rests = map[string][]int{}
	}
	record.Rests[id] = append(record.Rests[id], s)
}
