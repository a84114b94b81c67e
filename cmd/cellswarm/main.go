// Command cellswarm schedules cellular manufacturing shops.
package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/cellswarm/cellswarm/internal/fault"
)

func main() { os.Exit(run()) }

func run() int {
	err := newRootCommand().Execute()
	if err == nil {
		return 0
	}
	fmt.Fprintln(os.Stderr, "cellswarm:", err)
	if fault.IsInput(err) {
		return 2
	}
	return 1
}

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:           "cellswarm",
		Short:         "Schedule a cellular manufacturing shop for makespan, earliness and tardiness",
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.AddCommand(
		newTemplateCommand(),
		newGenerateCommand(),
		newConvertCommand(),
		newCheckCommand(),
		newExportCommand(),
	)
	return root
}
