package coordinator

import (
	"encoding/json"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/klauspost/compress/zstd"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/cluster/bus"
	"github.com/cellswarm/cellswarm/internal/cluster/bus/bustest"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
	"github.com/cellswarm/cellswarm/internal/wire"
)

// The stored runs and the ids in this file come from released code. Never make them anew.

// restore puts a stored run on the broker under an id.
func (c *cluster) restore(path, id string) *bus.Run {
	var stored []message
	if data := must(os.ReadFile(path)); strings.HasSuffix(path, ".zst") {
		stored = must(wire.Decode[struct{ Messages []message }](must(zstd.DecodeTo(nil, data)))).Messages
	} else if err := json.Unmarshal(data, &stored); err != nil {
		c.Fatal(err)
	}
	prefix := "cellswarm.run." + id + "."
	must(c.jetStream().CreateStream(c.ctx, jetstream.StreamConfig{Name: "CELLSWARM_" + id, Subjects: []string{prefix + ">"}, MaxMsgsPerSubject: 1}))
	for k := range stored {
		stored[k].Subject = strings.Replace(stored[k].Subject, "cellswarm.run.run.", prefix, 1)
	}
	c.put(stored...)
	return must(c.dial().Open(c.ctx, id))
}

// TestRunOfFormat1Resumes pins what is stored and how it is found, but not what the search finds.
func TestRunOfFormat1Resumes(t *testing.T) {
	for model, id := range map[string]string{"paper": "paper-11x4x2-seed1-43818a26", "shop": "factory-5x4x2-seed1-bb8e4c63"} {
		t.Run(model, func(t *testing.T) {
			c := newCluster(t)
			c.addWorker()
			run := c.restore("testdata/run-format-1-"+model+".json", id)
			c.instance = must(run.Problem(c.ctx)).Instance
			reported := must(run.Load(c.ctx, 0, must(run.Record(c.ctx, 0)), false)).Report.Front

			// A program may write its settings out, which leaves later ones at zero. A command begins with the defaults.
			c.settings = run.Settings
			c.settings.FrontSize = 100_000
			finished := c.run("")
			c.settings = config.Default()
			s := &c.settings
			s.Iterations, s.Seed, s.Islands, s.Population, s.FrontSize = 6, 7, 3, 4, 100_000
			s.Mix = []config.Island{{}, {Algorithm: "gapso-paper"}, {Algorithm: "nsga2"}}
			s.Emigrants, s.Replacement, s.Migrants, s.MigrationInterval, s.AdaptiveInterval = "best", "worst", 2, 1, true
			extended := c.run("")

			if finished.Run.ID != id || extended.Run.ID != id || bus.HasLaterSettings(extended.Run.Settings) {
				t.Fatalf("the runs are %s and %s, with %+v", finished.Run.ID, extended.Run.ID, extended.Run.Settings)
			}
			if finished.Run.Iterations != 3 || extended.Run.Iterations != 6 || extended.Run.Evaluations <= finished.Run.Evaluations || len(reported) == 0 {
				t.Errorf("stored: %+v\nextended: %+v", finished.Run.Islands, extended.Run.Islands)
			}
			for _, point := range pareto.Points(reported) {
				if !covered(solutions(extended), point) {
					t.Fatalf("%v is lost", point)
				}
			}
			s.TeamSize = 2
			if _, err := c.try(Options{RunID: id}); err == nil || !strings.Contains(err.Error(), "started with team-size 0, not 2") {
				t.Errorf("with a later setting: %v", err)
			}
		})
	}
}

// The paper model's run has finished. That of the shop, which has 1,059 operations, lost a worker while its islands'
// checkpoints were at iterations 2 to 4. Both are teams, with stored batches.
func TestRunOfFormat2ResumesAndIsExtended(t *testing.T) {
	for model, stored := range map[string]struct {
		id                                    string
		islands, interval, migrants, resumeTo int
	}{"paper": {"paper-16x6x2-seed1-60022716", 4, 2, 24, 9}, "shop": {"factory-180x12x2-seed1-32f39bac", 8, 1, 1, 6}} {
		t.Run(model, func(t *testing.T) {
			c := newCluster(t)
			c.broker.URL = bustest.Start(t, nil)
			c.addWorker()
			run := c.restore("testdata/run-format-2-"+model+".zst", stored.id)
			c.instance, c.settings = must(run.Problem(c.ctx)).Instance, config.Default()
			s := &c.settings
			s.Seed, s.Islands, s.MigrationInterval, s.Migrants, s.FrontSize = 7, stored.islands, stored.interval, stored.migrants, 100_000
			var reported []pareto.Solution
			for index := range s.Islands {
				reported = pareto.Merge(reported, must(run.Load(c.ctx, index, must(run.Record(c.ctx, index)), false)).Report.Front)
			}
			var evaluations int64
			for _, s.Iterations = range []int{stored.resumeTo, stored.resumeTo + 6} {
				r := must(c.try(Options{Lease: time.Second}))
				if r.Run.ID != stored.id || r.Run.Iterations != s.Iterations || r.Run.Evaluations <= evaluations || len(reported) == 0 || r.Run.Repeatable {
					t.Fatalf("run %s, repeatable %v: %+v", r.Run.ID, r.Run.Repeatable, r.Run.Islands)
				}
				evaluations = r.Run.Evaluations
				front := solutions(r)
				for _, point := range pareto.Points(reported) {
					if !covered(front, point) {
						t.Fatalf("after %d iterations, %v is lost", s.Iterations, point)
					}
				}
			}
		})
	}
}

func TestSameCommandGivesTheReleasedID(t *testing.T) {
	idOf := func(change func(*config.Settings)) string {
		s := session{host: clusterHost{}, settings: config.Default(), problem: must(problem.New(generate.Paper(11, 4, 2, 1)))}
		change(&s.settings)
		return strings.TrimPrefix(must(s.draft()).ID, "paper-11x4x2-seed1-")
	}
	plain := idOf(func(*config.Settings) {})
	lists := idOf(func(s *config.Settings) {
		s.Without, s.Edges, s.Mix = []string{"swaps", "mutation"}, [][2]int{{1, 2}, {2, 1}}, []config.Island{{Weights: [3]float64{1, 0.5, 0}}}
	})
	if later := idOf(func(s *config.Settings) { s.TeamSize = 3 }); plain != "f8959b40" || lists != "a0c83d71" || later == plain {
		t.Errorf("the ids end in %s and %s, and in %s with a later setting", plain, lists, later)
	}
}

// An earlier release must get as far as the manifest, where it refuses the format by name. So the head stays in format 1.
func TestNewRunIsRefusedByNameInEarlierReleases(t *testing.T) {
	c := newCluster(t)
	c.broker.URL = bustest.Start(t, nil)
	must(c.dial().Create(c.ctx, bus.Draft{ID: "run", Manifest: bus.Manifest{Settings: c.settings}}))
	head := c.dump()[0].Data
	manifest := must(wire.Decode[map[string]any](head))["manifest"].(map[string]any)["inline"].([]byte)
	if head[2] != 1 || manifest[2] != 3 {
		t.Errorf("the head has format %d, and the manifest %d", head[2], manifest[2])
	}
}
