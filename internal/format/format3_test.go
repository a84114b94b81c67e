package format

import (
	"bytes"
	"os"
	"reflect"
	"testing"

	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/shop"
)

func TestStoredFormat3StillOpens(t *testing.T) {
	in := load(t, "testdata/format3-instance.json", Options{})
	shaft, gear := &in.Parts[0], &in.Parts[1]
	var crews [][]string
	for _, with := range gear.Options(0) {
		crews = append(crews, append([]string{}, with...))
	}
	got := []any{in.Resources, in.Machines[3].Unlimited, in.Downtime[1], in.Overtime, shaft.Labels, shaft.Detail(0), shaft.Detail(1), crews}
	want := []any{
		[]shop.Resource{{ID: "Ann"}, {ID: "Bob"}}, true,
		shop.Downtime{Machine: "Bob", End: 8 * shop.Unit, Every: 24 * shop.Unit}, []shop.Overtime{{Start: 40 * shop.Unit, End: 42 * shop.Unit}},
		[]shop.Label{{Name: "product", Text: "Shaft 40"}, {Name: "quantity", Text: "80"}},
		shop.Detail{With: []string{"Ann", "Bob"}, Attended: 500, Labels: []shop.Label{{Name: "operation", Text: "0010"}}},
		shop.Detail{Unbroken: true, Wait: 2500}, [][]string{{"Ann"}, {"Bob"}, {}},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
	for _, name := range []string{"instance.csv", "instance.xlsx", "instance.yaml", "result.json"} {
		if other := load(t, "testdata/format3-"+name, Options{}); !bytes.Equal(EncodeInstance(other), EncodeInstance(in)) {
			t.Errorf("%s holds %s", name, EncodeInstance(other))
		}
	}
}

func TestStoredResultsOfFormat3KeepTheirValues(t *testing.T) {
	for name, count := range map[string]int{"testdata/format3-result.json": 3, "testdata/format3-result-replan.json": 6} {
		r := must(ReadResult(name))
		plans := r.Front
		if r.Replan != nil {
			plans = append(plans, r.Replan.LeastChanged, *r.Replan.Recommended)
		}
		if len(plans) != count {
			t.Errorf("%s holds %d plans, want %d", name, len(plans), count)
		}
		for k, plan := range plans {
			outcome := must(must(problem.New(r.Instance)).Evaluate(plan))
			if outcome.Makespan != plan.Makespan || outcome.Earliness != plan.Earliness || outcome.Tardiness != plan.Tardiness {
				t.Errorf("%s: plan %d no longer has its values", name, k+1)
			}
		}
		if err := conforms("result", must(os.ReadFile(name))); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}
