package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/cellswarm/cellswarm/internal/format"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/shop"
)

const instanceOutUsage = "write to `FILE`: .json, .yaml, .csv, .tsv, .xlsx, or a folder/ for CSV files (default: JSON on stdout)"

func newConvertCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "convert INPUT",
		Short: "Write an instance in another format",
		Long: `Convert reads an instance in any format that solve takes, and writes it without loss in the format
that the ending of --out names. Without --out it prints JSON, which shows how a file is understood.`,
		Example: `  cellswarm convert orders.xlsx --out orders.json
  cellswarm convert tai20_5.txt --instance 3 --out ta003.xlsx
  cellswarm convert export.csv --column "time=Run hours" --time-unit hours`,
		Args: cobra.ExactArgs(1),
	}
	input := addInputFlags(cmd)
	out := cmd.Flags().String("out", "", instanceOutUsage)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if isSameFile(args[0], *out) {
			return fault.Input("%s is the input itself, and would lose whatever is not part of the instance: give --out another name", *out)
		}
		in, err := input.read(cmd, args[0])
		if err != nil {
			return err
		}
		return writeInstance(cmd, *out, in)
	}
	return cmd
}

func isSameFile(a, b string) bool {
	first, errFirst := os.Stat(a)
	second, errSecond := os.Stat(b)
	return errFirst == nil && errSecond == nil && os.SameFile(first, second)
}

// writeInstance writes to path, or to stdout if that is empty.
func writeInstance(cmd *cobra.Command, path string, in *shop.Instance) error {
	if path == "" {
		_, err := cmd.OutOrStdout().Write(format.EncodeInstance(in))
		return err
	}
	warnings, err := format.WriteInstance(path, in)
	if err != nil {
		return err
	}
	printWarnings(cmd, warnings)
	fmt.Fprintf(cmd.OutOrStdout(), "Wrote %s (%s model; parts: %d, machines: %d, cells: %d)\n", path, in.Model, len(in.Parts), len(in.Machines), len(in.Cells()))
	return nil
}
