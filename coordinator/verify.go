package coordinator

import (
	"cmp"
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/cellswarm/cellswarm/internal/archipelago"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/wire"
)

// spotCheck re-evaluates a plan. The quickest of these checks tells what the last ones will cost;
// the first is repeated, since one that ran cold or was held up would cut the search short.
func (s *session) spotCheck(plan pareto.Solution) bool {
	rounds := 1
	if s.history.checkTime == 0 {
		rounds = 4
	}
	for range rounds {
		start := time.Now()
		if s.problem.Verify(plan) != nil {
			s.verifyEverything()
			return false
		}
		took := time.Since(start)
		s.history.checked, s.history.checkTime = time.Now(), min(took, cmp.Or(s.history.checkTime, took))
	}
	return true
}

// verifyEverything drops all that rests on unchecked plans, and has every report read and checked again.
func (s *session) verifyEverything() {
	s.log.Warn("a worker has reported a false plan; every plan is checked from now on")
	a := &s.archive
	a.verifyAll, a.front, a.final, a.exact = true, pareto.Merge(a.warm, a.verified(a.front)), nil, nil
	s.history.samples = nil
	for index := range s.islands {
		s.islands[index].record.Reports = 0
	}
	s.markAll()
}

// mostRestored is how many bytes of checkpoints are restored on trial. Restoring re-evaluates every plan,
// which for many large islands takes minutes here, and moments where the workers do it side by side.
const mostRestored = 16 << 20

// inspect reads every checkpoint and tests its checksum. It also restores as many as is cheap.
func (s *session) inspect(ctx context.Context) error {
	var read atomic.Int64
	check := func(index int) error {
		record, err := s.run.Record(ctx, index)
		if err != nil {
			return err
		}
		saved, err := s.run.Load(ctx, index, record, true)
		if err != nil || saved.State == nil {
			return err
		}
		if read.Add(int64(len(saved.State))) > mostRestored {
			return wire.Check(saved.State)
		}
		at := archipelago.Place{Problem: s.problem, Settings: s.run.Settings, Index: index}
		at.Settings.Islands = len(s.islands)
		_, err = archipelago.Resume(at, saved.State, saved.Record.Iteration)
		return err
	}
	return inParallel(len(s.islands), func(index int) error {
		if err := check(index); err != nil {
			return fmt.Errorf("the checkpoint of island %d: %w", index+1, err)
		}
		return nil
	})
}
