package report

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
	"github.com/cellswarm/cellswarm/internal/problem/setups"
	"github.com/cellswarm/cellswarm/internal/problem/shoptest"
	"github.com/cellswarm/cellswarm/internal/replan"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// datedFactory has over 200 operations, with setups, transfers and downtime.
func datedFactory() *shop.Instance {
	in := generate.Factory(40, 12, 3, 1)
	in.Start, in.TimeUnit = time.Date(2030, 3, 25, 16, 0, 0, 0, time.FixedZone("", 3*3600)), time.Minute
	return in
}

// randomResult has feasible plans with their true values. The page does not mind that some are dominated.
func randomResult(in *shop.Instance, plans int) *result.Result {
	p, random := must(problem.New(in)), rand.New(rand.NewPCG(1, 2))
	traffic := result.Traffic{Sent: 16, Accepted: 5, Fruitful: 2}
	r := &result.Result{Instance: in, Run: result.Run{
		ID: "run-1", Settings: config.Default(), StoppedBy: "time", Seconds: 2,
		Progress: []result.Sample{{Seconds: 1, Best: [3]float64{9, 4, 0}, Hypervolume: 0.4}, {Seconds: 2, Best: [3]float64{8, 4, 0}, Hypervolume: 0.9}},
		Islands:  []result.Island{{Number: 1, Worker: "east"}, {Number: 2, Worker: "west"}, {Number: 3, Worker: "east"}},
		Links:    []result.Link{{From: 1, To: 2, Traffic: traffic, Periods: []result.Period{{Until: 20, Traffic: traffic}}}, {From: 2, To: 3}},
	}}
	for range plans {
		build := randomTimetable
		if p.IsPaper() {
			build = randomOrders
		}
		r.Front = append(r.Front, scored(p, build(p, random)))
	}
	slices.SortFunc(r.Front, func(a, b shop.Plan) int { return cmp.Compare(a.Makespan, b.Makespan) })
	return r
}

func scored(p *problem.Problem, plan shop.Plan) shop.Plan {
	truth := must(p.Evaluate(plan))
	plan.Makespan, plan.Earliness, plan.Tardiness = truth.Makespan, truth.Earliness, truth.Tardiness
	return plan
}

// replanned goes on from a plan of datedFactory after a long breakdown, with a second machine for many steps,
// and a rush order that waits for another part. Its least changed plan is dominated.
func replanned() *result.Result {
	r := randomResult(datedFactory(), 1)
	old, today := r.Front[0], datedFactory()
	now := old.Makespan / 4
	today.Downtime = append(today.Downtime, shop.Downtime{Machine: today.Machines[0].ID, Start: now, End: old.Makespan})
	today.Machines = append(today.Machines, shop.Machine{ID: "Spare", Cell: today.Machines[11].Cell})
	for i := range today.Parts {
		for _, step := range today.Parts[i].Route {
			today.Parts[i].Alternatives = append(today.Parts[i].Alternatives, []shop.Step{{Machine: "Spare", Time: 2 * step.Time}})
		}
	}
	today.Parts = append(today.Parts, shop.Part{
		ID: "Rush", Route: today.Parts[0].Route[:2], After: []string{today.Parts[1].ID}, Due: &now, TardinessCost: shop.Unit,
	})
	job := must(replan.Prepare(replan.Request{Earlier: r.Instance, Plan: old, Today: today, Now: now, Freeze: 200 * shop.Unit}))
	r.Instance, r.Front = job.Instance, job.WarmStart[2:]
	if err := job.Finish(r); err != nil {
		panic(err)
	}
	return r
}

// workshop has operators, waits, outside work, shifts and labels.
func workshop(seed uint64) *result.Result {
	random := rand.New(rand.NewPCG(seed, 7))
	in := shoptest.Workshop(random)
	in.Start, in.TimeUnit = time.Date(2030, 3, 25, 6, 0, 0, 0, time.UTC), time.Hour
	in.Parts[0].Labels = []shop.Label{{Name: "product", Text: "=Pin"}, {Name: "quantity", Text: "80"}, {Name: "Start", Text: "007"}}
	detail := in.Parts[0].Detail(0)
	detail.Labels = []shop.Label{{Name: "operation", Text: "0010"}, {Name: "setup", Text: "0.5"}, {Name: "a, b", Text: "<b>"}}
	in.Parts[0].SetDetail(0, detail)
	p := must(problem.New(in))
	return &result.Result{Instance: in, Front: []shop.Plan{scored(p, shoptest.Dispatch(random, in)), scored(p, shoptest.Dispatch(random, in))}}
}

func randomOrders(p *problem.Problem, random *rand.Rand) (plan shop.Plan) {
	for _, c := range random.Perm(len(p.Cells)) {
		plan.Cells = append(plan.Cells, shop.CellOrder{Cell: p.Cells[c]})
	}
	for _, i := range random.Perm(len(p.Routes)) {
		order := &plan.Cells[random.IntN(len(plan.Cells))]
		order.Parts = append(order.Parts, p.Instance.Parts[i].ID)
	}
	return plan
}

// randomTimetable puts part after part at the end of its machines' work.
func randomTimetable(p *problem.Problem, random *rand.Rand) shop.Plan {
	plan := shop.Plan{Operations: map[string][]shop.Span{}}
	free, family := make([]int64, len(p.CellOf)), slices.Repeat([]int{setups.Any}, len(p.CellOf))
	for _, i := range random.Perm(len(p.Routes)) {
		part := p.Instance.Parts[i]
		ready := part.Release
		for s, j := range p.Routes[i] {
			shifts := &p.Calendars[j]
			begin := max(shifts.Uptime(int64(ready+p.Travel(i, p.Routes[i][max(s-1, 0)], j))), free[j]+p.Setups.Time(j, family[j], p.Families[i]))
			free[j], family[j] = begin+int64(part.Route[s].Time), p.Families[i]
			ready = shop.Number(shifts.End(free[j]))
			plan.Operations[part.ID] = append(plan.Operations[part.ID], shop.Span{Start: shop.Number(shifts.Start(begin)), End: ready})
		}
	}
	return plan
}

func bothModels(t *testing.T, test func(*testing.T, *result.Result)) {
	t.Run("paper", func(t *testing.T) { test(t, randomResult(generate.Paper(30, 12, 3, 1), 12)) })
	t.Run("shop", func(t *testing.T) { test(t, randomResult(datedFactory(), 12)) })
}
