package main

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"time"

	"github.com/cellswarm/cellswarm/internal/format"
	"github.com/cellswarm/cellswarm/internal/format/export"
	"github.com/cellswarm/cellswarm/internal/pareto/shortlist"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/shop"
)

func (b *bench) replan() { b.rushOrder(size{"factory400", 400, 40, 8}, "--time=2s", "--time=30s") }

// rushOrder solves a factory on the long budget, and replans it on both once a quarter of the plan has passed.
// The cost of parts that are wholly fixed is the same on any budget, so a second ratio leaves it out.
func (b *bench) rushOrder(s size, short, long string) {
	header("Seed", "Least changed: total cost", "Least with "+short, "with "+long, "Ratio", "Ratio for open parts",
		"Changes with "+short, "with "+long, "Wall time with "+short)
	for seed := 1; seed <= b.seeds; seed++ {
		morning := filepath.Join(b.work, "morning")
		execute(exec.Command(b.binary, "solve", b.instance(s), long, "--seed", fmt.Sprint(seed), "--out", morning))
		earlier := must(format.ReadResult(morning))
		now := earlier.Front[shortlist.Recommended(earlier)].Makespan / 4 / shop.Unit * shop.Unit
		today := b.save("today", withRushOrder(earlier.Instance, seed, now))
		quick, slow := b.replanned(morning, today, now, seed, short), b.replanned(morning, today, now, seed, long)
		row("%d | %.0f | %.0f | %.0f | %.3f | %.3f | %d | %d | %.1f s", seed, quick.leastChanged, quick.least, slow.least,
			quick.least/slow.least, (quick.least-quick.sunk)/(slow.least-slow.sunk), quick.changes, slow.changes, quick.wall.Seconds())
	}
}

// withRushOrder orders a part again. It is due once its work could be done, and is as costly as any when late.
func withRushOrder(in *shop.Instance, model int, now shop.Number) *shop.Instance {
	today, rush := *in, in.Parts[model%len(in.Parts)]
	rush.ID, rush.Release, rush.Due = "rush", now, new(now)
	for _, step := range rush.Route {
		*rush.Due += step.Time
	}
	for _, part := range in.Parts {
		rush.TardinessCost = max(rush.TardinessCost, part.TardinessCost)
	}
	today.Parts = append(slices.Clip(in.Parts), rush)
	return &today
}

// replanOutcome is one run of replan. Its changes are those of the recommended plan.
type replanOutcome struct {
	leastChanged, least, sunk float64 // total costs
	changes                   int
	wall                      time.Duration
}

func (b *bench) replanned(earlier, today string, now shop.Number, seed int, budget string) replanOutcome {
	out, start := filepath.Join(b.work, "noon"), time.Now()
	execute(exec.Command(b.binary, "replan", earlier, today, "--now", now.String(), budget, "--seed", fmt.Sprint(seed), "--out", out))
	wall, r := time.Since(start), must(format.ReadResult(out))
	p, cheapest := must(problem.New(r.Instance)), r.Front[shortlist.Cheapest(r.Front)]
	o := replanOutcome{
		leastChanged: shortlist.TotalCost(r.Replan.LeastChanged).Float64(), least: shortlist.TotalCost(cheapest).Float64(),
		changes: export.NewReview(p, r).Figures(shortlist.Plans(r)[shortlist.Recommended(r)]).Changed.Total(), wall: wall,
	}
	for i, part := range must(p.Evaluate(cheapest)).Parts {
		if len(r.Instance.Parts[i].Fixed) == len(r.Instance.Parts[i].Route) {
			o.sunk += part.Earliness.Add(part.Tardiness).Float64()
		}
	}
	return o
}
