package main

import (
	"math"
	"slices"

	"github.com/cellswarm/cellswarm/internal/format"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/pareto/indicator"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/setups"
	"github.com/cellswarm/cellswarm/shop"
)

func (b *bench) factory() {
	header("Instance", "Best rule: makespan", "tardiness", "In 30 s: makespan", "tardiness", "First front", "Wall time", "Peak memory")
	for _, s := range []size{{"factory400", 400, 40, 8}, {"factory4000", 4000, 400, 80}} {
		path := b.instance(s)
		in, _, err := format.ReadInstance(path, format.Options{})
		rules := dispatchRules(must(problem.New(must(in, err))))
		var spans, costs []float64
		var o outcome
		for seed := 1; seed <= b.seeds; seed++ {
			o = b.solve(path, seed, "--time", "30s")
			spans, costs = append(spans, least(o.front, makespan)), append(costs, least(o.front, tardiness))
		}
		span, cost := least(rules, makespan), least(rules, tardiness)
		row("%s | %.1f | %.0f | %.1f (%+.1f%%) | %.0f (%+.1f%%) | %.2f s | %.1f s | %s", s.name, span, cost,
			mean(spans), 100*(mean(spans)/span-1), mean(costs), 100*(mean(costs)/cost-1), o.Progress[0].Seconds, o.wall.Seconds(), peakMemory(o.process))
	}
}

// job is a part on its way through the simulated shop.
type job struct {
	part, step int
	arrival    int64
}

// dispatchRules returns the points of earliest due date, shortest time and first come, first served.
func dispatchRules(p *problem.Problem) indicator.Front {
	var points indicator.Front
	for _, priority := range []func(job) int64{
		func(j job) int64 { due, _, _ := p.Rates(j.part); return due },
		func(j job) int64 { return int64(p.Instance.Parts[j.part].Route[j.step].Time) },
		func(j job) int64 { return j.arrival },
	} {
		out := must(p.Evaluate(dispatch(p, priority)))
		points = append(points, pareto.Vector{out.Makespan.Float64(), out.Earliness.Float64(), out.Tardiness.Float64()})
	}
	return points
}

// dispatch simulates the shop: a machine that is up and free takes the waiting job of least priority.
// As in any plan, its setup may have begun before the job arrived.
func dispatch(p *problem.Problem, priority func(job) int64) shop.Plan {
	plan := shop.Plan{Operations: map[string][]shop.Span{}}
	free, family := make([]int64, len(p.Calendars)), slices.Repeat([]int{setups.Any}, len(p.Calendars))
	var jobs []job
	for i, part := range p.Instance.Parts {
		jobs = append(jobs, job{part: i, arrival: int64(part.Release)})
	}
	for len(jobs) > 0 {
		pick, soonest := 0, int64(math.MaxInt64)
		for k, j := range jobs {
			machine := p.Routes[j.part][j.step]
			shifts := &p.Calendars[machine]
			if ready := shifts.Start(shifts.Uptime(max(j.arrival, free[machine]))); ready < soonest || ready == soonest && priority(j) < priority(jobs[pick]) {
				pick, soonest = k, ready
			}
		}
		j := &jobs[pick]
		part, machine := &p.Instance.Parts[j.part], p.Routes[j.part][j.step]
		shifts := &p.Calendars[machine]
		uptime := max(shifts.Uptime(j.arrival), shifts.Uptime(free[machine])+p.Setups.Time(machine, family[machine], p.Families[j.part]))
		free[machine], family[machine] = shifts.End(uptime+int64(part.Route[j.step].Time)), p.Families[j.part]
		plan.Operations[part.ID] = append(plan.Operations[part.ID], shop.Span{Start: shop.Number(shifts.Start(uptime)), End: shop.Number(free[machine])})
		if j.step++; j.step == len(part.Route) {
			jobs = slices.Delete(jobs, pick, pick+1)
		} else {
			j.arrival = free[machine] + int64(p.Travel(j.part, machine, p.Routes[j.part][j.step]))
		}
	}
	return plan
}
