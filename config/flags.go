package config

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/pflag"
	"go.yaml.in/yaml/v3"

	"github.com/cellswarm/cellswarm/internal/input/fault"
)

// AddFlags defines a flag for each setting, with the present value as its default.
func (s *Settings) AddFlags(flags *pflag.FlagSet) {
	flags.DurationVar(&s.Time, "time", s.Time, "search for this long, such as 30s or 5m (default 10s, or less once the front has settled)")
	flags.IntVar(&s.Iterations, "iterations", s.Iterations, "stop after this many iterations of each island; makes the run repeatable")
	flags.DurationVar(&s.Patience, "patience", s.Patience, "stop once the front has not improved for this long")
	flags.Uint64Var(&s.Seed, "seed", s.Seed, "decides every random choice")
	flags.IntVar(&s.Islands, "islands", s.Islands, "number of populations (default 8 in sync mode; else one per core, and at least 8 on a cluster)")
	flags.IntVar(&s.FrontSize, "front-size", s.FrontSize, "most plans in the result")
	flags.StringVar(&s.Algorithm, "algorithm", s.Algorithm, "gapso, gapso-paper or nsga2")
	flags.IntVar(&s.Population, "population", s.Population, "particles on each island (default: the algorithm's choice)")
	flags.StringSliceVar(&s.Without, "without", s.Without, "`steps` of gapso to leave out, to measure what they add")
	flags.Var(mixValue{&s.Mix}, "mix", "vary the islands in turn, such as '[{algorithm: nsga2, population: 50}, {weights: [1, 0, 0]}]'")
	flags.StringVar(&s.Topology, "topology", s.Topology, "who sends migrants to whom")
	flags.Var(edgesValue{&s.Edges}, "edges", "senders and receivers in place of a topology, such as '[[1, 2], [2, 1]]'")
	flags.StringVar(&s.Emigrants, "emigrants", s.Emigrants, "which plans leave")
	flags.StringVar(&s.Replacement, "replacement", s.Replacement, "which plans they displace")
	flags.IntVar(&s.Migrants, "migrants", s.Migrants, "plans sent over each link at a time")
	flags.IntVar(&s.MigrationInterval, "migration-interval", s.MigrationInterval, "iterations between migrations")
	flags.BoolVar(&s.AdaptiveInterval, "adaptive-interval", s.AdaptiveInterval, "migrate less often while an island does not improve")
	flags.StringVar(&s.MigrationMode, "migration-mode", s.MigrationMode, "sync or async (default sync with --iterations, else async)")
	flags.IntVar(&s.TeamSize, "team-size", s.TeamSize, "most islands that share out the work on common plans; 1 for no teams")
}

// A listValue is a flag that holds a list of structures. As text, it is written in YAML or JSON.
type listValue interface {
	setItems(items []*yaml.Node) error
}

func setListText(value listValue, text string) error {
	var document yaml.Node
	if err := yaml.Unmarshal([]byte(text), &document); err != nil {
		return err
	}
	if len(document.Content) == 0 {
		return value.setItems(nil)
	}
	return setList(value, document.Content[0])
}

func setList(value listValue, list *yaml.Node) error {
	if list.Kind != yaml.SequenceNode {
		return errors.New("write a list in square brackets, as --help shows")
	}
	return value.setItems(children(list))
}

type edgesValue struct{ edges *[][2]int }

func (v edgesValue) Type() string          { return "list" }
func (v edgesValue) String() string        { return listText(*v.edges) }
func (v edgesValue) Set(text string) error { return setListText(v, text) }

func (v edgesValue) setItems(items []*yaml.Node) error {
	*v.edges = nil
	for k, item := range items {
		ends := children(item)
		if item.Kind != yaml.SequenceNode || len(ends) != 2 {
			return fmt.Errorf("entry %d is no pair: write sender and receiver, such as [1, 2]", k+1)
		}
		from, errFrom := strconv.Atoi(ends[0].Value)
		to, errTo := strconv.Atoi(ends[1].Value)
		if errFrom != nil || errTo != nil {
			return fmt.Errorf("entry %d: name islands by their numbers, from 1", k+1)
		}
		*v.edges = append(*v.edges, [2]int{from, to})
	}
	return nil
}

type mixValue struct{ mix *[]Island }

func (v mixValue) Type() string          { return "list" }
func (v mixValue) String() string        { return listText(*v.mix) }
func (v mixValue) Set(text string) error { return setListText(v, text) }

func (v mixValue) setItems(items []*yaml.Node) error {
	*v.mix = nil
	for k, item := range items {
		if item.Kind != yaml.MappingNode {
			return fmt.Errorf("entry %d has no keys: write it like {algorithm: nsga2}", k+1)
		}
		var entry Island
		for pair := children(item); len(pair) >= 2; pair = pair[2:] {
			if err := entry.set(strings.ToLower(pair[0].Value), pair[1]); err != nil {
				return fmt.Errorf("entry %d: %w", k+1, err)
			}
		}
		*v.mix = append(*v.mix, entry)
	}
	return nil
}

func (i *Island) set(key string, value *yaml.Node) (err error) {
	switch key {
	case "algorithm":
		if i.Algorithm = value.Value; value.Kind != yaml.ScalarNode {
			return errors.New("algorithm takes one name")
		}
	case "population":
		if i.Population, err = strconv.Atoi(value.Value); err != nil {
			return errors.New("population takes a whole number")
		}
	case "weights":
		if value.Decode(&i.Weights) != nil {
			return errors.New("weights takes three numbers, for makespan, earliness and tardiness")
		}
	default:
		return fmt.Errorf("key %q is unknown: %s", key, fault.Suggest(key, []string{"algorithm", "population", "weights"}))
	}
	return nil
}

func listText[T any](items []T) string {
	if len(items) == 0 {
		return ""
	}
	return fmt.Sprint(items)
}
