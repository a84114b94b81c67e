//go:build linux

package main

import (
	"context"
	"encoding/binary"
	"errors"
	"slices"
	"syscall"
	"time"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/archipelago"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
)

const (
	recordedIslands = 4
	stateEvery      = 16 // epochs
)

// A recording is what a real team has shown to the outside, epoch by epoch.
type recording struct {
	epochs    [][recordedIslands]appearance
	iteration time.Duration // of processor time, on average
	interval  int
}

type appearance struct {
	letters map[int][]byte // by receiver
	front   []pareto.Solution
	state   []byte
}

func processorTime() time.Duration {
	var used syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &used) // it cannot fail
	return time.Duration(used.Utime.Nano() + used.Stime.Nano())
}

// record runs a team in step until each of its islands has computed for the given time.
func record(p *problem.Problem, duration time.Duration) (*recording, error) {
	settings := config.Default()
	settings.Islands, settings.MigrationMode = recordedIslands, "sync"
	var islands [recordedIslands]archipelago.Island
	for index := range islands {
		var err error
		if islands[index], err = archipelago.New(archipelago.Place{Problem: p, Settings: settings, Index: index, Trusted: true}); err != nil {
			return nil, err
		}
	}
	if len(islands[0].Senders(1)) < recordedIslands-1 {
		return nil, errors.New("the table capacity needs a shop that is solved in pieces")
	}
	r, began := &recording{interval: settings.MigrationInterval}, processorTime()
	var mail []archipelago.Batch
	for processorTime()-began < recordedIslands*duration {
		var shown [recordedIslands]appearance
		var sent []archipelago.Batch
		for index, island := range islands {
			inbox := slices.DeleteFunc(slices.Clone(mail), func(b archipelago.Batch) bool { return b.To != index })
			leaving, err := r.epoch(island, inbox)
			shown[index] = appearance{letters: map[int][]byte{}, front: island.Front()}
			for _, batch := range leaving {
				shown[index].letters[batch.To] = batch.Data
			}
			if len(r.epochs)%stateEvery == 0 && err == nil {
				shown[index].state, err = island.Save()
			}
			if sent = append(sent, leaving...); err != nil {
				return nil, err
			}
		}
		r.epochs, mail = append(r.epochs, shown), sent
	}
	r.iteration = (processorTime() - began) / time.Duration(recordedIslands*len(r.epochs)*r.interval)
	return r, nil
}

func (r *recording) epoch(island archipelago.Island, inbox []archipelago.Batch) (leaving []archipelago.Batch, err error) {
	for range r.interval {
		err = errors.Join(err, island.Iterate(context.Background()))
	}
	for _, batch := range inbox {
		island.Hear(batch)
	}
	leaving, failure := island.Emigrate()
	for _, batch := range inbox {
		err = errors.Join(err, island.Immigrate(batch))
	}
	return leaving, errors.Join(err, failure)
}

// A standIn sleeps where an island would compute, and sends, reports and saves what a recorded one did.
type standIn struct {
	*recording
	index, keeper, teamSize int
	done                    int // iterations
}

// cast makes all islands of this process stand-ins, and returns a function that undoes that.
func (r *recording) cast() (undo func()) {
	create, restore := archipelago.New, archipelago.Restore
	newStandIn := func(at archipelago.Place, done int) *standIn {
		size := at.Settings.TeamSize
		return &standIn{r, at.Index, at.Index / size * size, size, done}
	}
	archipelago.New = func(at archipelago.Place) (archipelago.Island, error) { return newStandIn(at, 0), nil }
	archipelago.Restore = func(at archipelago.Place, state []byte) (archipelago.Island, error) {
		return newStandIn(at, int(binary.BigEndian.Uint32(state[len(state)-4:]))), nil
	}
	return func() { archipelago.New, archipelago.Restore = create, restore }
}

// role returns the recorded island that one of this team plays.
func (s *standIn) role(index int) int {
	if index == s.keeper {
		return 0
	}
	return 1 + index%(recordedIslands-1)
}

func (s *standIn) now() int { return max(0, s.done/s.interval-1) }

func (s *standIn) Iterate(context.Context) error {
	time.Sleep(s.iteration)
	s.done++
	return nil
}

func (s *standIn) Senders(int) (others []int) {
	for other := s.keeper; other < s.keeper+s.teamSize; other++ {
		if (other == s.keeper) != (s.index == s.keeper) {
			others = append(others, other)
		}
	}
	return others
}

func (s *standIn) Emigrate() (batches []archipelago.Batch, _ error) {
	for _, to := range s.Senders(0) {
		letter := s.epochs[s.now()][s.role(s.index)].letters[s.role(to)]
		batches = append(batches, archipelago.Batch{From: s.index, To: to, Epoch: s.done / s.interval, Data: letter})
	}
	return batches, nil
}

func (s *standIn) Save() ([]byte, error) {
	state := s.epochs[s.now()/stateEvery*stateEvery][s.role(s.index)].state
	return binary.BigEndian.AppendUint32(slices.Clone(state), uint32(s.done)), nil
}

func (s *standIn) Front() []pareto.Solution          { return s.epochs[s.now()][s.role(s.index)].front }
func (s *standIn) Stats() archipelago.Stats          { return archipelago.Stats{Iterations: s.done} }
func (s *standIn) Iteration() int                    { return s.done }
func (s *standIn) Complete() bool                    { return false }
func (s *standIn) Teammates() []int                  { return nil }
func (s *standIn) Seed([]pareto.Solution)            {}
func (s *standIn) Expect(int)                        {}
func (s *standIn) Hear(archipelago.Batch)            {}
func (s *standIn) Immigrate(archipelago.Batch) error { return nil }
