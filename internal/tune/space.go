package tune

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"
	"go.yaml.in/yaml/v3"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/input/text"
)

// Every race begins with these two candidates. They run in every round, as yardsticks, even once they are dropped.
const (
	defaultCandidate = iota
	noMigration
)

const mostCandidates = 200

// Budgets names the settings that the effort replaces.
var Budgets = []string{"time", "iterations", "patience", "migration-mode"}

// fixed names the settings that no candidate may change.
var fixed = append([]string{"seed", "front-size"}, Budgets...)

// Candidate is one choice of settings.
type Candidate struct {
	Name     string
	Settings config.Settings
}

func yardsticks(base config.Settings) []Candidate {
	isolated := base
	isolated.Topology, isolated.Edges = "none", nil
	return []Candidate{defaultCandidate: {"default", base}, noMigration: {"no migration", isolated}}
}

// DefaultSpace returns the yardsticks, and candidates that each change one setting of base.
// They are few, so that a race of some minutes can tell them apart. With cores above 0, some put one island on each
// core, or two.
func DefaultSpace(base config.Settings, cores int) []Candidate {
	candidates, islands := yardsticks(base), filled(base).Islands
	changes := [][2]string{{"islands", "1"}}
	if cores > 0 {
		changes = append(changes, [2]string{"islands", strconv.Itoa(cores)}, [2]string{"islands", strconv.Itoa(2 * cores)})
	}
	usualTeam := config.Default().TeamSize
	for _, size := range []int{usualTeam, islands, (min(islands, usualTeam) + 1) / 2, 1} {
		changes = append(changes, [2]string{"team-size", strconv.Itoa(size)})
	}
	for _, c := range append(changes, [][2]string{
		{"topology", "ring"}, {"topology", "random"}, {"topology", "complete"},
		{"emigrants", "suited"}, {"emigrants", "best"}, {"emigrants", "diverse"},
		{"replacement", "only-if-better"}, {"replacement", "worst"},
		{"migration-interval", strconv.Itoa(max(1, base.MigrationInterval/3))},
		{"migration-interval", strconv.Itoa(2 * base.MigrationInterval)},
		{"migrants", strconv.Itoa(max(1, base.Migrants/4))},
		{"migrants", strconv.Itoa(max(8, 3*base.Migrants))},
	}...) {
		if changed, err := change(base, c[0], &yaml.Node{Kind: yaml.ScalarNode, Value: c[1]}); err == nil && changed.Validate() == nil {
			candidates = addIfNew(candidates, Candidate{c[0] + "=" + c[1], changed})
		}
	}
	return candidates
}

func addIfNew(candidates []Candidate, c Candidate) []Candidate {
	if slices.ContainsFunc(candidates, func(other Candidate) bool { return reflect.DeepEqual(inEffect(other.Settings), inEffect(c.Settings)) }) {
		return candidates
	}
	return append(candidates, c)
}

// inEffect gives equal settings for those that only spell the same run differently.
func inEffect(s config.Settings) config.Settings {
	s = filled(s)
	s.TeamSize = min(max(s.TeamSize, 1), s.Islands)
	return s
}

// ParseSpace returns the yardsticks and the candidates of a space in YAML or JSON: every combination of the values
// listed under settings' keys, and those named under the key "candidates". What they leave out is as in base.
func ParseSpace(source string, base config.Settings) ([]Candidate, error) {
	var document yaml.Node
	if err := yaml.Unmarshal([]byte(source), &document); err != nil {
		return nil, fault.Input("%w", err)
	}
	if len(document.Content) == 0 || len(entries(document.Content[0])) == 0 {
		return nil, fault.Input(`no space found: list values for a setting on each line, such as "topology: [ring, star]"`)
	}
	candidates, grid := yardsticks(base), []Candidate{{Settings: base}}
	seen := map[string]bool{}
	for _, entry := range entries(document.Content[0]) {
		var err error
		key := keyOf(entry[0])
		switch {
		case seen[key]:
			err = fault.Input("line %d: %s is listed twice: put its values in one list", entry[0].Line, key)
		case key == "candidates":
			candidates, err = addNamed(candidates, entry[1])
		default:
			grid, err = multiply(grid, key, entry[1])
		}
		if err != nil {
			return nil, err
		}
		seen[key] = true
	}
	for _, c := range grid {
		candidates = addIfNew(candidates, c)
	}
	return candidates, checkCount(len(candidates))
}

func checkCount(candidates int) error {
	if candidates > mostCandidates {
		return fault.Input("%d candidates or more exceed the limit of %d: race a few settings at a time", candidates, mostCandidates)
	}
	return nil
}

