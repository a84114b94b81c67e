//go:build unix

package main

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/cellswarm/cellswarm/internal/cluster/proxy"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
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
	name    string
	address string // of a broker
	start   func() *process
	*process
	// congest, unless nil, slows the victim's link down until the returned function is called.
	congest func(*rand.Rand) (relieve func())
}

// distantWorker is a victim that reaches each broker through a slow link of its own.
func (r *rig) distantWorker(name string, brokers []*victim) *victim {
	usual := proxy.Link{Bits: 10e6, RoundTrip: 20 * time.Millisecond}
	var links []*proxy.Proxy
	var addresses []string
	for _, broker := range brokers {
		links = append(links, r.behindAt(broker.address, usual))
		addresses = append(addresses, links[len(links)-1].Address())
	}
	set := func(link proxy.Link) {
		for _, p := range links {
			p.Set(link)
		}
	}
	return &victim{
		name:  "worker " + name,
		start: func() *process { return r.worker(name + " --nats " + strings.Join(addresses, ",")) },
		congest: func(random *rand.Rand) func() {
			set(proxy.Link{Bits: 100e3 << random.IntN(5), RoundTrip: time.Duration(random.Int64N(int64(time.Second)))})
			return func() { set(usual) }
		},
	}
}

// cluster starts the brokers, two workers and, as the last victim, a coordinator.
func (r *rig) cluster(brokers []*victim, flags string) []*victim {
	return startAll(append(brokers,
		r.distantWorker("a", brokers), r.distantWorker("b", brokers),
		&victim{name: "coordinator", start: func() *process { return r.coordinator("run", "--lease 600ms "+flags) }}))
}

func (r *rig) loneBroker() []*victim {
	return []*victim{{name: "broker", address: r.address, start: r.broker}}
}

// strike kills or freezes each victim once, in random order, at random moments and for up to two leases.
// Now and then a second one is killed meanwhile, and mostly a link is congested. It calls before ahead of each fault.
func (r *rig) strike(random *rand.Rand, victims []*victim, before func()) {
	pause := func(most time.Duration) { time.Sleep(time.Duration(random.Int64N(int64(most)))) }
	for _, k := range random.Perm(len(victims)) {
		relieve := func() {}
		if congest := victims[len(victims)-1-random.IntN(3)].congest; congest != nil {
			relieve = congest(random)
		}
		pause(300 * time.Millisecond)
		before()
		v, other := victims[k], victims[random.IntN(len(victims))]
		freeze, double := random.IntN(2) == 0, random.IntN(3) == 0 && other != v
		r.Logf("%s: frozen %v, killed %v; %s killed too: %v", v.name, freeze, !freeze, other.name, double)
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
		relieve()
	}
}

// A faultCase is a run that schedules are tried on, with the result that it has in calm.
type faultCase struct {
	name     string
	instance *shop.Instance
	calm     map[int]*result.Result // by iterations
	mutex    sync.Mutex
}

const faultFlags = "--islands 4 --migration-interval 2 --topology bidirectional-ring --iterations "

func (c *faultCase) want(r *rig, iterations int) *result.Result {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.calm[iterations] == nil {
		c.calm[iterations] = r.solve(fmt.Sprint(faultFlags, iterations))
	}
	return c.calm[iterations]
}

// TestSyncRunSurvivesFaultsUnchanged takes the instances in turn, and puts every other schedule on three NATS servers.
// The run has no end in sight while faults strike, so that each hits a live one. It is then resumed to a round bound.
func TestSyncRunSurvivesFaultsUnchanged(t *testing.T) {
	t.Parallel()
	cases := []*faultCase{
		{name: "paper", instance: generate.Paper(24, 10, 3, 1)},
		{name: "shop", instance: generate.Factory(20, 8, 2, 1)},
		{name: "options", instance: generate.Plant(20, 8, 2, 1, 50, 20)},
		{name: "large", instance: generate.Factory(180, 12, 2, 1)},
	}
	for _, c := range cases {
		c.calm = map[int]*result.Result{}
	}
	for seed := range schedules(t) {
		c, replicas := cases[seed%len(cases)], 1+(seed+seed/len(cases))%2*2
		t.Run(fmt.Sprintf("%d-%s-replicas-%d", seed, c.name, replicas), func(t *testing.T) {
			t.Parallel()
			r := newRig(t)
			r.use(c.instance)
			brokers := r.loneBroker()
			if replicas > 1 {
				brokers = r.natsCluster("", 3)
			}
			victims := r.cluster(brokers, fmt.Sprint(faultFlags, 1_000_000, " --replicas ", replicas))
			coordinator := victims[len(victims)-1]
			coordinator.says("searching")
			r.strike(rand.New(rand.NewPCG(uint64(seed), 1)), victims, func() {})
			if coordinator.ended() {
				t.Fatal("the coordinator has ended")
			}
			coordinator.kill()
			for _, worker := range victims[len(brokers) : len(victims)-1] {
				worker.kill()
			}

			const round = 64
			bound := 0
			_, records := r.records()
			for _, record := range records() {
				bound = max(bound, record.Iteration, record.MergedAt)
			}
			bound = (bound/round + 1) * round
			startAll([]*victim{r.distantWorker("c", brokers), r.distantWorker("d", brokers)})
			last := r.coordinator("run", fmt.Sprint(faultFlags, bound, " --lease 600ms"))
			r.same(last.result("run"), c.want(r, bound))
			if last.said("published the run") {
				t.Error("the run was lost, and has started over")
			}
		})
	}
}

func TestAsyncRunKeepsEveryAcknowledgedPlan(t *testing.T) {
	t.Parallel()
	for seed := range max(1, schedules(t)/5) {
		r := newRig(t)
		victims := r.cluster(r.loneBroker(), "--time 1h --islands 4 --front-size 100000")
		victims[3].says("searching")
		run, records := r.records()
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
