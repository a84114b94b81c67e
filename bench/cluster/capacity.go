//go:build linux

package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"strings"
)

// capacity gives what one second of an island's search costs the broker and the coordinator, in the middle of a run.
// The projection is the number of searching cores that would keep one core of the busier of the two occupied. It counts
// their fixed work as if it grew with the islands, and leaves out that a team's batch goes to every worker of the team.
func capacity(instances []string) error {
	const islands = 2 // one for each core, as on a cluster: checkpoints are spaced by an island's own work
	fmt.Println("\n| Mode | Sent by workers | Received by workers | Broker CPU | Coordinator CPU | Projected cores per broker |\n|---|---|---|---|---|---|")
	for _, mode := range []string{"async", "sync"} {
		m, err := measure(trial{instance: instances[0], mode: mode, workers: 2, islands: islands, steady: true})
		if err != nil {
			return err
		}
		from, to := m.steady[0], m.steady[1]
		busy := to.busy() - from.busy()
		broker, coordinator := (to.brokerCPU-from.brokerCPU)/busy, (to.coordinatorCPU-from.coordinatorCPU)/busy
		fmt.Printf("| %s | %.0f kB | %.0f kB | %.1f ms | %.1f ms | %.0f |\n", mode, (to.sent-from.sent)/busy/1e3, (to.received-from.received)/busy/1e3,
			1e3*broker, 1e3*coordinator, 1/max(broker, coordinator))
	}
	return nil
}

// A reading is the counters of all processes at one moment.
type reading struct {
	counters
	brokerCPU, coordinatorCPU float64
}

func read(pages []string, broker, coordinator *exec.Cmd) (r reading, err error) {
	r.counters, err = scrape(pages)
	if err != nil {
		return r, err
	}
	r.brokerCPU, err = cpuSoFar(broker)
	if err != nil {
		return r, err
	}
	r.coordinatorCPU, err = cpuSoFar(coordinator)
	return r, err
}

// cpuSoFar returns the processor seconds of a running process.
func cpuSoFar(cmd *exec.Cmd) (float64, error) {
	const userField, ticksPerSecond = 11, 100 // counted after the name; the system's time follows
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", cmd.Process.Pid))
	if err != nil {
		return 0, err
	}
	fields := strings.Fields(string(stat[bytes.LastIndexByte(stat, ')')+1:]))
	var ticks float64
	for _, field := range fields[userField : userField+2] {
		count, err := strconv.ParseFloat(field, 64)
		if err != nil {
			return 0, err
		}
		ticks += count
	}
	return ticks / ticksPerSecond, nil
}
