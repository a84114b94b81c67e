package tune

import (
	"context"
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/format"
	"github.com/cellswarm/cellswarm/internal/format/export"
)

// round is one instance and one seed, with a trial for each candidate that ran.
type round struct {
	instance int
	seed     uint64
	trials   []*trial // by candidate; nil for those that did not run
}

type trial struct {
	record
	score float64
}

func newRace(o Options) *race {
	r := &race{Options: o, droppedAfter: make([]int, len(o.Candidates)), scorers: make([]scorer, len(o.Instances))}
	for _, in := range o.Instances {
		hash := sha256.Sum256(format.EncodeInstance(in))
		r.hashes = append(r.hashes, hash[:])
	}
	return r
}

// play runs one round. Stage is 0 for the race, and above 0 for a confirmation; stage and number decide the seed.
func (r *race) play(ctx context.Context, stage, number int, runners []int) (*round, error) {
	// 48 bits, since a spreadsheet keeps only 15 digits of a seed.
	seed := rand.New(rand.NewPCG(r.Candidates[defaultCandidate].Settings.Seed, uint64(stage)<<32|uint64(number))).Uint64() >> 16
	played := &round{number % len(r.Instances), seed, make([]*trial, len(r.Candidates))}
	progress := Progress{Confirming: stage > 0, Round: number + 1, Trials: len(runners)}
	enter := func(c int, rec record, recalled bool) {
		played.trials[c] = &trial{record: rec}
		r.spent, r.trials = r.spent+rec.Charged, r.trials+1
		progress.Done, progress.Recalled = progress.Done+1, recalled
		progress.Shortfall = ""
		if r.trials == min(r.Parallel, len(r.Candidates)) { // the first that ran side by side
			progress.Shortfall = r.shortfall()
		}
		r.tell(progress)
	}
	var missing []int
	for _, c := range runners {
		if rec, found := r.Journal.find(r.hashes[played.instance], r.settings(c, played)); found {
			enter(c, rec, true)
		} else {
			missing = append(missing, c)
		}
	}
	if err := r.runTrials(ctx, played, missing, enter); err != nil {
		return nil, err
	}
	r.scorers[played.instance].add(played, r.Score)
	return played, nil
}

func (r *race) settings(c int, played *round) config.Settings {
	s := r.trialSettings(r.Candidates[c], r.Effort)
	s.Seed = played.seed
	return s
}

// runTrials charges each trial the time since the one before it ended, so that the charges add up to the clock
// however many run at once.
func (r *race) runTrials(ctx context.Context, played *round, candidates []int, enter func(int, record, bool)) error {
	ctx, cancel := context.WithTimeoutCause(ctx, r.Budget-r.spent, errBudgetSpent)
	defer cancel()
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(r.Parallel)
	var mu sync.Mutex
	charged := time.Now()
	for _, c := range candidates {
		group.Go(func() error {
			rec, err := r.runTrial(ctx, c, played)
			if err != nil {
				return err
			}
			mu.Lock()
			defer mu.Unlock()
			now := time.Now()
			rec.Charged, charged = now.Sub(charged), now
			if err := r.Journal.add(r.hashes[played.instance], r.settings(c, played), rec); err != nil {
				return err
			}
			enter(c, rec, false)
			return nil
		})
	}
	return group.Wait()
}

func (r *race) runTrial(ctx context.Context, c int, played *round) (record, error) {
	if ctx.Err() != nil {
		return record{}, context.Cause(ctx)
	}
	in, began := r.Instances[played.instance], time.Now()
	res, err := r.Solve(ctx, in, r.settings(c, played))
	switch {
	case ctx.Err() != nil: // a run that is cut short has not had its effort
		return record{}, context.Cause(ctx)
	case err != nil:
		return record{}, fmt.Errorf("candidate %q on %q: %w", r.Candidates[c].Name, in.Name, err)
	case len(res.Front) == 0:
		return record{}, fmt.Errorf("candidate %q found no plan for %q", r.Candidates[c].Name, in.Name)
	}
	return record{Front: export.Points(res.Front), Evaluations: res.Run.Evaluations, Seconds: time.Since(began).Seconds()}, nil
}
