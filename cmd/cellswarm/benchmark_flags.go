package main

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/cellswarm/cellswarm/internal/format"
	"github.com/cellswarm/cellswarm/internal/format/benchmark"
)

// addBenchmarkFlags adds the input flags that concern the plain-text files of the literature.
func addBenchmarkFlags(cmd *cobra.Command, o *format.Options) {
	flags := cmd.Flags()
	flags.Var(instanceChoice{o}, "instance", "in a benchmark file of several, read the instance with this `NAME`, or this number from 1")
	flags.StringVar(&o.Layout, "layout", "", "what a benchmark file's rows are, where its shape leaves doubt: "+strings.Join(benchmark.Layouts, ", "))
	flags.StringVar(&o.Counts, "counts", "", "how a benchmark file counts its jobs and machines: "+strings.Join(benchmark.CountOrders, ", "))
	offer(cmd, "layout", benchmark.Layouts...)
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
