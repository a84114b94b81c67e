package population

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/archipelago"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/shoptest"
	"github.com/cellswarm/cellswarm/internal/problem/timing"
	"github.com/cellswarm/cellswarm/shop"
)

// tinyShop has three parts and five steps, in whole units of time, with every kind of rule.
func tinyShop(r *rand.Rand, flexible bool) *shop.Instance {
	units := func(least, most int) shop.Number { return shop.Number(least+r.IntN(most-least+1)) * shop.Unit }
	in := &shop.Instance{Machines: []shop.Machine{{ID: "0", Cell: "A"}, {ID: "1", Cell: "B"}}}
	for i, steps := range []int{2, 2, 1} {
		part := shop.Part{
			ID: fmt.Sprint("P", i), Family: fmt.Sprint("F", r.IntN(2)), Due: new(units(2, 14)), Release: units(0, 2), MoveTime: units(0, 1),
			EarlinessCost: units(0, 4), TardinessCost: units(1, 4),
		}
		for range steps {
			machine := r.IntN(2)
			part.Route = append(part.Route, shop.Step{Machine: fmt.Sprint(machine), Time: units(1, 3)})
			if flexible {
				part.Alternatives = append(part.Alternatives, []shop.Step{{Machine: fmt.Sprint(1 - machine), Time: units(1, 3)}}[:r.IntN(2)])
			}
		}
		if flexible && i > 0 && r.IntN(2) == 0 {
			part.After = []string{in.Parts[r.IntN(i)].ID}
		}
		in.Parts = append(in.Parts, part)
	}
	down := units(0, 12)
	in.Downtime = []shop.Downtime{{Machine: fmt.Sprint(r.IntN(2)), Start: down, End: down + units(0, 3)}}
	in.Setups = []shop.Setup{{To: "F0", Time: units(0, 2)}, {From: "F0", To: "F1", Time: units(0, 2)}}
	return in
}

// withFormat3 gives a tinyShop, less its last part, two operators, shifts and each of the other keys here and there.
func withFormat3(r *rand.Rand, in *shop.Instance) *shop.Instance {
	units := func(least, most int) shop.Number { return shop.Number(least+r.IntN(most-least+1)) * shop.Unit }
	in.Parts[1].Route, in.Parts[1].Alternatives = in.Parts[1].Route[:1], nil
	in.Resources, in.Machines[1].Unlimited = []shop.Resource{{ID: "R"}, {ID: "S"}}, r.IntN(3) == 0
	night, extra := units(4, 8), units(0, 12)
	in.Downtime = append(in.Downtime, shop.Downtime{Machine: []string{"", "R", "0"}[r.IntN(3)], Start: night, End: night + units(1, 3), Every: 8 * shop.Unit})
	in.Overtime = []shop.Overtime{{Start: extra, End: extra + units(0, 3)}}
	for i := range in.Parts {
		for s := range in.Parts[i].Route {
			with := [][]string{nil, {"R"}, {"R", "S"}}[r.IntN(3)]
			in.Parts[i].SetDetail(s, shop.Detail{With: with, Attended: units(0, 1), Wait: units(0, 1) * shop.Number(r.IntN(3)), Unbroken: r.IntN(3) == 0})
		}
	}
	return in
}

// clashes reports whether the last slot is too near another on its machine, or with its resource. With the two
// families of a tinyShop, a setup is due between any two steps that differ.
func clashes(p *problem.Problem, slots []timing.Slot) bool {
	last := len(slots) - 1
	for o := range last {
		first, second := o, last
		if slots[first].Start > slots[second].Start {
			first, second = second, first
		}
		a, b := &slots[first], &slots[second]
		if a.Machine == b.Machine && b.Start < p.Prepared(second, b.Machine, p.Leaves(first, a, a.Machine)) ||
			a.Resource == b.Resource && a.Resource != timing.None && b.Start < a.Released {
			return true
		}
	}
	return false
}

// exactFront tries every start of every step on every option.
func exactFront(p *problem.Problem) []pareto.Point {
	front, slots := pareto.NewArchive(1<<20, nil), make([]timing.Slot, p.Operations)
	var try func(o int, point pareto.Point)
	try = func(o int, point pareto.Point) {
		if o == p.Operations {
			if plan, err := p.SolutionOf(slots); err == nil {
				front.Add(plan)
			}
			return
		}
		for _, option := range p.Options[o] {
			for from := max(p.Arrival(slots, o, option.Machine), p.Prepared(o, option.Machine, p.Stations[option.Machine])); from < p.Horizon; from = slots[o].Start + shop.Unit {
				slots[o] = p.Soonest(o, option, from)
				done := p.Done(o, slots[o].End)
				earliness, tardiness := p.Costs(p.PartOf[o], done)
				then := pareto.Point{max(point[0], int64(done)), point[1], point[2] + tardiness}
				if !front.Admits(then[0], then[1], then[2]) { // nor will it with any later start
					break
				}
				if then[1] += earliness; o+1 < p.FirstOperation[p.PartOf[o]+1] {
					then[1], then[2] = point[1], point[2]
				}
				if front.Admits(then[0], then[1], then[2]) && !clashes(p, slots[:o+1]) {
					try(o+1, then)
				}
			}
		}
	}
	try(0, pareto.Point{})
	return pareto.Points(front.Front())
}

