package coordinator

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/cluster/bus"
	"github.com/cellswarm/cellswarm/internal/cluster/bus/bustest"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
	"github.com/cellswarm/cellswarm/worker"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// A cluster is a real server, an instance and settings for a short sync run.
type cluster struct {
	*testing.T
	ctx      context.Context
	broker   config.Broker
	instance *shop.Instance
	settings config.Settings
}

func newCluster(t *testing.T) *cluster {
	t.Parallel()
	ctx, cancel := context.WithTimeout(t.Context(), 8*time.Minute)
	t.Cleanup(cancel)
	c := &cluster{t, ctx, config.Broker{URL: bustest.Start(t, bustest.SmallPayload)}, generate.Paper(20, 8, 3, 1), config.Default()}
	c.settings.Islands, c.settings.Iterations, c.settings.MigrationInterval = 3, 6, 2
	return c
}

func (c *cluster) addWorker() {
	ctx, stop := context.WithCancel(c.ctx)
	done := make(chan error)
	go func() { done <- worker.Run(ctx, worker.Options{Broker: c.broker, Slots: 1}) }()
	c.Cleanup(func() {
		if stop(); <-done != nil {
			c.Error("the worker has failed")
		}
	})
}

func (c *cluster) try(o Options) (*result.Result, error) {
	o.Broker = c.broker
	return Run(c.ctx, c.instance, c.settings, o)
}

func (c *cluster) run(id string) *result.Result { return must(c.try(Options{RunID: id})) }

func (c *cluster) dial() *bus.Conn {
	conn := must(bus.Dial(c.ctx, c.broker, nil))
	c.Cleanup(conn.Close)
	return conn
}

func solutions(r *result.Result) (front []pareto.Solution) {
	p := must(problem.New(r.Instance))
	for _, plan := range r.Front {
		front = append(front, must(p.Solution(plan)))
	}
	return front
}

func TestResumedRunEqualsOneGo(t *testing.T) {
	for name, instance := range map[string]*shop.Instance{"paper": generate.Paper(20, 8, 3, 1), "shop": generate.Factory(12, 6, 2, 1)} {
		t.Run(name, func(t *testing.T) {
			c := newCluster(t)
			c.addWorker()
			c.instance, c.settings.MigrationInterval = instance, 4
			var stepwise *result.Result
			for _, c.settings.Iterations = range []int{10, 20, 30} {
				stepwise = c.run("stepwise")
			}
			whole := c.run("whole")
			if !reflect.DeepEqual(stepwise.Front, whole.Front) || stepwise.Run.Evaluations != whole.Run.Evaluations ||
				stepwise.Run.Iterations != 30 || !stepwise.Run.Repeatable {
				t.Errorf("in steps: %+v\nin one go: %+v", stepwise.Run.Islands, whole.Run.Islands)
			}
		})
	}
}

func TestSameCallFindsTheFinishedRunAndMoreTimeExtendsIt(t *testing.T) {
	c := newCluster(t)
	c.addWorker()
	c.settings.Iterations, c.settings.Time = 0, 100*time.Millisecond
	first, again := c.run(""), c.run("")
	if again.Run.ID != first.Run.ID || again.Run.Seconds != first.Run.Seconds || again.Run.StoppedBy != byTime {
		t.Errorf("first %s after %v s, then %s after %v s", first.Run.ID, first.Run.Seconds, again.Run.ID, again.Run.Seconds)
	}
	var interrupt context.CancelFunc
	c.ctx, interrupt = context.WithCancel(c.ctx)
	defer interrupt()
	c.settings.Time = time.Hour
	longer := must(c.try(Options{Progress: func(p Progress) {
		if p.Elapsed.Seconds() > first.Run.Seconds {
			interrupt()
		}
	}}))
	if longer.Run.ID != first.Run.ID || longer.Run.Seconds <= first.Run.Seconds {
		t.Errorf("the longer run is %s, after %v s", longer.Run.ID, longer.Run.Seconds)
	}
}

func TestRunsShareWorkersAndCanRemoveThemselves(t *testing.T) {
	c := newCluster(t)
	c.addWorker()
	c.addWorker()
	results := make([]*result.Result, 3)
	var group sync.WaitGroup
	for k := range results {
		group.Go(func() { results[k] = must(c.try(Options{Remove: true})) })
	}
	group.Wait()
	for _, r := range results[1:] {
		if r.Run.ID == results[0].Run.ID || !reflect.DeepEqual(r.Front, results[0].Front) {
			t.Errorf("runs %s and %s have mixed", r.Run.ID, results[0].Run.ID)
		}
	}
	if left := must(c.dial().Runs(c.ctx)); len(left) > 0 {
		t.Errorf("left on the broker: %v", left)
	}
}

