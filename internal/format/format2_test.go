package format

import (
	"bytes"
	"encoding/json"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/cellswarm/cellswarm/internal/format/document"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/shoptest"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

func TestStoredFormat2StillOpens(t *testing.T) {
	in := load(t, "testdata/format2-instance.json", Options{})
	shaft, box := in.Parts[0], in.Parts[2]
	got := []any{in.Now, shaft.Fixed, shaft.Alternatives, box.After}
	want := []any{6 * shop.Unit, []shop.Span{{End: 4500}}, [][]shop.Step{nil, {{Machine: "Mill 2", Time: 3000}}}, []string{"Shaft", "Gear"}}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	r := must(ReadResult("testdata/format2-result.json"))
	if !reflect.DeepEqual(r.Instance, in) || len(r.Front) != 2 {
		t.Fatalf("the result holds %d plans for %s", len(r.Front), EncodeInstance(r.Instance))
	}
	for k, plan := range r.Front {
		if outcome := must(must(problem.New(in)).Evaluate(plan)); outcome.Makespan != plan.Makespan || outcome.Earliness != plan.Earliness {
			t.Errorf("plan %d no longer has its values", k+1)
		}
	}
}

func TestStoredSheetsAndReplansOfFormat2StillOpen(t *testing.T) {
	in := load(t, "testdata/format2-instance.json", Options{})
	for _, ending := range []string{"csv", "xlsx", "yaml"} {
		if other := load(t, "testdata/format2-instance."+ending, Options{}); !reflect.DeepEqual(other, in) {
			t.Errorf("the %s holds %s", ending, EncodeInstance(other))
		}
	}
	r := must(ReadResult("testdata/format2-result-replan.json"))
	if r.Instance.Now != 9*shop.Unit || len(r.Front) != 9 || r.Replan == nil || len(r.Replan.Previous.Machines) != 3 {
		t.Fatalf("got %+v", r)
	}
	for k, plan := range append(r.Front, r.Replan.LeastChanged) {
		if outcome := must(must(problem.New(r.Instance)).Evaluate(plan)); outcome.Makespan != plan.Makespan || outcome.Earliness != plan.Earliness {
			t.Errorf("plan %d no longer has its values", k+1)
		}
	}
}

func TestOnlyWhatNeedsFormat2IsWrittenAsIt(t *testing.T) {
	for source, want := range map[string]string{
		withStep(`"machine": "A", "time": 1`):                                             `"format": 1`,
		withStep(`"options": [{"machine": "A", "time": 1}]`):                              `"format": 1`,
		withStep(`"options": [{"machine": "A", "time": 1}, {"machine": "B", "time": 1}]`): `"format": 2`,
		withStep(`"machine": "A", "time": 1, "start": 0, "end": 0`):                       `"format": 2`,
		`{"format": 2, "now": 0,` + withPart(`"after": []`)[1:]:                           `"format": 1`,
		`{"now": "1:00",` + withPart(`"due": 1`)[1:]:                                      `"format": 2`,
		withPart(`"after": "Q"}, {"id": "Q", "route": [{"machine": "M", "time": 1}]`):     `"format": 2`,
	} {
		var written bytes.Buffer
		err := document.WriteResult(&written, &result.Result{Instance: load(t, save(t, "f.json", source), Options{})})
		if err != nil || strings.Count(written.String(), want) != 2 {
			t.Errorf("%s: result and instance should have %s: %v\n%.120s", source, want, err, &written)
		}
	}
}

func withStep(members string) string {
	return "{\"machines\": [{\"id\": \"A\"}, {\"id\": \"B\"}], \"parts\": [{\"id\": \"P\", \"route\": [\n{" + members + "}]}]}"
}

func TestFaultyStepsHaveTheirPlace(t *testing.T) {
	const option = `{"machine": "A", "time": 1}`
	for members, want := range map[string]string{
		`"options": []`:                              `line 2, parts[0].route[0]: "options" is empty`,
		`"options": ["A", "B"]`:                      `options[0]: expected a machine with its time`,
		`"options": [{"machine": "A"}]`:              `options[0]: "time" is missing`,
		`"options": [{"machine": "A", "time": 0}]`:   `step 1 takes no time`,
		`"option": [` + option + `]`:                 `did you mean "options"?`,
		`"time": 1, "options": [` + option + `]`:     `in place of "machine" and "time"`,
		`"options": [` + option + `,` + option + `]`: `lists machine "A" twice`,
		`"machine": "A", "time": 1, "start": 0`:      `has both "start" and "end"`,
		`"machine": "A", "time": 1}, {"machine": "A", "time": 1, "start": 0, "end": 1`: `route[1]: this step is fixed, but one before it is open`,
	} {
		wantRefusal(t, save(t, "f.json", withStep(members)), Options{}, want)
	}
	for _, members := range []string{`"options": []`, `"time": 1, "options": [` + option + `]`, `"machine": "A", "time": 1, "start": 0`} {
		if conforms("instance", []byte(withStep(members))) == nil {
			t.Errorf("the schema accepts %s", members)
		}
	}
}

func TestPlantsAndTheirPlansComeBackWhole(t *testing.T) {
	r, dir := rand.New(rand.NewPCG(1, 2)), t.TempDir()
	for k := range 40 {
		in := []func(*rand.Rand) *shop.Instance{shoptest.Plant, shoptest.Workshop}[k%2](r)
		in.Transfers = append([]shop.Transfer(nil), in.Transfers...) // an empty list comes back as nil
		path := filepath.Join(dir, "plant.yaml")
		must(WriteInstance(path, in))
		if back := load(t, path, Options{}); !reflect.DeepEqual(back, in) {
			t.Fatalf("got\n%s\nwant\n%s", EncodeInstance(back), EncodeInstance(in))
		}
		solved := &result.Result{Instance: in, Run: fullRun(), Front: []shop.Plan{shoptest.Dispatch(r, in), shoptest.Dispatch(r, in), shoptest.Dispatch(r, in)}}
		if err := WriteResult(dir, solved); err != nil {
			t.Fatal(err)
		}
		if back := must(ReadResult(dir)); !reflect.DeepEqual(back, solved) {
			t.Fatalf("got  %+v\nwant %+v", back, solved)
		}
		if err := conforms("result", must(os.ReadFile(filepath.Join(dir, resultFile)))); err != nil {
			t.Fatal(err)
		}
	}
}

// Tools that sort keys put the front before the instance, and spread a plan over many lines.
func TestAResultWithSortedKeysReadsTheSame(t *testing.T) {
	const stored = "testdata/format2-result.json"
	var tree any
	if err := json.Unmarshal(must(os.ReadFile(stored)), &tree); err != nil {
		t.Fatal(err)
	}
	sorted := save(t, "r.json", string(must(json.MarshalIndent(tree, "", "\t"))))
	if got, want := must(ReadResult(sorted)), must(ReadResult(stored)); !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func TestSetupsToAFamilyOfNoPartAreNamed(t *testing.T) {
	path := save(t, "f.json", `{"setups": [{"to": "steel", "time": 1}, {"from": "Brass", "to": "Steel", "time": 1}],`+withPart(`"family": "Steel"`)[1:])
	wantWarning(t, path, Options{}, `"steel", so its setups have no effect: did you mean "Steel"?`)
	wantWarning(t, path, Options{}, `no part has the family "Brass", so`)
}
