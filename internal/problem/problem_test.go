package problem

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem/shoptest"
	"github.com/cellswarm/cellswarm/shop"
)

const u = shop.Unit

func mustNew(t *testing.T, in *shop.Instance) *Problem {
	t.Helper()
	p, err := New(in)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// route takes a time for each of the machines M1, M2 and so on, with 0 for those skipped.
func route(times ...shop.Number) []shop.Step {
	var steps []shop.Step
	for j, time := range times {
		if time > 0 {
			steps = append(steps, shop.Step{Machine: fmt.Sprint("M", j+1), Time: time * u})
		}
	}
	return steps
}

func paintShop() *shop.Instance {
	return &shop.Instance{
		Model:    shop.PaperModel,
		Machines: []shop.Machine{{ID: "M1", Cell: "A"}, {ID: "M2", Cell: "A"}, {ID: "M3", Cell: "B"}, {ID: "M4", Cell: "B"}, {ID: "M5", Cell: "B"}},
		Parts: []shop.Part{
			{ID: "P1", Route: route(4, 5, 12)}, {ID: "P2", Route: route(6, 4)},
			{ID: "P3", Route: route(0, 0, 7, 6, 14)}, {ID: "P4", Route: route(0, 0, 5, 3)},
		},
	}
}

var cellA, cellB = shop.CellOrder{Cell: "A", Parts: []string{"P1", "P2"}}, shop.CellOrder{Cell: "B", Parts: []string{"P3", "P4"}}

func cells(orders ...shop.CellOrder) shop.Plan { return shop.Plan{Cells: orders} }

// verdict is the plan's three objectives, or why it has none.
func verdict(t *testing.T, in *shop.Instance, plan shop.Plan) string {
	t.Helper()
	out, err := mustNew(t, in).Evaluate(plan)
	if err != nil {
		return err.Error()
	}
	return fmt.Sprint(out.Makespan, " ", out.Earliness, " ", out.Tardiness)
}

func TestThePapersExample(t *testing.T) {
	dated := paintShop()
	for i, due := range []shop.Number{25, 30, 20, 30} {
		part := &dated.Parts[i]
		part.Due, part.EarlinessCost, part.TardinessCost, part.MoveTime = new(due*u), 2*u, 3*u, 2*u
	}
	for want, got := range map[string]string{
		"27 0 0":   verdict(t, paintShop(), cells(cellB, cellA)),
		"48 0 0":   verdict(t, paintShop(), cells(cellA, cellB)),
		"29 12 33": verdict(t, dated, cells(cellB, cellA)),
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestFaultyCellOrdersAreExplained(t *testing.T) {
	for want, plan := range map[string]shop.Plan{
		`part "P3" is in no cell`:             cells(cellA),
		`cell "A" is listed twice`:            cells(cellA, cellA),
		`cell "b" is not in the instance`:     cells(cellA, shop.CellOrder{Cell: "b"}),
		`part "P1" is listed in cell "A" and`: cells(cellA, shop.CellOrder{Cell: "B", Parts: []string{"P1"}}),
	} {
		if got := verdict(t, paintShop(), plan); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestBrokenRulesNamePartMachineAndRule(t *testing.T) {
	in := &shop.Instance{
		Machines: []shop.Machine{{ID: "M1", Cell: "A"}, {ID: "M2", Cell: "B"}},
		Parts:    []shop.Part{{ID: "X", Route: route(4, 2), Release: u, MoveTime: 3 * u}, {ID: "Y", Route: route(5)}},
		Setups:   []shop.Setup{{To: "Y", Time: 2 * u}},
		Downtime: []shop.Downtime{{Machine: "M1", Start: 20 * u, End: 30 * u}},
	}
	for want, times := range map[string][6]shop.Number{
		"12 0 0": {1, 5, 8, 10, 7, 12},
		"33 0 0": {1, 5, 8, 10, 18, 33},
		`part "X", step 1 on machine "M1" starts at 0, before the part's release at 1`:     {0, 4, 8, 10, 7, 12},
		`part "X", step 2 on machine "M2" starts at 4, before step 1 ends at 5`:            {1, 5, 4, 6, 7, 12},
		`part "X", step 2 on machine "M2" starts at 7, before its transfer of 3 ends at 8`: {1, 5, 7, 9, 7, 12},
		`part "Y", step 1 on machine "M1" starts at 4, but overlaps part "X"`:              {1, 5, 8, 10, 4, 9},
		"leaves 1 of up-time for a setup of 2":                                             {1, 5, 8, 10, 6, 11},
		"starts at 20, in downtime that lasts until 30":                                    {1, 5, 8, 10, 20, 35},
		"ends at 30, but its work of 5 from 15 ends at 20":                                 {1, 5, 8, 10, 15, 30},
	} {
		span := func(k int) shop.Span { return shop.Span{Start: times[k] * u, End: times[k+1] * u} }
		if got := verdict(t, in, shop.Plan{Operations: map[string][]shop.Span{"X": {span(0), span(2)}, "Y": {span(4)}}}); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestRandomTimetablesGetTheNaiveCheckersVerdict(t *testing.T) {
	r, feasible := rand.New(rand.NewPCG(1, 1)), 0
	const trials = 1500
	for trial := range trials {
		in := shoptest.Shop(r)
		p := mustNew(t, in)
		var starts []int64
		for _, part := range in.Parts {
			var start int64
			for range part.Route {
				start += r.Int64N(120) * int64(shoptest.Step)
				starts = append(starts, start)
			}
		}
		plan, err := p.Plan(pareto.Solution{Genes: p.EncodePlacings(placingsAt(starts))})
		if err != nil {
			t.Fatal(err)
		}
		out, ours := p.Evaluate(plan)
		plan.Makespan, plan.Earliness, plan.Tardiness = out.Makespan, out.Earliness, out.Tardiness
		naive := shoptest.CheckTimetable(in, plan)
		if ours == nil && naive != nil || ours != nil && strings.Contains(fmt.Sprint(naive), "the plan states") {
			t.Fatalf("trial %d: we say %v, the checker says %v", trial, ours, naive)
		}
		if ours == nil {
			feasible++
		}
	}
	if feasible < 50 || feasible > trials-50 {
		t.Errorf("%d of %d timetables were feasible, so one verdict is hardly tested", feasible, trials)
	}
}

func TestLargeValuesAreExactOrRefused(t *testing.T) {
	in := &shop.Instance{Model: shop.PaperModel, Machines: []shop.Machine{{ID: "M1"}}}
	order := shop.CellOrder{Cell: "main"}
	for i := range 50 {
		in.Parts = append(in.Parts, shop.Part{ID: fmt.Sprint(i), Route: route(9_999_991), Due: new(shop.Number(0)), TardinessCost: (9973 + shop.Number(i%2)) * u})
		order.Parts = append(order.Parts, fmt.Sprint(i))
	}
	want := new(big.Int)
	for i := range int64(50) {
		want.Add(want, big.NewInt((i+1)*9_999_991*(9973+i%2)))
	}
	p := mustNew(t, in)
	solution, err := p.Solution(cells(order))
	if plan, _ := p.Plan(solution); err != nil || plan.Tardiness.String() != want.String() {
		t.Errorf("got %v, %v; want %v", plan.Tardiness, err, want)
	}

	in.Parts[0].TardinessCost++
	if _, err := New(in); !fault.IsInput(err) || !strings.Contains(err.Error(), "past the limit of") {
		t.Errorf("costs in thousandths would overflow, but New says %v", err)
	}
}

func FuzzVerifyAcceptsOnlyWhatItCanEncodeAgain(f *testing.F) {
	f.Add([]byte{5, 0, 2, 0, 3, 0, 4, 0, 0, 0, 1, 0}, int64(27*u))
	f.Add([]byte{5, 0, 2, 0, 3, 0, 4, 0, 0, 0, 0, 0}, int64(27*u))
	f.Add([]byte{5, 0, 2, 0, 3, 0, 4, 0, 0, 0, 1, 0}, int64(26*u))
	f.Fuzz(func(t *testing.T, genes []byte, makespan int64) {
		for _, model := range []shop.Model{shop.PaperModel, shop.ShopModel} {
			in := paintShop()
			in.Model = model
			p, solution := mustNew(t, in), pareto.Solution{Point: pareto.Point{makespan}, Genes: genes}
			if p.Verify(solution) != nil {
				continue
			}
			plan, _ := p.Plan(solution)
			if again, err := p.Solution(plan); err != nil || again.Point != solution.Point || makespan < int64(27*u) {
				t.Errorf("%v was accepted, but comes back as %v, %v", solution, again, err)
			}
		}
	})
}

func placingsAt(starts []int64) []Placing {
	open := make([]Placing, len(starts))
	for o, start := range starts {
		open[o].Start = start
	}
	return open
}
