package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/cellswarm/cellswarm/internal/format"
	"github.com/cellswarm/cellswarm/shop"
)

// inputFlags say how to read an instance. Every command that takes one has them.
type inputFlags struct {
	options format.Options
	kept    []*pflag.Flag // those that a result remembers
}

func addInputFlags(cmd *cobra.Command) *inputFlags {
	input := new(inputFlags)
	flags, o := cmd.Flags(), &input.options
	flags.StringVar((*string)(&o.Model), "model", "", "judge plans by this model, paper or shop, whatever the file says")
	others := map[string]bool{}
	flags.VisitAll(func(flag *pflag.Flag) { others[flag.Name] = true })
	flags.StringVar(&o.Encoding, "encoding", "", "code page of a file that is not Unicode, such as windows-1256")
	flags.StringSliceVar(&o.Columns, "column", nil, "take a field from a heading of your own, as `FIELD=HEADING`; may be repeated")
	flags.StringSliceVar(&o.Ignore, "ignore", nil, "pass over the column, sheet or file of this `NAME`; may be repeated")
	flags.StringArrayVar(&o.Skip, "skip", nil, "leave out the rows that have this value under this heading, as `HEADING=VALUE`; may be repeated")
	flags.StringArrayVar(&o.Sheets, "sheet", nil, "read the operations from the sheet or file of this `NAME`; with TABLE=NAME, a further table such as orders")
	flags.StringSliceVar(&o.Machines, "machines", nil, "the `HEADINGS` of a matrix that are machines, with commas between them")
	flags.StringVar(&o.TimePer, "time-per", "", "whether a sheet's times are for one piece or for the whole order: piece or order")
	flags.StringVar(&o.Clock, "clock", "", "what a duration such as 2:30 in a sheet is: hh:mm (the default) or mm:ss")
	flags.StringVar(&o.Priority, "priority", "", "make a priority column the tardiness cost; name its most urgent value: highest or lowest")
	flags.StringVar(&o.Values.DueHour, "due-hour", "", "the `HOUR` at which a date without one falls due, such as 17:00 or 24:00 (default 00:00)")
	flags.StringVar(&o.Values.Start, "start", "", "`DATE` of time 0, such as \"2030-03-25 06:00\"; with --time-unit, dates can be read and shown")
	flags.StringVar(&o.Values.TimeUnit, "time-unit", "", "what a time of 1 means: seconds, minutes, hours, days or a length such as 15m")
	flags.StringVar(&o.Values.DateOrder, "date-order", "", "whether 01/02/2030 has the day or the month first: dmy or mdy")
	flags.StringVar(&o.Values.Decimal, "decimal", "", "the decimal mark, where numbers such as 1,234 leave doubt: point or comma")
	addBenchmarkFlags(cmd, o)
	flags.VisitAll(func(flag *pflag.Flag) {
		if !others[flag.Name] {
			input.kept = append(input.kept, flag)
		}
	})
	offer(cmd, "model", "paper", "shop")
	offer(cmd, "time-unit", "seconds", "minutes", "hours", "days")
	offer(cmd, "time-per", "piece", "order")
	offer(cmd, "clock", "hh:mm", "mm:ss")
	offer(cmd, "priority", "highest", "lowest")
	offer(cmd, "date-order", "dmy", "mdy")
	offer(cmd, "decimal", "point", "comma")
	return input
}

// given returns the flags that are in force, each as NAME=VALUE.
func (f *inputFlags) given() (items []string) {
	for _, flag := range f.kept {
		values := []string{flag.Value.String()}
		if list, isList := flag.Value.(pflag.SliceValue); isList {
			values = list.GetSlice()
		}
		for _, value := range values {
			if flag.Changed && value != "" {
				items = append(items, flag.Name+"="+value)
			}
		}
	}
	return items
}

// recall puts back what given returned in an earlier run, except for flags that are given anew. It returns those
// that it has put back, as they are typed.
func (f *inputFlags) recall(items []string) (typed []string) {
	for _, flag := range f.kept {
		isNew := flag.Changed
		for _, item := range items {
			value, found := strings.CutPrefix(item, flag.Name+"=")
			if !found || isNew {
				continue
			}
			set := flag.Value.Set
			if list, isList := flag.Value.(pflag.SliceValue); isList {
				set = list.Append
			}
			if set(value) == nil {
				flag.Changed, typed = true, append(typed, "--"+flag.Name+" "+shellWord(value))
				f.options.Remembered = append(f.options.Remembered, flag.Name)
			}
		}
	}
	return typed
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
