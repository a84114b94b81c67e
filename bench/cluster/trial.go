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
	standIns         bool        // the workers run in this process
	link             *proxy.Link // between workers and broker, unless nil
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
	wall                float64 // of the coordinator's command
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
	pages := make([]string, t.workers)
	for k := range pages {
		var stopWorker func()
		if t.standIns {
			pages[k], stopWorker, err = startInProcess(ctx, way)
		} else {
			var worker *exec.Cmd
			worker, pages[k], err = start(ctx, "GOMAXPROCS=1", "worker", "--nats", way, "--http", ":0")
			stopWorker = func() { m.workerCPU += stop(worker).cpu }
		}
		if err != nil {
			return m, err
		}
		defer stopWorker()
	}

	if err := m.coordinate(ctx, t, "--nats", url, "--out", dir+"/out"); err != nil {
		return m, err
	}
	// Workers may still be storing checkpoints.
	for m.counters, err = scrape(pages); err == nil && m.worker["islands"] > 0; m.counters, err = scrape(pages) {
		time.Sleep(100 * time.Millisecond)
	}
	if err == nil {
		m.result, err = format.ReadResult(dir + "/out/result.json")
	}
	if err != nil {
		return m, err
	}
	var found status.Status
	output, err := exec.CommandContext(ctx, *program, "status", "--nats", url, "--json").Output()
	err = errors.Join(err, json.Unmarshal(output, &found))
	if err != nil {
		return m, err
	}
	m.seconds, m.stored = found.Runs[0].Seconds, float64(found.Runs[0].Bytes)
	return m, nil
}

func (m *measurement) coordinate(ctx context.Context, t trial, flags ...string) error {
	bound := []string{"--time", budget.String()}
	if t.iterations > 0 {
		bound = []string{"--iterations", strconv.Itoa(t.iterations)}
	}
	common := []string{"coordinator", t.instance, "--migration-mode", t.mode, "--islands", strconv.Itoa(t.islands)}
	coordinator := exec.CommandContext(ctx, *program, slices.Concat(common, bound, flags)...)
	var output bytes.Buffer
	coordinator.Stderr = &output
	began := time.Now()
	if err := coordinator.Run(); err != nil {
		return fmt.Errorf("%w\n%s", err, &output)
	}
	m.wall, m.coordinator, m.log = time.Since(began).Seconds(), used(coordinator), output.String()
	return nil
}

// start runs a server, and returns the first URL that it logs.
func start(ctx context.Context, variable string, args ...string) (*exec.Cmd, string, error) {
	cmd := exec.CommandContext(ctx, *program, append(args, "--log-format", "json")...)
	cmd.Env = append(os.Environ(), strings.Fields(variable)...)
	log, err := cmd.StderrPipe()
	if err == nil {
		err = cmd.Start()
	}
	var url string
	if err == nil {
		url, err = firstURL(log)
	}
	if err != nil {
		return nil, "", fmt.Errorf("%v: %w", cmd.Args, err)
	}
	return cmd, url, nil
}

// firstURL discards the rest of the log.
func firstURL(log io.Reader) (string, error) {
	for decoder := json.NewDecoder(log); ; {
		var line struct{ URL string }
		if err := decoder.Decode(&line); err != nil {
			return "", err
		}
		if line.URL != "" {
			go func() { _, _ = io.Copy(io.Discard, log) }() // ends with the writer
			return line.URL, nil
		}
	}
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
