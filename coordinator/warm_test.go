package coordinator

import (
	"slices"
	"testing"

	"github.com/cellswarm/cellswarm/internal/pareto/shortlist"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/change"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
	"github.com/cellswarm/cellswarm/internal/replan"
	"github.com/cellswarm/cellswarm/shop"
)

func TestAWarmStartIsRetimedAfterOneTimeHasChanged(t *testing.T) {
	c := newCluster(t)
	c.addWorker()
	c.instance, c.settings.Iterations, c.settings.FrontSize = generate.Factory(20, 6, 2, 1), 2, 20
	earlier := c.run("earlier")
	c.instance = generate.Factory(20, 6, 2, 1)
	c.instance.Parts[3].Route[0].Time += shop.Unit
	c.settings.Iterations, c.settings.Time = 0, 1
	warm, p := must(c.try(Options{WarmStart: earlier.Front})), must(problem.New(c.instance))
	for k, old := range earlier.Front {
		if _, err := p.Evaluate(old); err == nil {
			t.Fatalf("plan %d needs no retiming", k+1)
		}
		retimed := must(replan.Retime(p, old))
		if _, changes := change.NewBaseline(p, old).Compare(retimed); changes.Total() > 0 {
			t.Errorf("plan %d has lost its orders: %+v", k+1, changes)
		}
		if !slices.ContainsFunc(warm.Front, func(plan shop.Plan) bool { return shortlist.Covers(plan, retimed) }) {
			t.Errorf("plan %d is neither kept nor bettered", k+1)
		}
	}
}
