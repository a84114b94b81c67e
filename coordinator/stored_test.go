package coordinator

import (
	"errors"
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
)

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
		"newer format": {func(c *cluster) { c.overwrite(".head", func(data []byte) { data[2] = 99 }) },
			"format 99, but this cellswarm knows format", false},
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
		eras := map[string]bool{}
		for subject := range must(stream.Info(c.ctx, jetstream.WithSubjectFilter("cellswarm.run.run.*.mail.>"))).State.Subjects {
			eras[strings.Split(subject, ".")[6]] = true
		}
		most = max(most, len(eras)*bus.EpochsPerEra)
	}}))
	if r.Run.Iterations != 1200 || most == 0 || most > 880 {
		t.Errorf("up to %d epochs of batches were stored in %d iterations", most, r.Run.Iterations)
	}
}

// withFalsePoint misstates the first plan in a checkpoint's archive.
func withFalsePoint(state []byte) []byte {
	stored := must(wire.Decode[map[string]map[string]any](state))
	member := stored["state"]["archive"].([]any)[0].(map[string]any)
	member["s"].(map[string]any)["p"] = pareto.Point{1, 0, 0}
	return must(wire.Encode(stored))
}
