//go:build unix

package main

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"reflect"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/cellswarm/cellswarm/internal/problem/generate"
	"github.com/cellswarm/cellswarm/result"
)

const shortSyncRun = "--iterations 12 --islands 5 --migration-interval 2 --seed 3 --topology random"

func TestSyncRunIsTheSameOnAnyNumberOfWorkers(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	want := r.solve(shortSyncRun)
	r.broker()
	started := 0
	for _, workers := range []int{1, 2, 5} {
		for ; started < workers; started++ {
			r.worker(fmt.Sprint("w", started)).says("waiting for a run")
		}
		id := fmt.Sprint("on", workers)
		r.same(r.coordinator(id, shortSyncRun).result(id), want)
	}
}

func TestIdenticalPartsGiveOneFrontInTwentyProcesses(t *testing.T) {
	t.Parallel()
	r, in := newRig(t), generate.Paper(14, 6, 3, 1)
	for i := range in.Parts {
		id := in.Parts[i].ID
		in.Parts[i] = in.Parts[0]
		in.Parts[i].ID = id
	}
	r.use(in)
	const flags = "--iterations 3 --islands 3 --migration-interval 1"
	want := r.solve(flags)
	for range 19 {
		if got := r.solve(flags); !reflect.DeepEqual(got.Front, want.Front) {
			t.Fatalf("got %v, but first %v", got.Front, want.Front)
		}
	}
}

func TestProcessesStartInAnyOrderAndTheClockWaitsForAWorker(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	coordinator := r.coordinator("early", "--time 300ms")
	coordinator.says("waiting for the broker")
	r.broker()
	coordinator.says("Start one with: cellswarm worker --nats nats://" + r.address)

	status := r.start("cellswarm status")
	if status.exits(0); !status.said("waiting  0.0s") || !status.said("No workers") {
		t.Errorf("status says:\n%s", status.text())
	}
	r.start("cellswarm remove early").exits(2)

	r.worker("late")
	if run := coordinator.result("early").Run; run.StoppedBy != "time" || run.Settings.Islands != 8 || run.Repeatable {
		t.Errorf("got %+v", run)
	}
	r.start("cellswarm remove --finished").says("removed early")
	r.start("cellswarm status").says("No runs")
}

func TestIslandsMoveToANewcomerAndLeaveOnSigterm(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.broker()
	first := r.worker("first")
	// With so long a lease, islands can move only by being handed over.
	coordinator := r.coordinator("run", "--time 1h --islands 4 --lease 1h")
	_, records := r.records()
	r.spread(records, map[string]int{"first": 4})
	r.worker("second")
	r.spread(records, map[string]int{"first": 2, "second": 2})
	first.signal(syscall.SIGTERM)
	first.exits(0)
	r.spread(records, map[string]int{"second": 4})

	coordinator.signal(syscall.SIGINT)
	if run := coordinator.result("run").Run; run.StoppedBy != "interrupt" {
		t.Errorf("stopped by %q", run.StoppedBy)
	}
}

func TestThawedWorkerDropsItsIslandsQuietly(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	const flags = "--islands 2 --migration-interval 3 --lease 1s --iterations "
	r.broker()
	sleeper := r.worker("sleeper")
	coordinator := r.coordinator("run", flags+"1000000")
	_, records := r.records()
	r.spread(records, map[string]int{"sleeper": 2})
	sleeper.signal(syscall.SIGSTOP)
	r.worker("heir")
	r.spread(records, map[string]int{"heir": 2})
	sleeper.signal(syscall.SIGCONT)
	sleeper.says("another worker has the island now")
	r.spread(records, map[string]int{"sleeper": 1, "heir": 1})
	if sleeper.said("error:") {
		t.Error("the thawed worker has logged an error")
	}

	coordinator.signal(syscall.SIGINT)
	coordinator.exits(0)
	r.spread(records, map[string]int{})
	bound := fmt.Sprint(5 + max(records()[0].Iteration, records()[1].Iteration, records()[0].MergedAt, records()[1].MergedAt))
	r.same(r.coordinator("run", flags+bound).result("run"), r.solve("--islands 2 --migration-interval 3 --iterations "+bound))
}

