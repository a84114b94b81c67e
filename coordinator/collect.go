package coordinator

import (
	"cmp"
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

const (
	// fetchAtOnce is how many islands are read side by side. That goes on beside the beats, however slow the link.
	fetchAtOnce = 32
	// mostRivals bounds the points against which a plan is tested before it is fetched.
	mostRivals = 512
)

// An islandView is what the coordinator knows of an island.
type islandView struct {
	record bus.Record
	stats  archipelago.Stats
	points []pareto.Point // of its latest report, sorted

	reader *bus.Reader
	marked time.Time // since when its record may have changed, or zero
	// fetching says that it is being read, and stale that it has not been since markAll.
	fetching, stale bool
}

// fetched is what was read of an island.
type fetched struct {
	bus.Saved
	index     int
	hasReport bool
	round     int
	err       error
}

// A collector reads islands in the background.
type collector struct {
	life    context.Context
	results chan fetched
	running int
	round   int // counts the calls of markAll
}

func (s *session) mark(index int) {
	if index >= 0 && index < len(s.islands) && s.islands[index].marked.IsZero() {
		s.islands[index].marked = time.Now()
	}
}

// markAll has every island read, and disregards what is being read now.
func (s *session) markAll() {
	s.collector.round++
	for index := range s.islands {
		s.mark(index)
		s.islands[index].stale = true
	}
}

// unread reports whether an island has yet to be read after markAll.
func (s *session) unread() bool {
	return slices.ContainsFunc(s.islands, func(view islandView) bool { return view.stale })
}

// collect reads every island, and merges new reports.
func (s *session) collect(ctx context.Context) error {
	for s.markAll(); s.unread(); {
		s.startFetching()
		select {
		case first := <-s.collector.results:
			if err := s.merge(first); err != nil {
				return err
			}
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}

// startFetching begins to read marked islands, the longest waiting first.
func (s *session) startFetching() {
	c := &s.collector
	var marked []int
	for index, view := range s.islands {
		if !view.marked.IsZero() && !view.fetching {
			marked = append(marked, index)
		}
	}
	slices.SortStableFunc(marked, func(a, b int) int { return s.islands[a].marked.Compare(s.islands[b].marked) })
	for _, index := range marked[:min(len(marked), fetchAtOnce-c.running)] {
		view := &s.islands[index]
		view.marked, view.fetching, view.reader = time.Time{}, true, cmp.Or(view.reader, s.run.Reader(index))
		c.running++
		go func(view islandView, a archive, f fetched) {
			f.err = guarded(func() error { return s.fetch(view, &a, &f) })
			c.results <- f
		}(*view, s.archive, fetched{index: index, round: c.round})
	}
}

// fetch reads an island's record, and of a new report the plans that the archive would keep.
func (s *session) fetch(view islandView, a *archive, f *fetched) (err error) {
	f.Record, err = s.run.Record(s.collector.life, f.index)
	f.hasReport = err == nil && (f.Record.Reports > view.record.Reports || s.isFinal(f.Record) && !s.isFinal(view.record))
	if f.hasReport {
		f.Saved, err = view.reader.Read(s.collector.life, f.Record, func(record bus.Record) []pareto.Point {
			switch {
			case record.Complete:
				return nil
			case s.isFinal(record):
				return someOf(a.final, mostRivals)
			}
			return someOf(a.front, mostRivals)
		})
	}
	if err != nil {
		return fmt.Errorf("the report of island %d: %w", f.index+1, err)
	}
	return nil
}

// isFinal reports whether a record's report is one on which the result of a sync run rests.
func (s *session) isFinal(record bus.Record) bool {
	return s.run.Sync() && record.Done(s.supervisor.iterations)
}

// someOf returns the points of a front, or so many of them at even distances.
func someOf(front []pareto.Solution, most int) []pareto.Point {
	points := make([]pareto.Point, min(len(front), most))
	for k := range points {
		points[k] = front[k*len(front)/len(points)].Point
	}
	return points
}

// merge takes in what was read of an island, and of all others that are ready.
func (s *session) merge(first fetched) (err error) {
	s.tick()
	start, plans, ready := time.Now(), len(s.archive.front), []fetched{first}
	for range len(s.collector.results) {
		ready = append(ready, <-s.collector.results)
	}
	var fronts, finals [][]pareto.Solution
	for _, f := range ready {
		view := &s.islands[f.index]
		view.fetching, err = false, cmp.Or(err, f.err)
		s.collector.running--
		if f.err != nil || f.round != s.collector.round {
			continue
		}
		if view.stale = false; f.Record.Reports < view.record.Reports {
			continue // a replica that lags
		}
		if f.hasReport {
			front := s.archive.admit(slices.Concat(f.Report.Front, f.Report.Closing))
			view.stats, view.points = f.Report.Stats, slices.SortedFunc(slices.Values(f.Points), pareto.Point.Compare)
			fronts, plans = append(fronts, front), plans+len(front)
			if s.isFinal(f.Record) {
				finals = append(finals, front)
			}
			if s.isFinal(f.Record) && f.Record.Complete {
				s.archive.exact = front
			}
		}
		view.record = f.Record
		s.supervisor.stored(f.index, f.Record)
	}
	if len(fronts) == 0 {
		return err
	}
	if s.archive.add(fronts, finals) {
		s.supervisor.clock.improved = s.supervisor.clock.elapsed
	}
	s.mergeTime = (s.mergeTime + time.Since(start)/time.Duration(max(plans, 1000))) / 2
	return err
}

// inParallel calls work for 0 to n-1, and returns the first error. A panic is an error too.
func inParallel(n int, work func(int) error) error {
	var group errgroup.Group
	group.SetLimit(max(4, cpu.Cores()))
	for k := range n {
		group.Go(func() error { return guarded(func() error { return work(k) }) })
	}
	return group.Wait()
}

func guarded(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error: %v", cause)
		}
	}()
	return work()
}
