package config

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"github.com/spf13/pflag"

	"github.com/cellswarm/cellswarm/internal/input/fault"
)

func write(t *testing.T, name, content string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func utf16LE(text string) string {
	data := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(text)) {
		data = append(data, byte(unit), byte(unit>>8))
	}
	return string(data)
}

func TestEveryFormatAndEncodingGivesTheExactValues(t *testing.T) {
	want := Default()
	want.Seed, want.Time, want.FrontSize, want.AdaptiveInterval = 1<<53+1, 90*time.Second, 10, true
	want.Without, want.Edges = []string{"swaps"}, [][2]int{{1, 2}}
	want.Mix = []Island{{Algorithm: "nsga2", Population: 20}, {Weights: [3]float64{1, 0, 0.5}}}
	for name, content := range map[string]string{
		"a.yaml": "Seed: 9007199254740993\ntime: 1m30s\nfront_size: 010\nadaptive-interval: yes\nwithout: [swaps]\npatience:\n" +
			"edges:\n- [1, 2]\nmix:\n- algorithm: nsga2\n  population: 20\n- weights: [1, 0, 0.5]\n",
		"a.json": "{\n\t\"seed\": 9007199254740993,\n\t\"time\":\"90s\", \"front-size\":10, \"adaptive-interval\": true, \"without\": [\"swaps\"],\r\n" +
			"\t\"edges\": [[1,2]], \"mix\": [{\"algorithm\": \"nsga2\", \"population\": 20}, {\"weights\": [1, 0, 0.5]}]\n}\n",
		"a.toml": "seed = 9007199254740993\ntime = '90s'\nfront-size = 10\nadaptive-interval = true\nwithout = ['swaps']\nedges = [[1, 2]]\n" +
			"[[mix]]\nalgorithm = 'nsga2'\npopulation = 20\n[[mix]]\nweights = [1, 0, 0.5]\n",
	} {
		for _, encoded := range []string{content, "\ufeff" + content, utf16LE(content)} {
			if got, err := Load(write(t, name, encoded)); err != nil || !reflect.DeepEqual(got, want) {
				t.Errorf("%s beginning %q: %+v, %v", name, encoded[:4], got, err)
			}
		}
	}
}

func TestBadFilesAreExplained(t *testing.T) {
	for content, want := range map[string]string{
		"time: 30":                       `line 1: time: "30" is not a duration: give a number with the unit`,
		"time: 1d":                       "is not a duration",
		"seed: 1\nislands: 2.9":          `line 2: islands: "2.9" is not a whole number`,
		"islands: true":                  "not a whole number",
		"seed: -1":                       "from 0 to 2^64-1",
		"islands: [1]":                   "write one value",
		"topolgy:":                       `did you mean "topology"?`,
		"migrant: {}":                    `did you mean "migrants"?`,
		"seed: 1\nSEED: 2":               "line 2: seed is set twice",
		"adaptive-interval: perhaps":     "neither true nor false",
		"edges: [[1, 2, 3]]":             "entry 1 is no pair",
		"edges: &loop [*loop, *loop]":    "name islands by their numbers",
		"mix: [{weight: [1, 0, 0]}]":     `did you mean "weights"?`,
		"mix: [{weights: [1, 0]}]":       "three numbers",
		"- seed":                         "holds no settings",
		"seed: [":                        "a.yaml: line 1",
		"front-size: 0\ntime: -1s":       "time is -1s: use a positive duration, such as 30s\nfront-size is 0: use 1 or more",
		"migration-mode: synch":          `did you mean "sync"?`,
		strings.Repeat("# x\n", 1<<20+1): "larger than 4 MiB",
	} {
		if _, err := Load(write(t, "a.yaml", content)); !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %q", content, err, want)
		}
	}
}

func TestBrokenTOMLIsLocated(t *testing.T) {
	if _, err := Load(write(t, "a.toml", "seed = 1\nislands = = 2\n")); !fault.IsInput(err) || !strings.Contains(err.Error(), "a.toml: line 2: ") {
		t.Errorf("got %v", err)
	}
}

func TestEmptyFileGivesTheDefaults(t *testing.T) {
	if got, err := Load(write(t, "a.yaml", "# nothing\n")); err != nil || !reflect.DeepEqual(got, Default()) {
		t.Errorf("%+v, %v", got, err)
	}
}

func TestFlagBeatsVariableBeatsFileBeatsDefault(t *testing.T) {
	s, flags := Default(), pflag.NewFlagSet("", pflag.ContinueOnError)
	s.AddFlags(flags)
	columns := flags.StringSlice("column", nil, "")
	t.Setenv("CELLSWARM_SEED", "20")
	t.Setenv("CELLSWARM_FRONT_SIZE", "21")
	t.Setenv("CELLSWARM_ISLANDS", "")
	t.Setenv("CELLSWARM_EDGES", "[[2, 1]]")
	if err := flags.Parse([]string{"--seed", "10"}); err != nil {
		t.Fatal(err)
	}
	if err := Fill(flags, write(t, "a.yaml", "seed: 30\nfront-size: 31\nislands: 32\nlisten: x\ncolumn: {due: 'Due, P.M.'}"), "listen"); err != nil {
		t.Fatal(err)
	}
	want := Default()
	want.Seed, want.FrontSize, want.Islands, want.Edges = 10, 21, 32, [][2]int{{2, 1}}
	if !reflect.DeepEqual(s, want) || !reflect.DeepEqual(*columns, []string{"due=Due, P.M."}) {
		t.Errorf("got %+v and %q", s, *columns)
	}
}

func TestEverySettingHasAFlagOfItsKey(t *testing.T) {
	s, flags := Default(), pflag.NewFlagSet("", pflag.ContinueOnError)
	s.AddFlags(flags)
	for field := range reflect.TypeOf(s).Fields() {
		if flags.Lookup(field.Tag.Get("mapstructure")) == nil {
			t.Errorf("%s has no flag", field.Name)
		}
	}
}

// Whatever a config file holds, it is read or refused as bad input.
func FuzzLoad(f *testing.F) {
	f.Add("time: 30s\nislands: 3\nedges: [[1, 3], [2, 3]]\nwithout: [swaps]\nmix:\n  - {weights: [1, 0, 0]}\n  - {algorithm: nsga2}\n", false)
	f.Add(`{"front-size": 20, "adaptive_interval": true, "seed": 7}`, false)
	f.Add("time = \"1m\"\nedges = [[1, 2]]\n[[mix]]\npopulation = 5\n", true)
	folder := f.TempDir()
	f.Fuzz(func(t *testing.T, content string, isTOML bool) {
		path := filepath.Join(folder, "settings.yaml")
		if isTOML {
			path = filepath.Join(folder, "settings.toml")
		}
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := Load(path); err != nil && !fault.IsInput(err) {
			t.Errorf("not an input error: %v", err)
		}
	})
}
