package timetable

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
	"github.com/cellswarm/cellswarm/internal/problem/shoptest"
	"github.com/cellswarm/cellswarm/island/internal/floor"
	"github.com/cellswarm/cellswarm/island/internal/search"
	"github.com/cellswarm/cellswarm/shop"
)

func newPlan(t *testing.T, in *shop.Instance, r *rand.Rand) *Plan {
	t.Helper()
	p, err := problem.New(in)
	if err != nil {
		t.Fatal(err)
	}
	plan := New(floor.New(p), &search.Env{Rand: r, Archive: pareto.NewArchive(50, nil)})
	plan.SetAim(Aim{
		Weights: pareto.Weights{float64(r.IntN(2)), float64(r.IntN(3)), 1}, Limit: int64(r.IntN(3)*20) * int64(p.Tick), Overtime: 1, Setups: 1,
	})
	plan.Dispatch(Rule{Worth: 1, Slack: 0.1, Flow: 2, Setup: 1, Idle: 1, Noise: 2})
	if plan.makespan > plan.shop.Horizon {
		roomy, err := p.SolutionOf(p.SimplePlan())
		if err != nil {
			t.Fatal(err)
		}
		plan.Load(roomy.Genes)
	}
	plan.env.Archive.Add(plan.Solution())
	return plan
}

// eachShop calls check with plans of random shops that have an open step.
func eachShop(t *testing.T, seed uint64, check func(p *Plan, r *rand.Rand)) {
	t.Helper()
	r := rand.New(rand.NewPCG(seed, seed))
	for trial := 0; trial < 400 && !t.Failed(); trial++ {
		if p := newPlan(t, []func(*rand.Rand) *shop.Instance{shoptest.Shop, shoptest.Plant, shoptest.Workshop, shoptest.Workshop}[trial%4](r), r); p.count > 0 {
			check(p, r)
		}
	}
}

func verify(t *testing.T, p *Plan, solution pareto.Solution) {
	t.Helper()
	if err := p.shop.Problem.Verify(solution); err != nil {
		t.Fatal(err)
	}
	if !p.shop.Bound.Covers(solution.Point) {
		t.Fatalf("%v is below the bound %v", solution.Point, p.shop.Bound)
	}
}

func TestEveryMoveLeavesAFeasiblePlanWithTrueTotals(t *testing.T) {
	kept := 0
	eachShop(t, 1, func(p *Plan, r *rand.Rand) {
		for range 100 {
			before := p.Solution()
			deck := new(Merits).deck(p.moves)
			p.begin()
			if !deck[r.IntN(len(deck))].move()(p, p.draw()) {
				p.undo()
			} else if p.settle(float64(r.IntN(2))*math.MaxFloat32, p.coin()) {
				before = p.Solution()
				kept++
			}
			tracked := p.totals
			p.recount()
			if p.aim.Weights[pareto.Makespan] == 0 {
				tracked.makespan = p.makespan
			}
			if !reflect.DeepEqual(before, p.Solution()) || tracked != p.totals {
				t.Fatalf("a refused move has left a trace, or the totals %v are not %v", tracked, p.totals)
			}
			verify(t, p, before)
		}
	})
	if kept < 5000 {
		t.Errorf("only %d moves were kept", kept)
	}
}

func TestEveryWayToAPlanKeepsTheRules(t *testing.T) {
	eachShop(t, 2, func(p *Plan, r *rand.Rand) {
		orders := NewOrders(p)
		tokens, _ := orders.Tokens()
		first, second := p.Solution(), orders.Build(search.RandomOrder(r, tokens, 0))
		made := []pareto.Solution{first, second, orders.Build(orders.Order(first))}
		for _, step := range []func(){
			func() { p.Relink(p.shop.Placings(first.Genes), p.shop.Placings(second.Genes)) },
			func() { p.Anneal(Cooling{Until: p.env.Work + 30*search.Microsecond, From: p.CostUnit()}, new(Merits)) },
			func() { p.Mix(p.shop.Placings(second.Genes), math.MaxInt64) },
			func() {
				p.DispatchByZone([]Rule{{Slack: 1, Idle: r.Float64(), Batch: 1, Fit: 1, Early: 1, Booking: r.Float64(), Delay: 1}}, p.Triage(r.Float64()))
			},
			func() { p.Compress(first.Point[pareto.Makespan]) },
			func() { p.Explore(10) }, func() { p.Offer(3) }, p.Mutate, p.justify, p.Tighten, p.OfferWithoutEarliness,
		} {
			step()
			made = append(made, p.Solution())
		}
		for _, solution := range append(made, p.env.Archive.Front()...) {
			verify(t, p, solution)
		}
		plan, _ := p.shop.Problem.Plan(p.env.Archive.At(0).Solution)
		if err := shoptest.CheckTimetable(p.shop.Problem.Instance, plan); err != nil {
			t.Fatal(err)
		}
	})
}

