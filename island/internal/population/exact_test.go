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
	"github.com/cellswarm/cellswarm/internal/problem/setups"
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

// booking is a step at a time on a machine.
type booking struct {
	part, machine int
	start, end    int64
}

// fits holds a step to the rules. With the two families of a tinyShop, a setup is due between any two steps that differ.
func fits(p *problem.Problem, booked []booking, b booking) bool {
	shifts := &p.Calendars[b.machine]
	clashes := func(first, second booking) bool {
		return first.end > second.start || shifts.Uptime(second.start)-shifts.Uptime(first.end) < p.Setups.Time(b.machine, p.Families[first.part], p.Families[second.part])
	}
	return shifts.Start(shifts.Uptime(b.start)) == b.start && shifts.Uptime(b.start) >= p.Setups.Time(b.machine, setups.Any, p.Families[b.part]) &&
		!slices.ContainsFunc(booked, func(other booking) bool {
			waits := other.part == b.part || slices.Contains(p.After[b.part], other.part)
			return waits && b.start < other.end+int64(p.Travel(other.part, other.machine, b.machine)) && isLatest(booked, other) ||
				other.machine == b.machine && clashes(other, b) && clashes(b, other)
		})
}

func isLatest(booked []booking, b booking) bool {
	return !slices.ContainsFunc(booked, func(other booking) bool { return other.part == b.part && other.start > b.start })
}

// exactFront tries every start of every step on every machine.
func exactFront(t *testing.T, p *problem.Problem) []pareto.Point {
	t.Helper()
	front, open := pareto.NewArchive(1<<20, nil), make([]problem.Placing, p.Operations)
	var try func(i int, booked []booking, point pareto.Point)
	try = func(i int, booked []booking, point pareto.Point) {
		o := len(booked)
		if o == p.Operations {
			plan := pareto.Solution{Point: point, Genes: p.EncodePlacings(open)}
			if err := p.Verify(plan); err != nil {
				t.Fatal(err)
			}
			front.Add(plan)
			return
		}
		due, earliness, tardiness := p.Rates(i)
		for choice, option := range p.Options[o] {
			shifts := &p.Calendars[option.Machine]
			for start := int64(p.Instance.Parts[i].Release); start < int64(p.Horizon); start += int64(shop.Unit) {
				b := booking{i, option.Machine, start, shifts.End(shifts.Uptime(start) + int64(option.Time))}
				next, then := i, pareto.Point{max(point[0], b.end), point[1], point[2] + tardiness*max(0, b.end-due)}
				if !front.Admits(then[0], then[1], then[2]) { // nor will it with any later start
					break
				}
				if o+1 < p.FirstOperation[i+1] {
					then[2] = point[2]
				} else {
					next, then[1] = i+1, then[1]+earliness*max(0, due-b.end)
				}
				if fits(p, booked, b) && front.Admits(then[0], then[1], then[2]) {
					open[o] = problem.Placing{Start: start, Choice: int32(choice)}
					try(next, append(booked, b), then)
				}
			}
		}
	}
	try(0, nil, pareto.Point{})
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
	for trial := range 60 {
		p := must(problem.New(tinyShop(r, trial%2 == 1)))
		want := exactFront(t, p)
		if got := searchFor(t, p, want); !slices.Equal(got, want) {
			t.Errorf("shop %d: got %v, want %v", trial, got, want)
		}
		points += len(want)
	}
	if points < 250 {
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
