package tune

import (
	"context"
	"errors"
	"fmt"
	"hash/fnv"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

// track stands in for the search, so that hundreds of races can be run and their truth is known. A trial takes
// a fixed time of a fake clock. Its one plan has a makespan of noise, plus the handicap of its number of migrants.
type track struct {
	Options
	dir       string
	handicaps map[int]float64
	teamBonus float64 // for a team of all islands
	trialTime time.Duration
	build     string
	stopAfter int // trials, if above 0

	mu  sync.Mutex
	ran []config.Settings
}

func newTrack(t *testing.T, seed uint64) *track {
	base := config.Default()
	base.Seed, base.Migrants = seed, 8
	return &track{dir: t.TempDir(), trialTime: time.Second, build: "v1", Options: Options{
		Instances:  []*shop.Instance{generate.Paper(2, 2, 1, 1), generate.Paper(2, 2, 1, 2)},
		Candidates: must(ParseSpace("migrants: [1, 2, 3]\ncandidates: {large: {islands: 1}}", base)),
		Effort:     80, Budget: 150 * time.Second, Alpha: 0.05, Parallel: 1,
	}}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func (k *track) run(t *testing.T) (o *Outcome) {
	synctest.Test(t, func(t *testing.T) {
		ctx, interrupt := context.WithCancel(t.Context())
		defer interrupt()
		k.Journal = must(OpenJournal(k.dir, k.build))
		defer k.Journal.Close()
		k.Solve = func(ctx context.Context, _ *shop.Instance, s config.Settings) (*result.Result, error) {
			time.Sleep(k.trialTime)
			k.mu.Lock()
			defer k.mu.Unlock()
			if k.stopAfter > 0 && len(k.ran) == k.stopAfter {
				interrupt()
			}
			if ctx.Err() != nil {
				return &result.Result{Front: []shop.Plan{{Makespan: 1}}}, nil
			}
			k.ran = append(k.ran, s)
			hash := fnv.New64()
			fmt.Fprint(hash, s)
			noise := rand.New(rand.NewPCG(hash.Sum64(), s.Seed)).NormFloat64()
			if s.TeamSize >= s.Islands && s.Islands > 1 {
				noise -= k.teamBonus
			}
			return &result.Result{Front: []shop.Plan{{Makespan: shop.Number(1e6 * (100 + noise + k.handicaps[s.Migrants]))}}}, nil
		}
		options := k.Options
		options.Budget += time.Millisecond // or a trial and the budget would end in the same instant, in either order
		o = must(Run(ctx, options))
	})
	return o
}

func (k *track) file(o *Outcome, name string) string {
	if err := o.Write(k.dir); err != nil {
		panic(err)
	}
	return string(must(os.ReadFile(filepath.Join(k.dir, name))))
}

func standingOf(o *Outcome, name string) Standing {
	return o.Ranking[slices.IndexFunc(o.Ranking, func(s Standing) bool { return s.Name == name })]
}

func TestEqualCandidatesGiveAWinnerNoMoreOftenThanTheLevelAllows(t *testing.T) {
	const races = 300
	winners := 0
	for seed := range uint64(races) {
		k := newTrack(t, seed)
		k.Budget = 100 * time.Second
		if o := k.run(t); o.Winner != nil {
			winners++
		} else if len(o.Duels) == 0 || strings.Contains(o.Verdict(), "budget") {
			t.Fatalf("race %d could not have had a winner: %s", seed, o.Verdict())
		}
	}
	if t.Logf("%d winners in %d races", winners, races); winners > 0.05*races {
		t.Errorf("that is above 5%%")
	}
}

func TestACrippledCandidateIsDroppedEarlyAndRunsNoMore(t *testing.T) {
	for seed := range uint64(20) {
		k := newTrack(t, seed)
		k.handicaps = map[int]float64{2: 10}
		o := k.run(t)
		crippled := standingOf(o, "migrants=2")
		ran := len(slices.DeleteFunc(k.ran, func(s config.Settings) bool { return s.Migrants != 2 }))
		if crippled.DroppedAfter == 0 || crippled.DroppedAfter > 10 || ran != crippled.DroppedAfter || o.Ranking[len(o.Ranking)-1].Name != crippled.Name {
			t.Errorf("seed %d: it ran %d times, and was %s", seed, ran, crippled.Status())
		}
	}
}

func TestABetterCandidateWinsOnFreshSeedsAtEqualEffort(t *testing.T) {
	k := newTrack(t, 1)
	k.handicaps = map[int]float64{3: -3}
	o := k.run(t)
	if o.Winner == nil || o.Winner.Name != "migrants=3" || !strings.Contains(k.file(o, "best.yaml"), "\nmigrants: 3\n") {
		t.Fatal(o.Verdict())
	}
	runners := map[uint64]int{}
	for _, s := range k.ran {
		if runners[s.Seed]++; s.Islands*s.Iterations != k.Effort || s.MigrationMode != "sync" {
			t.Fatalf("a trial had %+v", s)
		}
	}
	if len(runners) != o.Rounds+o.Duels[0].Gain.Count || runners[k.ran[0].Seed] != len(k.Candidates) {
		t.Errorf("%d rounds and %d fresh ones had the seeds %v", o.Rounds, o.Duels[0].Gain.Count, runners)
	}
	for _, name := range []string{"default", "no migration"} {
		if s := standingOf(o, name); s.Score.Count != o.Rounds {
			t.Errorf("%s ran %d of %d rounds", name, s.Score.Count, o.Rounds)
		}
	}
	if rows := strings.Count(k.file(o, "trials.csv"), "\n") - 1; rows != len(k.ran) {
		t.Errorf("trials.csv has %d of %d trials", rows, len(k.ran))
	}
}

func TestTheBudgetIsKeptAndParallelTrialsStretchIt(t *testing.T) {
	for _, budget := range []time.Duration{1500 * time.Millisecond, 10 * time.Second, time.Minute} {
		alone, together := newTrack(t, 1), newTrack(t, 1)
		alone.Budget, together.Budget, together.Parallel = budget, budget, 3
		o := alone.run(t)
		if o.Spent > budget || o.Spent != time.Duration(len(alone.ran))*time.Second {
			t.Errorf("%d trials spent %s of %s", len(alone.ran), o.Spent, budget)
		}
		if budget < time.Minute && !strings.Contains(alone.file(o, "tuning.html"), "the budget was too small") {
			t.Errorf("%s: %s", budget, o.Verdict())
		}
		if o = together.run(t); o.Spent > budget || len(together.ran) < 2*len(alone.ran) {
			t.Errorf("three at a time ran %d trials in %s, and one at a time %d", len(together.ran), o.Spent, len(alone.ran))
		}
	}
}

func TestAnInterruptedRaceResumesWithoutRepeatingATrial(t *testing.T) {
	whole := newTrack(t, 1)
	want := whole.file(whole.run(t), "trials.csv")

	k := newTrack(t, 1)
	for _, k.stopAfter = range []int{3, 40, len(whole.ran) - 4} {
		if o := k.run(t); !o.Interrupted || o.Winner != nil {
			t.Fatal(o.Verdict())
		}
		// A crash leaves half a line.
		path := filepath.Join(k.dir, "journal.jsonl")
		if err := os.WriteFile(path, append(must(os.ReadFile(path)), `{"format":1,"ke`...), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	k.stopAfter = 0
	for range 2 {
		if got := k.file(k.run(t), "trials.csv"); got != want || len(k.ran) != len(whole.ran) {
			t.Fatalf("%d trials in place of %d gave\n%s\nwant\n%s", len(k.ran), len(whole.ran), got, want)
		}
	}
	k.Instances[0].Parts[0].Route[0].Time++
	if k.run(t); len(k.ran) == len(whole.ran) {
		t.Error("trials on a changed instance were reused")
	}
}

func TestTrialsOfAnotherBuildAreNotReused(t *testing.T) {
	k := newTrack(t, 1)
	k.run(t)
	trials := len(k.ran)
	k.build = "v2"
	k.run(t)
	if len(k.ran) != 2*trials || k.Journal.Outdated != trials {
		t.Errorf("of %d trials, %d were outdated and %d ran again", trials, k.Journal.Outdated, len(k.ran)-trials)
	}
}

func TestAFailedTrialEndsTheRace(t *testing.T) {
	k, broken := newTrack(t, 1), errors.New("no broker")
	k.Journal = must(OpenJournal(k.dir, "v1"))
	defer k.Journal.Close()
	k.Solve = func(context.Context, *shop.Instance, config.Settings) (*result.Result, error) { return nil, broken }
	if _, err := Run(t.Context(), k.Options); !errors.Is(err, broken) {
		t.Errorf("got %v", err)
	}
}

func TestANewerJournalIsRefused(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "journal.jsonl"), []byte(`{"format":2,"front":"packed"}`), 0o666); err != nil {
		t.Fatal(err)
	}
	if _, err := OpenJournal(dir, "v1"); err == nil || !strings.Contains(err.Error(), "has format 2") {
		t.Errorf("got %v", err)
	}
}

func TestOnCoresAnIslandGetsAtMostTheIterationsOfOne(t *testing.T) {
	k := newTrack(t, 1)
	k.Candidates, k.Cores, k.Effort = must(ParseSpace("islands: [1, 4, 12]", config.Default())), 4, 120
	k.run(t)
	got := map[int]int{}
	for _, s := range k.ran {
		got[s.Islands] = s.Iterations
	}
	if want := map[int]int{1: 30, 4: 30, 8: 15, 12: 10}; !maps.Equal(got, want) {
		t.Errorf("the iterations by islands are %v, want %v", got, want)
	}
}
