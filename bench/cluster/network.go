//go:build linux

package main

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/cellswarm/cellswarm/internal/cluster/proxy"
)

// traffic takes the workers' own metrics once they have stored all. Where they share cores, a second of search counts
// only for as much as they had the processor.
func traffic(instances []string) error {
	fmt.Println("\n| 16 islands | Workers | Seconds of search | Sent | Received | Both, for each second |\n|---|---|---|---|---|---|")
	for mode := range strings.SplitSeq(*modes, ",") {
		for workers := 1; workers <= 2; workers++ {
			m, err := measure(trial{instance: instances[0], mode: mode, workers: workers, islands: 16})
			if err != nil {
				return err
			}
			search := min(m.busy(), m.workerCPU)
			fmt.Printf("| %s | %d | %.1f | %.1f MB | %.1f MB | %.2f MB |\n", mode, workers, search, m.sent/1e6, m.received/1e6, (m.sent+m.received)/search/1e6)
		}
	}
	return nil
}

// link gives the least earliness and tardiness of an async run whose one worker is behind a proxy.
func link(instances []string) error {
	fmt.Println("\n| Link | Least cost | Against the first | Iterations in the result | Last reports missing | Whole command | Named as slow |\n|---|---|---|---|---|---|---|")
	var first float64
	for k, l := range []proxy.Link{{}, {Bits: 10e6, RoundTrip: 50 * time.Millisecond}, {Bits: 1e6, RoundTrip: 200 * time.Millisecond}} {
		m, err := measure(trial{instance: instances[0], mode: "async", workers: 1, islands: 8, link: &l})
		if err != nil {
			return err
		}
		least, name, iterations := math.Inf(1), fmt.Sprintf("%d Mbit/s, %s", l.Bits/1e6, l.RoundTrip), 0
		for _, plan := range m.result.Front {
			least = min(least, plan.Earliness.Float64()+plan.Tardiness.Float64())
		}
		for _, island := range m.result.Run.Islands {
			iterations += island.Iterations
		}
		if k == 0 {
			first, name = least, "No limit"
		}
		fmt.Printf("| %s | %.0f | %.2f | %d of %.0f | %d | %.1f s | %v |\n", name, least, least/first, iterations, m.worker["iterations_total"],
			len(m.result.Run.Missing), m.wall, strings.Contains(m.log, "slow link"))
	}
	return nil
}

func crowd(instances []string) error {
	fmt.Println("\n| Islands on four workers | Last reports missing | Iterations in the result | Sent | Search | Whole command |\n|---|---|---|---|---|---|")
	m, err := measure(trial{instance: instances[0], mode: "async", workers: 4, islands: 256})
	if err != nil {
		return err
	}
	iterations := 0
	for _, island := range m.result.Run.Islands {
		iterations += island.Iterations
	}
	fmt.Printf("| 256 | %d | %d of %.0f | %.1f MB | %.1f s | %.1f s |\n", len(m.result.Run.Missing), iterations, m.worker["iterations_total"], m.sent/1e6, m.seconds, m.wall)
	return nil
}
