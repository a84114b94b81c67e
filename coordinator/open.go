package coordinator

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"reflect"
	"time"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/archipelago"
	"github.com/cellswarm/cellswarm/internal/cluster/bus"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	_ "github.com/cellswarm/cellswarm/island" // provides the islands of package archipelago
)

// open publishes or resumes the run, and takes it over. It writes nothing to a run that it refuses.
func (s *session) open(ctx context.Context, d bus.Draft) error {
	run, created, err := s.findOrCreate(ctx, d)
	if err != nil {
		return err
	}
	s.run, d.ID = run, run.ID
	ledger, err := run.Ledger(ctx)
	if err != nil {
		return err
	}
	given := s.settings
	if err := s.adopt(d, ledger.Islands); err != nil {
		return err
	}
	s.islands = make([]islandView, s.settings.Islands)
	s.supervisor = newSupervisor(s.host.timing(s.Lease), s.settings.Islands, s.settings.Iterations)
	grows := run.Grows && given.Islands == 0 && s.settings.Iterations == 0
	if grows {
		s.supervisor.cores.mostIslands = bus.MostGrown
	}
	s.announceIdle(given, grows && !bus.IsPrivate(s.Broker.URL))
	s.archive = archive{problem: s.problem, byVolume: s.problem.IsPaper(), warm: d.WarmPlans, front: d.WarmPlans}
	if !created {
		if err := s.resume(ctx); err != nil {
			return err
		}
	}
	if err := s.takeOver(ctx); err != nil {
		return err
	}
	switch {
	case created:
		s.chronicle.Info("published the run", "run", d.ID, "islands", s.settings.Islands, "mode", s.settings.MigrationMode)
	case s.ledger.StoppedBy != "":
		s.chronicle.Info("the run has finished already; a larger budget extends it, and another --run-id starts anew", "run", d.ID)
	default:
		s.chronicle.Info("resuming the run", "run", d.ID, "elapsed", s.ledger.Elapsed.Round(time.Millisecond), "plans", len(s.archive.front))
	}
	return nil
}

func (s *session) findOrCreate(ctx context.Context, d bus.Draft) (run *bus.Run, created bool, err error) {
	run, err = s.conn.Open(ctx, d.ID)
	if !errors.Is(err, bus.ErrRemoved) {
		return run, false, err
	}
	// A program that writes its settings out in full leaves later ones at zero, and is owed the run that it began before them.
	if d.ID == derivedID(d, config.Default()) && !bus.HasLaterSettings(d.Settings) {
		if former, err := s.conn.Open(ctx, derivedID(d, d.Settings)); err == nil && !bus.HasLaterSettings(former.Settings) {
			return former, false, nil
		}
	}
	run, err = s.create(ctx, d)
	if errors.Is(err, bus.ErrDeposed) {
		run, err = s.conn.Open(ctx, d.ID)
		return run, false, err
	}
	return run, err == nil, err
}

func (s *session) create(ctx context.Context, d bus.Draft) (_ *bus.Run, err error) {
	if d.Settings.Islands == 0 {
		d.Grows = !d.Sync() && len(d.Settings.Edges) == 0
		d.Settings.Islands, err = s.chooseIslands(ctx, d)
		if err != nil {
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

func (s *session) chooseIslands(ctx context.Context, d bus.Draft) (int, error) {
	needed := len(d.Settings.Mix)
	for _, edge := range d.Settings.Edges {
		needed = max(needed, edge[0], edge[1])
	}
	if d.Sync() {
		return max(needed, usualIslands), nil
	}
	islands, err := s.host.asyncIslands(ctx, s.conn)
	return max(needed, islands), err
}

// adopt fills in what the caller left open from the stored run, and refuses any other difference.
func (s *session) adopt(d bus.Draft, grownTo int) error {
	const next = "give the run's own, or start a new run with another --run-id"
	stored := s.run.Manifest
	stored.Settings.Islands = max(stored.Settings.Islands, grownTo)
	if d.Digest != stored.Digest {
		return fault.Input("run %s was started with a different instance (%q): %s", d.ID, stored.Name, next)
	}
	if d.Warm != "" && d.Warm != stored.Warm {
		return fault.Input("run %s was started without this warm start: leave out --warm-start, or start a new run with another --run-id", d.ID)
	}
	s.settings = bus.Inherit(s.settings, stored.Settings)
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
	if err := s.collect(ctx); err != nil {
		return err
	}
	return s.adoptStorage(ctx)
}

// adoptStorage changes the size limit of a resumed run if another is given, and refuses to change its replicas.
func (s *session) adoptStorage(ctx context.Context) error {
	stored := s.run.Storage()
	if s.Replicas > 0 && s.Replicas != stored.Replicas {
		return fault.Input("run %s was started with --replicas %d, not %d: leave the flag out, or start a new run with another --run-id",
			s.run.ID, stored.Replicas, s.Replicas)
	}
	if err := s.conn.CheckReplicas(stored.Replicas); err != nil {
		s.log.Warn("the run is at risk", "problem", err)
	}
	if s.StoreLimit == 0 || s.StoreLimit == stored.Limit {
		return nil
	}
	s.log.Info("changing the run's size limit", "bytes", s.StoreLimit)
	return s.run.SetLimit(ctx, s.StoreLimit)
}

// takeOver writes this coordinator into the ledger, which deposes any other.
func (s *session) takeOver(ctx context.Context) error {
	budget := bus.Budget{Time: s.settings.Time, Iterations: s.settings.Iterations, Patience: s.settings.Patience}
	for {
		ledger, samples, err := s.run.LedgerAndSamples(ctx)
		if err != nil {
			return err
		}
		if ledger.Budget != budget || ledger.StoppedBy == byInterrupt {
			ledger.StoppedBy = ""
		}
		if ledger.Islands > len(s.islands) { // the coordinator before this one has just added some
			s.addIslands(ledger.Islands)
		}
		ledger.Term, ledger.Coordinator, ledger.Budget = ledger.Term+1, bus.NewID(), budget
		if err := s.run.SaveLedger(ctx, &ledger, nil); !errors.Is(err, bus.ErrDeposed) {
			s.ledger, s.history.samples = ledger, samples
			s.supervisor.start(time.Now(), ledger.Elapsed)
			return err
		}
	}
}
