//go:build linux

package main

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/cellswarm/cellswarm/internal/cluster/proxy"
	"github.com/cellswarm/cellswarm/internal/cluster/status"
	"github.com/cellswarm/cellswarm/internal/format"
	"github.com/cellswarm/cellswarm/result"
)

type trial struct {
	instance, mode   string
	workers, islands int
	iterations       int         // bounds the run in place of the time, unless 0
	steady           bool        // take readings in the middle of the run
	link             *proxy.Link // between workers and broker, unless nil
}

// A crew is the processes of a trial, and pages the addresses of the workers' metrics.
type crew struct {
	broker, coordinator *exec.Cmd
	workers             []*exec.Cmd
	pages               []string
}

type usage struct{ cpu, peak float64 } // in seconds and bytes

// counters are the workers' metrics, summed.
type counters struct {
	worker         map[string]float64 // by name, without cellswarm_worker_
	sent, received float64
}

// busy is the seconds in which islands computed.
func (c counters) busy() float64 {
	return c.worker["search_seconds_total"] + c.worker["migration_seconds_total"]
}

// A measurement covers a run from its first island's start to its last report.
type measurement struct {
	counters
	seconds, stored     float64
	wall                float64    // of the coordinator's command
	steady              [4]reading // around a stretch of search, and around one in which the workers are frozen
	result              *result.Result
	log                 string // the coordinator's
	workerCPU           float64
	coordinator, broker usage
}

func measure(t trial) (m measurement, err error) {
	dir, err := os.MkdirTemp(scratch, "")
	if err != nil {
		return m, err
	}
	defer os.RemoveAll(dir)
	ctx, cancel := context.WithTimeout(context.Background(), *budget+2*time.Minute)
	defer cancel()

	broker, url, err := start(ctx, "", "broker", "--listen", "127.0.0.1:0", "--store", dir+"/store")
	if err != nil {
		return m, err
	}
	defer func() { m.broker = stop(broker) }()
	way := url
	if t.link != nil {
		slow, err := proxy.Start(strings.TrimPrefix(url, "nats://"), *t.link)
		if err != nil {
			return m, err
		}
		defer slow.Close()
		way = slow.Address()
	}
	c := crew{broker: broker}
	for range t.workers {
		worker, page, err := start(ctx, "GOMAXPROCS=1", "worker", "--nats", way, "--http", ":0")
		if err != nil {
			return m, err
		}
		defer func() { m.workerCPU += stop(worker).cpu }()
		c.workers, c.pages = append(c.workers, worker), append(c.pages, page)
	}

	if err := m.coordinate(ctx, t, c, "--nats", url, "--out", dir+"/out"); err != nil {
		return m, err
	}
	// Workers may still be storing checkpoints.
	for m.counters, err = scrape(c.pages); err == nil && m.worker["islands"] > 0; m.counters, err = scrape(c.pages) {
		time.Sleep(100 * time.Millisecond)
	}
	if err == nil {
		m.result, err = format.ReadResult(dir + "/out/result.json")
	}
	if err != nil {
		return m, err
	}
	var found status.Status
	output, err := exec.CommandContext(ctx, *binary, "status", "--nats", url, "--json").Output()
	err = errors.Join(err, json.Unmarshal(output, &found))
	if err != nil {
		return m, err
	}
	m.seconds, m.stored = found.Runs[0].Seconds, float64(found.Runs[0].Bytes)
	return m, nil
}

func (m *measurement) coordinate(ctx context.Context, t trial, c crew, flags ...string) error {
	bound := []string{"--time", budget.String()}
	if t.iterations > 0 {
		bound = []string{"--iterations", strconv.Itoa(t.iterations)}
	}
	if t.steady {
		bound = []string{"--time", "1h", "--lease", "1h"}
	}
	common := []string{"coordinator", t.instance, "--migration-mode", t.mode, "--islands", strconv.Itoa(t.islands)}
	coordinator := exec.CommandContext(ctx, *binary, slices.Concat(common, bound, flags)...)
	var output bytes.Buffer
	coordinator.Stderr = &output
	began := time.Now()
	if err := coordinator.Start(); err != nil {
		return err
	}
	var err error
	if c.coordinator = coordinator; t.steady {
		m.steady, err = c.readSteadily()
		err = errors.Join(err, coordinator.Process.Signal(syscall.SIGINT))
	}
	if err := errors.Join(err, coordinator.Wait()); err != nil {
		return fmt.Errorf("%w\n%s", err, &output)
	}
	m.wall, m.coordinator, m.log = time.Since(began).Seconds(), used(coordinator), output.String()
	return nil
}

// start runs a server, and returns the first URL that it logs.
func start(ctx context.Context, variable string, args ...string) (*exec.Cmd, string, error) {
	cmd := exec.CommandContext(ctx, *binary, append(args, "--log-format", "json")...)
	cmd.Env = append(os.Environ(), strings.Fields(variable)...)
	log, err := cmd.StderrPipe()
	if err == nil {
		err = cmd.Start()
	}
	for decoder := json.NewDecoder(log); err == nil; {
		var line struct{ URL string }
		err = decoder.Decode(&line)
		if line.URL != "" {
			go func() { _, _ = io.Copy(io.Discard, log) }() // ends with the process
			return cmd, line.URL, nil
		}
	}
	return nil, "", fmt.Errorf("%v: %w", cmd.Args, err)
}

func stop(cmd *exec.Cmd) usage {
	if err := errors.Join(cmd.Process.Signal(syscall.SIGTERM), cmd.Wait()); err != nil {
		fmt.Fprintln(os.Stderr, cmd.Args, err)
	}
	return used(cmd)
}

func used(cmd *exec.Cmd) usage {
	state := cmd.ProcessState
	return usage{(state.UserTime() + state.SystemTime()).Seconds(), 1024 * float64(state.SysUsage().(*syscall.Rusage).Maxrss)}
}

func scrape(pages []string) (counters, error) {
	sum := counters{worker: map[string]float64{}}
	for _, page := range pages {
		if err := sum.add(page); err != nil {
			return sum, err
		}
	}
	return sum, nil
}

func (c *counters) add(url string) error {
	response, err := http.Get(url + "/metrics")
	if err != nil {
		return err
	}
	defer response.Body.Close()
	lines := bufio.NewScanner(response.Body)
	for lines.Scan() {
		name, digits, _ := strings.Cut(lines.Text(), " ")
		value, _ := strconv.ParseFloat(digits, 64)
		switch own, found := strings.CutPrefix(name, "cellswarm_worker_"); {
		case found:
			c.worker[own] += value
		case name == "cellswarm_broker_sent_bytes_total":
			c.sent += value
		case name == "cellswarm_broker_received_bytes_total":
			c.received += value
		}
	}
	return lines.Err()
}
