package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/cellswarm/cellswarm/internal/format"
	"github.com/cellswarm/cellswarm/shop"
)

// inputFlags say how to read an instance. Every command that takes one has them.
type inputFlags struct{ options format.Options }

func addInputFlags(cmd *cobra.Command) *inputFlags {
	input := new(inputFlags)
	flags, o := cmd.Flags(), &input.options
	flags.StringVar((*string)(&o.Model), "model", "", "judge plans by this model, paper or shop, whatever the file says")
	flags.StringVar(&o.Encoding, "encoding", "", "code page of a file that is not Unicode, such as windows-1256")
	flags.StringSliceVar(&o.Columns, "column", nil, "take a field from a heading of your own, as `FIELD=HEADING`; may be repeated")
	flags.StringVar(&o.Values.Start, "start", "", "`DATE` of time 0, such as \"2030-03-25 06:00\"; with --time-unit, dates can be read and shown")
	flags.StringVar(&o.Values.TimeUnit, "time-unit", "", "what a time of 1 means: seconds, minutes, hours, days or a length such as 15m")
	flags.StringVar(&o.Values.DateOrder, "date-order", "", "whether 01/02/2030 has the day or the month first: dmy or mdy")
	flags.StringVar(&o.Values.Decimal, "decimal", "", "the decimal mark, where numbers such as 1,234 leave doubt: point or comma")
	addBenchmarkFlags(cmd, o)
	offer(cmd, "model", "paper", "shop")
	offer(cmd, "time-unit", "seconds", "minutes", "hours", "days")
	offer(cmd, "date-order", "dmy", "mdy")
	offer(cmd, "decimal", "point", "comma")
	return input
}

// offer lets the shell complete a flag's values.
func offer(cmd *cobra.Command, flag string, choices ...string) {
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)))
}

// read returns the valid instance at path, and prints the warnings about it.
func (f *inputFlags) read(cmd *cobra.Command, path string) (*shop.Instance, error) {
	in, warnings, err := format.ReadInstance(path, f.options)
	printWarnings(cmd, warnings)
	return in, err
}

func printWarnings(cmd *cobra.Command, warnings []string) {
	for _, warning := range warnings {
		fmt.Fprintln(cmd.ErrOrStderr(), "warning:", warning)
	}
}
