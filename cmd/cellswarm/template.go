package main

import (
	"cmp"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cellswarm/cellswarm/internal/format"
	"github.com/cellswarm/cellswarm/internal/input/fault"
)

func newTemplateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "template [FILE]",
		Short: "Write a workbook to fill in with your own orders",
		Long: `Template writes a workbook with a few example rows, a sheet for each kind of data, and a sheet of help.
It is shop.xlsx unless you name it. A name that ends in .csv, .yaml or .json gives the example in that format.
No existing file is replaced.`,
		Example: `  cellswarm template
  cellswarm template orders.csv`,
		Args: cobra.MaximumNArgs(1),
	}
	out := cmd.Flags().String("out", "shop.xlsx", "write to `FILE`, as the argument does")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		path := cmp.Or(append(args, *out)...)
		if _, err := os.Stat(path); err == nil {
			return fault.Input("%s exists, and may hold your data: name another file, or remove it first", path)
		}
		if err := format.WriteTemplate(path); err != nil {
			return err
		}
		fmt.Fprintf(cmd.OutOrStdout(), `Wrote %[1]s. Next:
  1. Open it, and type your own operations over the example's.
  2. Run: cellswarm solve %[2]s
  3. Open the report.html that it names, and pick a plan.
  4. Run: cellswarm export RESULT --plan NUMBER --out plan.xlsx
`, path, shellWord(path))
		return nil
	}
	return cmd
}

// shellWord quotes a path with spaces in it, in the way that every shell takes.
func shellWord(path string) string {
	if strings.ContainsAny(path, " &()';") {
		return `"` + path + `"`
	}
	return path
}
