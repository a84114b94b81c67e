//go:build unix

package main

import (
	"fmt"
	"io"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/cellswarm/cellswarm/internal/cluster/bus"
	"github.com/cellswarm/cellswarm/internal/cluster/proxy"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
	"github.com/cellswarm/cellswarm/result"
)

// behind returns another way to the rig's broker.
func (r *rig) behind(link proxy.Link) *proxy.Proxy { return r.behindAt(r.address, link) }

func (r *rig) behindAt(address string, link proxy.Link) *proxy.Proxy {
	p, err := proxy.Start(address, link)
	r.must(err)
	r.Cleanup(p.Close)
	return p
}

// watchedWorker starts a worker of one slot, and returns the address of its metrics.
func (r *rig) watchedWorker(broker string) (*process, string) {
	page := freeAddress()
	worker := r.start(fmt.Sprintf("cellswarm worker --slots 1 --nats %s --http %s", broker, page))
	worker.says("waiting for a run")
	return worker, page
}

func (r *rig) metric(page, name string) float64 {
	r.Helper()
	response, err := http.Get("http://" + page + "/metrics")
	r.must(err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	r.must(err)
	line := regexp.MustCompile(`(?m)^cellswarm_` + name + ` (.*)$`).FindSubmatch(body)
	if line == nil {
		r.Fatal("there is no metric " + name)
	}
	value, err := strconv.ParseFloat(string(line[1]), 64)
	r.must(err)
	return value
}

// whole checks that a result holds every iteration that the workers have done.
func (r *rig) whole(got *result.Result, pages ...string) {
	r.Helper()
	var done, reported int
	for _, page := range pages {
		done += int(r.metric(page, "worker_iterations_total"))
	}
	for _, island := range got.Run.Islands {
		reported += island.Iterations
	}
	if reported != done || done == 0 || len(got.Run.Missing) > 0 {
		r.Errorf("the result holds %d of %d iterations, and lacks the islands %v", reported, done, got.Run.Missing)
	}
}

// reportsFrom waits until so many islands have reported some search.
func (r *rig) reportsFrom(records func() []bus.Record, islands int) {
	r.Helper()
	r.eventually("islands have reported", func() bool {
		return len(slices.DeleteFunc(records(), func(record bus.Record) bool { return record.Progress() == 0 })) >= islands
	})
}

// abandon kills the coordinator once some time has counted, so that --time 1ns ends the run when the test says so.
func (r *rig) abandon(coordinator *process) {
	run, _ := r.records()
	r.eventually("some time has counted", func() bool { ledger, _ := run.Ledger(r.Context()); return ledger.Elapsed > 0 })
	coordinator.kill()
}

func TestSlowLinkCostsNoWorkAndIsNamed(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.use(generate.Factory(60, 10, 2, 1))
	r.broker()
	slow := r.behind(proxy.Link{Bits: 150e3, RoundTrip: 50 * time.Millisecond})
	_, page := r.watchedWorker(slow.Address())
	first := r.coordinator("run", "--time 1h --lease 1m")
	first.says("a worker has a slow link")
	r.serves(page, "/metrics", "cellswarm_broker_link_slow 1")
	r.abandon(first)
	slow.Set(proxy.Link{Bits: 2e6, RoundTrip: 50 * time.Millisecond})
	r.whole(r.coordinator("run", "--time 1ns --lease 1m").result("run"), page)
}

func TestProgressComesOverALongLinkAndLocalMailStaysOffIt(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.use(generate.Factory(100, 20, 4, 1))
	r.broker()
	far := r.behind(proxy.Link{RoundTrip: 50 * time.Millisecond})
	_, page := r.watchedWorker(far.Address())
	r.coordinator("run", "--time 1h --islands 2 --migration-interval 1 --lease 1m")
	_, records := r.records()
	seen := map[int]bool{}
	r.eventually("six reports have come", func() bool {
		seen[records()[0].Progress()] = true
		return len(seen) > 6 && r.metric(page, "worker_search_seconds_total") > 3
	})
	up, down := far.Traffic()
	// Were the wait for the network counted as their cost, each would take half a minute of search.
	if searched := r.metric(page, "worker_search_seconds_total"); searched > 60 || float64(up+down) > 300e3*searched {
		t.Errorf("that took %.1f s of search, and %d bytes", searched, up+down)
	}
}

func TestEndWaitsForAWorkerThatPausesWithinItsLease(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.broker()
	worker, page := r.watchedWorker(r.address)
	coordinator := r.coordinator("run", "--time 1h --lease 1m")
	_, records := r.records()
	r.reportsFrom(records, 8)
	worker.signal(syscall.SIGSTOP)
	coordinator.signal(syscall.SIGINT)
	coordinator.says("waiting for the last reports")
	worker.signal(syscall.SIGCONT)
	r.whole(coordinator.result("run"), page)
}

func TestMissingIslandsAreNamedAndTheSameCommandGetsThem(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.broker()
	worker, page := r.watchedWorker(r.address)
	first := r.coordinator("run", "--time 1h --islands 2")
	_, records := r.records()
	r.reportsFrom(records, 2)
	r.abandon(first)
	worker.signal(syscall.SIGSTOP)

	const flags, advice = "--time 1ns --islands 2 --remove --lease ", "the same command with --run-id run"
	lacking := r.coordinator("run", flags+"1s")
	run := lacking.result("run").Run
	if !slices.Equal(run.Missing, []int{1, 2}) || !strings.Contains(strings.Join(run.Warnings, ""), advice) || !lacking.said(advice) {
		t.Errorf("missing: %v; warnings: %q", run.Missing, run.Warnings)
	}
	worker.signal(syscall.SIGCONT)
	r.whole(r.coordinator("run", flags+"1m").result("run"), page)
	r.start("cellswarm status").says("No runs")
}

func TestEveryLastReportOfManyIslandsComesIn(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.use(generate.Factory(20, 8, 2, 1))
	r.broker()
	shared := r.behind(proxy.Link{Bits: 20e6, RoundTrip: 50 * time.Millisecond})
	pages := make([]string, 3)
	for k := range pages {
		_, pages[k] = r.watchedWorker(shared.Address())
	}
	first := r.coordinator("run", "--time 1h --islands 256 --lease 1m")
	r.eventually("the islands search", func() bool { return r.metric(pages[0], "worker_iterations_total") > 100 })
	r.abandon(first)
	r.whole(r.coordinator("run", "--time 1ns --islands 256 --lease 1m").result("run"), pages...)

	// One request after the other would be a round trip for each island.
	far := r.behind(proxy.Link{RoundTrip: 300 * time.Millisecond})
	r.start("cellswarm status --nats " + far.Address()).exits(0)
	far = r.behind(proxy.Link{})
	r.start("cellswarm remove run --nats " + far.Address()).exits(0)
	if _, down := far.Traffic(); down > 256*100 {
		t.Errorf("remove has read %d bytes", down)
	}
}
