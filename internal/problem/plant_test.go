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
	for k := range 500 {
		in := shoptest.Plant(r)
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
	for k := range 3000 {
		in := shoptest.TinyPlant(r, 2+k%9)
		plan, part := shoptest.Dispatch(r, in), in.Parts[r.IntN(len(in.Parts))]
		s, shift := r.IntN(len(part.Route)), shop.Number(r.IntN(4)-2)*shoptest.Step
		span := &plan.Operations[part.ID][s]
		span.Start, span.End = span.Start+shift, span.End+shift
		if plan.Machines != nil && r.IntN(4) == 0 {
			plan.Machines[part.ID][s] = in.Machines[r.IntN(len(in.Machines))].ID
		}
		plan = shoptest.Scored(in, plan)
		_, got := mustNew(t, in).Evaluate(plan)
		want := shoptest.CheckTimetable(in, plan)
		if (got == nil) != (want == nil) {
			t.Fatalf("plant %d: got %v, want %v", k, got, want)
		}
		verdicts[got == nil]++
	}
	if min(verdicts[true], verdicts[false]) < 500 {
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
