package config

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"
	"github.com/spf13/viper"
	"go.yaml.in/yaml/v3"

	"github.com/cellswarm/cellswarm/internal/input/fault"
)

// Load reads settings from a YAML, JSON or TOML file, over the defaults. It ignores the environment.
func Load(path string) (Settings, error) {
	s := Default()
	flags := pflag.NewFlagSet("settings", pflag.ContinueOnError)
	s.AddFlags(flags)
	layers := newLayers(flags, path, nil)
	if err := readFile(layers, path); err != nil {
		return Settings{}, err
	}
	if err := fill(flags, layers); err != nil {
		return Settings{}, err
	}
	return s, s.Validate()
}

// Fill gives each parsed flag that the command line left out its value from the environment, where front-size is
// CELLSWARM_FRONT_SIZE, or else from the config file at path, if that is not empty. An empty variable counts as unset.
// A key of the file must name a flag or be among the ignored keys.
func Fill(flags *pflag.FlagSet, path string, ignored ...string) error {
	layers := newLayers(flags, path, ignored)
	layers.SetEnvPrefix("cellswarm")
	layers.SetEnvKeyReplacer(strings.NewReplacer("-", "_"))
	layers.AutomaticEnv()
	if path != "" {
		if err := readFile(layers, path); err != nil {
			return err
		}
	}
	return fill(flags, layers)
}

func newLayers(flags *pflag.FlagSet, path string, ignored []string) *viper.Viper {
	decoder := fileDecoder{path, append([]string(nil), ignored...)}
	flags.VisitAll(func(flag *pflag.Flag) { decoder.known = append(decoder.known, flag.Name) })
	return viper.NewWithOptions(viper.WithDecoderRegistry(decoder))
}

// fill lets each flag parse its own value: viper's conversions would turn 2.9 into 2, and 30 into 30 ns.
func fill(flags *pflag.FlagSet, layers *viper.Viper) error {
	var faults fault.List
	flags.VisitAll(func(flag *pflag.Flag) {
		if flag.Changed || flag.Name == "help" || flag.Name == "version" {
			return
		}
		var place string
		var err error
		switch value := layers.Get(flag.Name).(type) {
		case string:
			place, err = "CELLSWARM_"+strings.ToUpper(strings.ReplaceAll(flag.Name, "-", "_")), setText(flag, value)
		case entry:
			place, err = value.place, setNode(flag, value.node)
		default:
			return
		}
		if flag.Changed = true; err != nil {
			faults.Add("%s: %v", place, err)
		}
	})
	return faults.Err()
}

func setNode(flag *pflag.Flag, node *yaml.Node) error {
	if node.Kind == yaml.ScalarNode {
		return setText(flag, node.Value)
	}
	if list, ok := flag.Value.(listValue); ok {
		return setList(list, node)
	}
	var items []string
	for _, item := range children(node) {
		if item.Kind != yaml.ScalarNode {
			return errors.New("write plain values, not lists within lists")
		}
		items = append(items, item.Value)
	}
	if node.Kind == yaml.MappingNode {
		var pairs []string
		for ; len(items) >= 2; items = items[2:] {
			pairs = append(pairs, items[0]+"="+items[1])
		}
		items = pairs
	}
	if slice, ok := flag.Value.(pflag.SliceValue); ok {
		return slice.Replace(items)
	}
	if !strings.HasPrefix(flag.Value.Type(), "stringTo") {
		return errors.New("write one value, not a list")
	}
	for _, pair := range items {
		if err := flag.Value.Set(pair); err != nil {
			return err
		}
	}
	return nil
}

func setText(flag *pflag.Flag, text string) error {
	switch flag.Value.Type() {
	case "int", "int64":
		n, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64)
		if err != nil {
			return fmt.Errorf("%q is not a whole number", text)
		}
		text = strconv.FormatInt(n, 10)
	case "uint", "uint64":
		n, err := strconv.ParseUint(strings.TrimSpace(text), 10, 64)
		if err != nil {
			return fmt.Errorf("%q is not a whole number from 0 to 2^64-1", text)
		}
		text = strconv.FormatUint(n, 10)
	case "duration":
		text = strings.ReplaceAll(text, " ", "")
		if _, err := time.ParseDuration(text); err != nil {
			return fmt.Errorf("%q is not a duration: give a number with the unit ms, s, m or h, such as 30s", text)
		}
	case "bool":
		on, known := switches[strings.ToLower(strings.TrimSpace(text))]
		if !known {
			return fmt.Errorf("%q is neither true nor false", text)
		}
		text = strconv.FormatBool(on)
	}
	return flag.Value.Set(text)
}

var switches = map[string]bool{"true": true, "yes": true, "on": true, "1": true, "false": false, "no": false, "off": false, "0": false}
