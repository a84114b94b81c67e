package main

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cellswarm/cellswarm/internal/format"
	"github.com/cellswarm/cellswarm/internal/format/benchmark"
	"github.com/cellswarm/cellswarm/internal/format/sheet"
)

// addBenchmarkFlags adds the input flags that concern the plain-text files of the literature.
func addBenchmarkFlags(cmd *cobra.Command, o *format.Options) {
	flags := cmd.Flags()
	flags.Var(instanceChoice{o}, "instance", "in a benchmark file of several, read the instance with this `NAME`, or this number from 1")
	layouts := slices.Compact(slices.Sorted(slices.Values(slices.Concat(benchmark.Layouts, sheet.Layouts))))
	flags.StringVar(&o.Layout, "layout", "", "what a file's rows are, where its shape leaves doubt: "+strings.Join(layouts, ", "))
	flags.StringVar(&o.Counts, "counts", "", "how a benchmark file counts its jobs and machines: "+strings.Join(benchmark.CountOrders, ", "))
	flags.IntVar(&o.Operators, "operators", 0, "let each step of a benchmark file hold one of `N` like operators")
	offer(cmd, "layout", layouts...)
	offer(cmd, "counts", benchmark.CountOrders...)
}

// instanceChoice is the value of --instance: a number, or else a name.
type instanceChoice struct{ options *format.Options }

func (c instanceChoice) Type() string { return "string" }

func (c instanceChoice) String() string {
	return cmp.Or(c.options.InstanceName, strconv.Itoa(c.options.Instance))
}

func (c instanceChoice) Set(s string) error {
	c.options.Instance, c.options.InstanceName = 0, s
	if number, err := strconv.Atoi(s); err == nil {
		c.options.Instance, c.options.InstanceName = number, ""
	}
	return nil
}
