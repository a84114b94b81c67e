package coordinator

import (
	"slices"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
)

// The merged front is thinned beyond either of these.
const (
	mostMerged      = 100_000
	mostMergedBytes = 256 << 20
)

// An archive holds the non-dominated plans of all reports. Its slices are replaced, never changed.
//
// Most plans are bettered before anyone sees them, so only those that are handed out are re-evaluated. Should one
// prove false, the archive verifies all from then on and is rebuilt from the islands' reports, which brings back all that it displaced.
type archive struct {
	problem   *problem.Problem
	byVolume  bool // chooses plans by pareto.TruncateByVolume
	verifyAll bool
	warm      []pareto.Solution
	front     []pareto.Solution

	// The result of a sync run rests on these alone, since which other reports were seen is a matter of timing:
	// the last reports of islands that are done, or the front of the island that has tried every plan.
	final, exact []pareto.Solution
}

// admit returns the plans of a report that may enter.
func (a *archive) admit(report []pareto.Solution) []pareto.Solution {
	if a.verifyAll {
		return a.verified(report)
	}
	return report
}

// add merges reports, and tells whether they have changed the front's points.
func (a *archive) add(reports, finals [][]pareto.Solution) bool {
	if len(finals) > 0 {
		a.final = pareto.Merge(append(finals, a.final)...)
	}
	merged := pareto.Merge(append(reports, a.front)...)
	changed := !slices.EqualFunc(merged, a.front, func(x, y pareto.Solution) bool { return x.Point == y.Point })
	a.front = a.problem.Metric().Cap(merged, mostMerged, mostMergedBytes)
	return changed
}

// verified returns the plans that are feasible and have the objectives that they state.
func (a *archive) verified(plans []pareto.Solution) []pareto.Solution {
	sound := make([]bool, len(plans))
	_ = inParallel(len(plans), func(k int) error { // a plan that cannot even be checked stays unsound
		sound[k] = a.problem.Verify(plans[k]) == nil
		return nil
	})
	var kept []pareto.Solution
	for k, plan := range plans {
		if sound[k] {
			kept = append(kept, plan)
		}
	}
	return kept
}

// choose truncates a front. After a warm start it keeps a plan at least as good as each of the given ones, if there is
// room for those; the landmarks then come on top of the size where they must.
func (a *archive) choose(front []pareto.Solution, size int) []pareto.Solution {
	if len(a.warm) == 0 && a.byVolume {
		return pareto.TruncateByVolume(front, size)
	}
	if len(a.warm) == 0 {
		return a.problem.Metric().Truncate(front, size)
	}
	front = pareto.Merge(front, a.warm)
	if len(front) <= size {
		return front
	}
	kept := pareto.Landmarks(front)
	kept = kept[:min(len(kept), size)]
	for _, earlier := range a.problem.Metric().Truncate(a.warm, size) {
		covers := func(s pareto.Solution) bool { return s.Point.Covers(earlier.Point) }
		if !slices.ContainsFunc(kept, covers) {
			kept = append(kept, front[slices.IndexFunc(front, covers)])
		}
	}
	kept = pareto.Merge(kept)
	if len(kept) >= size {
		return kept
	}
	rest := slices.DeleteFunc(front, func(s pareto.Solution) bool { return pareto.Holds(kept, s.Point) })
	return pareto.Merge(kept, a.problem.Metric().Truncate(rest, size-len(kept)))
}
