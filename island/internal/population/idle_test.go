package population

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/archipelago"
	"github.com/cellswarm/cellswarm/internal/pareto"
	"github.com/cellswarm/cellswarm/internal/problem"
	"github.com/cellswarm/cellswarm/internal/problem/generate"
	"github.com/cellswarm/cellswarm/island/internal/floor"
	"github.com/cellswarm/cellswarm/island/internal/shopswarm"
	"github.com/cellswarm/cellswarm/shop"
)

// everySetting has another value than the default for each search setting.
var everySetting = []string{
	"--emigrants=random", "--replacement=random", "--adaptive-interval", "--migration-interval=3", "--team-size=1", "--migrants=1",
	"--topology=star", "--edges=[[1,2],[2,1],[2,3],[3,2]]", "--without=crossover", "--without=mutation", "--without=exploration",
	"--without=cell-moves", "--without=swaps", "--population=2", "--algorithm=nsga2", `--mix=[{"population":2}]`, "--islands=4", "--seed=2",
}

// traceSettings has three islands that migrate after every iteration, unless the flags say otherwise.
func traceSettings(flags string) config.Settings {
	s, set := config.Default(), pflag.NewFlagSet("settings", pflag.ContinueOnError)
	s.Islands, s.MigrationMode, s.MigrationInterval = 3, "sync", 1
	s.AddFlags(set)
	must(0, set.Parse(strings.Fields(flags)))
	return s
}

// trace is a run whose merged front is kept after each iteration.
type trace struct {
	*fleet
	fronts []string
}

func newTrace(in *shop.Instance, flags string) *trace {
	s := traceSettings(flags)
	return &trace{fleet: newFleet(in, s.Islands, func(own *config.Settings) { *own = s })}
}

func (r *trace) frontAfter(t *testing.T, iterations int) string {
	for len(r.fronts) < iterations {
		var all []pareto.Solution
		for _, is := range r.run(t, 1).islands {
			all = append(all, is.Front()...)
		}
		r.fronts = append(r.fronts, fmt.Sprint(pareto.Points(pareto.Merge(all))))
	}
	return r.fronts[iterations-1]
}

// partsFrom reports whether the fronts differ after any iteration up to the limit.
func (r *trace) partsFrom(t *testing.T, other *trace, limit int) bool {
	for iterations := 1; iterations <= limit; iterations++ {
		if r.frontAfter(t, iterations) != other.frontAfter(t, iterations) {
			return true
		}
	}
	return false
}

// factoryInPieces returns a factory that is just large enough to be solved in pieces.
func factoryInPieces() *shop.Instance {
	for parts := 100; ; parts += parts / 8 {
		if in := generate.Factory(parts, 24, 4, 1); shopswarm.InPieces(floor.New(must(problem.New(in)))) {
			return in
		}
	}
}

