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
	"github.com/cellswarm/cellswarm/internal/problem/timing"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

// usualIslands is the number of islands of a candidate that names none.
const usualIslands = 8

// Options describe a race.
type Options struct {
	Instances []*shop.Instance
	// Candidates come from DefaultSpace or ParseSpace, and Prepare may leave some out. The first one's seed decides the
	// seeds of all rounds.
	Candidates []Candidate
	// Effort is islands times iterations, for each trial. Prepare makes it fit the candidates.
	Effort int
	// Cores, if above 0, divides Effort equally among so many cores. An island can use one at most, so a candidate with
	// fewer islands leaves the rest of the effort unused, as it would in a run that is bounded by time.
	Cores int
	// Score is one of Scores; if empty, the first.
	Score string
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

// Prepare refuses candidates that cannot run, leaves out those that would only repeat another on these instances,
// and warns of what would make the race pointless or unfair. Without Cores, it rounds Effort up to one that every
// candidate can divide among its islands.
func (o *Options) Prepare() (warnings []string, err error) {
	for _, c := range o.Candidates {
		err := c.Settings.Validate()
		if err == nil {
			_, err = archipelago.Check(filled(c.Settings))
		}
		if err != nil {
			return nil, fmt.Errorf("candidate %q: %w", c.Name, err)
		}
	}
	if err := o.checkScore(); err != nil {
		return nil, err
	}
	if warnings, err = o.leaveOutRepeats(); err != nil {
		return nil, err
	}
	step := o.effortStep()
	if step > o.Effort {
		return nil, fault.Input("an effort of %d cannot be divided equally among the candidates' islands: give --effort %d or more", o.Effort, step)
	}
	o.Effort = (o.Effort + step - 1) / step * step
	for _, c := range o.Candidates {
		s := o.trialSettings(c, o.Effort)
		own, _ := archipelago.Check(s) // the iterations add only warnings
		if isolatedOnPurpose := s.Islands == 1 || s.Topology == "none"; !isolatedOnPurpose {
			for _, warning := range own {
				warnings = append(warnings, fmt.Sprintf("candidate %q, at %s: %s", c.Name, o.length(), warning))
			}
		}
	}
	if mixesAlgorithms(o.Candidates) {
		warnings = append(warnings, "the candidates differ in their algorithms, whose iterations are not equal work: see the seconds in trials.csv")
	}
	return warnings, nil
}

// effortStep returns the least effort that the cores can divide, or else every candidate's islands. It gives up past Effort.
func (o *Options) effortStep() int {
	if o.Cores > 0 {
		return o.Cores
	}
	step := 1
	for _, c := range o.Candidates {
		islands := filled(c.Settings).Islands
		step *= islands / int(timing.GCD(shop.Number(step), shop.Number(islands)))
		if step > o.Effort {
			break
		}
	}
	return step
}

// length says what each trial gets.
func (o *Options) length() string {
	switch o.Cores {
	case 0:
		return fmt.Sprintf("an effort of %d", o.Effort)
	case 1:
		return fmt.Sprintf("%d iterations on one core", o.Effort)
	}
	return fmt.Sprintf("%d iterations on each of %d cores", o.Effort/o.Cores, o.Cores)
}

func filled(s config.Settings) config.Settings {
	s.Islands = cmp.Or(s.Islands, usualIslands)
	return s
}

// trialSettings returns the settings of a candidate's trials, but for the seed.
func (o *Options) trialSettings(c Candidate, effort int) config.Settings {
	s := filled(c.Settings)
	s.Time, s.Patience, s.Iterations, s.MigrationMode = 0, 0, max(1, effort/max(s.Islands, o.Cores)), "sync"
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
