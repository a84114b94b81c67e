//go:build unix

package main

import (
	"context"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/cellswarm/cellswarm/internal/cluster/bus"
	"github.com/cellswarm/cellswarm/internal/format"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
)

// mount puts a file system of the given size, in memory, at a folder of the rig.
func (r *rig) mount(name, size string) string {
	dir := filepath.Join(r.dir, name)
	r.must(os.Mkdir(dir, 0o700))
	if output, err := exec.Command("mount", "-t", "tmpfs", "-o", "size="+size, "tmpfs", dir).CombinedOutput(); err != nil {
		r.Skipf("this test needs Linux and root, to mount a small file system: %v %s", err, output)
	}
	r.Cleanup(func() { r.must(exec.Command("umount", dir).Run()) })
	return dir
}

// fill uses up a file system.
func fill(dir string) {
	_ = os.WriteFile(filepath.Join(dir, "ballast"), make([]byte, 32<<20), 0o600) // fails when it is full
}

func skipIfShort(t *testing.T) {
	if testing.Short() {
		t.Skip("this test waits for most of a minute")
	}
}

func TestFullDiskEndsTheRunWithItsFront(t *testing.T) {
	skipIfShort(t)
	t.Parallel()
	r, page := newRig(t), freeAddress()
	store := r.mount("store", "24m")
	r.broker()
	r.worker("w")
	coordinator := r.coordinator("run", "--time 1h --islands 2 --migration-mode sync --remove --http "+page)
	coordinator.says("searching")
	r.eventually("the disk has filled", func() bool { fill(store); return coordinator.ended() || coordinator.said("disk is probably full") })
	r.serves(page, "/healthz", "503 cannot ")
	r.serves(page, "/metrics", "cellswarm_run_stalled 1")
	r.serves(page, "/live/front", "Cellswarm-Trouble:[cannot%20")
	r.start("cellswarm status").says("Run run is stalled: cannot ")

	coordinator.exits(1)
	coordinator.says("cellswarm: run run: the broker is connected but does not carry out requests")
	coordinator.says("the run stays on the broker")
	r.start("cellswarm check run/result.json").exits(0)
}

func TestSizeLimitEndsARunThatAHigherOneResumes(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.use(generate.Paper(60, 10, 3, 1))
	r.broker()
	tiny := r.coordinator("tiny", "--store-limit 1kB")
	tiny.says("free some with `cellswarm remove --finished`")
	tiny.exits(1)
	r.start("cellswarm status").says("No runs")

	r.worker("w")
	const flags = "--islands 4 --migration-interval 1 --iterations 20"
	limited := r.coordinator("run", flags+" --store-limit 100kB --remove")
	limited.says("the broker has no room")
	limited.exits(1)
	r.same(r.coordinator("run", flags+" --store-limit 1GB").result("run"), r.solve(flags))
}

// pretend answers every order like a worker of a release, and runs nothing.
func (r *rig) pretend(name string, release int) {
	ctx, conn := r.dial()
	orders, err := conn.Orders()
	r.must(err)
	ctx, stop := context.WithCancel(ctx)
	r.Cleanup(stop)
	go func() {
		for {
			select {
			case order := <-orders.C:
				conn.Notify(order.Key, bus.Notice{Worker: &bus.Worker{ID: name, Name: name, Slots: 1, Release: release}})
			case <-ctx.Done():
				return
			}
		}
	}()
}

func TestWorkerThatOnlyAnswersIsNamedAndLosesItsIslands(t *testing.T) {
	t.Parallel()
	r, page := newRig(t), freeAddress()
	r.broker()
	r.pretend("idler", bus.Release)
	coordinator := r.coordinator("run", shortSyncRun+" --lease 1s --http "+page)
	const problem = `island 1 on worker "idler" has made no progress`
	coordinator.says("the worker answers but does not run it")
	r.serves(page, "/healthz", "503 "+problem)
	r.serves(page, "/metrics", "cellswarm_healthy 0")
	r.start("cellswarm status --json").says(`"state": "stalled"`)
	r.worker("sound")
	coordinator.says("its islands go to others")
	r.same(coordinator.result("run"), r.solve(shortSyncRun))
}

