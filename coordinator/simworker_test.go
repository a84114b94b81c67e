package coordinator

import (
	"fmt"
	"slices"
	"time"

	"github.com/cellswarm/cellswarm/internal/cluster/bus"
)

// An ailment keeps a worker from making progress, though it answers every order.
type ailment int

const (
	sound  ailment = iota
	denied         // the broker fails its requests
	idle           // it starts no island
	hung           // its iterations never end
)

// A simWorker follows the rules of package worker: it claims an island only from an owner that the order does not list,
// stores only what it owns, and releases its islands when told to or orphaned.
type simWorker struct {
	name            string
	struck, leaving bool
	ailment         ailment
	back            time.Time // it is frozen until then
	order           bus.Order
	silence         time.Duration
	islands         []*simIsland // by index; nil unless it runs the island

	// On a slow link, fetching or storing an island takes transferTicks. That is no fault of the worker's.
	transferTicks int
	moved         int64
	// Until jammedUntil, its notices queue up for jam.
	jam         time.Duration
	jammedUntil time.Time
}

type simIsland struct {
	claimed, waiting        bool
	iteration, steps, ticks int
	transferred             int // ticks of the transfer that it waits for
}

func (w *world) newWorker() *simWorker {
	w.named++
	return &simWorker{name: fmt.Sprint("w", w.named), islands: make([]*simIsland, len(w.records))}
}

func (s *simWorker) wants(index int) bool {
	return !s.leaving && s.silence < bus.OrphanAfter && s.order.Holder(index) == s.name
}

func (s *simWorker) obey(w *world, order bus.Order) {
	s.order, s.silence = order, 0
	notice := bus.Notice{Worker: &bus.Worker{ID: s.name, Name: s.name, Slots: 1, Leaving: s.leaving, Release: bus.Release}}
	notice.Moved = s.moved
	if s.ailment == denied {
		notice.Stuck = "cannot write"
	}
	for index := range s.islands {
		if s.islands[index] == nil && s.wants(index) {
			s.islands[index] = &simIsland{}
		}
		if island := s.islands[index]; island != nil && s.ailment != idle {
			notice.Activities = append(notice.Activities, bus.Activity{Island: index, Steps: island.steps, Waiting: island.waiting, Transferring: island.transferred > 0})
		}
	}
	s.send(w, notice)
}

func (s *simWorker) send(w *world, notice bus.Notice) {
	arrives := w.now
	if w.now.Before(s.jammedUntil) {
		arrives = arrives.Add(s.jam)
	}
	if w.random.IntN(20) > 0 {
		w.notices = append(w.notices, simNotice{notice, arrives})
	}
}

// transfer gives an island's transfer one tick, and reports whether it has ended.
func (s *simWorker) transfer(w *world, island *simIsland) bool {
	if island.transferred >= s.transferTicks {
		island.transferred = 0
		return true
	}
	island.transferred, s.moved, w.moved = island.transferred+1, s.moved+1, true
	return false
}

func (s *simWorker) work(w *world) {
	s.silence += simTick
	for index, island := range s.islands {
		if island == nil {
			continue
		}
		island.waiting = false
		if s.ailment == sound && !s.advance(w, index, island) {
			s.islands[index] = nil
		}
	}
}

// advance gives an island one tick, and reports whether the worker still runs it.
func (s *simWorker) advance(w *world, index int, island *simIsland) bool {
	record := &w.records[index]
	store := func(owner string) {
		record.Owner, record.Iteration, record.Closed = owner, island.iteration, owner == ""
		record.Reports++
		s.send(w, bus.Notice{Changed: []int{index}})
	}
	switch {
	case !island.claimed && (record.Done(w.iterations) || !s.wants(index)), island.claimed && record.Owner != s.name:
		return false
	case !island.claimed:
		if (record.Owner == s.name || !slices.Contains(s.order.Workers, record.Owner)) && s.transfer(w, island) {
			record.Owner, island.claimed, island.iteration = s.name, true, record.Iteration
			s.send(w, bus.Notice{Changed: []int{index}})
		}
	case !s.wants(index) || island.iteration >= w.iterations || island.transferred > 0:
		if !s.transfer(w, island) {
			break
		}
		store("")
		return false
	case w.sync && island.iteration > w.reached[(index+1)%len(w.reached)]:
		island.waiting = true
	default:
		island.ticks++
		if island.ticks%w.stepTicks > 0 {
			break
		}
		island.iteration, island.steps, w.moved = island.iteration+1, island.steps+1, true
		w.reached[index] = max(w.reached[index], island.iteration)
		if island.ticks%16 == 0 || w.stepTicks > 16 {
			store(s.name)
		}
	}
	return true
}
