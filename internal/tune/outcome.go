package tune

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"
)

// Outcome is what a race has shown. Scores are in per cent, higher ones are better, and gains are differences of
// scores within a round.
type Outcome struct {
	// Ranking has the leader first.
	Ranking []Standing
	// Duels set the leader against its rivals on fresh seeds. It wins only by the first.
	Duels []Duel
	// Winner is nil if no candidate is confirmed.
	Winner      *Candidate
	Rounds      int
	Spent       time.Duration
	Interrupted bool

	race *race
}

// Standing is one candidate's record in the race.
type Standing struct {
	Candidate
	Score Estimate
	// Gain is over the default, and Gains has it for each round.
	Gain  Estimate
	Gains []float64
	// DroppedAfter is a round, or 0.
	DroppedAfter int
}

// Duel is the leader's gain over a rival.
type Duel struct {
	Rival string
	Gain  Estimate
	// P is one-sided, and adjusted for the number of duels.
	P           float64
	Significant bool
}

func (r *race) outcome(interrupted bool) *Outcome {
	o := &Outcome{Rounds: len(r.rounds), Spent: r.spent, Interrupted: interrupted, race: r}
	standings := r.standings()
	for _, c := range standings {
		var scores []float64
		for _, played := range r.rounds {
			if t := played.trials[c]; t != nil {
				scores = append(scores, t.score)
			}
		}
		gained := gains(r.rounds, c, defaultCandidate)
		o.Ranking = append(o.Ranking, Standing{r.Candidates[c], estimate(scores, r.Alpha), estimate(gained, r.Alpha), gained, r.droppedAfter[c]})
	}
	if interrupted || len(r.confirmation) == 0 {
		return o
	}
	// The leader is the one who entered the confirmation, whose trials have since refined the scores.
	leader := r.finalists[0]
	at := slices.Index(standings, leader)
	o.Ranking = slices.Insert(slices.Delete(slices.Clone(o.Ranking), at, at+1), 0, o.Ranking[at])
	var p []float64
	for _, rival := range r.finalists[1:] {
		gained := gains(r.confirmation, leader, rival)
		o.Duels = append(o.Duels, Duel{Rival: r.Candidates[rival].Name, Gain: estimate(gained, r.Alpha)})
		p = append(p, signedRank(gained))
	}
	for k, adjusted := range holm(p) {
		o.Duels[k].P, o.Duels[k].Significant = adjusted, adjusted <= r.Alpha
	}
	if o.Duels[0].Significant {
		o.Winner = &r.Candidates[leader]
	}
	return o
}

// Best returns the winner, or else the default.
func (o *Outcome) Best() Candidate {
	if o.Winner != nil {
		return *o.Winner
	}
	return o.race.Candidates[defaultCandidate]
}

// Verdict says in a sentence or two what may be concluded.
func (o *Outcome) Verdict() string {
	const keeps = " best.yaml keeps the default."
	leader, fresh := o.Ranking[0].Name, len(o.race.confirmation)
	switch {
	case o.Interrupted:
		return "No winner yet: the race was interrupted, and the same command resumes it." + keeps
	case o.Winner != nil:
		return fmt.Sprintf("The winner is %q: it beat %q on %d fresh seeds.", leader, o.Duels[0].Rival, fresh)
	case math.Ldexp(float64(max(1, len(o.Duels))), -fresh) > o.race.Alpha: // even a win on every seed would prove nothing
		return "No winner: the budget was too small to confirm one. " + cmp.Or(o.race.shortfall(), "Raise --budget to go on, or lower "+o.race.lengthFlag()+".") + keeps
	case slices.ContainsFunc(o.Duels, func(d Duel) bool { return d.Significant }) || len(o.race.contenders()) < len(o.Ranking):
		return fmt.Sprintf("No winner: some candidates fell behind, but on %d fresh seeds the leader, %q, was not significantly better than %q.",
			fresh, leader, o.Duels[0].Rival) + keeps
	}
	return "No winner: nothing differs significantly." + keeps
}

// Scoring says what a score is.
func (o *Outcome) Scoring() string {
	if o.race.Score == byCost {
		return "A score is the least total cost of all trials on an instance, in per cent of the trial's own"
	}
	return "A score is a trial's hypervolume, in per cent of that of all trials on its instance together"
}

// Confidence is the level of the intervals, such as "95%".
func (o *Outcome) Confidence() string { return fmt.Sprintf("%.6g%%", 100*(1-o.race.Alpha)) }

// Status says whether the candidate was dropped, and when.
func (s Standing) Status() string {
	if s.DroppedAfter == 0 {
		return "not dropped"
	}
	return fmt.Sprintf("dropped after round %d", s.DroppedAfter)
}

// Finding says whether the leader is shown to be better.
func (d Duel) Finding() string {
	if d.Significant {
		return "significantly better"
	}
	return "not significantly better"
}

func (e Estimate) String() string { return e.text("%.2f") }

// Signed is String with a sign before the mean.
func (e Estimate) Signed() string { return e.text("%+.2f") }

func (e Estimate) text(mean string) string {
	switch e.Count {
	case 0:
		return "-"
	case 1:
		return fmt.Sprintf(mean, e.Mean)
	}
	return fmt.Sprintf(mean+" ± %.2f", e.Mean, e.Margin)
}
