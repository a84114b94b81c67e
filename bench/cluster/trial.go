//go:build linux

package main

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/cellswarm/cellswarm/internal/cluster/status"
)

type trial struct {
	instance, mode   string
	workers, islands int
}

type usage struct{ cpu, peak float64 } // in seconds and bytes

// A measurement covers a run from its first island's start to its last report.
type measurement struct {
	seconds, stored, traffic float64
	worker                   map[string]float64 // the workers' metrics, summed, without cellswarm_worker_
	workerCPU                float64
	coordinator, broker      usage
}

func measure(t trial) (m measurement, err error) {
	dir, err := os.MkdirTemp("", "cellswarm-bench-")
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
	var pages []string
	for range t.workers {
		worker, page, err := start(ctx, "GOMAXPROCS=1", "worker", "--nats", url, "--http", ":0")
		if err != nil {
			return m, err
		}
		defer func() { m.workerCPU += stop(worker).cpu }()
		pages = append(pages, page)
	}

	coordinator := exec.CommandContext(ctx, *binary, "coordinator", t.instance, "--nats", url, "--out", dir+"/out",
		"--time", budget.String(), "--migration-mode", t.mode, "--islands", strconv.Itoa(t.islands))
	if output, err := coordinator.CombinedOutput(); err != nil {
		return m, fmt.Errorf("%w\n%s", err, output)
	}
	m.coordinator, m.worker = used(coordinator), map[string]float64{}
	for _, page := range pages {
		if err := m.scrape(page); err != nil {
			return m, err
		}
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

func (m *measurement) scrape(url string) error {
	response, err := http.Get(url + "/metrics")
	if err != nil {
		return err
	}
	defer response.Body.Close()
	lines := bufio.NewScanner(response.Body)
	for lines.Scan() {
		name, digits, _ := strings.Cut(lines.Text(), " ")
		value, _ := strconv.ParseFloat(digits, 64)
		if own, found := strings.CutPrefix(name, "cellswarm_worker_"); found {
			m.worker[own] += value
		} else if strings.HasPrefix(name, "cellswarm_broker_") {
			m.traffic += value
		}
	}
	return lines.Err()
}
