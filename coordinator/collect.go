package coordinator

import (
	"context"
	"fmt"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/cellswarm/cellswarm/internal/archipelago"
	"github.com/cellswarm/cellswarm/internal/cluster/bus"
	"github.com/cellswarm/cellswarm/internal/cluster/cpu"
	"github.com/cellswarm/cellswarm/internal/pareto"
)

// collectAtOnce is how many reports are fetched side by side and merged in one go.
const collectAtOnce = 16

// An islandView is what the coordinator knows of an island.
type islandView struct {
	record bus.Record
	stats  archipelago.Stats
	points []pareto.Point // of its latest report, sorted

	marked time.Time // since when its record may have changed, or zero
}

func (s *session) mark(index int) {
	if index >= 0 && index < len(s.islands) && s.islands[index].marked.IsZero() {
		s.islands[index].marked = time.Now()
	}
}

func (s *session) markAll() {
	for index := range s.islands {
		s.mark(index)
	}
}

func (s *session) behind() bool {
	return slices.ContainsFunc(s.islands, func(view islandView) bool { return !view.marked.IsZero() })
}

// collect reads the marked records, the longest waiting first, and merges new reports.
// Unless the deadline is zero, it leaves for later what it has not begun by then.
func (s *session) collect(ctx context.Context, deadline time.Time) error {
	var marked []int
	for index, view := range s.islands {
		if !view.marked.IsZero() {
			marked = append(marked, index)
		}
	}
	slices.SortStableFunc(marked, func(a, b int) int { return s.islands[a].marked.Compare(s.islands[b].marked) })
	for indexes := range slices.Chunk(marked, collectAtOnce) {
		news := make([]bus.Saved, len(indexes))
		err := inParallel(len(indexes), func(k int) (err error) {
			news[k], err = s.fetch(ctx, indexes[k])
			return err
		})
		if err != nil {
			return err
		}
		s.merge(indexes, news)
		if !deadline.IsZero() && time.Now().After(deadline) {
			break
		}
	}
	return nil
}

// fetch returns an island's record, with the report if that is new.
func (s *session) fetch(ctx context.Context, index int) (saved bus.Saved, err error) {
	saved.Record, err = s.run.Record(ctx, index)
	if err == nil && saved.Record.Reports > s.islands[index].record.Reports {
		saved, err = s.run.Load(ctx, index, saved.Record, false)
	}
	if err != nil {
		return saved, fmt.Errorf("the report of island %d: %w", index+1, err)
	}
	return saved, nil
}

func (s *session) merge(indexes []int, news []bus.Saved) {
	s.tick()
	start, plans := time.Now(), len(s.archive.front)
	var fronts, finals [][]pareto.Solution
	for k, saved := range news {
		view := &s.islands[indexes[k]]
		view.marked = time.Time{}
		if saved.Record.Reports < view.record.Reports {
			continue // a replica that lags
		}
		if saved.Record.Reports > view.record.Reports {
			front := s.archive.admit(append(saved.Report.Front, saved.Report.Closing...))
			view.stats, view.points = saved.Report.Stats, pareto.Points(front)
			slices.SortFunc(view.points, pareto.Point.Compare)
			fronts, plans = append(fronts, front), plans+len(front)
			if s.run.Sync() && saved.Record.Done(s.settings.Iterations) {
				finals = append(finals, front)
				if saved.Record.Complete {
					s.archive.exact = front
				}
			}
		}
		view.record = saved.Record
		s.supervisor.stored(indexes[k], saved.Record)
	}
	if len(fronts) == 0 {
		return
	}
	if s.archive.add(fronts, finals) {
		s.supervisor.clock.improved = s.supervisor.clock.elapsed
	}
	s.mergeTime = (s.mergeTime + time.Since(start)/time.Duration(max(plans, 1000))) / 2
}

// inParallel calls work for 0 to n-1, and returns the first error. A panic is an error too.
func inParallel(n int, work func(int) error) error {
	var group errgroup.Group
	group.SetLimit(max(4, cpu.Cores()))
	for k := range n {
		group.Go(func() (err error) {
			defer func() {
				if cause := recover(); cause != nil {
					err = fmt.Errorf("internal error: %v", cause)
				}
			}()
			return work(k)
		})
	}
	return group.Wait()
}
