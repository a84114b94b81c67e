package coordinator

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"strings"
	"time"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/archipelago"
	"github.com/cellswarm/cellswarm/internal/cluster/bus"
	"github.com/cellswarm/cellswarm/internal/cluster/cpu"
	"github.com/cellswarm/cellswarm/internal/format"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/pareto"
	_ "github.com/cellswarm/cellswarm/island" // provides the islands of package archipelago
)

const (
	// usualIslands is fixed, because a sync run must not depend on the machines that it happens to have.
	usualIslands = 8
	mostChosen   = 256
	rollWait     = 200 * time.Millisecond
)

// draft describes the run as it would be published, but for the number of islands.
func (s *session) draft() (d bus.Draft, err error) {
	d = bus.Draft{ID: s.RunID, Problem: s.problem, Replicas: s.Replicas}
	d.Name, d.Settings = s.problem.Instance.Name, s.settings
	if d.Settings.MigrationMode == "" {
		if d.Settings.MigrationMode = "async"; d.Settings.Iterations > 0 {
			d.Settings.MigrationMode = "sync"
		}
	}
	if _, err := archipelago.Check(d.Settings); err != nil { // before the broker is waited for
		return d, err
	}
	if d.WarmPlans, err = s.warmStart(); err != nil {
		return d, err
	}
	if len(d.WarmPlans) > 0 {
		hash := sha256.New()
		for _, plan := range d.WarmPlans {
			hash.Write(plan.Genes)
		}
		d.Warm = hex.EncodeToString(hash.Sum(nil))
	}
	private := bus.IsPrivate(s.Broker.URL)
	if !private {
		d.Encoded = format.EncodeInstance(s.problem.Instance)
		unnamed := *s.problem.Instance // a renamed file is still the same instance
		unnamed.Name = "-"
		d.Digest = digest(format.EncodeInstance(&unnamed))
	}
	if d.ID == "" && (private || s.Remove) {
		d.ID = slug(d.Name) + "-" + bus.NewID()
	} else if d.ID == "" {
		d.ID = slug(d.Name) + "-" + digest(fmt.Append(nil, d.Digest, d.Warm, lasting(d.Settings)))[:8]
	}
	return d, nil
}

func digest(data []byte) string { return fmt.Sprintf("%x", sha256.Sum256(data)) }

var notInID = regexp.MustCompile(`[^a-z0-9]+`)

func slug(name string) string {
	words := notInID.ReplaceAllString(strings.ToLower(name), "-")
	return cmp.Or(strings.Trim(words[:min(len(words), 32)], "-"), "run")
}

// lasting returns the settings without those that a resumed run may change.
func lasting(s config.Settings) config.Settings {
	s.Time, s.Iterations, s.Patience, s.FrontSize = 0, 0, 0, 0
	return s
}

// warmStart re-evaluates the given plans: the instance may have changed since they were made.
func (s *session) warmStart() ([]pareto.Solution, error) {
	var solutions []pareto.Solution
	var first error
	for k, plan := range s.WarmStart {
		if solution, err := s.problem.Solution(plan); err == nil {
			solutions = append(solutions, solution)
		} else if first == nil {
			first = fmt.Errorf("plan %d: %w", k+1, err)
		}
	}
	if first != nil && len(solutions) == 0 {
		return nil, fault.Input("no plan of the warm start fits this instance: use a result of the same instance and model\n%w", first)
	}
	if first != nil {
		s.log.Warn("leaving out plans of the warm start that do not fit", "count", len(s.WarmStart)-len(solutions), "first", first)
	}
	return pareto.Merge(solutions), nil
}

// open publishes or resumes the run, and takes it over. It writes nothing to a run that it refuses.
func (s *session) open(ctx context.Context, d bus.Draft) (err error) {
	created := false
	if s.run, err = s.conn.Open(ctx, d.ID); errors.Is(err, bus.ErrRemoved) {
		if s.run, err = s.create(ctx, d); errors.Is(err, bus.ErrDeposed) {
			s.run, err = s.conn.Open(ctx, d.ID)
		} else {
			created = err == nil
		}
	}
	if err != nil {
		return err
	}
	if err := s.adopt(d); err != nil {
		return err
	}
	s.islands, s.roster = make([]islandView, s.settings.Islands), newRoster(s.settings.Islands)
	s.archive = archive{problem: s.problem, warm: d.WarmPlans, front: d.WarmPlans}
	if !created {
		if err := s.resume(ctx); err != nil {
			return err
		}
	}
	if err := s.takeOver(ctx); err != nil {
		return err
	}
	switch {
	case s.conn.Private():
	case created:
		s.log.Info("published the run", "run", d.ID, "islands", s.settings.Islands, "mode", s.settings.MigrationMode)
	case s.ledger.StoppedBy != "":
		s.log.Info("the run has finished already; a larger budget extends it, and another --run-id starts anew", "run", d.ID)
	default:
		s.log.Info("resuming the run", "run", d.ID, "elapsed", s.ledger.Elapsed.Round(time.Millisecond), "plans", len(s.archive.front))
	}
	return nil
}

