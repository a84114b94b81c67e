package replan

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/problem/change"
	"github.com/cellswarm/cellswarm/shop"
)

// keepRests cuts today's steps as earlier replans have cut them, since the user's file knows nothing of that, and
// renumbers Rests and Progress to match. It returns the share that each rest has of its whole step.
func (r *Request) keepRests() map[stepOf]float64 {
	earlierRests, shares := r.Rests, map[stepOf]float64{}
	r.Rests = nil
	if len(earlierRests) == 0 {
		return shares
	}
	today := *r.Today
	today.Parts, r.Today, r.Progress = slices.Clone(today.Parts), &today, slices.Clone(r.Progress)
	earlierParts := map[string]*shop.Part{}
	for i := range r.Earlier.Parts {
		earlierParts[r.Earlier.Parts[i].ID] = &r.Earlier.Parts[i]
	}
	for i := range today.Parts {
		part, was := &today.Parts[i], earlierParts[today.Parts[i].ID]
		rests := earlierRests[part.ID]
		if was == nil || slices.ContainsFunc(rests, func(s int) bool { return s < 1 || s > len(was.Fixed) || s >= len(was.Route) }) {
			continue
		}
		switch {
		case len(rests) > 0 && len(part.Fixed) == 0:
			rests = r.cutAsBefore(part, was, rests, shares)
		case len(part.Route) == len(was.Route):
			noteShares(was, rests, shares)
		default: // it states its own history
			rests = nil
		}
		if len(rests) > 0 {
			if r.Rests == nil {
				r.Rests = map[string][]int{}
			}
			r.Rests[part.ID] = slices.Clip(rests)
		}
	}
	return shares
}

// noteShares is for a route that is cut already. It takes all the machines of a step to be equally quick.
func noteShares(part *shop.Part, rests []int, shares map[stepOf]float64) {
	for _, s := range rests {
		whole := part.Route[s].Time
		for t := s; slices.Contains(rests, t); t-- {
			whole += part.Route[t-1].Time
		}
		shares[stepOf{part.ID, s}] = float64(part.Route[s].Time) / float64(whole)
	}
}

// cutAsBefore takes the pieces that are done from the earlier route, and returns the numbers of the rests.
func (r *Request) cutAsBefore(part, was *shop.Part, earlierRests []int, shares map[stepOf]float64) (rests []int) {
	var firsts []int // the steps of the earlier route that are no rests
	var machines, numbers []string
	all := change.Numbers(was)
	for t, machine := range r.Plan.Machines[part.ID] {
		if !slices.Contains(earlierRests, t) {
			firsts, machines, numbers = append(firsts, t), append(machines, machine), append(numbers, all[t])
		}
	}
	var pieces []piece
	renumbered := make([]int, len(part.Route))
	for s, match := range change.MatchSteps(part, machines, len(machines), numbers) {
		last := pieceOf(part, s)
		if match != none {
			whole, share := last, 1.0
			for t := firsts[match]; slices.Contains(earlierRests, t+1); t++ {
				done := was.Route[t]
				k := slices.IndexFunc(whole.options, func(option shop.Step) bool { return option.Machine == done.Machine })
				share = max(share-float64(done.Time)/float64(whole.options[max(k, 0)].Time), 1e-9)
				pieces, last = append(pieces, pieceOf(was, t)), r.restOf(part, s, share, done.Machine, done.Time)
				rests, shares[stepOf{part.ID, len(pieces)}] = append(rests, len(pieces)), share
			}
		}
		renumbered[s], pieces = len(pieces), append(pieces, last)
	}
	setRoute(part, pieces)
	for k := range r.Progress {
		if row := &r.Progress[k]; row.Part == part.ID {
			row.Step = renumbered[row.Step]
			if slices.Contains(rests, row.Step) && row.Start != nil && *row.Start < r.Earlier.Now { // that of the whole step
				row.Start, row.Machine = nil, ""
			}
		}
	}
	r.Progress = slices.DeleteFunc(r.Progress, func(row Actual) bool {
		share, isRest := shares[stepOf{row.Part, row.Step}]
		return isRest && row.Start == nil && row.End == nil && 1-row.Done >= share-1e-6 // it tells nothing of the rest
	})
	return rests
}