func TestSecondCoordinatorDeposesTheFirst(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.broker()
	first := r.coordinator("run", "--time 200ms")
	first.says("published the run")
	second := r.coordinator("run", "--time 200ms")
	if first.exits(1); !first.said("another coordinator has taken over") {
		t.Error("the first coordinator does not say why it ends")
	}
	r.worker("w")
	second.result("run")
}

func TestWrongTokenEndsEveryClient(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.broker().says("ready")
	for _, line := range []string{"worker", "coordinator shop.json", "status", "remove x"} {
		client := r.start("cellswarm " + line + " --token hunter2")
		if client.exits(2); !client.said("refused the credentials") || client.said("hunter2") {
			t.Errorf("%s says: %s", line, client.text())
		}
	}
}

func TestInterruptedSolveWritesItsFrontAndLeavesNothingElse(t *testing.T) {
	t.Parallel()
	r, address, scratch := newRig(t), freeAddress(), t.TempDir()
	solve := r.start("env TMPDIR=" + scratch + " cellswarm solve shop.json --time 1h --out out --log-format json --http :" + strings.Split(address, ":")[1])
	solve.says(`"url":"http://` + address)
	solve.says(`"msg":"searching"`)
	r.serves(address, "/", "<html")
	r.serves(address, "/live/front", "local")
	solve.signal(syscall.SIGINT)
	if run := solve.result("out").Run; run.StoppedBy != "interrupt" {
		t.Errorf("stopped by %q", run.StoppedBy)
	}
	if left, _ := os.ReadDir(scratch); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

func TestHealthFollowsTheBroker(t *testing.T) {
	t.Parallel()
	r, atWorker, atCoordinator := newRig(t), freeAddress(), freeAddress()
	r.start("cellswarm worker --slots 1 --http " + atWorker)
	r.coordinator("run", "--time 1h --islands 3 --http "+atCoordinator)
	r.serves(atWorker, "/healthz", "503 waiting for the broker")
	broker := r.broker()
	r.serves(atWorker, "/healthz", "200 ok")
	r.serves(atCoordinator, "/healthz", "200 ok")
	r.serves(atWorker, "/metrics", "cellswarm_worker_islands 3")
	r.serves(atCoordinator, "/metrics", "cellswarm_run_workers 1")
	broker.kill()
	r.serves(atCoordinator, "/healthz", "503")
}

// serves waits until the status, body or header at a path hold the words.
func (r *rig) serves(address, path, words string) {
	r.Helper()
	client := http.Client{Timeout: time.Minute}
	r.eventually(path+" says "+words, func() bool {
		response, err := client.Get("http://" + address + path)
		if err != nil {
			return false
		}
		defer response.Body.Close()
		body, _ := io.ReadAll(response.Body)
		return strings.Contains(fmt.Sprint(response.StatusCode, " ", string(body), response.Header), words)
	})
}

// TestOnAnotherNATSServer runs a job on the server that CELLSWARM_TEST_NATS_SERVER names, such as Debian's.
func TestOnAnotherNATSServer(t *testing.T) {
	server := olderNATS(t)
	r := newRig(t)
	r.use(generate.Paper(60, 10, 3, 1))
	// So small a payload puts instance, checkpoints, reports and migrants into chunks.
	r.must(os.WriteFile(r.dir+"/nats.conf", fmt.Appendf(nil,
		"listen: %q\nmax_payload: 2048\njetstream { store_dir: store }\nauthorization { token: %q }\n", r.address, r.token), 0o600))
	nats := r.start(server + " -c nats.conf")
	r.worker("a")
	r.worker("b")
	const flags = "--islands 3 --migration-interval 1 --iterations "
	r.coordinator("run", flags+"40").exits(0)
	nats.kill()
	r.start(server + " -c nats.conf")
	r.same(r.coordinator("run", flags+"80").result("run"), r.solve(flags+"80"))

	async := r.coordinator("async", "--time 2s --migration-interval 2 --remove").result("async")
	if !slices.ContainsFunc(async.Run.Links, func(link result.Link) bool { return link.Accepted > 0 }) {
		t.Errorf("no migrant has arrived: %v", async.Run.Links)
	}
}