func TestIslandThatDidNoWorkIsNamedAtTheEnd(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.broker()
	r.pretend("0", bus.Release) // sorts first, and so gets the first island
	coordinator := r.coordinator("run", "--time 1h --islands 2 --lease 1h")
	coordinator.says("a worker has joined")
	r.worker("sound")
	coordinator.says("searching")
	coordinator.signal(syscall.SIGINT)
	coordinator.says("some islands did no work")
	coordinator.says("islands=[1]")
	coordinator.exits(0)
}

func TestDeadlineHoldsWhateverIsMissing(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.must(syscall.Mkfifo(filepath.Join(r.dir, "silent.json"), 0o600))
	fails := func(p *process, words string) {
		p.says(words)
		p.exits(1)
	}
	fails(r.start("cellswarm solve silent.json --deadline 300ms"), "the input was still being read")
	fails(r.coordinator("run", "--deadline 500ms"), "no broker answers")
	broker := r.broker()
	broker.says("ready")
	fails(r.coordinator("run", "--deadline 2s --time 1h --islands 2"), "the deadline has come")

	r.worker("w")
	const flags = "--time 1h --islands 2 --fail-if-cut-short"
	first := r.coordinator("run", flags)
	first.says("searching")
	first.signal(syscall.SIGTERM)
	first.exits(3)
	resumed := r.coordinator("run", flags+" --deadline 8s")
	resumed.says("resuming the run")
	broker.signal(syscall.SIGSTOP)
	resumed.exits(3)
	written, err := format.ReadResult(filepath.Join(r.dir, "run", "result.json"))
	r.must(err)
	if written.Run.StoppedBy != "deadline" || len(written.Front) == 0 {
		t.Errorf("%d plans, stopped by %q", len(written.Front), written.Run.StoppedBy)
	}
}

func TestRemoveWaitsForAFinishedRunAndItsResult(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.broker()
	const flags = "--islands 2 --remove --iterations "
	unwritable := r.coordinator("run", flags+"2")
	unwritable.says("published the run")
	r.must(os.MkdirAll(filepath.Join(r.dir, "run", "result.json", "in the way"), 0o700))
	r.worker("w")
	unwritable.exits(1)
	r.must(os.RemoveAll(filepath.Join(r.dir, "run")))

	signal.Notify(make(chan os.Signal, 1), syscall.SIGHUP) // so that, under nohup, processes do not inherit it ignored
	for _, sent := range []syscall.Signal{syscall.SIGINT, syscall.SIGHUP} {
		stopped := r.coordinator("run", flags+"1000000")
		stopped.says("resuming the run")
		stopped.signal(sent)
		if run := stopped.result("run").Run; run.StoppedBy != "interrupt" || !stopped.said("the run stays on the broker") {
			t.Errorf("%v: stopped by %q", sent, run.StoppedBy)
		}
		r.must(os.RemoveAll(filepath.Join(r.dir, "run")))
	}
	last := r.coordinator("run", flags+"2")
	last.result("run")
	status := r.start("cellswarm status")
	status.exits(0)
	if strings.Contains(last.text(), "published") || !status.said("No runs") {
		t.Errorf("status says:\n%s", status.text())
	}
}

func TestSizesAreReadWithTheirUnits(t *testing.T) {
	for text, want := range map[string]byteSize{"0": 0, "12": 12, "1.5kB": 1500, "500MB": 500e6, "2 GiB": 2 << 30, "-1": -1, "5 apples": -1, "9999999999T": -1} {
		got := byteSize(-1)
		if err := got.Set(text); got != want || (err != nil) != (want < 0) {
			t.Errorf("%q gives %d, %v", text, got, err)
		}
	}
}