// multiply combines each candidate with each value of a setting.
func multiply(grid []Candidate, key string, list *yaml.Node) ([]Candidate, error) {
	values := []*yaml.Node{list}
	if list.Kind == yaml.SequenceNode {
		values = list.Content
	}
	if len(values) == 0 {
		return nil, fault.Input("line %d: %s has no values: list some, or remove the line", list.Line, text.Printable(key))
	}
	if err := checkCount(len(grid) * len(values)); err != nil {
		return nil, err
	}
	var product []Candidate
	for _, c := range grid {
		for _, value := range values {
			changed, err := change(c.Settings, key, value)
			if err != nil {
				return nil, err
			}
			product = append(product, Candidate{strings.TrimSpace(c.Name + " " + key + "=" + textOf(value)), changed})
		}
	}
	return product, nil
}

func addNamed(candidates []Candidate, named *yaml.Node) ([]Candidate, error) {
	const form = `write each candidate as a name and its settings, such as "eager: {migration-interval: 2}"`
	if named.Kind != yaml.MappingNode {
		return nil, fault.Input("line %d: %s", named.Line, form)
	}
	if err := checkCount(len(named.Content) / 2); err != nil {
		return nil, err
	}
	for _, entry := range entries(named) {
		c := Candidate{entry[0].Value, candidates[defaultCandidate].Settings}
		if c.Name == "" || entry[1].Kind != yaml.MappingNode {
			return nil, fault.Input("line %d: %s", entry[0].Line, form)
		}
		if slices.ContainsFunc(candidates, func(other Candidate) bool { return other.Name == c.Name }) {
			return nil, fault.Input("line %d: the name %q is taken: choose another", entry[0].Line, c.Name)
		}
		for _, setting := range entries(entry[1]) {
			changed, err := change(c.Settings, keyOf(setting[0]), setting[1])
			if err != nil {
				return nil, err
			}
			c.Settings = changed
		}
		candidates = append(candidates, c)
	}
	return candidates, nil
}

// change returns the settings with one of them set as its flag would.
func change(s config.Settings, key string, value *yaml.Node) (config.Settings, error) {
	flags := pflag.NewFlagSet("candidate", pflag.ContinueOnError)
	s.AddFlags(flags)
	free := map[string]*pflag.Flag{}
	flags.VisitAll(func(flag *pflag.Flag) {
		if !slices.Contains(fixed, flag.Name) {
			free[flag.Name] = flag
		}
	})
	if slices.Contains(fixed, key) {
		return s, fault.Input("line %d: %s is the same for all candidates: remove it, and see --effort and --cores", value.Line, key)
	}
	if free[key] == nil {
		return s, fault.Input("line %d: setting %q is unknown: %s", value.Line, key, fault.Among(key, free))
	}
	if err := set(free[key].Value, resolved(value)); err != nil {
		return s, fault.Input("line %d: %s: %w", value.Line, key, err)
	}
	if key == "topology" {
		s.Edges = nil
	}
	return s, nil
}

func set(flag pflag.Value, value *yaml.Node) error {
	if value.Kind == yaml.ScalarNode {
		if err := flag.Set(value.Value); !errors.Is(err, strconv.ErrSyntax) {
			return err
		}
		return fmt.Errorf("%q does not fit: give a value as its flag takes it", value.Value)
	}
	if list, ok := flag.(pflag.SliceValue); ok {
		var items []string
		if err := value.Decode(&items); err != nil {
			return errors.New("write a list of names")
		}
		return list.Replace(items)
	}
	if flag.Type() != "list" {
		return errors.New("write one value, not a list")
	}
	written, err := yaml.Marshal(value)
	if err != nil {
		return err
	}
	return flag.Set(string(written))
}

// entries returns the keys and values of a mapping, and none for any other node.
func entries(mapping *yaml.Node) (pairs [][2]*yaml.Node) {
	for at := 0; mapping.Kind == yaml.MappingNode && at+1 < len(mapping.Content); at += 2 {
		pairs = append(pairs, [2]*yaml.Node{mapping.Content[at], resolved(mapping.Content[at+1])})
	}
	return pairs
}

func resolved(node *yaml.Node) *yaml.Node {
	if node.Alias != nil {
		return node.Alias
	}
	return node
}

func keyOf(node *yaml.Node) string { return strings.ReplaceAll(strings.ToLower(node.Value), "_", "-") }

// textOf writes a value on one line, for a candidate's name.
func textOf(node *yaml.Node) string {
	if node.Kind != yaml.SequenceNode && node.Kind != yaml.MappingNode {
		return node.Value
	}
	var items []string
	for _, item := range node.Content {
		items = append(items, textOf(item))
	}
	return fmt.Sprint(items)
}
