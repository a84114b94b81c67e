package worker

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cellswarm/cellswarm/internal/cluster/bus"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
)

// A job is this worker's part in one run.
type job struct {
	key   string
	log   *slog.Logger
	order atomic.Pointer[bus.Order]
	ends  atomic.Pointer[time.Time] // when the search is expected to, if time bounds it

	opening  sync.Mutex
	material *material

	share     share
	allowance allowance

	held    map[int]*holding
	silence time.Duration // since the last order
	trouble string
}

// material is what the islands of a run share.
type material struct {
	run     *bus.Run
	problem *problem.Problem
	warm    []pareto.Solution
}

// A holding is an island from the order to run it until it has been released.
type holding struct {
	iterations int
	stop       context.CancelFunc
	stopped    bool
	activity
}

// activity is what an island's goroutine shows of itself.
type activity struct {
	steps        atomic.Int64
	waiting      atomic.Bool // for another island
	transferring atomic.Bool
}

type ending struct {
	job   *job
	index int
	err   error
}

func (w *worker) obey(order bus.Order) {
	j := w.jobs[order.Key]
	if j == nil {
		j = &job{key: order.Key, log: w.log.With("run", order.Run), held: map[int]*holding{}}
		w.jobs[order.Key] = j
	} else if last := j.order.Load(); order.Term < last.Term {
		return
	} else if order.Term > last.Term && j.trouble != "" && len(j.held) == 0 {
		delete(w.jobs, order.Key) // the cause may have been mended
		w.obey(order)
		return
	}
	j.order.Store(&order)
	if order.Left > 0 {
		j.ends.Store(new(time.Now().Add(order.Left)))
	}
	if len(order.Front) > 0 {
		j.allowance.noteMerged(order.Front)
	}
	if order.Release != bus.Release && j.trouble == "" {
		j.trouble = "the coordinator is of another release than this worker: run the same release on every machine"
		j.log.Error("giving up the run", "error", j.trouble)
	}
	j.silence = 0
	w.follow(j)
	w.answer(j)
}

func (w *worker) answer(j *job) {
	notice := w.presence()
	notice.Trouble, notice.Stuck = j.trouble, w.conn.Trouble()
	notice.Slow, notice.Limit, notice.Moved = w.conn.Slowness(), w.conn.Limit(), w.conn.Moved()
	for index, h := range j.held {
		notice.Activities = append(notice.Activities, bus.Activity{
			Island: index, Steps: int(h.steps.Load()), Waiting: h.waiting.Load(), Transferring: h.transferring.Load(),
		})
	}
	w.conn.Notify(j.key, notice)
}

// follow starts and stops islands until they are those of the latest order.
func (w *worker) follow(j *job) {
	order := j.order.Load()
	idle := w.leaving.Load() || j.trouble != "" || j.silence >= bus.OrphanAfter
	for index, h := range j.held {
		if idle || order.Holder(index) != w.id || order.Iterations != h.iterations {
			h.stopped = true
			h.stop()
		}
	}
	for index := range order.Holders {
		if !idle && order.Holder(index) == w.id && j.held[index] == nil {
			w.start(j, index, order.Iterations)
		}
	}
	if len(j.held) == 0 && (order.Closing || j.silence >= bus.OrphanAfter) {
		delete(w.jobs, j.key)
	}
}

func (w *worker) start(j *job, index, iterations int) {
	ctx, stop := context.WithCancel(w.life)
	h := &holding{iterations: iterations, stop: stop}
	if j.held[index] = h; len(j.held) == 1 {
		w.tally.runs.Add(1)
	}
	w.tally.islands.Add(1)
	go func() {
		var err error
		defer func() {
			if cause := recover(); cause != nil {
				err = fmt.Errorf("internal error: %v", cause)
			}
			stop()
			select {
			case w.ended <- ending{j, index, err}:
			case <-w.returned:
			}
		}()
		err = w.hold(ctx, j, index, h)
	}()
}

func (w *worker) release(e ending) {
	j, stopped := e.job, e.job.held[e.index].stopped
	if delete(j.held, e.index); len(j.held) == 0 {
		w.tally.runs.Add(-1)
	}
	w.tally.islands.Add(-1)
	switch {
	case e.err != nil && w.life.Err() != nil:
		j.log.Warn("could not store an island in time; it goes on from its last checkpoint", "island", e.index+1)
	case e.err == nil, errors.Is(e.err, context.Canceled), w.conn.Err() != nil:
	case errors.Is(e.err, bus.ErrRemoved):
		j.silence, stopped = bus.OrphanAfter, true
	case errors.Is(e.err, bus.ErrUnresponsive):
		j.log.Error("cannot run an island; trying again", "island", e.index+1, "error", e.err)
	case errors.Is(e.err, bus.ErrDeposed):
		w.tally.deposed.Add(1)
		j.log.Info("another worker has the island now", "island", e.index+1)
	case j.trouble == "":
		j.trouble, stopped = fmt.Sprintf("island %d: %v", e.index+1, e.err), true
		j.log.Error("giving up the run", "error", j.trouble)
		w.answer(j)
	}
	// An island that ended by itself waits for the next order, which is likely to have changed.
	if stopped {
		w.follow(j)
	}
}

// answerUnasked keeps the worker alive in its runs while their orders are held up on the way here.
func (w *worker) answerUnasked() {
	for _, j := range w.jobs {
		if j.silence > 0 && len(j.held) > 0 {
			w.answer(j)
		}
	}
}

// parkOrphans frees the slots of runs that have lost their coordinator. The next one wakes them.
func (w *worker) parkOrphans() {
	if w.trust.coordinator {
		return
	}
	for _, j := range w.jobs {
		j.silence += time.Second
		if j.silence == bus.OrphanAfter && len(j.held) > 0 {
			j.log.Warn("no word from the coordinator; storing its islands until it is back")
		}
		if j.silence >= bus.OrphanAfter {
			w.follow(j)
		}
	}
}

func (w *worker) noteTrouble() {
	var trouble string
	for _, j := range w.jobs {
		if j.trouble != "" {
			trouble = max(trouble, fmt.Sprintf("has given up run %s: %s", j.order.Load().Run, j.trouble))
		}
	}
	w.trouble.Store(&trouble)
	if slow := w.conn.Slowness(); slow != "" && time.Since(w.warnedOfLink) > time.Minute {
		w.warnedOfLink = time.Now()
		w.log.Warn(slow)
	}
}

// open fetches the run when the first island needs it. After a failure, the next one tries again.
func (w *worker) open(j *job) (_ *material, err error) {
	j.opening.Lock()
	defer j.opening.Unlock()
	if j.material == nil {
		j.material, err = w.fetch(j.order.Load().Run, j.key)
	}
	return j.material, err
}

func (w *worker) fetch(id, key string) (*material, error) {
	run, err := w.conn.Open(w.life, id)
	if err != nil {
		return nil, err
	}
	if run.Key != key {
		return nil, bus.ErrRemoved
	}
	m := &material{run: run}
	m.problem, err = run.Problem(w.life)
	if err != nil {
		return nil, err
	}
	warm, err := run.WarmStart(w.life)
	if err != nil {
		return nil, err
	}
	m.warm = slices.DeleteFunc(warm, func(plan pareto.Solution) bool { return !w.trust.plans && m.problem.Verify(plan) != nil })
	run.Share(m.warm)
	return m, nil
}
