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
	"github.com/cellswarm/cellswarm/internal/cluster/bus"
	"github.com/cellswarm/cellswarm/internal/format"
	"github.com/cellswarm/cellswarm/internal/replan"
	"github.com/cellswarm/cellswarm/migration"
	"github.com/cellswarm/cellswarm/result"
	"github.com/cellswarm/cellswarm/shop"
)

// runFlags are those that solve and coordinator share.
type runFlags struct {
	settings       config.Settings
	options        coordinator.Options
	input          *inputFlags
	logs           *logFlags
	out            string
	warmStart      string
	failIfCutShort bool
}

func addRunFlags(cmd *cobra.Command) *runFlags {
	f, flags := &runFlags{settings: config.Default()}, cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.out, "out", "", "`folder` for the result, whose files are replaced (default: a new one under results/)")
	f.settings.AddFlags(flags)
	flags.StringVar(&f.warmStart, "warm-start", "", "begin with the plans of this `result`; each is kept or bettered, or retimed if the instance has changed")
	flags.StringVar(&f.options.HTTP, "http", "", "serve the live page, /healthz and /metrics at this `address`; :8080 is for this machine alone")
	flags.DurationVar(&f.options.Deadline, "deadline", 0, "end within this much wall time, waiting included, and write the best front so far")
	flags.BoolVar(&f.failIfCutShort, "fail-if-cut-short", false, "end with status 3 if a signal or --deadline stops the run, or last reports are missing")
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
	return f.runFrom(cmd, path, stamped, func(c *console) (*shop.Instance, error) {
		return readAloud(c, path, f.input.options)
	}, solve)
}

// readAloud reads an instance, and says what it has read.
func readAloud(c *console, path string, options format.Options) (*shop.Instance, error) {
	var summary []string
	options.Summary = &summary
	in, warnings, err := format.ReadInstance(path, options)
	for k, line := range summary {
		if k == 0 {
			c.log.Info("read " + line)
		} else {
			c.log.Info("  " + line)
		}
	}
	c.input = append(c.input, summary...)
	warnOf(c, warnings)
	return in, err
}

func warnOf(c *console, warnings []string) {
	c.warnings = append(c.warnings, warnings...)
	for _, warning := range warnings {
		c.log.Warn(warning)
	}
}

// runFrom is run for an instance from any source. A result's own folder is named after path.
func (f *runFlags) runFrom(cmd *cobra.Command, path string, stamped bool, load func(*console) (*shop.Instance, error), solve solver) error {
	began, inputRead := time.Now(), exitIfOverdue(cmd, f.options.Deadline)
	defer inputRead()
	c, err := f.logs.console(cmd, stamped)
	if err != nil {
		return err
	}
	if err := f.settings.Validate(); err != nil {
		return err
	}
	in, err := load(c)
	if err != nil {
		return err
	}
	if f.warmStart != "" {
		earlier, err := format.ReadResult(f.warmStart)
		if err != nil {
			return err
		}
		f.options.WarmStart = replan.WithMachines(earlier.Instance, earlier.Front...)
	}
	ctx, stop := interruptible(cmd)
	defer stop()
	out, err := prepareFolder(f.out, path)
	if err != nil {
		return err
	}
	defer out.tidy()
	inputRead()
	spareMemory(in)

	r, failure := solve(ctx, in, f.settings, f.optionsFor(cmd, c, in, time.Since(began)))
	c.draw("")
	if r == nil {
		return failure
	}
	warnOf(c, format.Doubts(r))
	r.Run.Input, r.Run.Warnings, r.Run.Reading = c.input, append(c.warnings, r.Run.Warnings...), f.input.given()
	unwritten := out.write(r)
	failure = errors.Join(failure, unwritten)
	if f.options.Remove && stamped {
		limit := 5 * time.Second
		if f.options.Deadline > 0 {
			limit = min(limit, f.options.Deadline-time.Since(began))
		}
		removeWritten(c, f.options.Broker, r, failure == nil && !cutShort(r), limit)
	}
	if unwritten != nil {
		return failure
	}
	failure = errors.Join(failure, printSummary(cmd.OutOrStdout(), r, out.path))
	if failure == nil && f.failIfCutShort && cutShort(r) {
		return errCutShort
	}
	return failure
}

// optionsFor returns the coordinator's options once some time has been spent. The run is not removed before its
// result is written, so that is left to the command.
func (f *runFlags) optionsFor(cmd *cobra.Command, c *console, in *shop.Instance, spent time.Duration) coordinator.Options {
	o := f.options
	o.Logger, o.Progress, o.Overhead = c.log, showProgress(c), spent+writingTime(in)
	if o.Deadline > 0 {
		o.Deadline = max(1, o.Deadline-spent)
	}
	if o.Remove && o.RunID == "" {
		o.RunID = bus.RunID(in.Name, bus.NewID())
	}
	if !cmd.Flags().Changed("replicas") {
		o.Replicas = 0
	}
	o.Remove = false
	return o
}
