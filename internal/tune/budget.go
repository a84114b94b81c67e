package tune

import (
	"fmt"
	"strings"
	"time"
)

// forecast is the time that more trials will take, going by those so far.
func (r *race) forecast(trials int) time.Duration {
	return r.spent / time.Duration(max(1, r.trials)) * time.Duration(trials)
}

// leastRounds is the number of rounds before any candidate is dropped.
func (r *race) leastRounds() int { return max(firstTest, len(r.Instances)) }

// trialsNeeded is the budget, in trials, at which the race reaches its first test and then has enoughToConfirm rounds.
func (r *race) trialsNeeded() int {
	racing := r.leastRounds() * len(r.Candidates)
	return racing + max(enoughToConfirm*mostFinalists, (racing+2)/3) // the confirmation has at least a quarter
}

// shortfall says what budget the race needs, or is empty if it has that.
func (r *race) shortfall() string {
	trials := r.trialsNeeded()
	if r.trials == 0 {
		return fmt.Sprintf("Not even one trial fits, and the race needs about %d: give a --budget well over %s, or lower %s.",
			trials, roundedUp(r.Budget*time.Duration(trials)/time.Duration(r.Parallel)), r.lengthFlag())
	}
	needed := r.forecast(trials)
	if needed <= r.Budget {
		return ""
	}
	advice := fmt.Sprintf("It needs about %d trials of %s each: give --budget %s", trials, r.forecast(1).Round(10*time.Millisecond), roundedUp(needed))
	if effort := r.effortWithin(float64(r.Budget) / float64(needed)); effort > 0 {
		advice += fmt.Sprintf(", or %s %d", r.lengthFlag(), effort/max(1, r.Cores))
	}
	return advice + "."
}

// lengthFlag is the one that makes trials shorter.
func (r *race) lengthFlag() string {
	if r.Cores > 0 {
		return "--iterations"
	}
	return "--effort"
}

// effortWithin returns an effort of at most that share of the present one, or 0 if in so short a trial
// the default's islands would not migrate twice.
func (r *race) effortWithin(share float64) int {
	step := r.effortStep()
	effort := int(share*float64(r.Effort)) / step * step
	if s := r.trialSettings(r.Candidates[defaultCandidate], effort); s.Iterations <= 2*s.MigrationInterval {
		return 0
	}
	return effort
}

// roundedUp writes a duration as one would type it: 40s, 12m or 2h10m.
func roundedUp(d time.Duration) string {
	unit := 10 * time.Second
	if d > 50*time.Second {
		unit = time.Minute
	}
	text := (d + unit - 1).Truncate(unit).String()
	if unit == time.Minute {
		return strings.TrimSuffix(text, "0s")
	}
	return text
}