func (s *session) create(ctx context.Context, d bus.Draft) (_ *bus.Run, err error) {
	if d.Settings.Islands == 0 {
		if d.Settings.Islands, err = s.chooseIslands(ctx, d); err != nil {
			return nil, err
		}
		if err := d.Settings.Validate(); err != nil { // an edge may name any island
			return nil, err
		}
	}
	warnings, err := archipelago.Check(d.Settings)
	if err != nil {
		return nil, err
	}
	if s.settings.Islands > 0 || d.Settings.Islands > 1 { // a lone core is nothing to warn of
		for _, warning := range warnings {
			s.log.Warn(warning)
		}
	}
	return s.conn.Create(ctx, d)
}

// chooseIslands gives each core an island. On a cluster it leaves some for workers that have yet to join.
func (s *session) chooseIslands(ctx context.Context, d bus.Draft) (int, error) {
	needed := len(d.Settings.Mix)
	for _, edge := range d.Settings.Edges {
		needed = max(needed, edge[0], edge[1])
	}
	switch {
	case d.Sync():
		return max(needed, usualIslands), nil
	case s.conn.Private():
		return max(needed, min(cpu.Cores(), mostChosen)), nil
	}
	workers, _, err := s.conn.CallRoll(ctx, rollWait)
	var slots int
	for _, worker := range workers {
		slots += min(worker.Slots, mostChosen)
	}
	return max(needed, usualIslands, min(slots, mostChosen)), err
}

// adopt fills in what the caller left open from the stored run, and refuses any other difference.
func (s *session) adopt(d bus.Draft) error {
	const next = "give the run's own, or start a new run with another --run-id"
	stored := s.run.Manifest
	if d.Digest != stored.Digest {
		return fault.Input("run %s was started with a different instance (%q): %s", d.ID, stored.Name, next)
	}
	if d.Warm != "" && d.Warm != stored.Warm {
		return fault.Input("run %s was started without this warm start: leave out --warm-start, or start a new run with another --run-id", d.ID)
	}
	s.settings.Islands = cmp.Or(s.settings.Islands, stored.Settings.Islands)
	s.settings.MigrationMode = cmp.Or(s.settings.MigrationMode, stored.Settings.MigrationMode)
	var faults fault.List
	was, is := reflect.ValueOf(lasting(stored.Settings)), reflect.ValueOf(lasting(s.settings))
	for i := range was.NumField() {
		if before, now := fmt.Sprint(was.Field(i)), fmt.Sprint(is.Field(i)); before != now {
			faults.Add("run %s was started with %s %s, not %s: %s", d.ID, was.Type().Field(i).Tag.Get("mapstructure"), before, now, next)
		}
	}
	return faults.Err()
}

// resume rebuilds the view of the run from the broker, and makes sure that every island can go on.
func (s *session) resume(ctx context.Context) error {
	warm, err := s.run.WarmStart(ctx)
	if err != nil {
		return err
	}
	s.archive.warm = s.archive.verified(warm)
	s.archive.front = s.archive.warm
	if err := s.inspect(ctx); err != nil {
		return err
	}
	s.markAll()
	if err := s.collect(ctx, time.Time{}); err != nil {
		return err
	}
	for index, view := range s.islands {
		s.roster.presume(index, view.record.Owner)
	}
	return nil
}

// inspect restores every checkpoint on trial.
func (s *session) inspect(ctx context.Context) error {
	return inParallel(len(s.islands), func(index int) error {
		record, err := s.run.Record(ctx, index)
		var saved bus.Saved
		if err == nil {
			saved, err = s.run.Load(ctx, index, record, true)
		}
		if err == nil && saved.State != nil {
			at := archipelago.Place{Problem: s.problem, Settings: s.run.Settings, Index: index}
			_, err = archipelago.Resume(at, saved.State, saved.Record.Iteration)
		}
		if err != nil {
			return fmt.Errorf("the checkpoint of island %d: %w", index+1, err)
		}
		return nil
	})
}

// takeOver writes this coordinator into the ledger, which deposes any other.
func (s *session) takeOver(ctx context.Context) (err error) {
	budget := bus.Budget{Time: s.settings.Time, Iterations: s.settings.Iterations, Patience: s.settings.Patience}
	for err = bus.ErrDeposed; errors.Is(err, bus.ErrDeposed); {
		if s.ledger, s.history.samples, err = s.run.LedgerAndSamples(ctx); err != nil {
			return err
		}
		if s.ledger.Budget != budget || s.ledger.StoppedBy == byInterrupt {
			s.ledger.StoppedBy = ""
		}
		s.ledger.Term, s.ledger.Coordinator, s.ledger.Budget = s.ledger.Term+1, bus.NewID(), budget
		err = s.run.SaveLedger(ctx, &s.ledger, nil)
	}
	s.clock = clock{elapsed: s.ledger.Elapsed, improved: s.ledger.Elapsed, read: time.Now()}
	return err
}
