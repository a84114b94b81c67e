//go:build linux

package main

import (
	"errors"
	"fmt"
	"os/exec"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// capacity gives what a processor second of the workers costs broker and coordinator in the middle of a run. Each
// island has a worker of its own, so all news crosses the broker. What the two spend while the workers are frozen does not
// grow with them. The projection is the number of cores at which either would need one whole core.
func capacity(instances []string) error {
	const islands = 8
	fmt.Println("\n| Mode | Sent | Received | Broker | Coordinator | Fixed: broker | Fixed: coordinator | Cores that one core of each feeds |\n|---|---|---|---|---|---|---|---|")
	for _, mode := range []string{"async", "sync"} {
		m, err := measure(trial{instance: instances[0], mode: mode, workers: islands, islands: islands, steady: true})
		if err != nil {
			return err
		}
		from, to, frozen, thawed := m.steady[0], m.steady[1], m.steady[2], m.steady[3]
		work := to.workerCPU - from.workerCPU
		var fixed, growing, cores [2]float64
		for k := range fixed {
			fixed[k] = (thawed.serverCPU[k] - frozen.serverCPU[k]) / thawed.at.Sub(frozen.at).Seconds()
			growing[k] = (to.serverCPU[k] - from.serverCPU[k] - fixed[k]*to.at.Sub(from.at).Seconds()) / work
			cores[k] = (1 - fixed[k]) / growing[k]
		}
		fmt.Printf("| %s | %.0f kB | %.0f kB | %.1f ms | %.1f ms | %.1f%% | %.1f%% | %.0f; %.0f |\n", mode, (to.sent-from.sent)/work/1e3,
			(to.received-from.received)/work/1e3, 1e3*growing[0], 1e3*growing[1], 100*fixed[0], 100*fixed[1], cores[0], cores[1])
	}
	return nil
}

// A reading is the counters of all processes at one moment.
type reading struct {
	counters
	at        time.Time
	workerCPU float64
	serverCPU [2]float64 // of broker and coordinator
}

// readSteadily reads after half the budget and after a whole one more, and twice while the workers are frozen.
func (c crew) readSteadily() (readings [4]reading, err error) {
	const settling, frozenFor = time.Second, 4 * time.Second
	signal := func(sent syscall.Signal) {
		for _, worker := range c.workers {
			err = errors.Join(err, worker.Process.Signal(sent))
		}
	}
	for k, pause := range []time.Duration{*budget / 2, *budget, settling, frozenFor} {
		if k == 2 {
			signal(syscall.SIGSTOP)
		}
		time.Sleep(pause)
		r := &readings[k]
		r.at, r.serverCPU = time.Now(), [2]float64{cpuSoFar(c.broker, &err), cpuSoFar(c.coordinator, &err)}
		for _, worker := range c.workers {
			r.workerCPU += cpuSoFar(worker, &err)
		}
		if k < 2 && err == nil {
			r.counters, err = scrape(c.pages)
		}
	}
	signal(syscall.SIGCONT)
	return readings, err
}

// cpuSoFar returns the processor seconds of a running process, and adds any error to the given one.
func cpuSoFar(cmd *exec.Cmd, err *error) float64 {
	var used unix.Timespec
	clock := int32(^cmd.Process.Pid<<3 | 2) // as clock_getcpuclockid(3) makes it
	*err = errors.Join(*err, unix.ClockGettime(clock, &used))
	return time.Duration(used.Nano()).Seconds()
}
