package tune

import (
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/input/fault"
)

const everySetting = `
candidates:
  "<b>all":
    islands: 3
    algorithm: nsga2
    population: 12
    without: [crossover, mutation]
    mix:
      - {algorithm: gapso, weights: [1, 0, 0.5]}
      - population: 5
    topology: star
    edges: [[1, 2], [2, 3]]
    emigrants: extremes
    replacement: most-similar
    migrants: 0
    Migration_Interval: 77
    adaptive-interval: true
    team-size: 2
`

func names(candidates []Candidate) (all []string) {
	for _, c := range candidates {
		all = append(all, c.Name)
	}
	return all
}

func TestASpaceHasEveryCombinationOnce(t *testing.T) {
	base := config.Default()
	base.Topology, base.Migrants = "ring", 8
	got := names(must(ParseSpace(`{"topology": ["ring", "star"], "migrants": [2, 8]}`, base)))
	want := []string{"default", "no migration", "topology=ring migrants=2", "topology=star migrants=2", "topology=star migrants=8"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestEverySettingCanBeRacedOrIsFixed(t *testing.T) {
	usual, changed := reflect.ValueOf(config.Default()), reflect.ValueOf(must(ParseSpace(everySetting, config.Default()))[2].Settings)
	for field, value := range changed.Fields() {
		key := field.Tag.Get("mapstructure")
		if !slices.Contains(fixed, key) && reflect.DeepEqual(value.Interface(), usual.FieldByIndex(field.Index).Interface()) {
			t.Errorf("add %s to everySetting, which also shows that best.yaml holds it", key)
		}
	}
}

func TestTheDefaultSpaceRacesTeamsAgainstNone(t *testing.T) {
	for size, want := range map[int][]int{0: {8, 4}, 1: {8, 4}, 8: {4, 1}, 64: {4, 1}} {
		base := config.Default()
		base.TeamSize = size
		var got []int
		for _, c := range DefaultSpace(base, 0) {
			if strings.HasPrefix(c.Name, "team-size") {
				got = append(got, inEffect(c.Settings).TeamSize)
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("a default of %d races teams of %v, want %v", size, got, want)
		}
	}
}

func TestTheDefaultSpaceIsSmallAndHasOneLargeIsland(t *testing.T) {
	if got := names(DefaultSpace(config.Default(), 0)); len(got) < 10 || len(got) > 15 || !slices.Contains(got, "islands=1") {
		t.Errorf("got %q", got)
	}
}

func TestBestYAMLGivesConfigEverySettingOfTheWinner(t *testing.T) {
	k := newTrack(t, config.Default().Seed)
	k.Candidates, k.Effort, k.handicaps = must(ParseSpace(everySetting, config.Default())), 240, map[int]float64{0: -9}
	o := k.run(t)
	if page := k.file(o, "tuning.html"); strings.Contains(page, "<b>") || strings.Contains(page, "NaN") || !strings.Contains(page, "&lt;b&gt;all") {
		t.Errorf("the page is %s", page)
	}
	got, want := must(config.Load(filepath.Join(k.dir, "best.yaml"))), k.Candidates[2].Settings
	if !reflect.DeepEqual(got, want) || len(got.Mix) != 2 || got.MigrationInterval != 77 {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if all, kept := reflect.TypeFor[config.Settings]().NumField(), reflect.TypeFor[tuned]().NumField(); all != kept+len(fixed) {
		t.Errorf("of %d settings, best.yaml has %d and the race fixes %d", all, kept, len(fixed))
	}
}

func TestFaultsInASpaceNameTheirLine(t *testing.T) {
	many := "[" + strings.Repeat("1, ", 20) + "1]"
	for source, want := range map[string]string{
		"":                               "no space found",
		"- ring":                         "no space found",
		"migrants: [1":                   "line 1",
		"migrants: [1]\ntopolgy: [ring]": `line 2: setting "topolgy" is unknown: did you mean "topology"?`,
		"migrants: [1]\nmigrants: [2]":   "line 2: migrants is listed twice",
		"migrants: [2.5]":                `line 1: migrants: "2.5" does not fit`,
		"migrants: [[1, 2]]":             "line 1: migrants: write one value",
		"migrants: []":                   "line 1: migrants has no values",
		"iterations: [5, 50]":            "line 1: iterations is the same for all",
		"candidates: [a, b]":             "line 1: write each candidate as a name",
		"candidates:\n  default: {}":     `line 2: the name "default" is taken`,
		"migrants: " + many + "\nislands: " + many: "exceed the limit of 200",
	} {
		if _, err := ParseSpace(source, config.Default()); !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", source, err, want)
		}
	}
}

func TestEffortIsRoundedUpToOneThatAllCanShare(t *testing.T) {
	o := Options{Candidates: must(ParseSpace("islands: [1, 7]", config.Default())), Effort: 100}
	must(o.Prepare())
	if o.Effort != 112 {
		t.Errorf("got %d, want 112", o.Effort)
	}
	o.Effort = 50
	if _, err := o.Prepare(); !fault.IsInput(err) || !strings.Contains(err.Error(), "--effort 56") {
		t.Errorf("got %v", err)
	}
}

// Whatever a space holds, it leaves the default as it is or is refused as bad input.
func FuzzParseSpace(f *testing.F) {
	f.Add(everySetting)
	f.Add("topology: [ring, torus]\nmigration-interval: [3, 10]\n")
	base := config.Default()
	base.Islands = 8
	f.Fuzz(func(t *testing.T, source string) {
		candidates, err := ParseSpace(source, base)
		if err != nil && !fault.IsInput(err) {
			t.Fatalf("not an input error: %v", err)
		}
		if err == nil && !reflect.DeepEqual(candidates[defaultCandidate].Settings, base) {
			t.Errorf("the default has become %+v", candidates[defaultCandidate].Settings)
		}
	})
}
