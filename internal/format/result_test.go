package format

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/format/document"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

// The files in testdata named after a format are never changed, and must always open.
func TestStoredFormat1StillOpens(t *testing.T) {
	in := load(t, "testdata/format1-instance.json", Options{})
	if len(in.Parts) != 2 || in.Parts[0].MoveTimes["B"] != 2500 || in.TimeUnit != time.Minute || len(in.Setups)*len(in.Transfers)*len(in.Downtime) == 0 {
		t.Errorf("got %s", EncodeInstance(in))
	}
	for _, name := range []string{"format1-instance.csv", "format1-result-shop.json"} {
		if other := load(t, "testdata/"+name, Options{}); !reflect.DeepEqual(other, in) {
			t.Errorf("%s holds %s", name, EncodeInstance(other))
		}
	}
	for _, name := range []string{"format1-result-shop.json", "format1-result-paper.json"} {
		r := must(ReadResult("testdata/" + name))
		if s := r.Run.Settings; s.Seed != 1<<53+1 || s.Iterations != 20 || len(r.Run.Islands) != 2 {
			t.Errorf("%s: the run is %+v", name, r.Run)
		}
		for k, plan := range r.Front {
			outcome := must(must(problem.New(r.Instance)).Evaluate(plan))
			if outcome.Makespan != plan.Makespan || outcome.Earliness != plan.Earliness || outcome.Tardiness != plan.Tardiness {
				t.Errorf("%s: plan %d no longer has its values", name, k+1)
			}
		}
	}
}

func fullRun() result.Run {
	settings := config.Default()
	settings.Time, settings.Seed, settings.Islands = 1500*time.Millisecond, math.MaxUint64, 2
	settings.Edges, settings.Without = [][2]int{{1, 2}}, []string{"crossover"}
	settings.Mix = []config.Island{{Algorithm: "nsga2", Weights: [3]float64{1, 0, 0.5}}}
	traffic := result.Traffic{Sent: 8, Accepted: 3, Fruitful: 1}
	return result.Run{
		ID: "r", Settings: settings, Iterations: 4, Evaluations: 1 << 60, Seconds: 1.5, StoppedBy: "time", Repeatable: true,
		Progress: []result.Sample{{Seconds: 0.1, Evaluations: 5, Plans: 1, Best: [3]float64{1, 2, 3}, Hypervolume: 0.5}},
		Islands:  []result.Island{{Number: 1, Worker: "w", MigrantsSent: 8}, {Number: 2, MigrantsSent: 1, MigrantsAccepted: 3}},
		Links:    []result.Link{{From: 1, To: 2, Traffic: traffic, Periods: []result.Period{{Until: 10, Traffic: traffic}}}},
	}
}

func TestResultsComeBackWholeAndMatchTheSchema(t *testing.T) {
	for _, name := range []string{"format1-result-shop.json", "format1-result-paper.json", "format2-result.json"} {
		r, dir := must(ReadResult("testdata/"+name)), t.TempDir()
		r.Run, r.Front[0].Tardiness = fullRun(), shop.CostOf(1e18, 1e15+1)
		if err := WriteResult(dir, r); err != nil {
			t.Fatal(err)
		}
		if back := must(ReadResult(dir)); !reflect.DeepEqual(back, r) {
			t.Errorf("got  %+v\nwant %+v", back, r)
		}
		written := must(os.ReadFile(filepath.Join(dir, resultFile)))
		for _, want := range []string{`"time": "1.5s"`, `"seed": 18446744073709551615`, `"islands": 2`, `"migrants_sent": 9`, `"front-size": 200`} {
			if !bytes.Contains(written, []byte(want)) {
				t.Errorf("the result lacks %s", want)
			}
		}
		if err := conforms("result", written); err != nil {
			t.Error(err)
		}
		if conforms("result", bytes.Replace(written, []byte(`"machine"`), []byte(`"robot"`), 1)) == nil {
			t.Error("the schema accepts a step without a machine")
		}
	}
}

func conforms(kind string, data []byte) error {
	schema := must(jsonschema.NewCompiler().Compile("../../schemas/" + kind + ".schema.json"))
	return schema.Validate(must(jsonschema.UnmarshalJSON(bytes.NewReader(data))))
}

func TestInstancesMatchTheSchema(t *testing.T) {
	for _, data := range [][]byte{
		EncodeInstance(awkward()), EncodeInstance(generate.Paper(5, 4, 2, 1)), EncodeInstance(generate.Factory(5, 4, 2, 1)),
		EncodeInstance(generate.Plant(9, 4, 2, 1, 50, 50)), must(os.ReadFile("testdata/format2-instance.json")),
		must(document.FromYAML(string(must(os.ReadFile("../../examples/factory.yaml"))))),
	} {
		if err := conforms("instance", data); err != nil {
			t.Error(err)
		}
	}
}

func TestUnusableResultsAreRefused(t *testing.T) {
	stored := string(must(os.ReadFile("testdata/format1-result-shop.json")))
	for source, want := range map[string]string{
		strings.Replace(stored, `"format": 1`, `"format": 4`, 1):      "this result has format 4",
		strings.Replace(stored, `"due"`, `"deu"`, 1):                  `line 14, parts[0].deu`,
		strings.Replace(stored, `[[`, `[[1,`, 1):                      "a step has 3 numbers",
		strings.Replace(stored, `"islands": 2`, `"islands": {}`, 1):   "run is damaged",
		stored[:len(stored)/2]:                                        "ends too soon",
		strings.Replace(stored, `"front":`, `"front": [], "old":`, 1): "holds no plan",
		withPart(`"due": 1`):                                          "not a result",
		"plan,makespan\n":                                             "not a result",
	} {
		if _, err := ReadResult(save(t, "r.json", source)); !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzReadResult(f *testing.F) {
	f.Add(must(os.ReadFile("testdata/format1-result-shop.json")))
	f.Add(must(os.ReadFile("testdata/format1-result-paper.json")))
	f.Add(must(os.ReadFile("testdata/format2-result.json")))
	f.Fuzz(func(t *testing.T, data []byte) {
		_, err := scanResult(bytes.NewReader(data), func(in *shop.Instance, plan shop.Plan) error {
			p, err := problem.New(in)
			if err == nil {
				_, _ = p.Timetable(plan) // feasible or not, it must not panic
			}
			return err
		})
		if err != nil && !fault.IsInput(err) {
			t.Errorf("not an input error: %v", err)
		}
	})
}
