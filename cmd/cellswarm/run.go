package main

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/cellswarm/cellswarm/config"
	"github.com/cellswarm/cellswarm/coordinator"
	"github.com/cellswarm/cellswarm/internal/archipelago"
	"github.com/cellswarm/cellswarm/internal/format"
	"github.com/cellswarm/cellswarm/migration"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

// runFlags are those that solve and coordinator share.
type runFlags struct {
	settings  config.Settings
	options   coordinator.Options
	input     *inputFlags
	logs      *logFlags
	out       string
	warmStart string
}

func addRunFlags(cmd *cobra.Command) *runFlags {
	f, flags := &runFlags{settings: config.Default()}, cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.out, "out", "", "`folder` for the result, whose files are replaced (default: a new one under results/)")
	f.settings.AddFlags(flags)
	flags.StringVar(&f.warmStart, "warm-start", "", "begin with the plans of this `result`; each is kept or bettered")
	flags.StringVar(&f.options.HTTP, "http", "", "serve the live page, /healthz and /metrics at this `address`; :8080 is for this machine alone")
	f.input, f.logs = addInputFlags(cmd), addLogFlags(cmd)
	offer(cmd, "migration-mode", "sync", "async")
	offerPolicies(cmd)
	return f
}

// offerPolicies lists the algorithms and migration policies for the help and the shell.
func offerPolicies(cmd *cobra.Command) {
	offer(cmd, "algorithm", archipelago.Algorithms...)
	for name, choices := range map[string][]string{
		"topology": migration.Topologies(), "emigrants": migration.EmigrantRules(), "replacement": migration.ReplacementRules(),
	} {
		offer(cmd, name, choices...)
		cmd.Flag(name).Usage += ": " + strings.Join(choices, ", ")
	}
}

type solver func(context.Context, *shop.Instance, config.Settings, coordinator.Options) (*result.Result, error)

// run reads the instance, has it solved and writes the result, even that of a run that has failed on the way.
func (f *runFlags) run(cmd *cobra.Command, path string, stamped bool, solve solver) error {
	began := time.Now()
	c, err := f.logs.console(cmd, stamped)
	if err != nil {
		return err
	}
	if err := f.settings.Validate(); err != nil {
		return err
	}
	in, warnings, err := format.ReadInstance(path, f.input.options)
	for _, warning := range warnings {
		c.log.Warn(warning)
	}
	if err != nil {
		return err
	}
	if f.warmStart != "" {
		earlier, err := format.ReadResult(f.warmStart)
		if err != nil {
			return err
		}
		f.options.WarmStart = earlier.Front
	}
	ctx, stop := interruptible(cmd)
	defer stop()
	out, err := prepareFolder(f.out, path)
	if err != nil {
		return err
	}
	defer out.tidy()

	f.options.Logger, f.options.Progress, f.options.Overhead = c.log, showProgress(c), time.Since(began)+writingTime(in)
	r, failure := solve(ctx, in, f.settings, f.options)
	c.draw("")
	if r == nil {
		return failure
	}
	if err := out.write(r); err != nil {
		return errors.Join(failure, err)
	}
	return errors.Join(failure, printSummary(cmd.OutOrStdout(), r, out.path))
}
