//go:build unix

package main

import (
	"strings"
	"syscall"
	"testing"
)

func TestAsyncRunGrowsForLateWorkersAndOthersNameIdleCores(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.broker()
	growing := r.coordinator("run", "--time 1h --lease 1m")
	growing.says("islands=8")
	r.worker("first")
	growing.says("searching")
	late := r.start("cellswarm worker --slots 9 --worker-name late")
	growing.says("grows to use its workers' cores  islands=10")
	_, records := r.records()
	r.reportsFrom(records, 10)
	r.start("cellswarm status --json").says(`"number": 10`)
	growing.signal(syscall.SIGINT)
	growing.exits(0)
	if resumed := r.coordinator("run", "--time 1ns").result("run").Run; len(resumed.Islands) != 10 || resumed.Iterations == 0 || growing.said("idle") {
		t.Errorf("got %+v", resumed.Islands)
	}

	r.coordinator("fixed", "--time 1h --islands 2").says("idle=8 cores=10")
	r.start("cellswarm status").says("Idle: 8 cores")
	if late.said("error") {
		t.Error("the late worker has failed")
	}
}

func TestRunsThatShareAWorkerSaySo(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.broker()
	r.worker("w")
	small, large := r.coordinator("small", "--time 1h --islands 2"), r.coordinator("large", "--time 1h --islands 32")
	small.says("shares its workers' cores evenly")
	large.says("shares its workers' cores evenly")
	large.signal(syscall.SIGINT)
	small.says("no longer shares")
}

func TestOutdatedWorkerIsNamedAndNotWaitedFor(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.broker()
	r.pretend("old", 0)
	alone := r.coordinator("run", shortSyncRun+" --lease 1s")
	alone.says(`no worker can go on; "old" reports: it is too old`)
	alone.exits(1)
	r.worker("new").says("waiting for a run")
	both := r.coordinator("run", shortSyncRun+" --lease 1h")
	r.same(both.result("run"), r.solve(shortSyncRun))
	if !both.said("too old") || both.said("no progress") {
		t.Error("the old worker is not named as that")
	}
}

func TestLimitsOfAnAccountAreNamed(t *testing.T) {
	t.Parallel()
	r, atCoordinator := newRig(t), freeAddress()
	r.loneNATS(`accounts { A { jetstream { max_streams: 1 }, limits { max_subscriptions: 10 }, users: [{user: u, password: p}] } }`)
	r.env = append(r.env, "CELLSWARM_USER=u", "CELLSWARM_PASSWORD=p")
	worker, atWorker := r.watchedWorker(r.address)
	first := r.coordinator("run", "--time 1h --islands 16 --http "+atCoordinator)
	const advice = "raise its max_subscriptions"
	worker.says(advice)
	first.says(advice)
	r.serves(atWorker, "/healthz", "503 the broker refuses further subscriptions")
	r.serves(atCoordinator, "/healthz", "503 worker")

	second := r.coordinator("second", "--time 1h")
	if second.exits(1); !second.said("max_streams is used up") || !strings.Contains(second.text(), "cellswarm remove") {
		t.Error("the limit is not named")
	}
}
