// Package coordinator publishes a run on a broker, shares its islands out among the workers, merges their fronts
// and decides when to stop. It runs no island itself.
package coordinator

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/cluster/bus"
	"github.com/cellswarm/cellswarm/internal/cluster/monitor"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

const (
	defaultLease  = 6 * time.Second
	shortestLease = 500 * time.Millisecond
	mostReplicas  = 5
)

// Options say where and how a run is held. The zero value uses the broker on this machine.
type Options struct {
	Broker config.Broker
	// RunID names the run on the broker: up to 64 letters, digits, - and _. If it is empty, it follows from
	// the instance and the settings, so that the same call resumes the same run; with Remove it is new each time.
	RunID string
	// Remove deletes a finished run from the broker, before Run returns its result. One that was cut short, has failed
	// or lacks last reports stays.
	Remove bool
	// Replicas is how many servers of a NATS cluster keep the run. 0 means 1, or as many as a resumed run has.
	Replicas int
	// StoreLimit is the most bytes that the run may take on the broker. 0 means no limit, or that of a resumed run.
	StoreLimit int64
	// Lease is how long a worker may be silent before its islands go to others. 0 means 6 s.
	Lease time.Duration

	// WarmStart seeds a new run. The result keeps or betters each of these plans that is feasible.
	// One that was made before the instance changed is retimed first, and new parts are put into it.
	WarmStart []shop.Plan
	// Overhead is the time that the caller needs around the run, say to read the instance and write the result.
	// Where that and the run's own would overrun Settings.Time noticeably, the search ends earlier.
	Overhead time.Duration
	// Deadline, unless 0, bounds the call by the wall clock, waiting included, and leaves time for Overhead. A run that it cuts short
	// returns its best front, stopped by "deadline", and can be resumed.
	Deadline time.Duration

	// HTTP, unless empty, is the HOST:PORT for the live page, /healthz and /metrics. Without a host it is on loopback.
	HTTP string
	// Progress, unless nil, is called about ten times a second while islands run. It must return quickly.
	Progress func(Progress)
	// Logger may be nil.
	Logger *slog.Logger
}

// Progress is the state of a run.
type Progress struct {
	// Elapsed counts the time during which islands were running.
	Elapsed time.Duration
	// Fraction is the share of the budget that is used, from 0 to 1. It stays 0 where only Patience bounds the run.
	Fraction    float64
	Workers     int
	Evaluations int64
	// Plans counts the merged front, and Best holds its least makespan, earliness and tardiness.
	Plans int
	Best  [3]float64
	// Trouble, unless empty, says which island or worker is holding the run up.
	Trouble string
}

// A session is one coordinator's time with a run.
type session struct {
	Options
	host      host
	log       *slog.Logger
	chronicle *slog.Logger
	deadline  deadline
	conn      *bus.Conn
	run       *bus.Run
	problem   *problem.Problem
	settings  config.Settings
	ledger    bus.Ledger

	supervisor *supervisor
	islands    []islandView
	collector  collector
	archive    archive
	history    history
	latest     atomic.Pointer[snapshot]
	heldUp     atomic.Value // of a string; see stuck
	hampered   atomic.Value // of a string: a limit of the broker's that a worker has met

	frontSent, warnedOfLink time.Time

	mergeTime time.Duration // for one plan of a report
}

// Run publishes a run, or resumes the one with its id, and returns the front once a stopping rule holds. It waits for
// the broker and for workers. A resumed run may have another Time, Iterations, Patience and FrontSize; its budget
// counts from the run's first start.
//
// When ctx ends, Run returns the best front so far, stopped by "interrupt", or an error if there is no plan yet.
// The end waits for the last reports of workers that are alive and delivering; Run.Missing names those that did not come.
// If the run fails after plans were reported, Run returns them together with the error.
func Run(ctx context.Context, in *shop.Instance, settings config.Settings, o Options) (*result.Result, error) {
	began := time.Now()
	s := &session{Options: o, log: cmp.Or(o.Logger, slog.New(slog.DiscardHandler)), settings: settings, host: hostOf(o.Broker)}
	s.chronicle = s.host.chronicle(s.log)
	ctx, bound, release := newDeadline(ctx, o.Deadline)
	defer release()
	s.deadline = bound
	s.Lease = cmp.Or(o.Lease, defaultLease)
	if err := s.check(in); err != nil {
		return nil, err
	}
	draft, err := s.draft()
	if err != nil {
		return nil, err
	}
	s.Overhead += time.Since(began)

	server, err := monitor.Start(o.HTTP, s.ailment, s.log)
	if err != nil {
		return nil, err
	}
	defer server.Close()
	s.serve(server)
	s.conn, err = bus.Dial(ctx, o.Broker, s.log)
	if err != nil {
		return nil, err
	}
	defer s.conn.Close()
	server.Watch(s.conn)

	life, end := context.WithCancel(context.WithoutCancel(ctx))
	defer end()
	s.collector = collector{life: life, results: make(chan fetched, fetchAtOnce)}
	if err := s.open(ctx, draft); err != nil {
		if errors.Is(err, context.Canceled) {
			err = context.Cause(ctx)
		}
		return nil, s.explain(draft.ID, err)
	}
	return s.finish(ctx, s.supervise(ctx))
}

func (s *session) check(in *shop.Instance) (err error) {
	switch {
	case in == nil:
		return fault.Input("there is no instance: load or build one")
	case s.Lease < shortestLease:
		return fault.Input("lease is %s: use at least %s", s.Lease, shortestLease)
	case s.Deadline < 0:
		return fault.Input("deadline is %s: use a positive duration, such as 10m", s.Deadline)
	case s.StoreLimit < 0:
		return fault.Input("store-limit is %d: use a positive number of bytes", s.StoreLimit)
	case s.Replicas < 0 || s.Replicas > mostReplicas:
		return fault.Input("replicas is %d: use 1 to %d", s.Replicas, mostReplicas)
	}
	if s.RunID != "" {
		if err := bus.CheckRunID(s.RunID); err != nil {
			return err
		}
	}
	if err := s.settings.Validate(); err != nil {
		return err
	}
	s.problem, err = problem.New(in)
	return err
}

// explain adds the next step to an error of the bus.
func (s *session) explain(id string, err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, bus.ErrDamaged):
		return fmt.Errorf("run %s cannot go on: %w\nIt is left as it is: start anew with another --run-id, or delete it with `cellswarm remove %s`", id, err, id)
	case errors.Is(err, bus.ErrDeposed):
		return fmt.Errorf("another coordinator has taken over run %s, and will write its result", id)
	case errors.Is(err, bus.ErrRemoved):
		return fmt.Errorf("run %s is no longer on the broker: it was removed, or the broker has lost its store", id)
	case errors.Is(err, bus.ErrUnresponsive):
		return s.host.attribute(id, fmt.Errorf("%w\nThe same command resumes the run once the broker works again", err))
	case errors.Is(err, context.Canceled), errors.Is(err, context.DeadlineExceeded):
		return fmt.Errorf("stopped before any plan was found: %w", err)
	case fault.IsInput(err):
		return err
	}
	return s.host.attribute(id, err)
}