// searchFor iterates until the island's front is the wanted one, or its budget is spent.
func searchFor(t *testing.T, p *problem.Problem, want []pareto.Point) []pareto.Point {
	t.Helper()
	s := config.Default()
	s.Islands = 1
	is := must(New(place(p, s, 0)))
	for is.Iteration() < 60 && !slices.Equal(pareto.Points(is.Front()), want) {
		iterate(t, is, 1)
	}
	return pareto.Points(is.Front())
}

func TestTheExactFrontsOfTinyShopsAreFound(t *testing.T) {
	r, points := rand.New(rand.NewPCG(12, 12)), 0
	for trial := range 120 {
		in := tinyShop(r, trial%2 == 1)
		if trial >= 60 {
			in = withFormat3(r, in)
		}
		p := must(problem.New(in))
		want := exactFront(p)
		if got := searchFor(t, p, want); !slices.Equal(got, want) {
			t.Errorf("shop %d: got %v, want %v", trial, got, want)
		}
		points += len(want)
	}
	if points < 450 {
		t.Errorf("the fronts have only %d points in all", points)
	}
}

func TestOnePartMayBeLateWhileOthersAreOnTime(t *testing.T) {
	const u = shop.Unit
	part := func(id, machine string, time, due, earliness, tardiness shop.Number) shop.Part {
		return shop.Part{ID: id, Route: []shop.Step{{Machine: machine, Time: time * u}}, Due: new(due * u), EarlinessCost: earliness * u, TardinessCost: tardiness * u}
	}
	p := must(problem.New(&shop.Instance{
		Machines: []shop.Machine{{ID: "M1"}, {ID: "M2"}},
		Parts:    []shop.Part{part("A", "M1", 5, 100, 10, 10), part("B", "M1", 5, 100, 10, 1), part("C", "M2", 50, 50, 0, 100)},
	}))
	front := iterate(t, must(New(place(p, settings(archipelago.GAPSO, 1), 0))), 10).Front()
	if !slices.ContainsFunc(front, func(s pareto.Solution) bool { return p.Values(s.Point) == [3]float64{105, 0, 5} }) {
		t.Errorf("none of %d plans has B alone late", len(front))
	}
}

func TestEveryAlgorithmKeepsTheRulesOfFormat3(t *testing.T) {
	r := rand.New(rand.NewPCG(13, 13))
	for trial := range 90 {
		p := must(problem.New(shoptest.Workshop(r)))
		is := iterate(t, must(New(place(p, settings(archipelago.Algorithms[trial%3], 1), 0))), 2)
		front := must(Restore(place(p, is.settings, 0), must(is.Save()))).Front() // which checks every plan
		if err := shoptest.CheckTimetable(p.Instance, must(p.Plan(front[r.IntN(len(front))]))); err != nil {
			t.Errorf("shop %d: %v", trial, err)
		}
	}
}

// The oven is up for four hours at a time, and once for six. The cheap part needs six in one stretch.
func TestAStepThatFitsOnlyIntoOvertimeGetsIt(t *testing.T) {
	const u = shop.Unit
	in := &shop.Instance{
		Machines: []shop.Machine{{ID: "oven"}},
		Downtime: []shop.Downtime{{Start: 4 * u, End: 10 * u, Every: 10 * u}}, Overtime: []shop.Overtime{{Start: 4 * u, End: 6 * u}},
	}
	add := func(id string, time shop.Number, unbroken bool) {
		part := shop.Part{ID: id, Route: []shop.Step{{Machine: "oven", Time: time * u}}, Due: new(time * u), TardinessCost: 10 * u / time}
		part.SetDetail(0, shop.Detail{Unbroken: unbroken})
		in.Parts = append(in.Parts, part)
	}
	add("rush", 1, false)
	add("cure", 6, true)
	p := must(problem.New(in))
	for _, algorithm := range archipelago.Algorithms {
		front := iterate(t, must(New(place(p, settings(algorithm, 1), 0))), 3).Front()
		if len(front) != 1 || p.Verify(front[0]) != nil || p.Values(front[0].Point)[pareto.Makespan] != 11 {
			t.Errorf("%s: got %v", algorithm, pareto.Points(front))
		}
	}
}

// A last step that is moved to its due date may get the late operator on the way, with whom it cannot be punctual.
func TestAnOperatorWhoComesAfterTheDueDatesLeavesPlansFeasible(t *testing.T) {
	for seed := range uint64(12) {
		r := rand.New(rand.NewPCG(seed, 14))
		units := func(least, most int) shop.Number { return shop.Number(least+r.IntN(most-least+1)) * shop.Unit }
		in := &shop.Instance{Resources: []shop.Resource{{ID: "Early"}, {ID: "Late"}}, Downtime: []shop.Downtime{{Machine: "Late", End: 11 * shop.Unit}}}
		for j := range 6 {
			in.Machines = append(in.Machines, shop.Machine{ID: fmt.Sprint(j)})
		}
		for i := range 8 {
			in.Parts = append(in.Parts, shop.Part{
				ID: fmt.Sprint("P", i), Due: new(units(9, 13)), EarlinessCost: units(1, 3), TardinessCost: shop.Unit,
				Route:   []shop.Step{{Machine: fmt.Sprint(r.IntN(2)), Time: shop.Unit}, {Machine: fmt.Sprint(2 + r.IntN(4)), Time: units(1, 4)}},
				Details: []shop.Detail{{}, {With: []string{"Early", "Late"}}},
			})
		}
		p := must(problem.New(in))
		for _, plan := range iterate(t, must(New(place(p, settings(archipelago.GAPSO, 1), 0))), 8).Front() {
			if err := p.Verify(plan); err != nil {
				t.Fatalf("shop %d: %v", seed, err)
			}
		}
	}
}