func TestASettingChangesTheFrontUnlessItIsAnnounced(t *testing.T) {
	const patience = 200 // iterations, within which a setting must act
	paper, factory, large := generate.Paper(25, 8, 3, 1), generate.Factory(25, 8, 2, 1), factoryInPieces()
	flowShop, _ := generate.Taillard(51)
	for _, c := range []struct {
		name  string
		in    *shop.Instance
		flags string
		only  string // words of the settings to try; all if empty
		span  int    // iterations, in which an announced setting must not act
	}{
		{"every plan tried", generate.Paper(4, 3, 2, 1), "", "", 3},
		{"paper model, small", paper, "", "", 4},
		{"paper model, large", generate.Paper(120, 6, 1, 1), "", "", 4},
		{"makespan alone", flowShop, "", "emigrants migrants exploration cell-moves swaps", 6},
		{"shop model, small", factory, "", "", 6},
		{"shop model, no due dates", jobShop(15, 15), "", "emigrants migrants exploration mutation", 40},
		{"no due dates, no crossover", jobShop(15, 15), "--without=crossover", "mutation", 6},
		{"shorter than an interval", paper, "--iterations=4 --migration-interval=5", "emigrants replacement adaptive", 4},
		{"in pieces, one team", large, "", "", 24},
		{"in pieces, two teams", large, "--team-size=2", "emigrants replacement migrants population", 24},
		{"in pieces, one island", large, "--islands=1", "interval crossover", 60},
		{"one island", paper, "--islands=1", "emigrants replacement interval team migrants topology", 4},
		{"two islands", paper, "--islands=2", "topology", 4},
		{"no links", paper, "--topology=none", "emigrants replacement interval team migrants", 4},
		{"no migrants", paper, "--migrants=0", "emigrants replacement interval team topology edges", 4},
		{"edges", paper, "--edges=[[1,2]]", "topology team", 4},
		{"a mix", paper, `--mix=[{"algorithm":"gapso","population":4}]`, "algorithm population", 2},
		{"gapso-paper", paper, "--algorithm=gapso-paper --population=10", "", 4},
		{"nsga2", factory, "--algorithm=nsga2 --population=10", "emigrants replacement adaptive team migrants without population", 4},
	} {
		t.Run(c.name, func(t *testing.T) {
			usual, announced := newTrace(c.in, c.flags), ""
			for _, flag := range everySetting {
				if c.only != "" && !slices.ContainsFunc(strings.Fields(c.only), func(word string) bool { return strings.Contains(flag, word) }) {
					continue
				}
				_, idle := InEffect(usual.places[0].Problem, traceSettings(c.flags+" "+flag))
				if slices.ContainsFunc(idle, func(i archipelago.Idle) bool { return names(flag, i.Key, i.Step) }) {
					announced += " " + flag
				} else if !newTrace(c.in, c.flags+" "+flag).partsFrom(t, usual, patience) {
					t.Errorf("%s leaves the front as it was, and nothing says so", flag)
				}
			}
			if announced != "" && newTrace(c.in, c.flags+announced).partsFrom(t, usual, c.span) {
				t.Errorf("these are said not to apply, but one changes the front:%s", announced)
			}
		})
	}
}

// names reports whether a flag sets a key or, for "without", a step.
func names(flag, key, step string) bool {
	name, value, _ := strings.Cut(flag, "=")
	return name == "--"+key && (step == "" || step == value)
}

func TestEverySearchSettingHasARuleAndIsTried(t *testing.T) {
	notOfTheSearch := []string{"time", "iterations", "patience", "migration-mode", "front-size"}
	steps := 0
	for _, r := range rules {
		if r.step != "" {
			steps++
		}
		if !slices.ContainsFunc(everySetting, func(flag string) bool { return names(flag, r.key, r.step) }) {
			t.Errorf("add %s %s to everySetting", r.key, r.step)
		}
	}
	if all := reflect.TypeFor[archipelago.Steps]().NumField(); steps != all {
		t.Errorf("%d of %d steps have a rule", steps, all)
	}
	for field := range reflect.TypeFor[config.Settings]().Fields() {
		key := field.Tag.Get("mapstructure")
		if !slices.Contains(notOfTheSearch, key) && !slices.ContainsFunc(rules, func(r rule) bool { return r.key == key }) {
			t.Errorf("add a rule that says when %s is idle", key)
		}
	}
}

func TestOfTwoSettingsThatDoTheSameOneStaysInEffect(t *testing.T) {
	s := traceSettings("--migration-interval=10 --topology=none --migrants=0 --emigrants=best")
	got, idle := InEffect(must(problem.New(generate.Paper(25, 8, 3, 1))), s)
	want := "[--emigrants and --migrants do not apply to this run: no island has a neighbour; choose another --topology]"
	if said := fmt.Sprint(archipelago.Explain(idle)); said != want || got.Topology != "none" || got.Migrants != config.Default().Migrants {
		t.Errorf("%s, and in effect %+v", said, got)
	}
}
