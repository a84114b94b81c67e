package problem

import (
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/cellswarm/cellswarm/internal/problem/shoptest"
	"github.com/cellswarm/cellswarm/shop"
)

func TestPlansOfPlantsKeepTheirValuesThroughTheEncoding(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for k := range 1500 {
		in := []func(*rand.Rand) *shop.Instance{shoptest.Plant, shoptest.Workshop, shoptest.Workshop}[k%3](r)
		p, plan := mustNew(t, in), shoptest.Dispatch(r, in)
		solution, err := p.Solution(plan)
		if err != nil {
			t.Fatalf("plant %d: %v", k, err)
		}
		if back, err := p.Plan(solution); !reflect.DeepEqual(back, plan) || p.Verify(solution) != nil {
			t.Fatalf("plant %d: got %v, %v\nwant %v", k, back, err, plan)
		}
	}
}

// Dispatched plans leave no slack, so a small change lands on either side of some rule.
func TestChangedPlansOfPlantsGetTheNaiveCheckersVerdict(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	verdicts := map[bool]int{}
	for k := range 6000 {
		in := []func(*rand.Rand, int) *shop.Instance{shoptest.TinyPlant, shoptest.TinyWorkshop}[k%2](r, 2+k%9)
		plan, part := shoptest.Dispatch(r, in), in.Parts[r.IntN(len(in.Parts))]
		s, shift := r.IntN(len(part.Route)), shop.Number(r.IntN(4)-2)*shoptest.Step
		span := &plan.Operations[part.ID][s]
		span.Start, span.End = span.Start+shift, span.End+shift
		if plan.Machines != nil && r.IntN(4) == 0 {
			plan.Machines[part.ID][s] = in.Machines[r.IntN(len(in.Machines))].ID
		}
		if plan.With != nil && r.IntN(4) == 0 {
			plan.With[part.ID][s] = in.Resources[r.IntN(len(in.Resources))].ID
		}
		plan = shoptest.Scored(in, plan)
		_, got := mustNew(t, in).Evaluate(plan)
		want := shoptest.CheckTimetable(in, plan)
		if (got == nil) != (want == nil) {
			t.Fatalf("plant %d: got %v, want %v", k, got, want)
		}
		verdicts[got == nil]++
	}
	if min(verdicts[true], verdicts[false]) < 1000 {
		t.Errorf("the plans are too one-sided to compare the checkers: %v", verdicts)
	}
}

func TestVerifyAgreesWithTheSpelledOutEvaluation(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	verdicts := map[bool]int{}
	for k := range 2000 {
		in := shoptest.TinyWorkshop(r, 2+k%9)
		p := mustNew(t, in)
		solution, err := p.Solution(shoptest.Dispatch(r, in))
		open, _ := p.DecodePlacings(nil, solution.Genes)
		if err != nil {
			t.Fatalf("workshop %d: %v", k, err)
		} else if len(open) == 0 {
			continue
		}
		open[r.IntN(len(open))].Start += int64(r.IntN(4)-1) * int64(shoptest.Step)
		solution.Genes = p.EncodePlacings(open)
		plan, want := p.Plan(solution)
		if want == nil {
			solution.Point, want = p.score(plan)
		}
		if got := p.Verify(solution); (got == nil) != (want == nil) {
			t.Fatalf("workshop %d: got %v, want %v", k, got, want)
		}
		verdicts[want == nil]++
	}
	if min(verdicts[true], verdicts[false]) < 300 {
		t.Errorf("the plans are too one-sided to compare the checkers: %v", verdicts)
	}
}

// Eleven such times pass 2^53 thousandths, where a float no longer holds their sum.
func TestPlansNearTheLargestTimeAreExact(t *testing.T) {
	const time = 999_999_999_999_999
	for parts := 9; parts < 40; parts++ {
		in := &shop.Instance{Machines: []shop.Machine{{ID: "M"}}}
		plan := shop.Plan{Operations: map[string][]shop.Span{}}
		for i := range shop.Number(parts) {
			in.Parts = append(in.Parts, shop.Part{ID: i.String(), Route: []shop.Step{{Machine: "M", Time: time}}})
			plan.Operations[i.String()] = []shop.Span{{Start: i * time, End: (i + 1) * time}}
			plan.Cells = []shop.CellOrder{{Cell: "main", Parts: slices.Sorted(maps.Keys(plan.Operations))}}
		}
		for _, in.Model = range []shop.Model{shop.ShopModel, shop.PaperModel} {
			if solution, err := mustNew(t, in).Solution(plan); err != nil || solution.Point[0] != int64(parts)*time {
				t.Errorf("%d parts, %s model: got %v, %v", parts, in.Model, solution.Point, err)
			}
		}
	}
}