func TestOfferedWorkStartsAsLateAsItsCompletionAllows(t *testing.T) {
	tried := 0
	eachShop(t, 3, func(p *Plan, _ *rand.Rand) {
		if !p.shop.Varies[pareto.Earliness] {
			return
		}
		inHand := p.Point()
		p.env.Archive = pareto.NewArchive(50, nil)
		p.Offer(0)
		offered := p.env.Archive.At(0).Solution
		if !offered.Point.Covers(inHand) {
			t.Fatalf("holding back turns %v into %v", inHand, offered.Point)
		}
		for o := range p.count {
			later := p.shop.Placings(offered.Genes)
			later[o].Start += p.shop.Tick
			tried++
			if !p.ops[o].last && p.shop.Problem.Verify(pareto.Solution{Point: offered.Point, Genes: p.shop.Problem.EncodePlacings(later)}) == nil {
				t.Fatalf("operation %d could start later", o)
			}
		}
	})
	if tried < 500 {
		t.Errorf("only %d operations were tried", tried)
	}
}

// Forty parts of an hour are due after 32 hours on the press, and every fourth is cheap to delay.
func TestTriagePutsOffTheCheapPartsAtABottleneck(t *testing.T) {
	in := &shop.Instance{Machines: []shop.Machine{{ID: "press"}, {ID: "saw"}}}
	for i := range 44 {
		part := shop.Part{ID: fmt.Sprint(i), Due: new(32 * 60 * shop.Unit), TardinessCost: 10 * shop.Unit, Route: []shop.Step{{Machine: "press", Time: 60 * shop.Unit}}}
		if i%4 == 0 {
			part.TardinessCost = shop.Unit
		}
		if i >= 40 {
			part.Route[0].Machine = "saw"
		}
		in.Parts = append(in.Parts, part)
	}
	putOff := 0
	for i, delay := range newPlan(t, in, rand.New(rand.NewPCG(7, 7))).Triage(1) {
		if delay == 0 {
			continue
		}
		if putOff++; i%4 != 0 || i >= 40 {
			t.Errorf("part %d is put off by %d", i, delay)
		}
	}
	if putOff < 8 {
		t.Errorf("only %d parts are put off", putOff)
	}
}

func TestBookingsKeepWaitingPartsOnTime(t *testing.T) {
	p := newPlan(t, generate.Factory(400, 40, 8, 1), rand.New(rand.NewPCG(8, 8)))
	p.SetAim(Aim{Weights: pareto.Weights{0, 1, 1}})
	tardiness := func(books float64) int64 {
		p.Dispatch(Rule{Worth: 0.5, Slack: 0.2, Flow: 3, Setup: 2, Idle: 6, Booking: books})
		return p.Point()[pareto.Tardiness]
	}
	if with, without := tardiness(1), tardiness(0); with > without/5 {
		t.Errorf("the tardiness is %d with bookings, and %d without", with, without)
	}
}

func TestComponentsAreDispatchedInTimeForTheirAssemblies(t *testing.T) {
	p := newPlan(t, generate.Plant(400, 40, 8, 1, 0, 15), rand.New(rand.NewPCG(9, 9)))
	p.SetAim(Aim{Weights: pareto.Weights{0, 0, 1}})
	tardiness := func() int64 {
		p.Dispatch(Rule{Worth: 0.5, Short: 0.5, Slack: 0.2, Flow: 3, Setup: 2, Idle: 6})
		return p.Point()[pareto.Tardiness]
	}
	with := tardiness()
	for i := range p.shop.Parts {
		part := &p.shop.Parts[i]
		part.Wanted, part.Urgency = part.Due, part.Tardiness
	}
	if without := tardiness(); with > without/2 {
		t.Errorf("the tardiness is %d with inherited due dates, and %d without", with, without)
	}
}

// Keys tie often where times are a few thousandths.
func TestMovesKeepTheRulesInTheFinestUnitOfTime(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	for range 30 {
		in := &shop.Instance{Machines: []shop.Machine{{ID: "0"}, {ID: "1"}}}
		for i := range 10 {
			part := shop.Part{ID: fmt.Sprint(i), Due: new(shop.Number(r.IntN(40))), EarlinessCost: 1, TardinessCost: 2}
			for range 1 + r.IntN(2) {
				part.Route = append(part.Route, shop.Step{Machine: fmt.Sprint(r.IntN(2)), Time: shop.Number(1 + r.IntN(3))})
			}
			if i > 0 && r.IntN(4) == 0 {
				part.After = []string{fmt.Sprint(r.IntN(i))}
			}
			in.Parts = append(in.Parts, part)
		}
		r.Shuffle(len(in.Parts), func(a, b int) { in.Parts[a], in.Parts[b] = in.Parts[b], in.Parts[a] })
		p := newPlan(t, in, r)
		for range 1000 {
			deck := new(Merits).deck(p.moves)
			p.tryMove(deck[r.IntN(len(deck))], 20)
			verify(t, p, p.Solution())
		}
	}
}
