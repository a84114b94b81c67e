//go:build unix

package main

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"syscall"
	"testing"
	"time"

	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
)

// schedules is how many fault schedules to try. CELLSWARM_TEST_SCHEDULES sets it.
func schedules(t *testing.T) int {
	count, err := strconv.Atoi(cmp.Or(os.Getenv("CELLSWARM_TEST_SCHEDULES"), "1"))
	if err != nil {
		t.Fatal(err)
	}
	return count
}

// A victim is a process that can be started again.
type victim struct {
	name  string
	start func() *process
	*process
}

// cluster starts a broker, two workers and, as the last victim, a coordinator.
func (r *rig) cluster(flags string) []*victim {
	victims := []*victim{
		{name: "broker", start: r.broker},
		{name: "worker a", start: func() *process { return r.worker("a") }},
		{name: "worker b", start: func() *process { return r.worker("b") }},
		{name: "coordinator", start: func() *process { return r.coordinator("run", "--lease 600ms "+flags) }},
	}
	for _, v := range victims {
		v.process = v.start()
	}
	return victims
}

// strike kills or freezes each victim once, in random order, at random moments and for up to two leases.
// Now and then a second one is killed meanwhile. It calls before ahead of each fault.
func (r *rig) strike(random *rand.Rand, victims []*victim, before func()) {
	pause := func(most time.Duration) { time.Sleep(time.Duration(random.Int64N(int64(most)))) }
	for _, k := range random.Perm(len(victims)) {
		pause(500 * time.Millisecond)
		before()
		v, other := victims[k], victims[random.IntN(len(victims))]
		freeze, double := random.IntN(2) == 0, random.IntN(3) == 0 && other != v
		r.Logf("%s: frozen %v, killed %v; %s killed too: %v; the run had ended: %v", v.name, freeze, !freeze, other.name, double, victims[3].ended())
		if freeze {
			v.signal(syscall.SIGSTOP)
		} else {
			v.kill()
		}
		if double {
			other.kill()
			other.process = other.start()
		}
		if pause(1200 * time.Millisecond); freeze {
			v.signal(syscall.SIGCONT)
		} else {
			v.process = v.start()
		}
	}
}

func TestSyncRunSurvivesFaultsUnchanged(t *testing.T) {
	t.Parallel()
	const flags = "--iterations 150 --islands 4 --migration-interval 3 --topology bidirectional-ring"
	want := newRig(t).solve(flags)
	for seed := range schedules(t) {
		t.Run(fmt.Sprint("schedule", seed), func(t *testing.T) {
			t.Parallel()
			r := newRig(t)
			victims := r.cluster(flags)
			victims[3].says("searching")
			r.strike(rand.New(rand.NewPCG(uint64(seed), 1)), victims, func() {})
			r.same(victims[3].result("run"), want)
		})
	}
}

func TestAsyncRunKeepsEveryAcknowledgedPlan(t *testing.T) {
	t.Parallel()
	for seed := range max(1, schedules(t)/5) {
		r := newRig(t)
		victims := r.cluster("--time 1h --islands 4 --front-size 100000")
		victims[3].says("searching")
		run, records := r.records("run")
		var acknowledged []pareto.Solution
		r.strike(rand.New(rand.NewPCG(uint64(seed), 2)), victims, func() {
			for index, record := range records() {
				saved, err := run.Load(t.Context(), index, record, false)
				r.must(err)
				acknowledged = pareto.Merge(acknowledged, saved.Report.Front)
			}
		})
		records() // the broker is back
		victims[3].kill()
		final := r.coordinator("run", "--time 1ms --islands 4 --front-size 100000").result("run")

		p, err := problem.New(final.Instance)
		r.must(err)
		var points []pareto.Point
		for _, plan := range final.Front {
			solution, err := p.Solution(plan)
			r.must(err)
			points = append(points, solution.Point)
		}
		lost := slices.DeleteFunc(slices.Clone(acknowledged), func(s pareto.Solution) bool {
			return slices.ContainsFunc(points, func(point pareto.Point) bool { return point.Covers(s.Point) })
		})
		if len(lost) > 0 || len(acknowledged) == 0 {
			t.Errorf("schedule %d lost %d of %d plans", seed, len(lost), len(acknowledged))
		}
		for _, v := range victims {
			v.kill()
		}
	}
}
