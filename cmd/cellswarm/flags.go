package main

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/internal/input/fault"
)

// fillFlags gives every command its settings from the environment and the config file.
// One file can serve several commands: a key is refused only if no command knows it.
func fillFlags(cmd *cobra.Command, _ []string) error {
	if cmd.Name() == cobra.ShellCompRequestCmd || cmd.Name() == "help" || cmd.Parent().Name() == "completion" {
		return nil
	}
	keys := map[string]bool{}
	for _, other := range cmd.Root().Commands() {
		for _, name := range flagNames(other) {
			keys[name] = true
		}
	}
	printWarnings(cmd, strayVariables(os.Environ(), keys))
	path := cmp.Or(cmd.Flag("config").Value.String(), os.Getenv("CELLSWARM_CONFIG"))
	return config.Fill(cmd.Flags(), path, slices.Collect(maps.Keys(keys))...)
}

func flagNames(cmd *cobra.Command) (names []string) {
	cmd.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
	return names
}

// strayVariables only warns, since container platforms make up variables from a service's name.
func strayVariables(environment []string, keys map[string]bool) (warnings []string) {
	const prefix = "CELLSWARM_"
	known := map[string]bool{}
	for key := range keys {
		known[strings.ToUpper(strings.ReplaceAll(key, "-", "_"))] = true
	}
	for _, setting := range environment {
		variable, value, _ := strings.Cut(setting, "=")
		if name, ours := strings.CutPrefix(variable, prefix); ours && value != "" && !known[name] && !strings.HasPrefix(name, "TEST_") {
			warnings = append(warnings, fmt.Sprintf("ignoring %s: %q is no setting; %s", variable, name, fault.Among(name, known)))
		}
	}
	return warnings
}

// usageHint gives the next step after an error in the command line.
func usageHint(cmd *cobra.Command, err error) string {
	hint := fmt.Sprintf("Usage: %s; see `%s --help`.", cmd.UseLine(), cmd.CommandPath())
	var unknown *pflag.NotExistError
	var invalid *pflag.InvalidValueError
	switch {
	case errors.As(err, &unknown):
		return fmt.Sprintf("Of its flags, %s\n%s", fault.Suggest(unknown.GetSpecifiedName(), flagNames(cmd)), hint)
	case errors.As(err, &invalid) && invalid.GetFlag().Value.Type() == "duration":
		return "Give a number with the unit ms, s, m or h, such as 30s."
	case !cmd.HasParent():
		return "See `cellswarm --help` for the commands."
	}
	return hint
}

// addBrokerFlags adds the flags that say how to reach a broker.
func addBrokerFlags(cmd *cobra.Command) *config.Broker {
	broker := new(config.Broker)
	broker.AddFlags(cmd.Flags())
	return broker
}
