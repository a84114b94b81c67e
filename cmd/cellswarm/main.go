// Command cellswarm schedules cellular manufacturing shops.
package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cellswarm/cellswarm/internal/input/fault"
)

// version is set by the release build, with -ldflags "-X main.version=...".
var version string

func main() { os.Exit(run(newRootCommand(), os.Stderr)) }

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "cellswarm",
		Short: "Schedule a cellular manufacturing shop for makespan, earliness and tardiness",
		Long: `Schedule a cellular manufacturing shop for makespan, earliness and tardiness.

Every flag is also a key of the file that --config names, and a variable: --front-size is CELLSWARM_FRONT_SIZE.
A flag beats a variable, and a variable beats the file.`,
		Example: `  cellswarm template --out shop.xlsx
  cellswarm solve shop.xlsx`,
		Version:           currentVersion(),
		SilenceUsage:      true,
		SilenceErrors:     true,
		PersistentPreRunE: fillFlags,
	}
	root.PersistentFlags().String("config", "", "YAML, JSON or TOML `file` with a key for any flag")
	root.AddCommand(
		newSolveCommand(),
		newReplanCommand(),
		newCoordinatorCommand(),
		newWorkerCommand(),
		newBrokerCommand(),
		newStatusCommand(),
		newRemoveCommand(),
		newTemplateCommand(),
		newGenerateCommand(),
		newConvertCommand(),
		newCheckCommand(),
		newExportCommand(),
		newReportCommand(),
		newCompareCommand(),
		newTuneCommand(),
	)
	addBuiltins(root)
	return root
}

// addBuiltins adds cobra's own commands, with the examples that they lack.
func addBuiltins(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		switch cmd.Name() {
		case "help":
			cmd.Example = "  cellswarm help solve"
		case "completion":
			cmd.Example = "  source <(cellswarm completion bash)"
			for _, shell := range cmd.Commands() {
				shell.Example = "  cellswarm completion " + shell.Name()
			}
		}
	}
}

// run returns the exit status: 0 for done, 1 for failed, 2 for bad input or usage, 3 for a run that was cut short.
func run(root *cobra.Command, stderr io.Writer) (status int) {
	defer func() {
		if cause := recover(); cause != nil {
			fmt.Fprintf(stderr, "cellswarm: internal error: %v\nThis is a fault of cellswarm %s: please report it, with the command and its input.\n", cause, currentVersion())
			status = 1
		}
	}()
	began := false // whatever fails before a command's work begins is a matter of usage
	for _, cmd := range root.Commands() {
		if work := cmd.RunE; work != nil {
			cmd.RunE = func(cmd *cobra.Command, args []string) error { began = true; return work(cmd, args) }
		}
	}
	cmd, err := root.ExecuteC()
	if err == nil {
		return 0
	}
	fmt.Fprintln(stderr, "cellswarm:", printable(strings.TrimSpace(err.Error())))
	switch {
	case errors.Is(err, errCutShort):
		return 3
	case fault.IsInput(err):
		return 2
	case began:
		return 1
	}
	fmt.Fprintln(stderr, usageHint(cmd, err))
	return 2
}

func currentVersion() string {
	if version != "" {
		return version
	}
	if build, ok := debug.ReadBuildInfo(); ok && build.Main.Version != "" {
		return build.Main.Version
	}
	return "(devel)"
}
