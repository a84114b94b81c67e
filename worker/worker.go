// Package worker runs islands for the coordinators on a broker.
package worker

import (
	"cmp"
	"context"
	"log/slog"
	"os"
	"strconv"
	"sync/atomic"
	"time"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/cluster/bus"
	"github.com/cellswarm/cellswarm/internal/cluster/cpu"
	"github.com/cellswarm/cellswarm/internal/cluster/monitor"
	"github.com/cellswarm/cellswarm/internal/input/fault"
)

const (
	// handover bounds the last checkpoints of a worker that is told to stop. Docker allows 10 s.
	handover  = 8 * time.Second
	mostSlots = 1 << 16
)

// Options set up a worker. The zero value uses all cores and the broker on this machine.
type Options struct {
	Broker config.Broker
	// Slots is how many islands compute at once; further ones take turns. 0 means one per core.
	Slots int
	// Name stands for the worker in status and results. If empty, it is the host's name and the process id.
	Name string
	// HTTP, unless empty, is the HOST:PORT for /healthz and /metrics. Without a host it is on loopback.
	HTTP string
	// Logger may be nil.
	Logger *slog.Logger
}

// trust is what a worker may take for granted. All of it holds if broker and coordinator live in the worker's own
// process, and none of it otherwise.
type trust struct {
	plans       bool // they need no check
	coordinator bool // it cannot be lost
	survival    bool // no other process will ever need a checkpoint
}

func trustIn(broker config.Broker) trust {
	private := bus.IsPrivate(broker.URL)
	return trust{plans: private, coordinator: private, survival: private}
}

type worker struct {
	conn  *bus.Conn
	log   *slog.Logger
	id    string
	name  string
	slots slots
	life  context.Context
	tally tally
	trust trust
	// trouble says why this worker has given up a run that is still going on.
	trouble atomic.Pointer[string]

	jobs     map[string]*job // by the run's key
	ended    chan ending
	returned <-chan struct{} // closed when nothing reads ended any more
	leaving  atomic.Bool

	warnedOfLink time.Time
}

// Run waits for the broker, and runs islands of any run on it until ctx ends. Then it stores them, hands them over
// and returns nil. It outlasts outages, and fails only if the broker refuses it.
func Run(ctx context.Context, o Options) error {
	if o.Slots < 0 || o.Slots > mostSlots {
		return fault.Input("slots is %d: use 1 to %d, or 0 for one per core", o.Slots, mostSlots)
	}
	host, _ := os.Hostname()
	w := &worker{
		log: cmp.Or(o.Logger, slog.New(slog.DiscardHandler)), id: bus.NewID(),
		name:  cmp.Or(o.Name, host+"-"+strconv.Itoa(os.Getpid())),
		slots: slots{size: cmp.Or(o.Slots, cpu.Cores())},
		jobs:  map[string]*job{}, ended: make(chan ending), trust: trustIn(o.Broker),
	}
	w.trouble.Store(new(string))
	server, err := monitor.Start(o.HTTP, func() string { return *w.trouble.Load() }, w.log)
	if err != nil {
		return err
	}
	defer server.Close()
	server.Add(w.metrics()...)
	w.conn, err = bus.Dial(ctx, o.Broker, w.log)
	if ctx.Err() != nil && err != nil {
		return nil
	}
	if err != nil {
		return err
	}
	defer w.conn.Close()
	server.Watch(w.conn)

	life, end := outlast(ctx, handover)
	defer end()
	returned := make(chan struct{})
	defer close(returned)
	w.returned = returned
	w.life = life
	return w.serve(ctx)
}

// serve never waits for the broker itself, so that it answers every order in time.
func (w *worker) serve(ctx context.Context) error {
	orders, err := w.conn.Orders()
	if err != nil {
		return err
	}
	if err := w.conn.AnswerRolls(w.presence); err != nil {
		return err
	}
	w.conn.Join(*w.presence().Worker)
	w.log.Info("waiting for a run; start one with: cellswarm coordinator INSTANCE", "broker", w.conn.Address(), "name", w.name, "slots", w.slots.size)

	second := time.NewTicker(time.Second)
	defer second.Stop()
	abandon, cancel := outlast(w.life, time.Second)
	defer cancel()
	for stop, closed := ctx.Done(), w.conn.Done(); !w.leaving.Load() || w.tally.islands.Load() > 0; {
		select {
		case order := <-orders.C:
			w.obey(order)
		case e := <-w.ended:
			w.release(e)
		case <-second.C:
			w.answerUnasked()
			w.parkOrphans()
			w.noteTrouble()
		case <-abandon.Done():
			w.log.Warn("leaving islands that do not stop; they go on from their last checkpoints", "islands", w.tally.islands.Load())
			return w.conn.Err()
		case <-stop:
			stop = nil
			w.leave()
		case <-closed:
			closed = nil
			w.leave()
		}
	}
	return w.conn.Err()
}

func (w *worker) presence() bus.Notice {
	return bus.Notice{Worker: &bus.Worker{
		ID: w.id, Name: w.name, Slots: w.slots.size, Islands: int(w.tally.islands.Load()), Leaving: w.leaving.Load(),
		Runs: int(w.tally.runs.Load()), Release: bus.Release,
	}}
}

func (w *worker) leave() {
	w.leaving.Store(true)
	w.log.Info("stopping", "islands", w.tally.islands.Load())
	for _, j := range w.jobs {
		w.answer(j)
		w.follow(j)
	}
}

// outlast returns a context that ends a while after its parent.
func outlast(parent context.Context, by time.Duration) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(context.WithoutCancel(parent))
	detach := context.AfterFunc(parent, func() { time.AfterFunc(by, cancel) })
	return ctx, func() { detach(); cancel() }
}

// tally counts over all runs.
type tally struct {
	runs, islands, iterations, checkpoints, deposed atomic.Int64
	searching, storing, migrating                   atomic.Int64 // nanoseconds
}

func (w *worker) metrics() []monitor.Metric {
	metric := func(name, help string, count *atomic.Int64, unit float64) monitor.Metric {
		return monitor.Metric{Name: "worker_" + name, Help: help, Value: func() float64 { return float64(count.Load()) * unit }}
	}
	t := &w.tally
	return []monitor.Metric{
		{Name: "worker_slots", Help: "Islands that can compute at once.", Value: func() float64 { return float64(w.slots.size) }},
		metric("islands", "Islands held.", &t.islands, 1),
		metric("iterations_total", "Iterations completed.", &t.iterations, 1),
		metric("checkpoints_total", "Checkpoints that the broker has acknowledged.", &t.checkpoints, 1),
		metric("deposed_total", "Islands that another worker took over unasked.", &t.deposed, 1),
		metric("search_seconds_total", "Time that islands spent searching.", &t.searching, 1e-9),
		metric("checkpoint_seconds_total", "Time that islands spent making checkpoints and reports.", &t.storing, 1e-9),
		metric("migration_seconds_total", "Time that islands spent sending and checking migrants.", &t.migrating, 1e-9),
	}
}
