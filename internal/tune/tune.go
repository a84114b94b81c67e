// Package tune races settings against each other, after F-Race (Birattari et al., 2002).
//
// A round runs every candidate that is left on one instance with one seed and equal effort. A rank test drops those
// that trail. The test is repeated after every round, which makes it too eager to prove anything, so the leader
// becomes the winner only by a single test on fresh seeds.
package tune

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/archipelago"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

// usualIslands is the number of islands of a candidate that names none.
const usualIslands = 8

// Options describe a race.
type Options struct {
	Instances []*shop.Instance
	// Candidates come from DefaultSpace or ParseSpace. The first one's seed decides the seeds of all rounds.
	Candidates []Candidate
	// Effort is islands times iterations, for each trial. Prepare makes it fit the candidates.
	Effort int
	// Budget bounds the time of all trials, with those that Journal holds from earlier.
	Budget time.Duration
	// Alpha is the significance level, above 0 and below 1.
	Alpha float64
	// Parallel is the number of trials at a time, at least 1.
	Parallel int

	Solve Solver
	// Journal keeps the trials, and gives back those that were run before.
	Journal *Journal
	// Progress is called after each trial and each drop, never concurrently. It may be nil.
	Progress func(Progress)
}

// A Solver runs one trial.
type Solver func(context.Context, *shop.Instance, config.Settings) (*result.Result, error)

// Progress is the state of a race.
type Progress struct {
	Confirming   bool
	Round        int // from 1, within the race or the confirmation
	Done, Trials int // of this round
	Contenders   int
	Spent        time.Duration
	Dropped      []string // just now
	Recalled     bool     // the trial came from the journal
	// Shortfall is set once, after the first trials, if the budget is too small. It says how much would do.
	Shortfall string
}

// Prepare refuses candidates that cannot run, warns of what would make the race pointless or unfair,
// and rounds Effort up to one that every candidate can divide among its islands.
func (o *Options) Prepare() (warnings []string, err error) {
	for _, c := range o.Candidates {
		if err := c.Settings.Validate(); err != nil {
			return nil, fmt.Errorf("candidate %q: %w", c.Name, err)
		}
	}
	step := commonIslands(o.Candidates, o.Effort)
	if step > o.Effort {
		return nil, fault.Input("an effort of %d cannot be divided equally among the candidates' islands: give --effort %d or more", o.Effort, step)
	}
	o.Effort = (o.Effort + step - 1) / step * step
	for _, c := range o.Candidates {
		s := c.trialSettings(o.Effort)
		own, err := archipelago.Check(s)
		if err != nil {
			return nil, fmt.Errorf("candidate %q: %w", c.Name, err)
		}
		if isolatedOnPurpose := s.Islands == 1 || s.Topology == "none"; !isolatedOnPurpose {
			for _, warning := range own {
				warnings = append(warnings, fmt.Sprintf("candidate %q, at an effort of %d: %s", c.Name, o.Effort, warning))
			}
		}
	}
	if mixesAlgorithms(o.Candidates) {
		warnings = append(warnings, "the candidates differ in their algorithms, whose iterations are not equal work: see the seconds in trials.csv")
	}
	return warnings, nil
}

// commonIslands returns the least effort that every candidate can divide among its islands. It gives up past the limit.
func commonIslands(candidates []Candidate, limit int) int {
	step := 1
	for _, c := range candidates {
		islands := filled(c.Settings).Islands
		step *= islands / int(problem.GCD(shop.Number(step), shop.Number(islands)))
		if step > limit {
			break
		}
	}
	return step
}

func filled(s config.Settings) config.Settings {
	s.Islands = cmp.Or(s.Islands, usualIslands)
	return s
}

// trialSettings returns the settings of a candidate's trials, but for the seed.
func (c Candidate) trialSettings(effort int) config.Settings {
	s := filled(c.Settings)
	s.Time, s.Patience, s.Iterations, s.MigrationMode = 0, 0, effort/s.Islands, "sync"
	return s
}

func mixesAlgorithms(candidates []Candidate) bool {
	algorithms := func(s config.Settings) string {
		names := []string{s.Algorithm}
		for _, entry := range s.Mix {
			names = append(names, cmp.Or(entry.Algorithm, s.Algorithm))
		}
		slices.Sort(names)
		return fmt.Sprint(slices.Compact(names))
	}
	return slices.ContainsFunc(candidates, func(c Candidate) bool { return algorithms(c.Settings) != algorithms(candidates[0].Settings) })
}
