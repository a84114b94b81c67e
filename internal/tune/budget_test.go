package tune

import (
	"regexp"
	"slices"
	"testing"
	"time"

	"github.com/cellswarm/cellswarm/config"
)

// teamsTrack races the default space from a default without teams, where teams are better by four deviations of the noise.
func teamsTrack(t *testing.T, seed uint64, trialTime, budget time.Duration) *track {
	k, base := newTrack(t, seed), config.Default()
	base.Seed, base.TeamSize = seed, 1
	k.Candidates, k.Effort, k.Budget, k.trialTime, k.teamBonus = DefaultSpace(base, 0), 480, budget, trialTime, 4
	return k
}

func TestTenMinutesConfirmAClearlyBetterCandidate(t *testing.T) {
	for _, trialTime := range []time.Duration{3 * time.Second, 6 * time.Second, 10 * time.Second} {
		for seed := range uint64(10) {
			if o := teamsTrack(t, seed, trialTime, 10*time.Minute).run(t); o.Winner == nil || o.Winner.Settings.TeamSize < 8 {
				t.Errorf("trials of %s, seed %d: %s", trialTime, seed, o.Verdict())
			}
		}
	}
}

func TestASmallBudgetIsNamedAtOnceWithOneThatSuffices(t *testing.T) {
	var advice []string
	trials := 0
	k := teamsTrack(t, 1, 2*time.Second, 30*time.Second)
	k.Progress = func(p Progress) {
		trials++
		if p.Shortfall != "" && trials == 1 {
			advice = regexp.MustCompile(`--budget (\w+)`).FindStringSubmatch(p.Shortfall)
		} else if p.Shortfall != "" {
			t.Errorf("after %d trials: %s", trials, p.Shortfall)
		}
	}
	if o := k.run(t); o.Winner != nil || advice == nil {
		t.Fatalf("the advice was %q. %s", advice, o.Verdict())
	}
	k.Budget = must(time.ParseDuration(advice[1]))
	if o := k.run(t); o.Winner == nil || o.Rounds < firstTest || o.Duels[0].Gain.Count < enoughToConfirm || k.Budget > 5*time.Minute {
		t.Errorf("%s gave %d rounds. %s", k.Budget, o.Rounds, o.Verdict())
	}
}

func TestALowerEffortIsAdvisedOnlyIfIslandsStillMigrate(t *testing.T) {
	for budget, want := range map[time.Duration]string{
		20 * time.Second: "It needs about 105 trials of 1s each: give --budget 2m.",
		time.Minute:      "It needs about 105 trials of 1s each: give --budget 2m, or --effort 272.",
		2 * time.Minute:  "",
	} {
		r := newRace(teamsTrack(t, 1, time.Second, budget).Options)
		r.Candidates, r.spent, r.trials = slices.Repeat(r.Candidates[:1], 15), time.Second, 1
		r.Candidates[defaultCandidate].Settings.MigrationInterval = 10
		if got := r.shortfall(); got != want {
			t.Errorf("%s: got %q, want %q", budget, got, want)
		}
	}
}
