package bus

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/wire"
)

// The states of a run.
const (
	Running    = "running"
	Waiting    = "waiting" // for a worker
	Paused     = "paused"  // interrupted, or its coordinator has gone
	Finished   = "finished"
	Unreadable = "unreadable"
)

// Interrupted is the Ledger.StoppedBy of a run that was stopped before its budget was used.
const Interrupted = "interrupt"

// Status is what `status --json` prints.
type Status struct {
	Format  int         `json:"format"`
	Runs    []RunStatus `json:"runs"`
	Workers []Worker    `json:"workers"`
}

// RunStatus describes a run as it was last stored.
type RunStatus struct {
	ID          string         `json:"id"`
	Instance    string         `json:"instance"`
	State       string         `json:"state"`
	StoppedBy   string         `json:"stopped_by,omitempty"`
	Error       string         `json:"error,omitempty"`
	Seconds     float64        `json:"seconds"`
	Evaluations int64          `json:"evaluations"`
	Bytes       uint64         `json:"bytes"`
	Islands     []IslandStatus `json:"islands"`
}

// IslandStatus describes an island as of its checkpoint.
type IslandStatus struct {
	Number      int    `json:"number"`
	Worker      string `json:"worker"` // empty unless one that answers holds it
	Iterations  int    `json:"iterations"`
	Evaluations int64  `json:"evaluations"`
	Plans       int    `json:"plans"`
}

// Status describes the workers, and the run with the given id or else all runs.
func (c *Conn) Status(ctx context.Context, only string) (Status, error) {
	const rollWait = 400 * time.Millisecond
	ids, err := c.Runs(ctx)
	if err != nil {
		return Status{}, err
	}
	if only != "" {
		if !slices.Contains(ids, only) {
			return Status{}, fault.Input("there is no run %q: leave out --run-id to see all", only)
		}
		ids = []string{only}
	}
	workers, active, err := c.CallRoll(ctx, rollWait)
	if err != nil {
		return Status{}, err
	}
	status := Status{Format: wire.Format, Runs: []RunStatus{}, Workers: append([]Worker{}, workers...)}
	slices.SortFunc(status.Workers, func(a, b Worker) int { return cmp.Compare(a.Name, b.Name) })
	for _, id := range ids {
		run := RunStatus{ID: id, Islands: []IslandStatus{}}
		if err := c.describe(ctx, &run, workers, active[id]); ctx.Err() != nil {
			return Status{}, err
		} else if errors.Is(err, ErrRemoved) {
			run.State, run.Error = Unreadable, "it is being published or removed"
		} else if err != nil {
			run.State, run.Error = Unreadable, err.Error()
		}
		status.Runs = append(status.Runs, run)
	}
	return status, nil
}

func (c *Conn) describe(ctx context.Context, status *RunStatus, workers []Worker, active bool) error {
	run, err := c.Open(ctx, status.ID)
	if err != nil {
		return err
	}
	ledger, err := run.Ledger(ctx)
	if err != nil {
		return err
	}
	status.Instance, status.Seconds, status.StoppedBy = run.Name, ledger.Elapsed.Seconds(), ledger.StoppedBy
	held := false
	for index := range run.Settings.Islands {
		record, err := run.Record(ctx, index)
		if err != nil {
			return err
		}
		island := IslandStatus{Number: index + 1, Iterations: record.Iteration, Evaluations: record.Evaluations, Plans: record.Plans}
		if slices.ContainsFunc(workers, func(w Worker) bool { return w.ID == record.Owner }) {
			island.Worker, held = record.Worker, true
		}
		status.Islands, status.Evaluations = append(status.Islands, island), status.Evaluations+record.Evaluations
	}
	switch {
	case active && held:
		status.State = Running
	case active:
		status.State = Waiting
	case ledger.StoppedBy == "" || ledger.StoppedBy == Interrupted:
		status.State = Paused
	default:
		status.State = Finished
	}
	status.Bytes, err = run.Size(ctx)
	return err
}