func TestWarmStartIsKeptOrBetteredOnTheSmallestBudget(t *testing.T) {
	c := newCluster(t)
	c.addWorker()
	c.settings.FrontSize = 20
	earlier := c.run("earlier")
	c.settings.Seed++
	for _, budget := range []bus.Budget{{Iterations: 1}, {Time: 1}} {
		c.settings.Iterations, c.settings.Time = budget.Iterations, budget.Time
		warm := must(c.try(Options{WarmStart: append(earlier.Front, shop.Plan{})}))
		for _, plan := range solutions(earlier) {
			if !covered(solutions(warm), plan.Point) || warm.Run.Repeatable {
				t.Fatalf("with %+v, %v is lost", budget, plan.Point)
			}
		}
	}
	for i := range c.instance.Parts {
		c.instance.Parts[i].ID += " of another shop"
	}
	if _, err := c.try(Options{WarmStart: earlier.Front}); err == nil || !strings.Contains(err.Error(), "no plan of the warm start fits") {
		t.Error(err)
	}
}

func TestNoFinalPlanIsDominatedByOneReportedEarlier(t *testing.T) {
	for _, mode := range []string{"sync", "async"} {
		t.Run(mode, func(t *testing.T) {
			c := newCluster(t)
			c.addWorker()
			c.settings.FrontSize, c.settings.Iterations, c.settings.MigrationMode = 5, 35, mode
			conn := c.dial()
			var reported []pareto.Solution
			final := must(c.try(Options{RunID: "run", Progress: func(Progress) {
				run := must(conn.Open(c.ctx, "run"))
				for index := range c.settings.Islands {
					reported = pareto.Merge(reported, must(run.Load(c.ctx, index, must(run.Record(c.ctx, index)), false)).Report.Front)
				}
			}}))
			if len(final.Front) != 5 || len(reported) == 0 {
				t.Fatalf("%d plans, of %d reported", len(final.Front), len(reported))
			}
			for _, plan := range solutions(final) {
				if slices.ContainsFunc(reported, func(s pareto.Solution) bool { return s.Point.Dominates(plan.Point) }) {
					t.Errorf("%v is dominated", plan.Point)
				}
			}
		})
	}
}

// rewrite changes what is stored of the first island of a finished run, as a faulty worker would.
func (c *cluster) rewrite(id string, change func(*bus.Saved)) {
	run := must(c.dial().Open(c.ctx, id))
	saved := must(run.Load(c.ctx, 0, must(run.Record(c.ctx, 0)), true))
	lease := must(run.Claim(c.ctx, 0, saved, "", "faulty"))
	change(&saved)
	if err := lease.Save(c.ctx, lease.Record(), &saved.Report, saved.State); err != nil {
		c.Fatal(err)
	}
}

func TestFalsePlansAreDroppedAndDisplaceNothing(t *testing.T) {
	c := newCluster(t)
	c.addWorker()
	want := c.run("run")
	c.rewrite("run", func(saved *bus.Saved) {
		saved.Report.Closing = append(saved.Report.Closing,
			pareto.Solution{Point: pareto.Point{1, 0, 0}, Genes: saved.Report.Front[0].Genes},
			pareto.Solution{Point: pareto.Point{0, 1, 0}, Genes: []byte{0xff}})
	})
	if got := c.run("run"); !reflect.DeepEqual(got.Front, want.Front) {
		t.Errorf("got %d plans, the first with makespan %s", len(got.Front), got.Front[0].Makespan)
	}
}

func TestInterruptWithoutAPlanIsAnError(t *testing.T) {
	c := newCluster(t)
	ctx, cancel := context.WithTimeout(c.ctx, 100*time.Millisecond)
	defer cancel()
	if r, err := Run(ctx, c.instance, c.settings, Options{Broker: c.broker}); r != nil || !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v, %v", r, err)
	}
}

func TestPlansOutliveTheLossOfTheStore(t *testing.T) {
	c := newCluster(t)
	c.addWorker()
	c.settings.Iterations = 1 << 30
	remove := sync.OnceValue(func() error { return c.dial().Remove(c.ctx, "run") })
	r, err := c.try(Options{RunID: "run", Progress: func(p Progress) {
		if p.Plans > 0 && remove() != nil {
			t.Error(remove())
		}
	}})
	if err == nil || !strings.Contains(err.Error(), "no longer on the broker") || r == nil || len(r.Front) == 0 {
		t.Errorf("got %v, %v", r, err)
	}
}
