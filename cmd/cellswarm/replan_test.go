//go:build unix

package main

import (
	"fmt"
	"reflect"
	"testing"

	"github.com/cellswarm/cellswarm/internal/pareto/shortlist"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
)

func TestAnUnchangedShopIsReplannedAlikeOnABrokerAndCostsNoMore(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.use(generate.Factory(12, 6, 2, 1))
	const budget = "--iterations 2 --islands 2"
	morning := r.solve(budget)
	old := morning.Front[shortlist.Recommended(morning)]
	r.broker()
	r.worker("w")
	replan := fmt.Sprint("cellswarm replan alone --now ", old.Makespan/3, " ", budget)
	there := r.start(replan + " --run-id noon --out there")
	there.says("published the run")
	got := there.result("there")
	if here := r.start("env CELLSWARM_NATS= " + replan + " --out here").result("here"); !reflect.DeepEqual(got.Front, here.Front) {
		t.Errorf("%d plans from the broker differ from the %d found here", len(got.Front), len(here.Front))
	}
	if !reflect.DeepEqual(got.Replan.LeastChanged.Operations, old.Operations) {
		t.Error("the least changed plan is not the old one")
	}
	if cost := shortlist.TotalCost(shortlist.Plans(got)[shortlist.Recommended(got)]); cost.Compare(shortlist.TotalCost(old)) > 0 {
		t.Errorf("the recommended plan costs %s, the old one %s", cost, shortlist.TotalCost(old))
	}
}
