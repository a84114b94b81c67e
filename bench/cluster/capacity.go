//go:build linux

package main

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"strings"
	"time"

	"github.com/cellswarm/cellswarm"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/worker"
)

const standInWorkers, standInSlots = 16, 16

// capacity puts the load of 256 cores on a real broker and a real coordinator: it records a team, and has real workers
// in this process run stand-ins that replay it. Their processor time covers the whole command, and is set against the time
// that the search needs. The projection is the number of cores at which the busier of the two would need one of its own.
func capacity(instances []string) error {
	const cores = standInWorkers * standInSlots
	in, err := cellswarm.Load(instances[0])
	if err != nil {
		return err
	}
	p, err := problem.New(in)
	if err != nil {
		return err
	}
	r, err := record(p, *budget)
	if err != nil {
		return err
	}
	defer r.cast()()
	iterations := len(r.epochs) * r.interval
	search := (time.Duration(iterations) * r.iteration).Seconds()
	fmt.Printf("\n| %d cores for %.1f s | Took | Sent, for each core | Received | Broker | Coordinator | Projected cores |\n|---|---|---|---|---|---|---|\n", cores, search)
	for mode := range strings.SplitSeq(*modes, ",") {
		m, err := measure(trial{instance: instances[0], mode: mode, workers: standInWorkers, islands: cores, iterations: iterations, standIns: true})
		if err != nil {
			return err
		}
		fmt.Printf("| %s | %.1f s | %.0f kB/s | %.0f kB/s | %.0f%% of a core | %.0f%% of a core | %.0f |\n", mode, m.seconds, m.sent/cores/search/1e3,
			m.received/cores/search/1e3, 100*m.broker.cpu/search, 100*m.coordinator.cpu/search, cores*search/max(m.broker.cpu, m.coordinator.cpu))
	}
	return nil
}

// startInProcess runs a worker until stop is called, and returns the URL of its metrics.
func startInProcess(ctx context.Context, broker string) (page string, stop func(), err error) {
	ctx, cancel := context.WithCancel(ctx)
	log, logged := io.Pipe()
	o := worker.Options{Slots: standInSlots, HTTP: ":0", Logger: slog.New(slog.NewJSONHandler(logged, nil))}
	o.Broker.URL = broker
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		logged.CloseWithError(worker.Run(ctx, o))
	}()
	page, err = firstURL(log)
	return page, func() { cancel(); <-ended }, err
}
