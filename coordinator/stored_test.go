package coordinator

import (
	"encoding/json"
	"errors"
	"flag"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/cluster/bus"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
	"github.com/cellswarm/cellswarm/internal/wire"
	"github.com/cellswarm/cellswarm/shop"
)

var update = flag.Bool("update", false, "write the stored runs of testdata anew; never after their format has been released")

// A message is one value in a run's stream.
type message struct {
	Subject string
	Data    []byte
}

func (c *cluster) jetStream() jetstream.JetStream {
	conn := must(nats.Connect(c.broker.URL))
	c.Cleanup(conn.Close)
	return must(jetstream.New(conn))
}

// dump returns all that the broker holds of the run, in the order in which it was written.
func (c *cluster) dump() (messages []message) {
	stream := must(c.jetStream().Stream(c.ctx, "CELLSWARM_run"))
	for sequence := range stream.CachedInfo().State.LastSeq {
		if stored, err := stream.GetMsg(c.ctx, sequence+1); !errors.Is(err, jetstream.ErrMsgNotFound) {
			messages = append(messages, message{must(stored, err).Subject, stored.Data})
		}
	}
	return messages
}

func (c *cluster) put(messages ...message) {
	js := c.jetStream()
	for _, m := range messages {
		must(js.Publish(c.ctx, m.Subject, m.Data))
	}
}

// overwrite changes the last message of a run whose subject holds the given part.
func (c *cluster) overwrite(part string, change func([]byte)) {
	var last message
	for _, m := range c.dump() {
		if strings.Contains(m.Subject, part) {
			last = m
		}
	}
	change(last.Data)
	c.put(last)
}

func TestRefusedResumeLeavesTheRunUntouched(t *testing.T) {
	for name, spoil := range map[string]struct {
		apply func(*cluster)
		want  string
		input bool
	}{
		"instance": {func(c *cluster) { c.instance.Parts[3].Route[0].Time++ }, "different instance", true},
		"seed":     {func(c *cluster) { c.settings.Seed = 9 }, "started with seed 1, not 9", true},
		"flipped bit": {func(c *cluster) { c.overwrite(".checkpoint.1.", func(data []byte) { data[0] ^= 1 }) },
			"the checkpoint of island 2: damaged", false},
		"false state": {func(c *cluster) {
			c.rewrite("run", func(s *bus.Saved) { s.State = withFalsePoint(s.State) })
		},
			"the checkpoint of island 1: damaged", false},
		"newer format": {func(c *cluster) { c.overwrite(".head", func(data []byte) { data[2] = 2 }) },
			"format 2, but this cellswarm knows format 1", false},
	} {
		t.Run(name, func(t *testing.T) {
			c := newCluster(t)
			c.addWorker()
			c.settings.Iterations = 2
			c.run("run")
			spoil.apply(c)
			before := c.dump()
			c.settings.Iterations = 4
			if _, err := c.try(Options{RunID: "run"}); err == nil || !strings.Contains(err.Error(), spoil.want) || fault.IsInput(err) != spoil.input {
				t.Errorf("got %v, want %q", err, spoil.want)
			}
			if !reflect.DeepEqual(c.dump(), before) {
				t.Error("the stored run has changed")
			}
		})
	}
}

// The first island takes in nothing, so only the bound on its lead keeps it from filling the broker.
func TestStoredMigrantsStayBoundedOnAOneWayLink(t *testing.T) {
	c := newCluster(t)
	c.addWorker()
	c.addWorker()
	c.instance = generate.Paper(12, 2, 1, 1)
	c.settings.Islands, c.settings.Iterations, c.settings.MigrationInterval, c.settings.Edges = 2, 1200, 1, [][2]int{{1, 2}}
	c.settings.Algorithm, c.settings.Migrants, c.settings.Mix = "nsga2", 1, []config.Island{{Population: 2}, {Population: 30}}
	js, most := c.jetStream(), 0
	r := must(c.try(Options{RunID: "run", Progress: func(Progress) {
		stream := must(js.Stream(c.ctx, "CELLSWARM_run"))
		most = max(most, len(must(stream.Info(c.ctx, jetstream.WithSubjectFilter("cellswarm.run.run.*.mail.>"))).State.Subjects))
	}}))
	if r.Run.Iterations != 1200 || most == 0 || most > 850 {
		t.Errorf("up to %d batches were stored in %d iterations", most, r.Run.Iterations)
	}
}

// TestRunOfFormat1Resumes pins what is stored, but not what the search finds.
func TestRunOfFormat1Resumes(t *testing.T) {
	for model, instance := range map[string]*shop.Instance{"paper": generate.Paper(11, 4, 2, 1), "shop": generate.Factory(5, 4, 2, 1)} {
		t.Run(model, func(t *testing.T) {
			c, path := newCluster(t), "testdata/run-format-1-"+model+".json"
			c.addWorker()
			c.settings = config.Settings{
				Iterations: 3, Seed: 7, Islands: 3, FrontSize: 200, Algorithm: "gapso", Population: 4,
				Mix:      []config.Island{{}, {Algorithm: "gapso-paper"}, {Algorithm: "nsga2"}},
				Topology: "ring", Emigrants: "best", Replacement: "worst", Migrants: 2, MigrationInterval: 1, AdaptiveInterval: true,
			}
			if c.instance = instance; *update {
				c.run("run")
				if err := os.WriteFile(path, append(must(json.MarshalIndent(c.dump(), "", " ")), '\n'), 0o644); err != nil {
					t.Fatal(err)
				}
				return
			}
			var stored []message
			if err := json.Unmarshal(must(os.ReadFile(path)), &stored); err != nil {
				t.Fatal(err)
			}
			must(c.jetStream().CreateStream(c.ctx, jetstream.StreamConfig{Name: "CELLSWARM_run", Subjects: []string{"cellswarm.run.run.>"}, MaxMsgsPerSubject: 1}))
			c.put(stored...)
			run := must(c.dial().Open(c.ctx, "run"))
			c.instance = must(run.Problem(c.ctx)).Instance
			reported := must(run.Load(c.ctx, 0, must(run.Record(c.ctx, 0)), false)).Report.Front

			c.settings.FrontSize = 100_000
			finished := c.run("run")
			c.settings.Iterations = 6
			extended := c.run("run")
			if finished.Run.Iterations != 3 || extended.Run.Iterations != 6 || extended.Run.Evaluations <= finished.Run.Evaluations || len(reported) == 0 {
				t.Errorf("stored: %+v\nextended: %+v", finished.Run.Islands, extended.Run.Islands)
			}
			for _, point := range pareto.Points(reported) {
				if !covered(solutions(extended), point) {
					t.Fatalf("%v is lost", point)
				}
			}
		})
	}
}

// withFalsePoint misstates the first plan in a checkpoint's archive.
func withFalsePoint(state []byte) []byte {
	stored := must(wire.Decode[map[string]map[string]any](state))
	member := stored["state"]["archive"].([]any)[0].(map[string]any)
	member["s"].(map[string]any)["p"] = pareto.Point{1, 0, 0}
	return must(wire.Encode(stored))
}
