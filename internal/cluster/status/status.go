// Package status describes the runs and workers on a broker.
package status

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/cellswarm/cellswarm/internal/cluster/bus"
)

// The states of a run.
const (
	Running    = "running"
	Waiting    = "waiting" // for a worker
	Paused     = "paused"  // interrupted, or its coordinator has gone
	Stalled    = "stalled" // something makes no progress; Run.Error says what
	Finished   = "finished"
	Unreadable = "unreadable"
)

// format is that of the JSON.
const format = 1

// Status is what `status --json` prints.
type Status struct {
	Format  int          `json:"format"`
	Runs    []Run        `json:"runs"`
	Workers []bus.Worker `json:"workers"`
}

// Run describes a run as it was last stored.
type Run struct {
	ID          string   `json:"id"`
	Instance    string   `json:"instance"`
	State       string   `json:"state"`
	StoppedBy   string   `json:"stopped_by,omitempty"`
	Error       string   `json:"error,omitempty"`
	Seconds     float64  `json:"seconds"`
	Evaluations int64    `json:"evaluations"`
	Bytes       uint64   `json:"bytes"`
	Islands     []Island `json:"islands"`
	// Active says that a coordinator answers for the run.
	Active bool `json:"-"`
}

// Island describes an island as of its latest report.
type Island struct {
	Number      int    `json:"number"`
	Worker      string `json:"worker"` // empty unless one that answers holds it
	Iterations  int    `json:"iterations"`
	Evaluations int64  `json:"evaluations"`
	Plans       int    `json:"plans"`
}

// Read describes the workers, and the runs with the given ids or else all runs. A run that cannot be read is marked,
// and holds up no other.
func Read(ctx context.Context, conn *bus.Conn, only ...string) (Status, error) {
	return read(ctx, conn, true, only)
}

// ReadBriefly is Read without islands and sizes. A run with a coordinator then counts as waiting.
func ReadBriefly(ctx context.Context, conn *bus.Conn, only ...string) (Status, error) {
	return read(ctx, conn, false, only)
}

func read(ctx context.Context, conn *bus.Conn, inFull bool, only []string) (Status, error) {
	const rollWait, runsAtOnce = 400 * time.Millisecond, 32
	ids, err := conn.Runs(ctx)
	if err != nil {
		return Status{}, err
	}
	if len(only) > 0 {
		ids = slices.DeleteFunc(ids, func(id string) bool { return !slices.Contains(only, id) })
	}
	workers, coordinators, err := conn.CallRoll(ctx, rollWait)
	if err != nil {
		return Status{}, err
	}
	status := Status{Format: format, Runs: make([]Run, len(ids)), Workers: append([]bus.Worker{}, workers...)}
	slices.SortFunc(status.Workers, func(a, b bus.Worker) int { return cmp.Compare(a.Name, b.Name) })
	var group errgroup.Group
	group.SetLimit(runsAtOnce)
	for k, id := range ids {
		group.Go(func() error {
			coordinator, active := coordinators[id]
			run := &status.Runs[k]
			*run = Run{ID: id, Islands: []Island{}, Active: active}
			switch err := run.read(ctx, conn, workers, inFull); {
			case coordinator.Stuck != "":
				run.State, run.Error = Stalled, coordinator.Stuck
			case errors.Is(err, bus.ErrRemoved):
				run.State, run.Error = Unreadable, "it is being published or removed"
			case err != nil:
				run.State, run.Error = Unreadable, err.Error()
			}
			return ctx.Err()
		})
	}
	err = group.Wait()
	return status, err
}

func (status *Run) read(ctx context.Context, conn *bus.Conn, workers []bus.Worker, inFull bool) error {
	run, err := conn.Open(ctx, status.ID)
	if err != nil {
		return err
	}
	ledger, err := run.Ledger(ctx)
	if err != nil {
		return err
	}
	status.Instance, status.Seconds, status.StoppedBy = run.Name, ledger.Elapsed.Seconds(), ledger.StoppedBy
	var records []bus.Record
	if inFull {
		records, err = run.Records(ctx, max(run.Settings.Islands, ledger.Islands))
		if err != nil {
			return err
		}
		status.Bytes, err = run.Size(ctx)
	}
	held := false
	for index, record := range records {
		island := Island{Number: index + 1, Iterations: record.Progress(), Evaluations: record.Evaluations, Plans: record.Plans}
		if slices.ContainsFunc(workers, func(w bus.Worker) bool { return w.ID == record.Owner }) {
			island.Worker, held = record.Worker, true
		}
		status.Islands, status.Evaluations = append(status.Islands, island), status.Evaluations+record.Evaluations
	}
	switch {
	case status.Active && held:
		status.State = Running
	case status.Active:
		status.State = Waiting
	case ledger.StoppedBy == "" || ledger.StoppedBy == bus.Interrupted:
		status.State = Paused
	default:
		status.State = Finished
	}
	return err
}
